/// Distributing slices, and a mesh that one rank holds.
#include <mpi.h>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mesh.mesh_data;
import faceplex.mpi.assembly;
import faceplex.mpi.communicator;
import faceplex.mpi.distribution;
import faceplex.mpi.migration;
import faceplex.mpi.portion;
import faceplex.mpi.slicing;
import faceplex.mpi.words;

namespace faceplex {
namespace {

using namespace mpi;

/// Every face is built here, so that errors use the numbers of the mesh's file.
MeshSlice whole_slice(const Topology& complex) {
  Words ids(static_cast<std::size_t>(
      std::max(num_nodes(complex), num_faces(complex, num_dims(complex)))));
  std::iota(ids.begin(), ids.end(), 0);
  MeshSlice slice;
  const ById<std::vector<Id>> faces = faces_to_pass(complex, ids, NodeOrders::are_kept);
  for (int dim = 0; dim <= num_dims(complex); ++dim)
    add_faces(slice, complex, dim, faces[dim], ids);
  add_nodes(slice, complex, Flags(num_nodes(complex), 1), ids);
  for (const auto& [copies, originals] : periodic_links(complex))
    slice.periodic_links.push_back({copies, originals});
  return slice;
}

/// Without `cell_ranks`, `partition` chooses them.
DistributedMesh scatter(const Mesh& mesh, const List<int>* cell_ranks, MPI_Comm original,
                        const DistributeOptions& options) {
  const auto comm = make_shared<const Communicator>(original);
  MeshSlice slice;
  std::vector<Shipment> shipments;
  comm->together([&] {
    if (comm->rank() != 0) return;
    detail::check_none_hang(*data_of(mesh), "distribute", "distribute its first mesh");
    const Topology complex = topology(complexify(mesh));
    slice = whole_slice(complex);
    const std::vector<int> ranks =
        cell_ranks != nullptr ? *cell_ranks : List<int>(partition(complex, comm->size()));
    if (const Id num_cells = num_faces(mesh, num_dims(mesh));
        std::cmp_not_equal(ranks.size(), num_cells))
      throw ArgumentError(message("there are ", ranks.size(), " ranks for ", num_cells, " cells"));
    shipments = shipments_to(ranks, comm->size());
  });
  Portion portion = make_portion(std::move(slice), *comm);
  move_cells(portion, shipments, *comm);
  return assemble(std::move(portion), options, comm);
}

} // namespace

DistributedMesh create_mesh(MeshSlice slice, mpi::CommArgument comm,
                            const DistributeOptions& options) {
  const auto own = make_shared<const Communicator>(comm.handle);
  return assemble(make_portion(std::move(slice), *own), options, own);
}

DistributedMesh distribute(const Mesh& mesh, MPI_Comm comm, const DistributeOptions& options) {
  return scatter(mesh, nullptr, comm, options);
}

DistributedMesh distribute(const Mesh& mesh, const List<int>& cell_ranks, MPI_Comm comm,
                           const DistributeOptions& options) {
  return scatter(mesh, &cell_ranks, comm, options);
}

} // namespace faceplex
