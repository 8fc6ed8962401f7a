/// What a distributed mesh says of its faces, and the check that it is still the one that was made.
#include <cassert>

#include <mpi.h>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mesh.mesh_data;
import faceplex.mpi.communicator;
import faceplex.mpi.distribution;
import faceplex.mpi.slicing;
import faceplex.mpi.words;

namespace faceplex {
namespace {

/// Shares the ownership of both halves of a mesh.
std::shared_ptr<const void> keeper_of(const DistributedMesh& mesh) {
  return make_shared<const DistributedMesh>(mesh);
}

Owning<Faces> facets(const DistributedMesh& mesh, const std::vector<Id>& ids) {
  assert(std::ranges::is_sorted(ids));
  return {keeper_of(mesh), view_faces(mesh, num_dims(mesh) > 0 ? num_dims(mesh) - 1 : 0, ids)};
}

} // namespace

const std::shared_ptr<const mpi::Distribution>& distribution_of(const DistributedMesh& mesh) {
  const detail::MeshContent& local = *data_of(mesh);
  const mpi::Distribution& whole = *mesh.distribution_;
  if (local.faces != whole.faces || local.periodic_links != whole.periodic_links ||
      local.file_numbers != whole.input_ids)
    throw ArgumentError("another mesh was assigned to this DistributedMesh through a Mesh& or "
                        "Topology&, so it is no part of a distributed mesh");
  return mesh.distribution_;
}

/// Each collective call on a mesh starts here. One rank alone may have had another mesh assigned,
/// and the others must not wait for it.
const mpi::Communicator& begin_collective(const DistributedMesh& mesh) {
  const mpi::Communicator& comm = *mesh.distribution_->comm;
  comm.together([&] { static_cast<void>(distribution_of(mesh)); });
  return comm;
}

Numbering face_numbering(const DistributedMesh& mesh, int dim) {
  if (dim < 0 || dim > num_dims(mesh))
    throw ArgumentError(
        mpi::message("the dimension is ", dim, ", and the mesh has 0 to ", num_dims(mesh)));
  return distribution_of(mesh)->numberings.at(dim);
}

MPI_Comm communicator(const DistributedMesh& mesh) noexcept {
  return mesh.distribution_->comm->handle();
}

Numbering node_numbering(const DistributedMesh& mesh) {
  return distribution_of(mesh)->numberings.at(-1);
}

GlobalIds input_node_ids(const DistributedMesh& mesh) {
  const auto& ids = distribution_of(mesh)->input_ids;
  return {ids, ids->nodes};
}

GlobalIds input_cell_ids(const DistributedMesh& mesh) {
  const auto& ids = distribution_of(mesh)->input_ids;
  return {ids, ids->faces[static_cast<std::size_t>(num_dims(mesh))]};
}

Owning<Faces> each_owned_face(const DistributedMesh& mesh, int dim) {
  return {keeper_of(mesh), view_faces(mesh, dim, data_of(face_numbering(mesh, dim))->owned)};
}

bool is_owned(const DistributedMesh& mesh, const Face& face) {
  return owners(face_numbering(mesh, num_dims(face))).at(id(face)) ==
         distribution_of(mesh)->comm->rank();
}

Owning<Faces> global_boundary(const DistributedMesh& mesh, Periodicity periodicity) {
  const mpi::Distribution& data = *distribution_of(mesh);
  return facets(mesh, periodicity == Periodicity::glued ? data.glued_boundary : data.boundary);
}

Owning<Faces> cut_facets(const DistributedMesh& mesh) {
  return facets(mesh, distribution_of(mesh)->cuts);
}

GlobalIds global_periodic_faces(const DistributedMesh& mesh, int dim) {
  const Numbering numbering = face_numbering(mesh, dim);
  if (periodic_links(mesh).empty()) return global_ids(numbering);
  return {distribution_of(mesh), distribution_of(mesh)->periodic[dim].owners};
}

Owning<Row<const LocalId>> global_periodic_faces_permutation_id(const DistributedMesh& mesh,
                                                                int dim) {
  static_cast<void>(face_numbering(mesh, dim));
  if (periodic_links(mesh).empty()) return periodic_faces_permutation_id(Topology(mesh), dim);
  return {distribution_of(mesh), distribution_of(mesh)->periodic[dim].permutation_ids};
}

Closure closure(const DistributedMesh& mesh, int dim, const Selection& faces, Collective /*tag*/) {
  const mpi::Communicator& comm = begin_collective(mesh);
  comm.check_same({dim}, "dimensions");
  Closure all;
  comm.together([&] { all = closure(mesh, dim, faces); });
  for (int low = 0; low <= dim; ++low) {
    Ids& ids = all.faces[static_cast<std::size_t>(low)];
    ids = mpi::ids_on_any_rank(face_numbering(mesh, low), ids.view());
  }
  all.nodes = mpi::ids_on_any_rank(node_numbering(mesh), all.nodes.view());
  return all;
}

} // namespace faceplex
