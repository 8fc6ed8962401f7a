/// What lies behind a `Mesh`.
module;
#include <cassert>

export module faceplex.mesh.mesh_data;

import faceplex.std;
import faceplex.mesh;
import faceplex.base.buffer;
import faceplex.base.lazy;
import faceplex.base.message;

extern "C++" {
export namespace faceplex::detail {

/// Something for each dimension, indexed by an `int`.
template <class T>
struct ByDim : std::array<T, 4> {
  constexpr T& operator[](Subscript dim) noexcept { return this->data()[dim.below(4)]; }
  constexpr const T& operator[](Subscript dim) const noexcept { return this->data()[dim.below(4)]; }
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
    assert(reference_ids.empty() || face < reference_ids.size());
    const Id reference = reference_id()(static_cast<std::ptrdiff_t>(face));
    return data_of(spaces[static_cast<std::size_t>(reference)]);
  }

  /// Whether the spaces have one dimension, and each face is in one of them. It is for assertions.
  [[nodiscard]] bool is_consistent() const noexcept;

  /// Whether there are too many spaces to stay in the cache, as among polyhedra that all differ.
  [[nodiscard]] inline bool has_many_spaces() const noexcept { return spaces.size() > 256; }

  /// In a loop over the faces that reads their local faces of dimension `dim`: fetches those of the
  /// faces soon after `face`.
  void fetch_ahead(std::size_t face, int dim) const noexcept;
};

/// Where a mesh's faces come from: the caller, or a face complex that builds them on demand.
class FaceSource {
public:
  FaceSource() = default;
  FaceSource(const FaceSource&) = delete;
  FaceSource& operator=(const FaceSource&) = delete;
  virtual ~FaceSource() = default;

  [[nodiscard]] virtual const Chain& chain(int dim) const = 0;

  /// The faces that the caller gave: these, or those that the complex was made from.
  [[nodiscard]] virtual inline const FaceSource& given() const noexcept { return *this; }
  [[nodiscard]] inline bool is_complex() const noexcept { return &given() != this; }
};

/// The source of faces that are known to be sound.
std::shared_ptr<const FaceSource> given_faces(ByDim<Chain> chains);

/// The groups of one dimension, or those of nodes, sorted by name.
struct Groups {
  std::vector<std::string> names;
  std::vector<Owning<Row<const Id>>> members;
};

/// The parts of a mesh, each shared with the meshes derived from it.
struct MeshContent {
  int dim = 0;
  int ambient_dims = 0;
  Owning<Row<const Point>> points;
  std::shared_ptr<const FaceSource> faces;
  ByDim<std::shared_ptr<const Groups>> groups{};
  std::shared_ptr<const std::vector<PeriodicLink>> periodic_links;
  std::shared_ptr<const FileNumbers> file_numbers;
  std::shared_ptr<const Groups> node_groups;
  Owning<Row<const HangingNode>> hanging_nodes;
};

struct MeshData : MeshContent, std::enable_shared_from_this<MeshData> {
  explicit inline MeshData(MeshContent content) : MeshContent(std::move(content)) {}

  /// Whatever the layers above derive from this mesh.
  Cache cache;
};

/// Whether every part is there, and every id of a node or given face is in range. It is for
/// assertions, and builds no faces.
bool is_consistent(const MeshContent& mesh);

inline Mesh make_mesh(MeshContent content) {
  assert(is_consistent(content));
  return Mesh(make_shared<const MeshData>(std::move(content)));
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

/// Throws unless the spaces have one dimension and each face refers to one of them. The nodes may
/// have local or global ids.
template <class Block>
void check_block(const Block& block) {
  const auto& [nodes, spaces, reference_ids] = block;
  if (spaces.empty() && !nodes.empty())
    throw MeshError(message(nodes.size(), " faces come without a reference space"));
  for (const auto& space : spaces)
    if (num_dims(space) != num_dims(spaces[0]))
      throw MeshError(message("one block of faces mixes two dimensions: a ", name(spaces[0]),
                              " and a ", name(space)));
  if (reference_ids.size() != nodes.size() && (spaces.size() > 1 || !reference_ids.empty()))
    throw MeshError(
        message("there are ", reference_ids.size(), " reference ids for ", nodes.size(), " faces"));
  for (std::size_t face = 0; face < reference_ids.size(); ++face)
    if (reference_ids[face] < 0 || std::cmp_greater_equal(reference_ids[face], spaces.size()))
      throw MeshError(message("face ", face, " has the reference id ", reference_ids[face],
                              ", and there are ", spaces.size(), " spaces"));
}

/// Checks `periodic_links` against the number of nodes.
void check_links(const std::vector<PeriodicLink>& links, std::size_t num_nodes);

/// Checks the groups and puts them into `mesh`, in place of any with the same dimension and name.
void set_groups(MeshContent& mesh, std::vector<Group> groups);
void set_node_groups(MeshContent& mesh, std::vector<NodeGroup> groups);

/// Throws `MeshError` if the mesh has hanging nodes, which `call` does not take.
void check_none_hang(const MeshContent& mesh, const char* call, const char* advice);

} // namespace faceplex::detail
}
