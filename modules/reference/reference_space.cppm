/// Reference cells and their node layouts.
///
/// Vertices, node order and the order of local faces are those of Shards and Intrepid2. Layouts
/// that Shards lacks list the vertices, then the nodes inside each edge, inside each face, and
/// inside the cell. Nodes are equally spaced.
module;
#include "../attributes.hpp"

export module faceplex.reference:reference_space;

import faceplex.std;
import faceplex.base;

extern "C++" {
export namespace faceplex {

/// The kinds of face.
enum class Shape : std::uint8_t {
  vertex,
  segment,
  triangle,
  quadrilateral,
  tetrahedron,
  hexahedron,
  wedge,
  pyramid,
  polygon,
  polyhedron
};

/// Where a reference space has nodes.
enum class Family : std::uint8_t {
  lagrange,    ///< On a full lattice.
  serendipity, ///< On the edges of that lattice only.
  bubble,      ///< At the vertices and the centres of triangles: Triangle<4> and Tetrahedron<8>.
};

/// The highest order of a reference space.
inline constexpr int max_order = 10;

/// The most vertices of a polygon.
inline constexpr int max_polygon_vertices = 256;

/// The most vertices, edges or faces of a polyhedron.
inline constexpr int max_local_faces = 8191;

} // namespace faceplex

export namespace faceplex::detail {

struct SpaceData;

struct LocalFaceData {
  const Id* nodes;
  const SpaceData* space;
};

/// An edge of a local 2-face, as an edge of the solid.
struct FaceEdge {
  LocalId edge;
  LocalId reversed;
};

/// All that is known of a reference space. Except for polyhedra, it lives as long as the program.
struct SpaceData {
  Shape shape = Shape::vertex;
  Family family = Family::lagrange;
  int order = 1;
  int dim = 0;
  int num_vertices = 0;
  int num_nodes = 0;
  /// A small number unique to this space, for caches; -1 for a polyhedron.
  int index = -1;

  std::array<Row<const LocalFaceData>, 4> local_faces;
  Row<const Point> coordinates;
  Row<const Id> interior_nodes;
  Table node_permutations;
  Table vertex_permutations;
  Table interior_node_permutations;
  JaggedArray<FaceEdge> face_edges;

  std::vector<LocalFaceData> local_face_storage;
  std::vector<Id> local_node_storage;
  /// Set for a polyhedron only.
  std::weak_ptr<const SpaceData> self;
};

/// Orders spaces by their indices, and polyhedra by their faces.
std::strong_ordering compare(const SpaceData& a, const SpaceData& b) noexcept;

/// A plug-in may have its own copy of the library, so one space can lie at several addresses.
inline bool operator==(const SpaceData& a, const SpaceData& b) noexcept {
  return &a == &b || (a.index == b.index && (a.index >= 0 || std::is_eq(compare(a, b))));
}

} // namespace faceplex::detail

export namespace faceplex {

/// A shape, the positions of its nodes and a polynomial space. It is cheap to copy, can be the
/// key of a map, and the tables taken from it stay valid as long as the program runs.
class ReferenceSpace {
public:
  /// The space of a vertex.
  ReferenceSpace();
  inline ReferenceSpace(const ReferenceSpace&) = default;
  inline ReferenceSpace& operator=(const ReferenceSpace&) = default;
  inline ~ReferenceSpace() = default;

  explicit inline ReferenceSpace(const detail::SpaceData& data) noexcept
      : data_(data.self.lock(), &data) {}

  friend inline bool operator==(const ReferenceSpace& a, const ReferenceSpace& b) noexcept {
    return *a.data_ == *b.data_;
  }
  friend inline std::strong_ordering operator<=>(const ReferenceSpace& a,
                                                 const ReferenceSpace& b) noexcept {
    return detail::compare(*a.data_, *b.data_);
  }

  friend inline const detail::SpaceData& data_of(const ReferenceSpace& space) noexcept {
    return *space.data_;
  }

private:
  std::shared_ptr<const detail::SpaceData> data_;
};

/// The complete Lagrange space of an order from 1 to `max_order`.
[[nodiscard]] ReferenceSpace lagrange_space(Shape shape, int order);

/// The space with nodes on the vertices and edges only, as in Gmsh's incomplete elements.
/// Where the Lagrange space has no other nodes, it is that space.
[[nodiscard]] ReferenceSpace serendipity_space(Shape shape, int order);

/// One of the 20 Shards cells, such as `(Shape::hexahedron, 20)`; otherwise the Lagrange space or
/// polygon with that many nodes.
[[nodiscard]] ReferenceSpace reference_space(Shape shape, int num_nodes);

/// A polygon whose edge `i` joins vertices `i` and `i + 1`. With three or four vertices it is the
/// linear triangle or quadrilateral, so that it conforms with those.
[[nodiscard]] ReferenceSpace polygon_space(int num_vertices);

/// A polyhedron with the given faces, each a loop of vertex numbers from 0 up. List them
/// anticlockwise as seen from outside: a face wound against the first one is turned round. Edges
/// are numbered as the faces first meet them. Throws `ArgumentError` unless the faces close up.
[[nodiscard]] ReferenceSpace polyhedron_space(const JaggedArray<Id>& faces);

/// The enumerator's name, such as "tetrahedron".
[[nodiscard]] std::string_view name(Shape shape);

/// A name for messages, such as "10-node tetrahedron".
[[nodiscard]] std::string name(const ReferenceSpace& space);

/// Prints the name.
template <class Traits>
std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out, Shape shape) {
  return out << name(shape);
}
template <class Traits>
std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out,
                                             const ReferenceSpace& space) {
  return out << name(space);
}

/// The dimension of a shape, 0 to 3.
[[nodiscard]] int num_dims(Shape shape);

/// The shape of the reference cell.
[[nodiscard]] inline Shape shape(const ReferenceSpace& space) noexcept {
  return data_of(space).shape;
}

/// Where the space has nodes.
[[nodiscard]] inline Family family(const ReferenceSpace& space) noexcept {
  return data_of(space).family;
}

/// The polynomial degree along an edge; 1 for a vertex.
[[nodiscard]] inline int order(const ReferenceSpace& space) noexcept {
  return data_of(space).order;
}

/// The dimension of the reference cell.
[[nodiscard]] inline int num_dims(const ReferenceSpace& space) noexcept {
  return data_of(space).dim;
}

/// The number of nodes, vertices included.
[[nodiscard]] inline int num_nodes(const ReferenceSpace& space) noexcept {
  return data_of(space).num_nodes;
}

/// The number of corners. They are the first nodes.
[[nodiscard]] inline int num_vertices(const ReferenceSpace& space) noexcept {
  return data_of(space).num_vertices;
}

/// The nodes' positions. A polygon is regular; a polyhedron has no reference cell and gives none.
[[nodiscard]] FACEPLEX_NO_DANGLING inline Row<const Point>
node_coordinates(const ReferenceSpace& space) noexcept {
  return data_of(space).coordinates;
}

/// The nodes that lie on no lower local face, ascending.
[[nodiscard]] FACEPLEX_NO_DANGLING inline Row<const Id>
interior_nodes(const ReferenceSpace& space) noexcept {
  return data_of(space).interior_nodes;
}

/// One row `P` for each symmetry of the cell, which takes node `i` to node `P[i]`.
///
/// Rotations fill the first half of the table and reflections the second, each in lexicographic
/// order of their vertices, so row 0 is the identity. A polyhedron lists the identity only.
[[nodiscard]] inline Table node_permutations(const ReferenceSpace& space) noexcept {
  return data_of(space).node_permutations;
}

/// The same symmetries, acting on the vertices.
[[nodiscard]] inline Table vertex_permutations(const ReferenceSpace& space) noexcept {
  return data_of(space).vertex_permutations;
}

/// The same symmetries, acting on positions in `interior_nodes(space)`.
[[nodiscard]] inline Table interior_node_permutations(const ReferenceSpace& space) noexcept {
  return data_of(space).interior_node_permutations;
}

/// A vertex, edge or face of a reference cell, or the cell itself. It is valid while its parent
/// space is, which is always except for a polyhedron.
class LocalFace {
public:
  constexpr LocalFace() = default;
  constexpr LocalFace(const detail::SpaceData& parent, int dim, int index) noexcept
      : parent_(&parent), data_(&parent.local_faces[static_cast<std::size_t>(dim)][index]),
        dim_(dim), index_(index) {}

  friend constexpr bool operator==(const LocalFace& a, const LocalFace& b) noexcept {
    if (a.dim_ != b.dim_ || a.index_ != b.index_) return false;
    return a.parent_ == b.parent_ ||
           (a.parent_ != nullptr && b.parent_ != nullptr && *a.parent_ == *b.parent_);
  }

  /// Prints "local face 2 of dimension 1".
  template <class Traits>
  friend std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out,
                                                      const LocalFace& local) {
    return out << "local face " << local.index_ << " of dimension " << local.dim_;
  }

  friend constexpr const detail::SpaceData& parent_data_of(const LocalFace& local) noexcept {
    return *local.parent_;
  }
  friend constexpr const detail::LocalFaceData& data_of(const LocalFace& local) noexcept {
    return *local.data_;
  }
  friend constexpr int id(const LocalFace& local) noexcept;
  friend constexpr int num_dims(const LocalFace& local) noexcept;

private:
  const detail::SpaceData* parent_ = nullptr;
  const detail::LocalFaceData* data_ = nullptr;
  int dim_ = 0;
  int index_ = 0;
};

/// The local face's number among those of its dimension.
[[nodiscard]] constexpr int id(const LocalFace& local) noexcept { return local.index_; }

/// The local face's dimension.
[[nodiscard]] constexpr int num_dims(const LocalFace& local) noexcept { return local.dim_; }

/// The local face's shape.
[[nodiscard]] constexpr Shape shape(const LocalFace& local) noexcept {
  return data_of(local).space->shape;
}

/// The number of the local face's nodes.
[[nodiscard]] constexpr int num_nodes(const LocalFace& local) noexcept {
  return data_of(local).space->num_nodes;
}

/// The local face's nodes, as node numbers of its parent, in the order of its own space.
[[nodiscard]] FACEPLEX_NO_DANGLING constexpr Row<const Id> nodes(const LocalFace& local) noexcept {
  return {data_of(local).nodes, static_cast<std::size_t>(num_nodes(local))};
}

/// The local face's own space.
[[nodiscard]] inline ReferenceSpace reference_space(const LocalFace& local) noexcept {
  return ReferenceSpace(*data_of(local).space);
}

/// The space that the local face belongs to.
[[nodiscard]] inline ReferenceSpace parent_space(const LocalFace& local) noexcept {
  return ReferenceSpace(parent_data_of(local));
}

} // namespace faceplex

export namespace faceplex::detail {

template <>
inline constexpr bool is_handle<LocalFace> = true;

/// A row of the `node_permutations` of a local face's own space.
constexpr Row<const Id> permutation_row(const LocalFace& local, std::ptrdiff_t row) noexcept {
  const SpaceData& space = *data_of(local).space;
  return {space.node_permutations.values().data() + (row * space.num_nodes),
          static_cast<std::size_t>(space.num_nodes)};
}

struct LocalFaceAt {
  const SpaceData* parent = nullptr;
  int dim = 0;

  constexpr LocalFace operator()(std::ptrdiff_t i) const noexcept {
    return {*parent, dim, static_cast<int>(i)};
  }
};

} // namespace faceplex::detail

export namespace faceplex {

/// A range of `LocalFace`s.
using LocalFaces = IndexView<detail::LocalFaceAt>;

/// The local faces of one dimension, from 0 to that of the space.
[[nodiscard]] inline LocalFaces each_local_face(const ReferenceSpace& space, int dim) {
  const detail::SpaceData& data = data_of(space);
  detail::check_dimension(dim, data.dim, "reference space");
  return {{&data, dim}, data.local_faces[static_cast<std::size_t>(dim)].size()};
}
[[nodiscard]] inline Owning<LocalFaces> each_local_face(const ReferenceSpace&& space, int dim) {
  return {data_of(space).self.lock(), each_local_face(space, dim)};
}

} // namespace faceplex
}

template <>
struct std::hash<faceplex::ReferenceSpace> {
  inline std::size_t operator()(const faceplex::ReferenceSpace& space) const noexcept {
    const faceplex::detail::SpaceData& data = data_of(space);
    auto sum = static_cast<std::size_t>(data.index);
    if (data.index < 0)
      for (const faceplex::Id node : faceplex::Row<const faceplex::Id>(data.local_node_storage))
        sum = (31 * sum) + static_cast<std::size_t>(node);
    return sum;
  }
};
