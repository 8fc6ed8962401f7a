/// Saving a run, so that it goes on bit for bit as if it had never stopped.
export module faceplex.io:checkpoints;

import faceplex.std;
import faceplex;

extern "C++" {
export namespace faceplex::detail {

struct CheckpointData;

} // namespace faceplex::detail

export namespace faceplex {

/// A value for each unknown of `map`, under a name: `{"u", map, u}`.
struct NamedSolution {
  std::string name;
  DofMap map;
  List<double> values;
};

/// The options of `write_checkpoint`.
struct CheckpointOptions {
  /// It comes back as `Checkpoint::time`.
  double time = 0;
};

/// Writes the mesh and solutions on it as one VTKHDF file, in which VTK finds the cells. An
/// existing file stays as it was unless the new one is whole. Throws `ArgumentError` for a solution
/// of the wrong size or on another mesh and for two of one name, and `FileError` if it cannot
/// write.
void write_checkpoint(const std::filesystem::path& path, const Mesh& mesh,
                      const std::vector<NamedSolution>& solutions = {},
                      const CheckpointOptions& options = {});

/// The same, with the history of the mesh.
void write_checkpoint(const std::filesystem::path& path, const AdaptiveMesh& mesh,
                      const std::vector<NamedSolution>& solutions = {},
                      const CheckpointOptions& options = {});

/// What `write_checkpoint` saved. It is cheap to copy, and does not need its file.
class Checkpoint {
public:
  /// Its nodes and faces have the ids that they had, and it is a face complex if it was one.
  Mesh mesh;
  double time = 0;

  /// A mesh without nodes or faces, and no solutions.
  Checkpoint();
  inline Checkpoint(const Checkpoint&) = default;
  inline Checkpoint& operator=(const Checkpoint&) = default;
  inline ~Checkpoint() = default;

  explicit inline Checkpoint(std::shared_ptr<const detail::CheckpointData> data) noexcept
      : data_(std::move(data)) {}
  friend inline const std::shared_ptr<const detail::CheckpointData>&
  data_of(const Checkpoint& saved) noexcept {
    return saved.data_;
  }

private:
  std::shared_ptr<const detail::CheckpointData> data_;
};

/// Throws `FileError` for a file that is no checkpoint, or is damaged.
[[nodiscard]] Checkpoint read_checkpoint(const std::filesystem::path& path);

/// `saved.mesh` with its history, so that it coarsens to its first mesh. One that was saved without
/// any becomes a first mesh. Throws `MeshError` if a mesh with other faces has been put in `saved`.
[[nodiscard]] AdaptiveMesh adaptive_mesh(const Checkpoint& saved);

/// The values of a solution, for a map that is made as its own was. Throws `ArgumentError` if there
/// is none of that name, and for a map on another mesh or with other unknowns.
[[nodiscard]] std::vector<double> restore(const Checkpoint& saved, std::string_view name,
                                          const DofMap& map);

} // namespace faceplex
}
