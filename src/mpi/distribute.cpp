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
import faceplex.mpi.piece;
import faceplex.mpi.words;

namespace faceplex {
namespace {

using namespace mpi;

/// For each face below the cells, whether `complexify` would make it again as it is, from the first
/// cell around it.
ById<char> following_from_cells(const Topology& complex, int dim) {
  const int cell_dim = num_dims(complex);
  ById<char> follows(num_faces(complex, dim), 0);
  if (dim == cell_dim) return follows;
  const Table faces = face_incidence(complex, cell_dim, dim);
  const LocalTable permutations = face_permutation_ids(complex, cell_dim, dim);
  // The first cell writes last.
  for (std::size_t entry = faces.values().size(); entry-- > 0;)
    follows[faces.values()[entry]] = permutations.values()[entry] == 0 ? 1 : 0;
  return follows;
}

/// Adds the cells, or the lower faces that say something which the cells do not.
void add_faces(MeshSlice& slice, const Mesh& complex, int dim) {
  ById<char> is_implied = following_from_cells(topology(complex), dim);
  for (const std::string& name : group_names(complex, dim))
    for (const Id face : group_faces(complex, dim, name)) is_implied[face] = 0;

  GlobalFaceBlock& block = slice.faces.emplace_back();
  block.spaces = reference_spaces(complex, dim);
  const ReferenceIds references = face_reference_id(complex, dim);
  ById<Id> positions;
  for (const Face face : each_face(complex, dim)) {
    positions.push_back(static_cast<Id>(block.nodes.size()));
    if (is_implied[id(face)] != 0) continue;
    block.nodes.push_back(nodes(face));
    block.reference_ids.push_back(references[id(face)]);
  }
  for (const std::string& name : group_names(complex, dim)) {
    Group& group = slice.groups.emplace_back(Group{dim, name, group_faces(complex, dim, name)});
    for (Id& face : group.faces) face = positions[face];
  }
}

/// Every face is built here, so that errors use the numbers of the mesh's file.
MeshSlice whole_slice(const Mesh& complex) {
  MeshSlice slice{.points = {List<Point>(node_coordinates(complex)), num_ambient_dims(complex)}};
  for (int dim = num_dims(complex); dim >= 0; --dim) add_faces(slice, complex, dim);
  for (const auto& [copies, originals] : periodic_links(complex))
    slice.periodic_links.push_back({copies, originals});
  for (const std::string& name : node_group_names(complex))
    slice.node_groups.push_back({name, group_nodes(complex, name)});
  return slice;
}

std::vector<Shipment> shipments_to(const List<int>& cell_ranks, const Mesh& mesh, int num_ranks) {
  const Id num_cells = num_faces(mesh, num_dims(mesh));
  if (std::cmp_not_equal(cell_ranks.size(), num_cells))
    throw ArgumentError(
        message("there are ", cell_ranks.size(), " ranks for ", num_cells, " cells"));
  std::vector<Shipment> shipments;
  for (Id cell = 0; const int rank : cell_ranks) {
    if (rank < 0 || rank >= num_ranks)
      throw ArgumentError(
          message("cell ", cell, " is to go to rank ", rank, ", expected 0 to ", num_ranks - 1));
    shipments.push_back({cell++, rank});
  }
  return shipments;
}

/// Without `cell_ranks`, METIS chooses them.
DistributedMesh scatter(const Mesh& mesh, const List<int>* cell_ranks, MPI_Comm original,
                        const DistributeOptions& options) {
  const auto comm = make_shared<const Communicator>(original);
  MeshSlice slice;
  std::vector<Shipment> shipments;
  comm->together([&] {
    if (comm->rank() != 0) return;
    detail::check_none_hang(*data_of(mesh), "distribute", "distribute its first mesh");
    const Mesh complex = complexify(mesh);
    slice = whole_slice(complex);
    shipments = shipments_to(cell_ranks != nullptr ? *cell_ranks
                                                   : List<int>(partition(complex, comm->size())),
                             mesh, comm->size());
  });
  Piece piece = make_piece(std::move(slice), *comm);
  move_cells(piece, shipments, *comm);
  return assemble(std::move(piece), options, comm);
}

} // namespace

DistributedMesh create_mesh(MeshSlice slice, mpi::CommArgument comm,
                            const DistributeOptions& options) {
  const auto own = make_shared<const Communicator>(comm.handle);
  return assemble(make_piece(std::move(slice), *own), options, own);
}

DistributedMesh distribute(const Mesh& mesh, MPI_Comm comm, const DistributeOptions& options) {
  return scatter(mesh, nullptr, comm, options);
}

DistributedMesh distribute(const Mesh& mesh, const List<int>& cell_ranks, MPI_Comm comm,
                           const DistributeOptions& options) {
  return scatter(mesh, &cell_ranks, comm, options);
}

} // namespace faceplex
