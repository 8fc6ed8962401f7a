/// Reading and writing meshes, with arrays of numbers on their nodes and faces.
export module faceplex.io:files;

import faceplex.std;
import faceplex;

extern "C++" {
export namespace faceplex {

/// A file that cannot be opened, understood or written. `what()` names the file, the place in it
/// and the cause.
class FileError : public Error {
public:
  using Error::Error;
};

namespace detail {

/// A format cannot hold the array, or the group, of this name.
class ArrayRefused : public FileError {
public:
  inline ArrayRefused(const std::string& text, std::string array)
      : FileError(text), name(std::move(array)) {}
  std::string name;
};

} // namespace detail

/// Something that a reader left out or had to assume.
struct ReadNote {
  /// The file, the place in it, and what was done.
  std::string text;
  /// Empty, except in the one note that lists the nodes which only left-out elements had.
  std::vector<Id> nodes{};
};

/// The options of `read_mesh`.
struct ReadOptions {
  /// Cell arrays of a VTK or XDMF file whose whole values become groups, named like "material=3".
  List<std::string> group_arrays{};
  /// The most numbers that compression, instances and sets may make of each byte of a file. A file
  /// of under 100 kB counts as that large.
  std::size_t max_expansion = 100;
  /// Refuse a file that names another outside its own folder and those below it.
  bool confine_includes = false;
  /// Called for the first ten notes of each kind, and then once to say how many more there were.
  std::function<void(const ReadNote&)> on_note{};
  /// Which time step to read, from 0. Negative ones count back, so -1 is the last.
  int step = 0;
};

/// The mesh in a file, with the file's groups, periodic links and numbers. It is not complexified.
/// The format is told from the contents; a folder is an OpenFOAM case. Throws `FileError`, or
/// `MeshError` if the file holds a malformed mesh.
[[nodiscard]] Mesh read_mesh(const std::filesystem::path& path, const ReadOptions& options = {});

/// Numbers to write with a mesh: those of node `i` start at `values[i * num_components]`.
struct NodeArray {
  std::string name;
  List<double> values;
  int num_components = 1;
};

/// The same for the faces of one dimension. Arrays of one name and different dimensions are written
/// as one, with NaN on the faces that none of them covers.
struct FaceArray {
  int dimension = 0;
  std::string name;
  List<double> values;
  int num_components = 1;
};

/// A mesh and its arrays at one time step, which `WriteOptions` takes as they are. Arrays are
/// sorted by name, and have NaN where the file gives no value.
struct MeshWithArrays {
  Mesh mesh;
  std::vector<NodeArray> node_arrays{};
  /// One for each name and each dimension in which it has values.
  std::vector<FaceArray> face_arrays{};
  /// The time of each of the file's steps; empty if it has none.
  std::vector<double> times{};
};

/// `read_mesh`, with the arrays in the order of the mesh's nodes and faces.
[[nodiscard]] MeshWithArrays read_mesh_with_arrays(const std::filesystem::path& path,
                                                   const ReadOptions& options = {});

/// The three components of each point in turn, for an array of vectors: `{"u", flatten(u), 3}`.
[[nodiscard]] std::vector<double> flatten(const List<Point>& points);

/// VTK 9.7 reversed the winding of its 6- and 15-node wedges, and a file does not say which it has.
enum class WedgeWinding : std::uint8_t { before_vtk_9_7, since_vtk_9_7 };

/// The options of `write_mesh`.
struct WriteOptions {
  /// Binary MSH, or compressed VTU or VTKHDF. Every form keeps every bit of every number.
  bool binary = false;
  /// The dimensions whose faces and groups are written; all of them if it is empty.
  List<int> dimensions{};
  std::vector<NodeArray> node_arrays{};
  std::vector<FaceArray> face_arrays{};
  /// For VTU and VTKHDF: the VTK in which wedges are to have positive volumes. `read_mesh` takes
  /// both.
  WedgeWinding wedge_winding = WedgeWinding::before_vtk_9_7;
};

/// Writes the mesh's nodes, faces, groups and periodic links as MSH 4.1, VTU, VTKHDF or Exodus II,
/// as the extension says. `read_mesh` gives them back with the same ids, except for the faces below
/// the cells in Exodus. Throws `ArgumentError` for dimensions or arrays that do not fit the mesh,
/// and `FileError` for anything that the format cannot hold. An existing file stays as it was
/// unless the new one is whole.
void write_mesh(const std::filesystem::path& path, const Mesh& mesh,
                const WriteOptions& options = {});

/// Adds a step to the series that a .pvd file lists for ParaView, as a VTU file beside it. Steps
/// from `time` on are taken off the list first, so a run can start again from any of them.
void write_step(const std::filesystem::path& path, double time, const Mesh& mesh,
                const WriteOptions& options = {});

/// The extensions that `write_mesh` takes, such as ".vtu".
[[nodiscard]] std::vector<std::string> written_extensions();

} // namespace faceplex
}
