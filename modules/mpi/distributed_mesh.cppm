/// One rank's part of a mesh, and its place in the whole.
module;
#include <mpi.h>

export module faceplex.mpi:distributed_mesh;

import faceplex.std;
import faceplex;
import :numbering;

extern "C++" {
export namespace faceplex::mpi {

class Communicator;
struct Distribution;

} // namespace faceplex::mpi

export namespace faceplex {

/// A rank's cells, then its ghost cells, as a face complex. Serial calls see that part alone,
/// but for `write_mesh`; their collective forms take the tag `collective`. A face has the same node
/// order on all the ranks that hold it.
///
/// It holds communicators of its own, so make and drop it on all ranks alike.
class DistributedMesh : public Topology {
public:
  inline DistributedMesh(const Topology& local,
                         std::shared_ptr<const mpi::Distribution> distribution) noexcept
      : Topology(local), distribution_(std::move(distribution)) {}
  inline DistributedMesh(const DistributedMesh&) = default;
  inline DistributedMesh& operator=(const DistributedMesh&) = default;
  inline ~DistributedMesh() = default;

  /// Throws `ArgumentError` if a mesh with other nodes, faces or periodic links was assigned
  /// through a `Mesh&` or `Topology&`. A collective call then throws on all ranks.
  friend const std::shared_ptr<const mpi::Distribution>&
  distribution_of(const DistributedMesh& mesh);
  friend MPI_Comm communicator(const DistributedMesh& mesh) noexcept;
  friend const mpi::Communicator& begin_collective(const DistributedMesh& mesh);

private:
  std::shared_ptr<const mpi::Distribution> distribution_;
};

/// The library's copy of the communicator, for reductions of your own. It lives as long as the
/// mesh.
[[nodiscard]] MPI_Comm communicator(const DistributedMesh& mesh) noexcept;

/// A face belongs to the owner of the cell around it that has the lowest input id.
[[nodiscard]] Numbering face_numbering(const DistributedMesh& mesh, int dim);

/// So does a node. One that no face uses is held by one rank.
[[nodiscard]] Numbering node_numbering(const DistributedMesh& mesh);

/// For each node, the id that it had in the input. They ascend.
[[nodiscard]] GlobalIds input_node_ids(const DistributedMesh& mesh);

/// For each cell, the id that it had in the input.
[[nodiscard]] GlobalIds input_cell_ids(const DistributedMesh& mesh);

/// The faces that this rank owns, by ascending id.
[[nodiscard]] Owning<Faces> each_owned_face(const DistributedMesh& mesh, int dim);

/// Whether this rank owns the face, which is one of `mesh`.
[[nodiscard]] bool is_owned(const DistributedMesh& mesh, const Face& face);

/// The facets here that `boundary` gives for the whole mesh, ghosts among them.
[[nodiscard]] Owning<Faces> global_boundary(const DistributedMesh& mesh,
                                            Periodicity periodicity = Periodicity::ignored);

/// The facets here with a cell that this rank does not hold.
[[nodiscard]] Owning<Faces> cut_facets(const DistributedMesh& mesh);

/// For each face, the global id of its periodic owner in the whole mesh, which this rank need not
/// hold. Owners are chosen as in `periodic_faces`, by global ids.
[[nodiscard]] GlobalIds global_periodic_faces(const DistributedMesh& mesh, int dim);

/// For each face, the row of `node_permutations` that glues it to that owner, in the sense of
/// `periodic_faces_permutation_id`.
[[nodiscard]] Owning<Row<const LocalId>>
global_periodic_faces_permutation_id(const DistributedMesh& mesh, int dim);

} // namespace faceplex
}
