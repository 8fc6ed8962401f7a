import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.base.transposition;
import faceplex.operations.bisection;
import faceplex.operations.cut_plan;
import faceplex.operations.cutter;
import faceplex.operations.forest;
import faceplex.operations.spot_table;
import faceplex.operations.subdivision;

namespace faceplex::detail {

Cutter::Cutter(Forest& forest, Row<const Point> points, CutRequests requests)
    : forest_(forest), points_(points), top_(num_dims(forest.first)),
      merged_(std::move(requests.merged)), spots_(static_cast<Id>(points.size()), forest.links) {
  const Buffer<Id> merged = marked_ids(merged_);
  find_faces_at_nodes(merged);
  // Old cuts in a conforming mesh concern no leaf.
  if (!forest.bisects || !merged.empty()) enter_old_cuts();
  for (const Id face : requests.kept) announce(face, Cutting::kept);
  newly_cut_.clear();

  for (const Id face : merged)
    if (is_merged(face) && is_present(face) && must_cut(face)) cut(face);
  for (const Id face : requests.to_cut) cut(face);
  forest.bisects ? finish_bisecting() : finish_balancing();
}

void Cutter::find_faces_at_nodes(Row<const Id> merged) {
  const Buffer<Id> faces = ids_where(forest_.faces.size(), [&](std::size_t face) {
    return forest_.faces[face].num_children == 0 || (!merged.empty() && merged_[face] != 0);
  });
  const Buffer<Id> offsets = offsets_of(
      faces.size(), [&](std::size_t i) { return forest_.corners_of(faces[i]).size(); }, "corners");
  const Buffer<Id> corners(static_cast<std::size_t>(offsets[faces.size()]));
  parallel_for(faces.size(), [&](std::size_t i) {
    Id* out = &corners[offsets[i]];
#pragma GCC unroll 1
    for (const Id corner : forest_.corners_of(faces[i])) *out++ = corner;
  });
  faces_at_ =
      transposed<Id>(store_jagged(corners, offsets).rows, points_.size(),
                     [ids = faces.data()](std::size_t i, std::size_t /*j*/) { return ids[i]; });
  for (Id node = 0; std::cmp_less(node, points_.size()) && forest_.bisects; ++node)
    anchors_.push_back({node, node});
}

const CutPlan& Cutter::plan_of(Id face) const {
  return cut_plan(forest_.space_of(face), forest_.bisects, forest_.faces[face].code);
}

Spot Cutter::spot_in(Id face, const Spot& local) const {
  return local.mapped([corners = forest_.corners_of(face)](Id i) { return corners[i]; });
}

/// Whether other faces than the one that is cut may have this spot.
bool Cutter::is_shared(const Spot& spot) const noexcept {
  return spot.num_corners() == 2 ||
         (spot.num_corners() > 2 && (top_ == 3 || !forest_.links.empty()));
}

bool Cutter::is_cut(Id a, Id b) const noexcept {
  const auto may_be = [&](Id end) {
    return is_below(end, ends_cut_edge_.size()) && ends_cut_edge_[end] != 0;
  };
  return may_be(a) && may_be(b) && spots_.find(Spot::middle_of(a, b)).state != Cutting::none;
}

bool Cutter::has_cut_edge(Id face) const {
  const Row<const Id> corners = forest_.corners_of(face);
  return std::ranges::any_of(forest_.space_of(face).local_faces[1], [&](const LocalFaceData& edge) {
    return is_cut(corners[edge.nodes[0]], corners[edge.nodes[1]]);
  });
}

/// Whether an edge that its children would have is cut already.
bool Cutter::is_unbalanced(Id face) const {
  const ReferenceSpace linear = lagrange_space(forest_.space_of(face).shape, 1);
  const CutPlan& plan = cut_plan(data_of(linear), false, 0);
  std::array<Id, 27> nodes{};
  std::ranges::transform(plan.nodes, nodes.begin(), [&](const CutNode& node) {
    if (node.old_node >= 0) return forest_.nodes_of(face)[node.old_node];
    return is_shared(node.spot) ? spots_.find(spot_in(face, node.spot)).node : -1;
  });
  return std::ranges::any_of(plan.child_edges, [&, at = Row<const Id>(nodes)](const auto& ends) {
    return is_cut(at[ends.first], at[ends.second]);
  });
}

bool Cutter::must_cut(Id face) const {
  if (!has_cut_edge(face)) return false;
  if (forest_.bisects) return true;
  const std::vector<Spot>& sides = plan_of(face).cut_faces;
  const auto state = [&](const Spot& side) { return spots_.find(spot_in(face, side)).state; };
  // A face below the cells follows those around it.
  if (forest_.space_of(face).dim < top_)
    return state(sides.back()) != Cutting::none || is_unbalanced(face);
  const Cutting least = is_merged(face) ? Cutting::kept : Cutting::imposed;
  return std::ranges::any_of(sides, [&](const Spot& side) { return state(side) >= least; }) ||
         is_unbalanced(face);
}

void Cutter::list_hanging(Id leaf, std::vector<CutOrigin>& nodes) const {
  if (!has_cut_edge(leaf)) return;
  for (const CutNode& node : plan_of(leaf).nodes) {
    if (!is_shared(node.spot)) continue;
    const Spot spot = spot_in(leaf, node.spot);
    const auto is_cut_at = [&](Id corner) {
      return corner < 0 || (corner < ends_cut_edge_.count() && ends_cut_edge_[corner] != 0);
    };
    if (!std::ranges::all_of(spot.corners, is_cut_at)) continue;
    const SpotTable::Entry& entry = spots_.find(spot);
    if (entry.node >= 0 && (!node.is_centre || entry.state != Cutting::none))
      nodes.push_back({entry.node, leaf, &node});
  }
}

void Cutter::enter_old_cuts() {
  std::vector<std::pair<Spot, Id>> old;
  const Buffer<Id> parents = ids_where(
      forest_.faces.size(), [&](std::size_t face) { return forest_.faces[face].num_children > 0; });
  for (const Id face : parents) {
    const CutPlan& plan = plan_of(face);
    row_.resize(plan.nodes.size());
    for (Id child = forest_.faces[face].first_child; const auto positions : plan.children) {
      const Id* node = forest_.nodes_of(child++).data();
      for (const Id position : positions) row_[position] = *node++;
    }
    for (std::size_t i = 0; i < plan.nodes.size(); ++i) {
      const CutNode& node = plan.nodes[i];
      if (!is_shared(node.spot) || (node.old_node >= 0 && !node.is_centre)) continue;
      spots_.recall(spot_in(face, node.spot), row_[i]);
      if (!forest_.links.empty()) old.emplace_back(spot_in(face, node.spot), row_[i]);
    }
  }
  for (const auto& [spot, node] : old) spots_.node_at(spot, node);
  for (const Id face : parents)
    if (!is_merged(face)) announce(face, Cutting::cut);
}

std::array<Id, 2> Cutter::old_ends(Id a, Id b) const {
  if (!forest_.bisects) return {a, b};
  const Id first = anchors_[a][0];
  for (const Id second : {anchors_[b][0], anchors_[b][1]})
    if (second != first) return {first, second};
  return anchors_[a];
}

/// Makes it known that a face is cut, and queues the edges at which others may have to follow.
void Cutter::announce(Id face, Cutting state) {
  const std::size_t first_new = newly_cut_.size();
  const std::vector<Spot>& sides = plan_of(face).cut_faces;
  for (const Spot& side : sides) {
    if (!is_shared(side)) continue;
    const bool is_facet = !forest_.bisects && (side.num_corners() == 2 ? 1 : 2) + 1 == top_;
    spots_.raise(spot_in(face, side), &side == &sides.back() ? state : Cutting::cut,
                 is_facet ? Cutting::imposed : Cutting::cut, newly_cut_);
  }
  for (std::size_t i = first_new; i < newly_cut_.size(); ++i) {
    const auto [a, b, third, fourth] = newly_cut_[i].corners;
    ends_cut_edge_.resize(static_cast<std::size_t>(spots_.num_nodes()));
    if (third < 0) ends_cut_edge_[a] = ends_cut_edge_[b] = 1;
    if (!forest_.bisects) continue;
    const Id middle = spots_.find(newly_cut_[i]).node;
    anchors_.resize(ends_cut_edge_.size());
    if (!is_below(middle, points_.size()) || faces_at_.rows[middle].empty())
      anchors_[middle] = old_ends(a, b);
  }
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
    row_.push_back(found < 0 ? spots_.new_node() : found);
    if (is_below(row_.back(), points_.size())) continue;
    is_used_.resize(static_cast<std::size_t>(spots_.num_nodes()) - points_.size());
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

void Cutter::cut(Id face) {
  const bool was_merged = is_merged(face);
  if (was_merged) {
    merged_[face] = 0;
  } else {
    add_children(face);
  }
  announce(face, Cutting::cut);
  // The neighbours of its parent may now be two levels apart from its children.
  std::vector<Spot> images;
  if (const Id parent = forest_.faces[face].parent; parent >= 0 && !forest_.bisects)
    for (const Spot& side : plan_of(parent).cut_faces) {
      if (side.num_corners() != 2) continue;
      spots_.list_images(spot_in(parent, side), images);
      to_balance_.insert(to_balance_.end(), images.begin(), images.end());
    }
  const TreeFace whole = forest_.faces[face];
  for (Id child = whole.first_child; was_merged && child < whole.first_child + whole.num_children;
       ++child)
    if (is_leaf(child) && must_cut(child)) cut(child);
}

/// Bisects a face and its descendants until none has the edge.
void Cutter::bisect_at(Id face, Id a, Id b) {
  if (is_leaf(face)) {
    int ends = 0;
    for (const Id corner : forest_.corners_of(face)) ends += corner == a || corner == b ? 1 : 0;
    if (ends < 2) return;
    cut(face);
  }
  for (const Id side : {0, 1}) bisect_at(forest_.faces[face].first_child + side, a, b);
}

Buffer<FaceAtEdge> Cutter::faces_at(const std::vector<Spot>& edges) const {
  const auto row_at = [&](std::size_t i, std::size_t end) {
    const Id node = old_ends(edges[i].corners[0], edges[i].corners[1])[end];
    return is_below(node, points_.size()) ? faces_at_.rows[node] : Row<const Id>();
  };
  const auto intersect = [&](std::size_t i, std::vector<FaceAtEdge>& visits) {
    constexpr std::size_t lookahead = 8;
    for (std::size_t end = 0; end < 2 && i + lookahead < edges.size(); ++end) {
      prefetch_to_read(row_at(i + lookahead, end).begin());
      prefetch_to_read(row_at(i + lookahead, end).end());
    }
    Row<const Id> few = row_at(i, 0);
    Row<const Id> many = row_at(i, 1);
    if (few.size() > many.size()) std::swap(few, many);
    for (const Id face : few) {
      // Comparing with all is quicker than a search, except round the hub of a fan.
      int found = many.size() > 128 && std::ranges::binary_search(many, face) ? 1 : 0;
      for (const Id other : many.size() > 128 ? Row<const Id>() : many)
        found |= other == face ? 1 : 0;
      if (found != 0) visits.push_back({face, edges[i].corners[0], edges[i].corners[1]});
    }
  };
  return collected<FaceAtEdge>(edges.size(), intersect, 2048);
}

/// An edge comes after those whose cuts made it, so by its turn every face has it that ever will.
void Cutter::finish_bisecting() {
  constexpr std::size_t lookahead = 8;
  while (!newly_cut_.empty()) {
    const Buffer<FaceAtEdge> visits = faces_at(std::exchange(newly_cut_, {}));
    for (std::size_t i = 0; i < visits.size(); ++i) {
      if (i + (3 * lookahead) < visits.size()) {
        prefetch_to_read(&forest_.faces[visits[i + (3 * lookahead)].face]);
        const TreeFace& later = forest_.faces[visits[i + (2 * lookahead)].face];
        prefetch_to_read(&forest_.nodes[later.first_node]);
        prefetch_to_read(&forest_.faces[std::max(later.first_child, 0)]);
        const TreeFace& soon = forest_.faces[visits[i + lookahead].face];
        prefetch_to_read(&forest_.nodes[forest_.faces[std::max(soon.first_child, 0)].first_node]);
      }
      if (const auto [face, a, b] = visits[i]; merged_.empty() || is_present(face))
        bisect_at(face, a, b);
    }
  }
}

void Cutter::finish_balancing() {
  while (!newly_cut_.empty() || !to_balance_.empty()) {
    std::vector<Id> faces;
    for (const FaceAtEdge& visit : faces_at(std::exchange(to_balance_, {})))
      faces.push_back(visit.face);
    // A cut alone asks nothing of a cell, unless that was to be merged or lies across a link.
    for (const FaceAtEdge& visit : faces_at(std::exchange(newly_cut_, {})))
      if (forest_.space_of(visit.face).dim < top_ || is_merged(visit.face) ||
          !forest_.links.empty())
        faces.push_back(visit.face);
    sort_unique(faces);
    const Buffer<bool> are_due = list_of<bool>(
        faces.size(),
        [&](std::size_t i) {
          return is_present(faces[i]) && is_leaf(faces[i]) && must_cut(faces[i]);
        },
        256);
    for (std::size_t i = 0; i < faces.size(); ++i)
      if (are_due[i]) cut(faces[i]);
  }
}

} // namespace faceplex::detail
