/// Making distributed meshes.
module;
#include <mpi.h>

export module faceplex.mpi:distribute;

import faceplex.std;
import faceplex;
import :numbering;
import :distributed_mesh;

extern "C++" {
export namespace faceplex::mpi {

/// An `MPI_Comm` as a parameter where a serial call has the same name. It has no default, so `{}`
/// for the serial call's options is never taken for a null communicator.
struct CommArgument {
  template <std::convertible_to<MPI_Comm> Comm>
  CommArgument(const Comm& comm) : handle(comm) {}

  MPI_Comm handle;
};

} // namespace faceplex::mpi

export namespace faceplex {

/// Which cells of other ranks a rank holds too. Periodic neighbours count.
enum class Ghosts : std::uint8_t {
  none,
  through_facets,   ///< Those that share a facet with one of its own.
  through_vertices, ///< Those that share a vertex with one of its own.
};

/// How a mesh is to be spread. All ranks give the same options.
struct DistributeOptions {
  Ghosts ghosts = Ghosts::none;
  /// Deal the cells out anew, in equal shares along a Hilbert curve.
  bool rebalance = false;
  /// How many layers of such ghosts there are, each around the one before.
  int ghost_layers = 1;
};

/// A `FaceBlock` whose nodes go by their global input ids.
struct GlobalFaceBlock {
  JaggedArray<GlobalId> nodes{};
  List<ReferenceSpace> spaces{};
  List<Id> reference_ids{};
};

/// A `PeriodicLink`, or a part of one, whose nodes go by their global input ids.
struct GlobalPeriodicLink {
  List<GlobalId> copies{};
  List<GlobalId> originals{};
};

/// A `NodeGroup`, or a part of one, whose nodes go by their global input ids.
struct GlobalNodeGroup {
  std::string name;
  List<GlobalId> nodes{};
};

/// What one rank passes of a mesh. Any of it may be empty, and its points, cells, lower faces and
/// periodic pairs need have nothing to do with each other.
struct MeshSlice {
  Points points{};
  /// The input id of each point, any number from 0 up. If empty on all ranks, the points are
  /// numbered from 0 in the order of the ranks. Several ranks may pass the same point.
  List<GlobalId> point_ids{};
  /// Lower faces go to the ranks that hold a face around them, and stay here if there are none. One
  /// that is passed several times is one face, in the groups of all.
  std::vector<GlobalFaceBlock> faces{};
  /// The input id of each cell, which no other cell has. If empty, as for `point_ids`.
  List<GlobalId> cell_ids{};
  /// Over the faces of this slice. Every rank gets every name.
  std::vector<Group> groups{};
  /// Link `k` of the mesh is made of link `k` of all slices.
  std::vector<GlobalPeriodicLink> periodic_links{};
  /// Those of one name are one group. Every rank gets every name.
  std::vector<GlobalNodeGroup> node_groups{};
};

/// Collective: the mesh of all slices, which no rank ever holds whole. Unless they are rebalanced,
/// cells stay on their rank and keep their order. Throws `MeshError` as the serial `create_mesh`
/// and `complexify` do, in input ids.
[[nodiscard]] DistributedMesh create_mesh(MeshSlice slice, mpi::CommArgument comm,
                                          const DistributeOptions& options = {});

/// Collective: the serial `cartesian_mesh` in blocks, with the ids that it has there as input ids.
/// It is always a face complex.
[[nodiscard]] DistributedMesh cartesian_mesh(const List<double>& domain, const List<Id>& cells,
                                             mpi::CommArgument comm,
                                             const CartesianOptions& grid = {},
                                             const DistributeOptions& options = {});

/// For each cell, a part from 0 to `parts - 1`, chosen by METIS so that parts are about equally
/// large and few facets lie between them. It leaves the state of `rand` and the signal handlers as
/// they were; calls from several threads take turns. Without METIS, it cuts along a Hilbert curve.
[[nodiscard]] std::vector<int> partition(const Mesh& mesh, int parts);

/// Collective: the mesh of rank 0, cut by `partition`, with its ids as input ids and its node order
/// in every face. The other ranks' `mesh` is not read: pass `Mesh()`.
[[nodiscard]] DistributedMesh distribute(const Mesh& mesh, MPI_Comm comm,
                                         const DistributeOptions& options = {});

/// Collective: the same, with cell `c` on the rank `cell_ranks[c]`. Only rank 0's list is read.
[[nodiscard]] DistributedMesh distribute(const Mesh& mesh, const List<int>& cell_ranks,
                                         MPI_Comm comm, const DistributeOptions& options = {});

} // namespace faceplex
}
