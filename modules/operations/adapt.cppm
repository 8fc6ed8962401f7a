/// Refining and coarsening some of the cells.
///
/// A mesh of segments, triangles or tetrahedra is bisected, and stays conforming. Any other is cut
/// as `refine` cuts it, with cells at most one level apart across facets and edges, and has hanging
/// faces. The two sides of a periodic facet are cut together.
export module faceplex.operations:adapt;

import faceplex.std;
import faceplex.geometry;
import :derived_mesh;

extern "C++" {
export namespace faceplex::detail {

struct Forest;

} // namespace faceplex::detail

export namespace faceplex {

/// A face complex that knows how its cells were cut from those of a first mesh. Its parent, as for
/// `transfer`, is the mesh before the last `adapt`, which it does not keep alive.
class AdaptiveMesh : public DerivedMesh {
public:
  /// A mesh without nodes or faces.
  AdaptiveMesh();
  inline AdaptiveMesh(const AdaptiveMesh&) = default;
  inline AdaptiveMesh& operator=(const AdaptiveMesh&) = default;
  inline ~AdaptiveMesh() = default;

  inline AdaptiveMesh(const DerivedMesh& mesh,
                      std::shared_ptr<const detail::Forest> forest) noexcept
      : DerivedMesh(mesh), forest_(std::move(forest)) {}
  friend inline const std::shared_ptr<const detail::Forest>&
  forest_of(const AdaptiveMesh& mesh) noexcept {
    return mesh.forest_;
  }

private:
  std::shared_ptr<const detail::Forest> forest_;
};

/// `complexify(mesh)` as a first mesh. It may have hanging faces; where a small and a large face
/// each have a node at one point, as after `lagrange_mesh`, the two become one, as `child_nodes`
/// says. Throws `MeshError` for polygons and polyhedra, for 2-faces that are split in two, and for
/// spaces other than Lagrange's and the quadratic serendipity ones.
[[nodiscard]] AdaptiveMesh adaptive_mesh(const Mesh& mesh);

/// What `adapt` is to do.
struct AdaptOptions {
  /// The cells to cut once. Others are cut as far as their neighbours need.
  Selection refine = std::initializer_list<Id>{};
  /// The children of a cell become that cell again if all are among these, none is to be refined,
  /// no group would change what it covers, and their neighbours allow it.
  Selection coarsen = std::initializer_list<Id>{};
  /// Gives each new node on the boundary its place on the true surface. A hanging node stays on its
  /// larger face until that is cut too. It is called from one thread.
  std::function<Point(const Point&)> project{};
  /// The name of a group, of any dimension, whose new nodes are projected instead.
  std::string project_group{};
};

/// The mesh after one step. Nodes that stay keep their order and come first, and cells follow the
/// order of their parents. Groups, node groups, links and moved nodes are taken from `mesh` as it
/// is now. A hanging node that has been moved off its larger face is put back on it.
[[nodiscard]] AdaptiveMesh adapt(const AdaptiveMesh& mesh, const AdaptOptions& options);

/// For each cell, how often it has been cut.
[[nodiscard]] Ids cell_levels(const AdaptiveMesh& mesh);

/// For each cell, the cell of the first mesh that holds it.
[[nodiscard]] Ids first_ancestors(const AdaptiveMesh& mesh);

} // namespace faceplex
}
