/// Changing the order of a mesh.
export module faceplex.operations:lagrange_mesh;

import faceplex.geometry;
import :derived_mesh;

extern "C++" {
export namespace faceplex {

/// The same faces, with their ids, groups and periodicity, in the Lagrange spaces of `order`. New
/// nodes lie on the old faces, and faces that touch share them.
///
/// Corners and nodes that no face uses come first, in their old sequence, so a linear mesh keeps
/// its node ids. The nodes inside the edges, faces and cells of `complexify(mesh)` follow, face by
/// face. Throws `ArgumentError` for polygons and polyhedra unless `order` is 1.
[[nodiscard]] Mesh lagrange_mesh(const Mesh& mesh, int order);

} // namespace faceplex

export namespace faceplex::detail {

/// `lagrange_mesh` with its maps, for the library's other parts.
[[nodiscard]] DerivedMesh derived_lagrange_mesh(const Mesh& mesh, int order);

} // namespace faceplex::detail
}
