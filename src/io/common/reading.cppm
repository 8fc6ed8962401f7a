export module faceplex.io.reading;

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.allowance;
import faceplex.io.input_file;
import faceplex.io.notes;
import faceplex.io.text;

extern "C++" {
export namespace faceplex::io {

/// One call of `read_mesh`: what a reader is asked, and what it finds beside the mesh.
class Reading {
public:
  Reading(const InputFile& input, const ReadOptions& read_options, bool with_arrays);

  const InputFile& file;
  const ReadOptions& options;
  bool wants_arrays;
  Notes notes;
  Allowance allowance;

  /// They may be shorter than the mesh needs, and are then filled up with NaN.
  std::vector<NodeArray> node_arrays;
  std::vector<FaceArray> face_arrays;
  std::vector<double> times;

  /// The step that is asked for among `count`, of which a file without any has one.
  [[nodiscard]] std::size_t step_among(std::size_t count) const;

  /// The path of an ordinary file that `holder` names, which may then be read. It adds to the
  /// allowance the first time, and takes from it if the file `is_read_whole` again.
  std::filesystem::path named_file(const std::filesystem::path& holder, std::string_view name,
                                   bool is_read_whole = true);

  /// Room for the values of `count` things in an array, which is made if need be.
  Row<double> node_values(const std::string& name, std::size_t width, std::size_t count);
  Row<double> face_values(int dim, const std::string& name, std::size_t width, std::size_t count);

  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    throw FileError(message(file.name(), ": ", parts...));
  }

private:
  template <class Array>
  Row<double> grown(std::vector<Array>& arrays, Array array, int dim, std::size_t count);

  std::set<std::filesystem::path> named_;
  /// By dimension, which is -1 for nodes, and name.
  std::map<std::pair<int, std::string>, std::size_t> positions_;
};

} // namespace faceplex::io
}
