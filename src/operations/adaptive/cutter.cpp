#include <cassert>

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.parallel_lists;
import faceplex.operations.bisection;
import faceplex.operations.cut_plan;
import faceplex.operations.cutter;
import faceplex.operations.forest;
import faceplex.operations.spot;
import faceplex.operations.spot_table;
import faceplex.operations.subdivision;

namespace faceplex::detail {

Cutter::Cutter(Forest& forest, Row<const Point> points, const CutRequests& requests)
    : forest_(forest), points_(points), num_old_entries_(forest.nodes.size()),
      top_(num_dims(forest.first)), shares_faces_(top_ == 3 || !forest.links.empty()),
      merged_(requests.to_merge.empty() ? Marks()
                                        : marks_of(requests.to_merge, forest.faces.count())),
      spots_(num_old_nodes(), forest.links,
             forest.hanging.size() + ((forest.bisects ? 3 : 10) * requests.to_cut.size()) + 1024),
      ends_cut_edge_(points.size(), 0) {
  assert(requests.kept.empty() || !requests.to_merge.empty());
  enter_old_cuts(requests);
  for (const Id face : requests.kept) announce(face, Cutting::kept);
}

bool Cutter::has_cut_edge(Id face) const {
  const Row<const Id> corners = forest_.corners_of(face);
  unsigned ends = 0;
  for (std::size_t i = 0; i < corners.size(); ++i)
    ends |= (ends_cut_edge(corners[i]) ? 1U : 0U) << i;
  if ((ends & (ends - 1)) == 0) return false;
  return std::ranges::any_of(forest_.space_of(face).local_faces[1], [&](const LocalFaceData& edge) {
    return is_cut(corners[edge.nodes[0]], corners[edge.nodes[1]]);
  });
}

/// The corners of the faces that are merged or kept, and the linked nodes. Empty if there are none.
Marks Cutter::touched_nodes(const CutRequests& requests) const {
  if (requests.to_merge.empty() && forest_.links.empty()) return {};
  Marks touched(points_.size(), 0);
  for (const auto* faces : {&requests.to_merge, &requests.kept})
    for (const Id face : *faces)
      for (const Id corner : forest_.corners_of(face)) touched[corner] = 1;
  for (const auto& [copies, originals] : forest_.links)
    for (const auto* nodes : {&copies, &originals})
      for (const Id node : *nodes) touched[node] = 1;
  return touched;
}

/// Those of its children that other faces may share or, for a leaf, its own that a cut would make
/// vertices.
void Cutter::recall_nodes_of(Id face, std::vector<std::pair<Spot, Id>>& recalled) {
  const bool is_cut = forest_.has_children(face);
  const CutPlan& plan = is_cut ? plan_of(face) : cut_plan(forest_.space_of(face), false, 0);
  row_.resize(plan.nodes.size());
  for (Id child = 0; child < forest_.faces[face].num_children; ++child) {
    const Row<const Id> nodes = forest_.nodes_of(forest_.faces[face].first_child + child);
    for (std::size_t i = 0; i < nodes.size(); ++i) row_[plan.children[child][i]] = nodes[i];
  }
  for (std::size_t i = 0; i < plan.nodes.size(); ++i) {
    const CutNode& node = plan.nodes[i];
    if (!is_shared(node.spot) || (node.old_node >= 0 ? !node.is_centre : !is_cut)) continue;
    const Spot spot = spot_in(face, node.spot);
    spots_.recall(spot, is_cut ? row_[i] : forest_.nodes_of(face)[node.old_node]);
    if (is_cut && !forest_.links.empty()) recalled.emplace_back(spot, row_[i]);
  }
}

/// An old cut matters only where it meets a leaf, and there it has left a hanging node, of which
/// the forest has a list. That list is not enough where faces are merged, or where a cut has
/// periodic images. So between the nodes that those touch, the cuts are read from the trees.
void Cutter::enter_old_cuts(const CutRequests& requests) {
  const Marks touched = touched_nodes(requests);
  const auto is_touched = [&](Id node) { return node < 0 || touched[node] != 0; };
  const Buffer<Id> near = ids_where(touched.empty() ? 0 : forest_.faces.count(), [&](Id face) {
    // A leaf has nodes to give only to the image of a spot.
    const SpaceData& space = forest_.space_of(face);
    const bool has_nodes = forest_.has_children(face)
                               ? !forest_.bisects || !merged_.empty()
                               : !forest_.links.empty() && space.order % 2 == 0;
    return has_nodes && std::ranges::count_if(forest_.corners_of(face), is_touched) > 1;
  });

  std::vector<std::pair<Spot, Id>> recalled;
  for (const Id face : near) recall_nodes_of(face, recalled);
  for (const Buffer<HangingSpot>& list : {forest_.first_hanging, forest_.hanging})
    for (const HangingSpot& hanging : list) {
      spots_.recall(hanging.spot, hanging.node);
      if (!forest_.links.empty()) recalled.emplace_back(hanging.spot, hanging.node);
    }
  for (const auto& [spot, node] : recalled) spots_.node_at(spot, node);

  for (const Id face : near)
    if (forest_.has_children(face) && !is_merged(face)) announce(face, Cutting::cut);
  for (const HangingSpot& hanging : forest_.first_hanging)
    if (hanging.is_centre) raise(hanging.spot, Cutting::cut);
  for (const HangingSpot& hanging : forest_.hanging)
    if (hanging.is_centre &&
        (touched.empty() || !std::ranges::all_of(hanging.spot.corners, is_touched)))
      raise(hanging.spot, Cutting::cut);
}

/// The two sides of a periodic facet are cut together. A bisected mesh conforms along linked edges
/// too, where a balanced one only keeps its levels close.
void Cutter::raise(const Spot& spot, Cutting state) {
  const bool is_facet = (spot.num_corners() == 2 ? 2 : 3) == top_;
  const std::size_t first_new = newly_cut_.size();
  spots_.raise(spot, state,
               forest_.bisects ? state
               : is_facet      ? Cutting::imposed
                               : Cutting::mirrored,
               newly_cut_);
  for (std::size_t i = first_new; i < newly_cut_.size(); ++i) {
    const auto [a, b, third, fourth] = newly_cut_[i].corners;
    if (third >= 0) continue;
    if (b >= ends_cut_edge_.count())
      ends_cut_edge_.resize(static_cast<std::size_t>(spots_.num_nodes()));
    ends_cut_edge_[a] = ends_cut_edge_[b] = 1;
  }
}

/// Makes it known that a face is cut. The last of its `cut_faces` is the highest, and gets `state`.
void Cutter::announce(Id face, Cutting state) {
  const std::vector<Spot>& sides = plan_of(face).cut_faces;
  for (const Spot& side : sides)
    if (is_shared(side)) raise(spot_in(face, side), &side == &sides.back() ? state : Cutting::cut);
}

void Cutter::add_children(Id face) {
  const SpaceData& space = forest_.space_of(face);
  if (!forest_.bisects && space.shape == Shape::tetrahedron) {
    const Row<const Id> c = forest_.corners_of(face);
    forest_.faces[face].code = static_cast<CutCode>(
        shortest_diagonal({points_[c[0]], points_[c[1]], points_[c[2]], points_[c[3]]}));
  }
  const CutPlan& plan = plan_of(face);
  row_.clear();
  for (const CutNode& node : plan.nodes) {
    Id found = node.old_node < 0 ? -1 : forest_.nodes_of(face)[node.old_node];
    if (is_shared(node.spot) && (found < 0 || node.is_centre))
      found = spots_.node_at(spot_in(face, node.spot), found);
    assert(node.old_node < 0 || found == forest_.nodes_of(face)[node.old_node]);
    row_.push_back(found < 0 ? spots_.new_node() : found);
    if (is_below(row_.back(), points_.size())) continue;
    if (row_.back() - num_old_nodes() >= is_used_.count())
      is_used_.resize(2 * static_cast<std::size_t>(spots_.num_nodes() - num_old_nodes()));
    if (std::exchange(is_used_[static_cast<std::size_t>(row_.back()) - points_.size()], 1) == 0)
      new_nodes_.push_back({row_.back(), face, &node});
  }

  const TreeFace parent = forest_.faces[face];
  const Id first_node = forest_.nodes.count();
  forest_.faces[face].first_child = forest_.faces.count();
  forest_.faces[face].num_children = static_cast<std::uint8_t>(plan.children.size());
  checked_count(forest_.nodes.size() + plan.children.values().size(), "or more nodes of faces");
  for (std::size_t i = 0; i < plan.children.size(); ++i) {
    forest_.faces.push_back(
        {.parent = face,
         .first_node = first_node + plan.children.offsets()[i],
         .code = forest_.bisects ? Bisection::from(parent.code).child(space.dim, i).packed()
                                 : CutCode{0},
         .space = forest_.bisects ? parent.space : forest_.position_of(plan.child_spaces[i])});
  }
  forest_.nodes.resize(static_cast<std::size_t>(first_node) + plan.children.values().size());
  std::ranges::transform(plan.children.values(), &forest_.nodes[first_node],
                         [&](Id position) { return row_[position]; });
}

std::vector<Spot> Cutter::take_newly_cut() noexcept { return std::exchange(newly_cut_, {}); }

void Cutter::cut(Id face) {
  assert(is_leaf(face) && is_present(face));
  if (is_merged(face)) {
    merged_[face] = 0;
  } else {
    add_children(face);
  }
  announce(face, Cutting::cut);
}

} // namespace faceplex::detail
