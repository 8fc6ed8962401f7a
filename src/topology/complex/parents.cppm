/// The given faces whose local faces make up one dimension of a complex.
module;
#include <cassert>

export module faceplex.topology.parents;

import faceplex.std;
import faceplex.topology;
import faceplex.base.short_list;
import faceplex.mesh.mesh_data;

extern "C++" {
export namespace faceplex::detail {

/// A local face together with the nodes of its parent.
struct LocalNodes {
  const Id* parent_nodes;
  const Id* local_nodes;
  const SpaceData* space;

  constexpr Id operator()(int i) const noexcept { return parent_nodes[local_nodes[i]]; }
};

/// No local face has more nodes than the largest polygon.
using NodeList = ShortList<Id, max_polygon_vertices>;
static_assert((max_order + 1) * (max_order + 1) <= max_polygon_vertices);

/// The local nodes of a face that is its own parent.
inline constexpr auto in_order = [] {
  std::array<Id, max_polygon_vertices> numbers{};
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}();

inline NodeList first_nodes(const LocalNodes& face, int count) {
  NodeList nodes;
  for (int i = 0; i < count; ++i) nodes.push_back(face(i));
  return nodes;
}

inline NodeList sorted_corners(const LocalNodes& face) {
  NodeList corners = first_nodes(face, face.space->num_vertices);
  std::ranges::sort(corners);
  return corners;
}

/// The given faces of one dimension, as the parents from `first` up to `last`.
struct ParentSet {
  const Chain* chain = nullptr;
  int dim = 0;
  std::uint32_t first = 0;
  std::uint32_t last = 0;
};

/// Parents are numbered in the order of their right to fix a face's node order: the given faces of
/// the dimension itself, each its own only local face, then the cells, then the faces in between.
struct Parents {
  /// The dimension being built, above that of vertices and below that of cells.
  int dim;
  ParentSet given;
  ParentSet cells;
  /// The given 2-faces, when the edges of solids are built.
  ParentSet between;
  /// If not empty: each cell's local faces with the mesh's nodes in place of local ones, so that
  /// finding one does not go through the cell's space.
  JaggedView<const LocalFaceData> resolved;

  inline Parents(const FaceSource& source, int face_dim, int cell_dim) : dim(face_dim) {
    const auto set = [&](int set_dim, std::uint32_t first) {
      const Chain& chain = source.chain(set_dim);
      return ParentSet{&chain, set_dim, first, first + static_cast<std::uint32_t>(chain.size())};
    };
    static const Chain none;
    given = set(dim, 0);
    cells = set(cell_dim, given.last);
    between =
        cell_dim - dim == 2 ? set(2, cells.last) : ParentSet{&none, 2, cells.last, cells.last};
  }

  [[nodiscard]] inline std::size_t size() const noexcept { return between.last; }
  [[nodiscard]] inline std::array<ParentSet, 3> sets() const noexcept {
    return {given, cells, between};
  }

  [[nodiscard]] inline const ParentSet& set_of(std::uint32_t parent) const noexcept {
    assert(parent < size());
    if (parent < given.last) return given;
    return parent < cells.last ? cells : between;
  }

  [[nodiscard]] inline Row<const LocalFaceData> local_faces(const SpaceData& space) const noexcept {
    return space.local_faces[static_cast<std::size_t>(dim)];
  }

  [[nodiscard]] inline LocalNodes local_face(std::uint32_t parent, unsigned local) const noexcept {
    if (const std::uint32_t cell = parent - cells.first; cell < resolved.size()) {
      const LocalFaceData& face = resolved[cell][local];
      return {face.nodes, in_order.data(), face.space};
    }
    const ParentSet& set = set_of(parent);
    const LocalFaceData& face = local_faces(set.chain->space_of(parent - set.first))[local];
    return {set.chain->nodes.rows[parent - set.first].data(), face.nodes, face.space};
  }

  [[nodiscard]] inline std::string name(std::uint32_t parent, const Names& names) const {
    return names.face(set_of(parent).dim, parent - set_of(parent).first);
  }
};

} // namespace faceplex::detail
}
