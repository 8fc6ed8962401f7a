/// From the marks and groups of a mesh to the faces of its forest.
export module faceplex.operations.cut_requests;

import faceplex.std;
import faceplex.operations;
import faceplex.mesh.mesh_data;
import faceplex.operations.cutter;
import faceplex.operations.forest;

extern "C++" {
export namespace faceplex::detail {

/// The groups of each dimension, over positions in `Forest::leaves`.
using LeafGroups = ByDim<std::shared_ptr<const Groups>>;

/// Throws if a group has a face that is no leaf.
LeafGroups groups_of_leaves(const Mesh& mesh, const Forest& forest);

/// Cells are merged by one level, and the faces below them as far as they can be.
CutRequests requests_for(const Forest& forest, const LeafGroups& groups, const Ids& to_cut,
                  const Ids& to_merge);

} // namespace faceplex::detail
}
