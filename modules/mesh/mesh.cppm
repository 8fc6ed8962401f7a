/// Meshes: nodes with coordinates, faces of dimension 0 to 3 made of nodes, and named groups.
///
/// A view taken from a named mesh is valid while that mesh or a copy of it lives. One taken from a
/// temporary is `Owning`, and keeps the data alive itself. A dimension outside 0 to
/// `num_dims(mesh)` throws `ArgumentError`.
export module faceplex.mesh;

import faceplex.std;
export import faceplex.reference;

extern "C++" {
export namespace faceplex::detail {

struct MeshData;

/// A face's reference id: read from `stored` or, if the faces share one space and it is null, 0.
struct ReferenceIdAt {
  const Id* stored = nullptr;

  constexpr Id operator()(std::ptrdiff_t face) const noexcept {
    return stored != nullptr ? stored[face] : 0;
  }
};

[[noreturn]] void throw_bad_point(std::size_t node, std::size_t length, int expected);

} // namespace faceplex::detail

export namespace faceplex {

/// A mesh. It never changes, is cheap to copy, and can be used from many threads at once.
class Mesh {
public:
  /// A mesh without nodes or faces.
  Mesh();
  inline Mesh(const Mesh&) = default;
  inline Mesh& operator=(const Mesh&) = default;
  inline ~Mesh() = default;

  explicit inline Mesh(std::shared_ptr<const detail::MeshData> data) noexcept
      : data_(std::move(data)) {}

  friend inline const std::shared_ptr<const detail::MeshData>& data_of(const Mesh& mesh) noexcept {
    return mesh.data_;
  }

private:
  std::shared_ptr<const detail::MeshData> data_;
};

/// The nodes' coordinates, from any range of equally long rows of 1 to 3 numbers.
struct Points {
  std::vector<Point> coordinates;
  /// The length of the rows. Rows of type `Point` leave it 0, which stands for the fewest
  /// dimensions that hold the cells and every coordinate other than 0.
  int num_dims = 0;

  inline Points() = default;
  inline Points(std::vector<Point>&& points, int dims = 0) noexcept
      : coordinates(std::move(points)), num_dims(dims) {}
  inline Points(std::initializer_list<std::initializer_list<double>> rows) {
    for (const auto& row : rows) append(row);
  }
  template <detail::RowsOf<double> Rows>
  inline Points(Rows&& rows) {
    if constexpr (std::ranges::sized_range<Rows>) coordinates.reserve(std::ranges::size(rows));
    for (auto row = std::ranges::begin(rows); row != std::ranges::end(rows); ++row) append(*row);
    if constexpr (std::same_as<std::ranges::range_value_t<Rows>, Point>) num_dims = 0;
  }

private:
  template <class Range>
  inline void append(Range&& row) {
    Point point{};
    std::size_t length = 0;
    for (auto x = std::ranges::begin(row); x != std::ranges::end(row); ++x, ++length)
      if (length < 3) point[length] = static_cast<double>(*x);
    if (coordinates.empty() && length >= 1 && length <= 3) num_dims = static_cast<int>(length);
    if (num_dims == 0 || std::cmp_not_equal(length, num_dims))
      detail::throw_bad_point(coordinates.size(), length, num_dims);
    coordinates.push_back(point);
  }
};

/// Faces of one dimension: face `f` has the nodes `nodes[f]` and the space
/// `spaces[reference_ids[f]]`. With a single space, `reference_ids` may be empty.
struct FaceBlock {
  JaggedArray<Id> nodes;
  List<ReferenceSpace> spaces;
  List<Id> reference_ids;

  inline FaceBlock() = default;
  inline FaceBlock(JaggedArray<Id> face_nodes, const ReferenceSpace& space)
      : nodes(std::move(face_nodes)), spaces{space} {}
  inline FaceBlock(JaggedArray<Id> face_nodes, List<ReferenceSpace> face_spaces, List<Id> ids)
      : nodes(std::move(face_nodes)), spaces(std::move(face_spaces)),
        reference_ids(std::move(ids)) {}
};

/// A named set of faces of one dimension. Groups may overlap; two with the same dimension and name
/// are united.
struct Group {
  int dimension = 0;
  std::string name;
  List<Id> faces;
};

/// A named set of any nodes. Its name is apart from those of faces; two of one name are united.
struct NodeGroup {
  std::string name;
  List<Id> nodes;
};

/// A corner of some cells that halves the edge between the nodes `ends` of a larger cell.
struct HangingNode {
  Id node = 0;
  std::array<Id, 2> ends{};
};

/// One periodic identification: node `copies[i]` is the image of node `originals[i]`.
struct PeriodicLink {
  List<Id> copies;
  List<Id> originals;
};

/// What a file calls a mesh's nodes and given faces. Errors about the mesh use these numbers.
/// A list may stop short, or be empty; the rest then go by their ids.
struct FileNumbers {
  std::string file;
  std::vector<std::int64_t> nodes;
  std::array<std::vector<std::int64_t>, 4> faces;
};

/// All that a mesh is made of. Blocks of the same dimension are numbered one after the other.
struct MeshParts {
  Points points{};
  std::vector<FaceBlock> faces{};
  std::vector<Group> groups{};
  std::vector<PeriodicLink> periodic_links{};
  FileNumbers file_numbers{};
  std::vector<NodeGroup> node_groups{};
  std::vector<HangingNode> hanging_nodes{};

  /// A structured binding takes the first five fields, however many follow.
  template <std::size_t Index, detail::AnyReferenceTo<MeshParts> Self>
  friend constexpr auto&& get(Self&& self) noexcept {
    return std::forward<Self>(self).*
           std::get<Index>(std::tuple(&MeshParts::points, &MeshParts::faces, &MeshParts::groups,
                                      &MeshParts::periodic_links, &MeshParts::file_numbers));
  }
};

/// A mesh whose dimension is the highest among its blocks' spaces. Throws `MeshError` for a
/// coordinate that is not finite, an id out of range, a wrong row length or a repeated corner.
[[nodiscard]] Mesh create_mesh(MeshParts parts);
[[nodiscard]] Mesh create_mesh(Points points, std::vector<FaceBlock> faces,
                               std::vector<Group> groups = {});

/// A mesh of cells only, all in one space.
[[nodiscard]] Mesh create_chain(Points points, JaggedArray<Id> face_nodes,
                                const ReferenceSpace& space);

/// A mesh of cells only, cell `c` in the space `spaces[reference_ids[c]]`.
[[nodiscard]] Mesh create_chain(Points points, JaggedArray<Id> face_nodes,
                                List<ReferenceSpace> spaces, List<Id> reference_ids);

/// A copy of everything in `mesh`, with one block for each dimension, to change and pass to
/// `create_mesh`.
[[nodiscard]] MeshParts mesh_parts(const Mesh& mesh);

/// The mesh with more groups; one that it already has is replaced. It shares its faces, with
/// their ids, and its incidence tables with `mesh`.
[[nodiscard]] Mesh with_groups(const Mesh& mesh, std::vector<Group> groups);

/// The same for groups of nodes.
[[nodiscard]] Mesh with_node_groups(const Mesh& mesh, std::vector<NodeGroup> groups);

/// The mesh with its nodes at other places, sharing as much as `with_groups` does. Throws
/// `MeshError` for another number of points, or for a coordinate that is not finite.
[[nodiscard]] Mesh with_node_coordinates(const Mesh& mesh, Points points);

/// A `Topology`, or any other kind of mesh, stays one through these three calls.
template <std::derived_from<Mesh> Kind>
[[nodiscard]] Kind with_groups(Kind mesh, std::vector<Group> groups) {
  Mesh& plain = mesh;
  plain = with_groups(plain, std::move(groups));
  return mesh;
}
template <std::derived_from<Mesh> Kind>
[[nodiscard]] Kind with_node_groups(Kind mesh, std::vector<NodeGroup> groups) {
  Mesh& plain = mesh;
  plain = with_node_groups(plain, std::move(groups));
  return mesh;
}
template <std::derived_from<Mesh> Kind>
[[nodiscard]] Kind with_node_coordinates(Kind mesh, Points points) {
  Mesh& plain = mesh;
  plain = with_node_coordinates(plain, std::move(points));
  return mesh;
}

/// The dimension of the cells.
[[nodiscard]] int num_dims(const Mesh& mesh) noexcept;

/// The dimension of the space that the nodes lie in.
[[nodiscard]] int num_ambient_dims(const Mesh& mesh) noexcept;

/// The number of nodes, whether faces use them or not.
[[nodiscard]] Id num_nodes(const Mesh& mesh) noexcept;

/// The number of faces of one dimension.
[[nodiscard]] Id num_faces(const Mesh& mesh, int dim);

/// Each node's position.
[[nodiscard]] Row<const Point> node_coordinates(const Mesh& mesh) noexcept;

/// Each face's nodes, in the order of its reference space.
[[nodiscard]] Table face_nodes(const Mesh& mesh, int dim);

/// A range of reference ids.
using ReferenceIds = IndexView<detail::ReferenceIdAt>;

/// Each face's position in `reference_spaces(mesh, dim)`.
[[nodiscard]] ReferenceIds face_reference_id(const Mesh& mesh, int dim);

/// The spaces of the faces of one dimension: those given, then those that `complexify` added.
[[nodiscard]] Row<const ReferenceSpace> reference_spaces(const Mesh& mesh, int dim);

/// The names of the groups of one dimension, in ascending order.
[[nodiscard]] Row<const std::string> group_names(const Mesh& mesh, int dim);

/// A group's faces, ascending. Throws `ArgumentError`, listing the names, if there is no such
/// group.
[[nodiscard]] Row<const Id> group_faces(const Mesh& mesh, int dim, std::string_view name);

/// The names of the groups of nodes, in ascending order.
[[nodiscard]] Row<const std::string> node_group_names(const Mesh& mesh) noexcept;

/// A group's nodes, ascending. Throws `ArgumentError`, listing the names, if there is no such
/// group.
[[nodiscard]] Row<const Id> group_nodes(const Mesh& mesh, std::string_view name);

/// The nodes that halve an edge of a larger cell; none in a conforming mesh.
[[nodiscard]] Row<const HangingNode> hanging_nodes(const Mesh& mesh) noexcept;

/// The periodic identifications that the mesh was made with.
[[nodiscard]] Row<const PeriodicLink> periodic_links(const Mesh& mesh) noexcept;

/// The number that the mesh's file gives each node; empty if it gives none.
[[nodiscard]] Row<const std::int64_t> node_file_numbers(const Mesh& mesh) noexcept;

/// The number that the file gives each of its faces, which come first; empty if it gives none.
[[nodiscard]] Row<const std::int64_t> face_file_numbers(const Mesh& mesh, int dim);

[[nodiscard]] inline Owning<Row<const Point>> node_coordinates(const Mesh&& mesh) {
  return {data_of(mesh), node_coordinates(mesh)};
}
[[nodiscard]] inline Owning<Table> face_nodes(const Mesh&& mesh, int dim) {
  return {data_of(mesh), face_nodes(mesh, dim)};
}
[[nodiscard]] inline Owning<ReferenceIds> face_reference_id(const Mesh&& mesh, int dim) {
  return {data_of(mesh), face_reference_id(mesh, dim)};
}
[[nodiscard]] inline Owning<Row<const ReferenceSpace>> reference_spaces(const Mesh&& mesh,
                                                                        int dim) {
  return {data_of(mesh), reference_spaces(mesh, dim)};
}
[[nodiscard]] inline Owning<Row<const std::string>> group_names(const Mesh&& mesh, int dim) {
  return {data_of(mesh), group_names(mesh, dim)};
}
[[nodiscard]] inline Owning<Row<const Id>> group_faces(const Mesh&& mesh, int dim,
                                                       std::string_view name) {
  return {data_of(mesh), group_faces(mesh, dim, name)};
}
[[nodiscard]] inline Owning<Row<const std::string>> node_group_names(const Mesh&& mesh) {
  return {data_of(mesh), node_group_names(mesh)};
}
[[nodiscard]] inline Owning<Row<const Id>> group_nodes(const Mesh&& mesh, std::string_view name) {
  return {data_of(mesh), group_nodes(mesh, name)};
}
[[nodiscard]] inline Owning<Row<const HangingNode>> hanging_nodes(const Mesh&& mesh) {
  return {data_of(mesh), hanging_nodes(mesh)};
}
[[nodiscard]] inline Owning<Row<const PeriodicLink>> periodic_links(const Mesh&& mesh) {
  return {data_of(mesh), periodic_links(mesh)};
}
[[nodiscard]] inline Owning<Row<const std::int64_t>> node_file_numbers(const Mesh&& mesh) {
  return {data_of(mesh), node_file_numbers(mesh)};
}
[[nodiscard]] inline Owning<Row<const std::int64_t>> face_file_numbers(const Mesh&& mesh, int dim) {
  return {data_of(mesh), face_file_numbers(mesh, dim)};
}

} // namespace faceplex
}

template <>
struct std::tuple_size<faceplex::MeshParts> : std::integral_constant<std::size_t, 5> {};
template <std::size_t Index>
struct std::tuple_element<Index, faceplex::MeshParts>
    : std::type_identity<
          std::remove_cvref_t<decltype(get<Index>(std::declval<faceplex::MeshParts>()))>> {};
