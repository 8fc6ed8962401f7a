#include <mpi.h>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mpi.distribution;
import faceplex.mpi.words;

namespace faceplex {
namespace {

/// Shares the ownership of both halves of a mesh.
std::shared_ptr<const void> keeper_of(const DistributedMesh& mesh) {
  return make_shared<const DistributedMesh>(mesh);
}

Owning<Faces> facets(const DistributedMesh& mesh, const std::vector<Id>& ids) {
  return {keeper_of(mesh), view_faces(mesh, num_dims(mesh) > 0 ? num_dims(mesh) - 1 : 0, ids)};
}

} // namespace

Numbering face_numbering(const DistributedMesh& mesh, int dim) {
  if (dim < 0 || dim > num_dims(mesh))
    throw ArgumentError(
        mpi::message("the dimension is ", dim, ", and the mesh has 0 to ", num_dims(mesh)));
  return distribution_of(mesh)->numberings.at(dim);
}

MPI_Comm communicator(const DistributedMesh& mesh) noexcept {
  return distribution_of(mesh)->comm->handle();
}

Numbering node_numbering(const DistributedMesh& mesh) {
  return distribution_of(mesh)->numberings.at(-1);
}

GlobalIds input_node_ids(const DistributedMesh& mesh) { return node_file_numbers(Mesh(mesh)); }

GlobalIds input_cell_ids(const DistributedMesh& mesh) {
  return face_file_numbers(Mesh(mesh), num_dims(mesh));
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

} // namespace faceplex
