/// What lies behind a `Numbering` and a `DistributedMesh`.
module;
#include <cassert>

export module faceplex.mpi.distribution;

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mesh.mesh_data;
import faceplex.mpi.communicator;
import faceplex.mpi.portion;
import faceplex.mpi.words;

extern "C++" {
export namespace faceplex::mpi {

using SharedCommunicator = std::shared_ptr<const Communicator>;

/// What a rank shares with one other. Both list the same things in the same order.
struct Shared {
  /// Those that this rank owns.
  std::vector<Id> owned;
  /// Those that the other does.
  std::vector<Id> ghosts;
};

/// By the other rank.
using Sharing = std::map<int, Shared>;

/// Records that the ranks `holders` hold what is `id` on this one. They are empty unless it owns
/// that.
inline void add_shared(Sharing& sharing, Id id, int owner, Row<const Word> holders, int rank) {
  assert(id >= 0 && owner >= 0);
  assert((owner == rank) == (std::ranges::count(holders, rank) == 1) &&
         "only the owner knows the holders");
  if (owner != rank) return sharing[owner].ghosts.push_back(id);
  for (const Word holder : holders)
    if (holder != rank) sharing[static_cast<int>(holder)].owned.push_back(id);
}

/// Local ids, one neighbour's after the other, as MPI wants them.
struct Lists {
  std::vector<Id> ids;
  std::vector<int> counts;
  std::vector<int> offsets;
};

inline constexpr int of_unknowns = 4;

struct NumberingData {
  SharedCommunicator comm;
  /// The ranks that share something with this one.
  std::vector<int> neighbours;
  /// The dimension of the faces, -1 for nodes, or `of_unknowns`.
  int dim = 0;
  Lists shared;
  Lists ghosts;
  ById<int> owners;
  ById<GlobalId> global_ids;
  ById<Id> owned;
  GlobalId global_count = 0;
};

/// Collective: the numbering of `count` things, of which this rank owns all but its ghosts.
Numbering make_numbering(int dim, Id count, const Sharing& sharing, const SharedCommunicator& comm);

/// The periodic owners of the faces of one dimension. All is empty if the mesh has no links.
struct PeriodicOwners {
  ById<GlobalId> owners;
  ById<LocalId> permutation_ids;
  /// Whether a face has a copy or is one.
  ById<char> is_glued;
};

struct Lineage;

struct Distribution {
  SharedCommunicator comm;
  /// The parts of the rank's mesh that all the rest is about. Other groups or coordinates leave
  /// them in place.
  std::shared_ptr<const detail::FaceSource> faces;
  std::shared_ptr<const std::vector<PeriodicLink>> periodic_links;
  std::shared_ptr<const FileNumbers> input_ids;
  /// What meshes that are made from this one inherit.
  DistributeOptions options;
  /// Null unless it was made from another.
  std::shared_ptr<const Lineage> lineage;
  /// Those of the rank's nodes, ascending.
  std::vector<Partner> partners;
  /// The nodes' numbering, then that of each dimension that was asked for.
  std::map<int, Numbering> numberings;
  ById<PeriodicOwners> periodic = ById<PeriodicOwners>(4);
  std::vector<Id> boundary;
  std::vector<Id> glued_boundary;
  std::vector<Id> cuts;
};

} // namespace faceplex::mpi
}
