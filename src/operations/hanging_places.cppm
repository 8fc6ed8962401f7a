/// Where the nodes of small faces belong on the large ones that they hang on.
export module faceplex.operations.hanging_places;

import faceplex.std;
import faceplex.operations;

extern "C++" {
export namespace faceplex::detail {

/// Calls `visit(small, node, host, xi)` for each node inside each small face, with its point `xi`
/// in the reference cell of the host.
void for_each_hanging_node(
    const Topology& T,
    const std::function<void(const Face&, Id, const Face&, const Point&)>& visit);

/// Whether only rounding keeps `x` from its `place` on a face of about that `size`.
inline bool is_in_place(const Point& x, const Point& place, double size) noexcept {
  return norm(x - place) <= (1e-12 * size) + (1e-15 * norm(x));
}

/// The mesh with each hanging node on its host, so that no gap is left.
Mesh with_hanging_nodes_placed(const Mesh& mesh);

/// The mesh in which a small face has its host's node wherever the two have one at the same point.
/// `adapt` makes them so, and `lagrange_mesh` gives each its own.
DerivedMesh with_shared_hanging_nodes(const Mesh& mesh);

} // namespace faceplex::detail
}
