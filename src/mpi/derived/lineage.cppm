/// From what a serial call has made of each rank's part to a distributed mesh.
///
/// A node is known to all ranks by where it lies among the parent's corners: by their input ids,
/// and its weights in the linear functions of its face. A periodic copy finds its original
/// likewise.
module;
#include <cassert>

export module faceplex.mpi.lineage;

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mpi.distribution;
import faceplex.mpi.portion;
import faceplex.mpi.slicing;
import faceplex.mpi.words;
import faceplex.operations.node_origins;

extern "C++" {
export namespace faceplex::mpi {

/// For each of some nodes, a weighted sum of others.
struct Sums {
  std::vector<detail::NodeTerm> terms;
  std::vector<std::size_t> ends;

  [[nodiscard]] inline Row<const detail::NodeTerm> operator[](Id node) const noexcept {
    const auto i = static_cast<std::size_t>(node);
    assert(i < ends.size() && ends[i] <= terms.size());
    const std::size_t start = i == 0 ? 0 : ends[i - 1];
    return {terms.data() + start, ends[i] - start};
  }
};

/// What `transfer` needs, without the parent: the nodes and cells whose values this rank works out.
struct Lineage {
  Numbering parent_nodes;
  Numbering parent_cells;
  Words node_ids{};
  Sums sums{};
  Words cell_ids{};
  std::vector<Id> cell_parents{};
};

/// What serial calls have made of one rank's part.
struct SerialSteps {
  /// Each is made from the one before, and the first from the rank's part of the parent.
  std::vector<DerivedMesh> steps;
  /// Whether cells may have been cut.
  bool cuts = false;
  /// A group that is no part of the result.
  std::string scaffold{};
  /// The nodes whose place this rank knows better than others may; it may be empty.
  Flags knows_best{};
};

/// Collective.
DistributedMesh derived(const DistributedMesh& parent, const SerialSteps& serial);

/// Collective: the mesh of slices that have the parent's nodes and cells, after `move` if it is
/// set.
DistributedMesh rebuilt(const DistributedMesh& parent, MeshSlice slice,
                        const DistributeOptions& options,
                        const std::function<void(Portion&)>& move);

} // namespace faceplex::mpi
}
