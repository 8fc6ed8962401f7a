/// Keeping the cells of a mesh with hanging faces at most one level apart.
///
/// A leaf is *unbalanced* if an edge that its children would have is cut already. One end of such
/// an edge halves an edge of that leaf. So after some cuts, only the leaves round the edges that
/// their ends halve need a look. That is done in rounds: threads judge all those leaves, then the
/// ones that are due are cut in ascending order, which may call for another round.
///
/// A leaf is also due if it lies below the cells and a cell has cut it, if it was to be merged and
/// a group forbids that, or if the other side of a periodic facet is cut.
#include <cassert>

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.parallel_lists;
import faceplex.operations.cut_plan;
import faceplex.operations.cutter;
import faceplex.operations.edge_index;
import faceplex.operations.forest;
import faceplex.operations.spot;
import faceplex.operations.spot_table;

namespace faceplex::detail {
namespace {

class Balancer {
public:
  explicit Balancer(Cutter& cutter)
      : cutter_(cutter), forest_(cutter.forest()), top_(num_dims(forest_.first)),
        is_watched_(watched_nodes()),
        index_(forest_,
               ids_where(forest_.faces.count(), [&](Id face) { return may_be_due(face); }).row(),
               cutter.num_old_nodes()) {}

  void run(const CutRequests& requests) {
    static_cast<void>(cutter_.take_newly_cut());
    for (const Id face : requests.to_merge)
      if (cutter_.is_merged(face) && is_due(face)) cut(face);
    for (const Id face : requests.to_cut)
      if (cutter_.is_leaf(face)) cut(face);
    for (std::vector<Spot> cuts; !(cuts = cutter_.take_newly_cut()).empty();) {
      const Buffer<Id> faces = faces_to_judge(cuts);
      const Buffer<bool> are_due =
          list_of<bool>(faces.size(), [&](std::size_t i) { return is_due(faces[i]); }, 256);
      for (std::size_t i = 0; i < faces.size(); ++i)
        if (are_due[i] && cutter_.is_leaf(faces[i])) cut(faces[i]);
    }
  }

private:
  /// Whether a cut of its own edges or faces can make a face due, as it cannot an ordinary cell.
  [[nodiscard]] bool follows_cuts(Id face) const noexcept {
    return forest_.space_of(face).dim < top_ || cutter_.is_merged(face);
  }

  /// The corners of the leaves that follow cuts, and the linked nodes.
  [[nodiscard]] Buffer<std::uint8_t> watched_nodes() const {
    const auto flags =
        filled_with<std::uint8_t>(static_cast<std::size_t>(cutter_.num_old_nodes()), 0);
    for (const Id face : ids_where(forest_.faces.count(),
                                   [&](Id f) { return follows_cuts(f) && cutter_.is_leaf(f); }))
      for (const Id corner : forest_.corners_of(face)) flags[corner] = 1;
    for (const auto& [copies, originals] : forest_.links)
      for (const auto* nodes : {&copies, &originals})
        for (const Id node : *nodes) flags[node] = 1;
    return flags;
  }

  /// Most leaves are out of reach of any cut but their own. A merged face may give its children
  /// hanging nodes back, so with any of those all leaves count.
  [[nodiscard]] bool may_be_due(Id face) const noexcept {
    if (!cutter_.is_leaf(face)) return false;
    if (follows_cuts(face) || cutter_.has_merged()) return true;
    int count = 0;
    for (const Id corner : forest_.corners_of(face))
      count += cutter_.ends_cut_edge(corner) || (!forest_.links.empty() && is_watched_[corner] != 0)
                   ? 1
                   : 0;
    return count > 1;
  }

  /// The leaves that some new cuts may have made due, ascending.
  [[nodiscard]] Buffer<Id> faces_to_judge(const std::vector<Spot>& cuts) const {
    const auto is_queued =
        filled_with<std::uint8_t>(static_cast<std::size_t>(cutter_.spots().num_nodes()), 0);
    const auto is_watched = [&](Id node) {
      return node < is_watched_.count() && is_watched_[node] != 0;
    };
    const Buffer<std::array<Id, 2>> watched =
        collected<std::array<Id, 2>>(cuts.size(), [&](std::size_t i, auto& edges) {
          const auto [a, b, third, fourth] = cuts[i].corners;
          if (third < 0)
            for (const Id end : {a, b})
              if (cutter_.spots().edge_halved_by(end).num_corners() > 0) raise_flag(is_queued[end]);
          if (is_watched(a) && is_watched(b)) edges.push_back({a, b});
        });
    const Buffer<Id> middles = marked_ids(is_queued);
    const auto halved = list_of<std::array<Id, 2>>(middles.size(), [&](std::size_t i) {
      const Spot& edge = cutter_.spots().edge_halved_by(middles[i]);
      return std::array{edge.corners[0], edge.corners[1]};
    });
    std::vector<Id> faces;
    for (const auto& edges : {watched, halved})
      for (const FaceAtEdge& visit : index_.faces_at(edges.row())) faces.push_back(visit.face);
    sort_unique(faces);
    return list_of<Id>(faces.size(), [&](std::size_t i) { return faces[i]; });
  }

  [[nodiscard]] bool is_unbalanced(Id face) const {
    const ReferenceSpace linear = lagrange_space(forest_.space_of(face).shape, 1);
    const CutPlan& plan = cut_plan(data_of(linear), false, 0);
    std::array<Id, 27> nodes{};
    assert(plan.nodes.size() <= nodes.size());
    std::ranges::transform(plan.nodes, nodes.begin(), [&](const CutNode& node) {
      if (node.old_node >= 0) return forest_.nodes_of(face)[node.old_node];
      return cutter_.is_shared(node.spot)
                 ? cutter_.spots().find(cutter_.spot_in(face, node.spot)).node
                 : -1;
    });
    return std::ranges::any_of(plan.child_edges, [&, at = Row<const Id>(nodes)](const auto& ends) {
      return cutter_.is_cut(at[ends.first], at[ends.second]);
    });
  }

  [[nodiscard]] bool is_due(Id face) const {
    if (!cutter_.is_present(face) || !cutter_.is_leaf(face) || !cutter_.has_cut_edge(face))
      return false;
    const std::vector<Spot>& sides = cutter_.plan_of(face).cut_faces;
    const auto state = [&](const Spot& side) {
      return cutter_.spots().find(cutter_.spot_in(face, side)).state;
    };
    if (forest_.space_of(face).dim < top_)
      return state(sides.back()) >= Cutting::cut || is_unbalanced(face);
    const Cutting least = cutter_.is_merged(face) ? Cutting::kept : Cutting::imposed;
    const bool may_be_forced = cutter_.is_merged(face) || !forest_.links.empty();
    return (may_be_forced &&
            std::ranges::any_of(sides, [&](const Spot& side) { return state(side) >= least; })) ||
           is_unbalanced(face);
  }

  /// The children that a merged face gets back may be due themselves.
  void cut(Id face) {
    const bool was_merged = cutter_.is_merged(face);
    cutter_.cut(face);
    const TreeFace whole = forest_.faces[face];
    for (Id child = whole.first_child; was_merged && child < whole.first_child + whole.num_children;
         ++child)
      if (is_due(child)) cut(child);
  }

  Cutter& cutter_;
  const Forest& forest_;
  int top_;
  Buffer<std::uint8_t> is_watched_;
  EdgeIndex index_;
};

} // namespace

void balance(Cutter& cutter, const CutRequests& requests) { Balancer(cutter).run(requests); }

void list_hanging(const Cutter& cutter, Id leaf, std::vector<CutOrigin>& nodes) {
  if (!cutter.has_cut_edge(leaf)) return;
  const Row<const Id> corners = cutter.forest().corners_of(leaf);
  const auto may_be_cut = [&](Id local) {
    return local < 0 || cutter.ends_cut_edge(corners[local]);
  };
  for (const CutNode& node : cutter.plan_of(leaf).nodes) {
    if (!cutter.is_shared(node.spot) || !std::ranges::all_of(node.spot.corners, may_be_cut))
      continue;
    const SpotTable::Entry& entry = cutter.spots().find(cutter.spot_in(leaf, node.spot));
    if (entry.node >= 0 && (!node.is_centre || entry.state >= Cutting::cut))
      nodes.push_back({entry.node, leaf, &node});
  }
}

} // namespace faceplex::detail
