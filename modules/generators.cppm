/// Meshes made from a few numbers.
export module faceplex:generators;

import :id;
import :views;
import :mesh;

export namespace faceplex {

/// The options of `cartesian_mesh`.
struct CartesianOptions {
  /// Cut each square into 2 triangles and each box into 6 tetrahedra, along its main diagonal.
  bool simplexify = false;
  /// Return a face complex, rather than the cells and the boundary facets only.
  bool complexify = true;
};

/// A grid of `cells = {nx, ny, ..}` positively oriented cells over `domain = {x0, x1, y0, y1, ..}`
/// in 1 to 3 dimensions. Nodes and cells are numbered with x running fastest.
///
/// The outward boundary facets come first among the facets, in the groups "xmin", "xmax" up to
/// "zmax", and all in "boundary". The group "interior" holds every cell.
[[nodiscard]] Mesh cartesian_mesh(const List<double>& domain, const List<Id>& cells,
                                  const CartesianOptions& options = {});

} // namespace faceplex
