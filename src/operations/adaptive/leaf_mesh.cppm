/// From the trees after a step to the mesh of their leaves.
export module faceplex.operations.leaf_mesh;

import faceplex.std;
import faceplex.operations;
import faceplex.operations.carried_groups;
import faceplex.operations.cutter;
import faceplex.operations.forest;

extern "C++" {
export namespace faceplex::detail {

/// Takes what was merged out of `forest`, which `cutter` has changed since it gave `old`.
DerivedMesh mesh_of_leaves(Forest& forest, const Cutter& cutter, const Mesh& old,
                           const CarriedGroups& groups, const AdaptOptions& options);

} // namespace faceplex::detail
}
