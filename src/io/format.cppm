/// What the library knows of a file format. `formats.cpp` lists them.
export module faceplex.io.format;

import faceplex.std;
import faceplex;
import faceplex.io;
export import faceplex.io.input_file;
export import faceplex.io.output_file;
export import faceplex.io.reading;

extern "C++" {
export namespace faceplex::io {

/// What a format is told by.
struct Clues {
  const InputFile& file;
  /// Both in upper case: the file's first 4 kB from its first word on, and its extension.
  std::string start;
  std::string extension;
  /// What an HDF5 file has at its top, if HDF5 is there to tell.
  std::vector<std::string> hdf_objects;

  [[nodiscard]] inline bool has(std::string_view text) const {
    return start.find(text) != std::string::npos;
  }
  [[nodiscard]] inline bool is_hdf() const { return file.contents().starts_with("\x89HDF"); }
  /// Whether it is an HDF5 file with that object or, if nothing is known of those, that extension.
  [[nodiscard]] inline bool is_hdf_with(std::string_view object,
                                        std::string_view usual_extension) const {
    return is_hdf() && (hdf_objects.empty() ? extension == usual_extension
                                            : std::ranges::count(hdf_objects, object) > 0);
  }
};

/// The dimensions to write, ascending.
using Dimensions = std::vector<int>;

struct Format {
  std::string_view name;
  bool (*recognises)(const Clues&);
  Mesh (*read)(Reading&);
  /// Whether it takes `ReadOptions::group_arrays`.
  bool has_group_arrays = false;
  void (*write)(OutputFile&, const Mesh&, const Dimensions&, const WriteOptions&) = nullptr;
  /// Those that it is written for.
  std::vector<std::string_view> extensions{};
};

/// In the order in which they are tried.
const std::vector<Format>& all_formats();

/// What to tell a user whose file is of no such format: which it is, and how to convert it.
std::optional<std::string> advice_on_other_format(const Clues& clues);

/// Checks the options, whose arrays must fit the mesh.
Dimensions checked_dimensions(const OutputName& file, const Mesh& mesh,
                              const WriteOptions& options);

/// Checks the options, and writes the format of an extension in any case. It does not commit.
void write_as(OutputFile& file, const std::string& extension, const Mesh& mesh,
              const WriteOptions& options);

/// The name of the array that is 1 on the nodes of a group, in formats that have no such groups.
inline constexpr std::string_view node_group_prefix = "nodegroup:";

} // namespace faceplex::io
}
