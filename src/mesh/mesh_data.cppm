/// What lies behind a `Mesh`.
module;
#include <array>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

module faceplex:mesh_data;

import :id;
import :point;
import :views;
import :jagged_array;
import :reference_space;
import :mesh;
import :buffer;
import :lazy;

namespace faceplex::detail {

/// Something for each dimension, indexed by an `int`.
template <class T>
struct ByDim : std::array<T, 4> {
  constexpr T& operator[](int dim) noexcept { return this->data()[dim]; }
  constexpr const T& operator[](int dim) const noexcept { return this->data()[dim]; }
};

/// The faces of one dimension.
struct Chain {
  Stored<Id> nodes;
  std::vector<ReferenceSpace> spaces;
  /// Empty if there is at most one space.
  Buffer<Id> reference_ids;

  [[nodiscard]] inline std::size_t size() const noexcept { return nodes.rows.size(); }
  [[nodiscard]] inline ReferenceIdAt reference_id() const noexcept {
    return {reference_ids.data()};
  }
  [[nodiscard]] inline const SpaceData& space_of(std::size_t face) const noexcept {
    const Id reference = reference_id()(static_cast<std::ptrdiff_t>(face));
    return data_of(spaces[static_cast<std::size_t>(reference)]);
  }
};

/// Where a mesh's faces come from: the caller, or a face complex that builds them on demand.
class FaceSource {
public:
  FaceSource() = default;
  FaceSource(const FaceSource&) = delete;
  FaceSource& operator=(const FaceSource&) = delete;
  virtual ~FaceSource() = default;

  [[nodiscard]] virtual const Chain& chain(int dim) const = 0;
};

/// The groups of one dimension, sorted by name.
struct Groups {
  std::vector<std::string> names;
  std::vector<std::vector<Id>> faces;
};

/// The parts of a mesh, each shared with the meshes derived from it.
struct MeshContent {
  int dim = 0;
  int ambient_dims = 0;
  std::shared_ptr<const std::vector<Point>> points;
  std::shared_ptr<const FaceSource> faces;
  ByDim<std::shared_ptr<const Groups>> groups{};
  std::shared_ptr<const std::vector<PeriodicLink>> periodic_links;
  std::shared_ptr<const FileNumbers> file_numbers;
};

struct MeshData : MeshContent, std::enable_shared_from_this<MeshData> {
  explicit inline MeshData(MeshContent content) : MeshContent(std::move(content)) {}

  /// Whatever the layers above derive from this mesh.
  Cache cache;
};

inline Mesh make_mesh(MeshContent content) {
  return Mesh(std::make_shared<const MeshData>(std::move(content)));
}

/// The faces of a dimension, which is checked.
inline const Chain& chain_of(const MeshContent& mesh, int dim) {
  check_dimension(dim, mesh.dim, "mesh");
  return mesh.faces->chain(dim);
}

/// Names nodes and faces in messages: by the file's numbers if there are any, else by their ids.
class Names {
public:
  inline Names(const FileNumbers& numbers, int mesh_dim)
      : numbers_(&numbers), mesh_dim_(mesh_dim) {}
  explicit inline Names(const MeshContent& mesh) : Names(*mesh.file_numbers, mesh.dim) {}

  /// "bracket.msh: ", or nothing.
  [[nodiscard]] std::string file() const;
  /// "17".
  [[nodiscard]] std::string node(Id node) const;
  /// "(17, 18, 4)".
  [[nodiscard]] std::string nodes(Row<const Id> nodes) const;
  /// "element 17", "cell 16" or "edge 3".
  [[nodiscard]] std::string face(int dim, std::size_t face) const;

private:
  const FileNumbers* numbers_;
  int mesh_dim_;
};

/// Checks `periodic_links` against the number of nodes.
void check_links(const std::vector<PeriodicLink>& links, std::size_t num_nodes);

/// Checks the groups and puts them into `mesh`, in place of any with the same dimension and name.
void set_groups(MeshContent& mesh, std::vector<Group> groups);

} // namespace faceplex::detail
