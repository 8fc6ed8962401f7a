/// From one rank's mesh back to the slice that `create_mesh` takes, and to a mesh on rank 0.
export module faceplex.mpi.slicing;

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mpi.communicator;
import faceplex.mpi.words;

extern "C++" {
export namespace faceplex::mpi {

using Flags = ById<char>;

/// Collective: 1 for each of the ids, and for all that another rank lists.
Flags flags_on_any_rank(const Numbering& numbering, Row<const Id> ids);

/// Collective: the ids that have such a flag, ascending.
Ids ids_on_any_rank(const Numbering& numbering, Row<const Id> ids);

/// Collective: the faces that any rank selects, ascending.
std::vector<Id> selected_on_any_rank(const DistributedMesh& mesh, int dim, const Selection& faces);

/// Whether the faces below the cells must keep their node orders. Each that is passed costs much.
enum class NodeOrders : bool { are_free, are_kept };

/// The faces that a rank passes on, by dimension: the cells that have an id, and of the faces below
/// them those that are in a group, lie on no cell, or must keep an order that their first cell
/// lacks.
ById<std::vector<Id>> faces_to_pass(const Topology& complex, const Words& cell_ids,
                                    NodeOrders orders = NodeOrders::are_free);

/// The nodes of those faces, and those that no face has.
Flags nodes_to_pass(const Mesh& mesh, const ById<std::vector<Id>>& faces);

/// Adds the faces and their groups, over the input ids of the nodes.
void add_faces(MeshSlice& slice, const Mesh& mesh, int dim, const std::vector<Id>& faces,
               Row<const Word> node_ids);

/// Adds the points of the flagged nodes, and their node groups.
void add_nodes(MeshSlice& slice, const Mesh& mesh, const Flags& nodes, Row<const Word> node_ids);

/// The periodic pairs whose copies this rank owns.
std::vector<GlobalPeriodicLink> owned_links(const DistributedMesh& mesh);

/// For each cell its input id, or -1 for a ghost.
Words owned_cell_ids(const DistributedMesh& mesh);

/// What this rank owns of the mesh, with the ids that it has.
MeshSlice own_slice(const DistributedMesh& mesh);

/// Collective: on rank 0 the mesh of the slices, with nodes and cells in the order of their ids,
/// which are its file numbers. All points and cells have ids, and each block has a space.
Mesh gathered(const MeshSlice& slice, const Communicator& comm);

} // namespace faceplex::mpi
}
