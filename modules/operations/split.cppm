/// Opening a mesh along some facets, for cracks, cohesive layers and baffles.
export module faceplex.operations:split;

import faceplex.std;
import faceplex.geometry;
import :derived_mesh;

extern "C++" {
export namespace faceplex {

/// The face complex in which the cells on the sides of the selected facets no longer share them.
/// A node gets a copy for each further set of cells around it that the other facets hold together,
/// so a crack stays closed at its tips, and so does a face whose corners are all tips.
///
/// Every node and face keeps its id, on the side of its lowest cell. The copies follow, in the same
/// groups and with their nodes in the same order, and `parent_faces` and `parent_nodes` pair them
/// with their originals. Facets on the boundary stay as they are. Throws `MeshError` if the cut
/// would open a periodic node, a face that hangs or that others hang on, or a side of a shell or
/// beam that bounds no cell.
[[nodiscard]] DerivedMesh split_along(const Mesh& mesh, const Selection& facets);

} // namespace faceplex
}
