/// The variables of an Exodus file, each of which is one component of an array.
export module faceplex.io.exodus_arrays;

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.netcdf_file;

extern "C++" {
export namespace faceplex::io {

/// The variables from `first` on, which count from 1.
struct ExodusArray {
  std::string name;
  std::size_t first = 1;
  std::size_t width = 1;
};

/// The arrays of a `kind`, "nod" or "elem". Variables that end in x, y and maybe z make one.
std::vector<ExodusArray> exodus_arrays(const NetcdfFile& file, const std::string& kind);

/// Adds the names of the variables that such arrays are written as, and returns their number.
std::size_t add_variable_names(NetcdfContents& contents, const std::string& kind,
                               const std::vector<ExodusArray>& arrays);

} // namespace faceplex::io
}
