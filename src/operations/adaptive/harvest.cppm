/// From the trees after a step to the mesh of their leaves.
export module faceplex.operations.harvest;

import faceplex.std;
import faceplex.operations;
import faceplex.operations.cutter;
import faceplex.operations.forest;
import faceplex.operations.wishes;

extern "C++" {
export namespace faceplex::detail {

/// Takes what was merged out of `forest`, which `cutter` has changed since it gave `old`.
DerivedMesh harvest(Forest& forest, const Cutter& cutter, const Mesh& old, const LeafGroups& groups,
                    const AdaptOptions& options);

} // namespace faceplex::detail
}
