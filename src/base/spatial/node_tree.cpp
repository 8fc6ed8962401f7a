/// Each branch holds a run of the entries, and is cut at their median along its longest axis. So
/// the tree is balanced and needs no pointers: the halves of branch `i` are `2 * i + 1` and `2 * i
/// + 2`.
#include <cassert>

import faceplex.std;
import faceplex.base;
import faceplex.base.buffer;
import faceplex.base.keyed_ids;
import faceplex.base.node_tree;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;

namespace faceplex::detail {
namespace {

/// Moves the entries that pass `test` to the front, without a branch on it, and returns their end.
template <class Entry, class Test>
Entry* move_to_front(Entry* first, Entry* last, const Test& test) {
  Entry* end = first;
  for (; first != last; ++first) {
    const Entry entry = std::exchange(*first, *end);
    *end = entry;
    end += test(entry) ? 1 : 0;
  }
  return end;
}

/// `std::nth_element`, whose branches on coordinates are hard to predict.
template <class Entry>
void select(Entry* first, Entry* nth, Entry* last, std::size_t axis) {
  assert(first <= nth && nth < last);
  const auto x = [axis](const Entry& entry) { return entry.position[axis]; };
  for (int tries = 0; tries < 24 && last - first > 1; ++tries) {
    const double a = x(first[(last - first) / 4]);
    const double b = x(first[3 * (last - first) / 4]);
    const double pivot = std::clamp(x(*nth), std::min(a, b), std::max(a, b));
    Entry* const below = move_to_front(first, last, [&](const Entry& e) { return x(e) < pivot; });
    if (nth == below) return;
    if (nth < below) {
      last = below;
    } else if (below != first) {
      first = below;
    } else {
      first = move_to_front(first, last, [&](const Entry& e) { return x(e) <= pivot; });
      if (nth <= first) return;
    }
  }
  std::nth_element(first, nth, last, [&](const Entry& a, const Entry& b) { return x(a) < x(b); });
}

/// Calls `body` for both halves of a branch, on two threads if it is large.
template <class Branch, class Body>
void for_halves(const Branch& branch, const Body& body) {
  const std::array halves = branch.halves();
  if (branch.last - branch.first >= default_grain)
    return parallel_tasks(2, [&](std::size_t i) { body(halves, i); });
  body(halves, 0);
  body(halves, 1);
}

/// Leaves out the nodes that have no other within their radius even along one slanting line. With
/// the small radii that are usual, that is nearly all, and sorting is cheaper than a tree.
Buffer<Id> crowded_nodes(Row<const Point> points, Row<const Id> nodes, Row<const double> radii) {
  // No plane of a grid lies across it, and its length of under `shrink` keeps sums finite.
  constexpr Point direction{0.1371948216, 0.0813509743, 0.0497203611};
  constexpr double shrink = 0.17;
  double lowest = 0;
  parallel_spans(nodes.size(), [&](Span span) {
    double own = 0;
    for (std::size_t i = span.first; i < span.last; ++i)
      for (const double x : points[nodes[i]]) own = std::min(own, -std::abs(x));
    lower_to(lowest, own);
  });
  // Numbers from 0 up are in the order of their bits.
  const Buffer<KeyedId> sorted = list_of<KeyedId>(nodes.size(), [=](std::size_t i) {
    const double place = dot(points[nodes[i]], direction) - (0.7 * lowest);
    return KeyedId{std::bit_cast<std::uint64_t>(std::abs(place)), static_cast<Id>(i)};
  });
  sort_by_key(sorted.row());

  const double rounding = std::numeric_limits<double>::min() - (1e-15 * lowest);
  const auto place = [&](std::size_t i) { return std::bit_cast<double>(sorted[i].key); };
  const Buffer<std::uint8_t> is_crowded = filled_with<std::uint8_t>(nodes.size(), 0);
  parallel_for(sorted.size(), [&](std::size_t i) {
    const double reach = (shrink * radii[nodes[sorted[i].id]]) + rounding;
    if ((i > 0 && place(i) - place(i - 1) <= reach) ||
        (i + 1 < sorted.size() && place(i + 1) - place(i) <= reach))
      is_crowded[sorted[i].id] = 1;
  });
  return gathered<Id>(nodes, marked_ids(is_crowded).row());
}

} // namespace

NodeTree::NodeTree(Row<const Point> points, Row<const Id> nodes)
    : entries_(list_of<Entry>(nodes.size(),
                              [=](std::size_t i) { return Entry{points[nodes[i]], nodes[i]}; })),
      boxes_(std::size_t{2} << std::bit_width(nodes.size() / leaf_size)),
      lowest_nodes_(boxes_.size()) {
  Box bounds;
  for (std::size_t i = 0; i < nodes.size(); i += 1 + (nodes.size() / 4096))
    extend(bounds, entries_[i].position);
  build({0, 0, nodes.size()}, bounds);
}

/// `bounds` only guide the choice of an axis.
void NodeTree::build(const Branch& branch, const Box& bounds) {
  Box& box = boxes_[branch.index] = Box();
  Id& lowest = lowest_nodes_[branch.index] = max_id;
  Entry* const all = entries_.data();
  if (branch.is_leaf()) {
    for (const Entry& entry : Row(all + branch.first, branch.last - branch.first)) {
      extend(box, entry.position);
      lowest = std::min(lowest, entry.node);
    }
    return;
  }
  const Point size = bounds.high - bounds.low;
  const auto axis = static_cast<std::size_t>(std::ranges::max_element(size) - size.begin());
  select(all + branch.first, all + branch.halves()[0].last, all + branch.last, axis);
  for_halves(branch, [&](const std::array<Branch, 2>& halves, std::size_t side) {
    const Branch& half = halves[side];
    Box sampled;
    for (std::size_t i = half.first; i < half.last && !half.is_leaf();
         i += 1 + ((half.last - half.first) / 16))
      extend(sampled, all[i].position);
    build(half, sampled);
  });
  for (const Branch& half : branch.halves()) {
    extend(box, boxes_[half.index]);
    lowest = std::min(lowest, lowest_nodes_[half.index]);
  }
}

void NodeTree::lower_within(const Branch& branch, const Entry& entry, Row<const double> radii,
                            Id& lowest) const {
  const double radius = radii[entry.node];
  if (lowest_nodes_[branch.index] >= lowest ||
      !meet(boxes_[branch.index], {entry.position, entry.position}, radius))
    return;
  if (branch.is_leaf()) {
    for (const auto& [x, node] : Row(&entries_[branch.first], branch.last - branch.first))
      if (const Point step = x - entry.position; dot(step, step) <= 2 * radius * radius &&
                                                 node < lowest &&
                                                 norm(step) <= std::min(radius, radii[node]))
        lowest = node;
    return;
  }
  std::array halves = branch.halves();
  if (lowest_nodes_[halves[1].index] < lowest_nodes_[halves[0].index])
    std::swap(halves[0], halves[1]);
  for (const Branch& half : halves) lower_within(half, entry, radii, lowest);
}

/// `path` ends with the branch whose nodes are meant, after the others that together hold the rest.
void NodeTree::find_lowest_near(std::vector<Branch>& path, Row<const double> radii,
                                Row<Id> lowest) const {
  const Branch branch = path.back();
  if (branch.is_leaf()) {
    const Row<const Entry> entries(entries_.data() + branch.first, branch.last - branch.first);
    double reach = 0;
    for (const Entry& entry : entries) reach = std::max(reach, radii[entry.node]);
    for (const Branch& other : path)
      if (meet(boxes_[other.index], boxes_[branch.index], reach))
        for (const Entry& entry : entries) lower_within(other, entry, radii, lowest[entry.node]);
    return;
  }
  const bool is_shared = branch.last - branch.first >= default_grain;
  for_halves(branch, [&](const std::array<Branch, 2>& halves, std::size_t side) {
    std::vector<Branch> copy = is_shared ? path : std::vector<Branch>();
    std::vector<Branch>& own = is_shared ? copy : path;
    own.back() = halves[1 - side];
    own.push_back(halves[side]);
    find_lowest_near(own, radii, lowest);
    own.pop_back();
  });
}

void NodeTree::find_lowest_near(Row<const double> radii, Row<Id> lowest) const {
  std::vector<Branch> path{{0, 0, entries_.size()}};
  if (!entries_.empty()) find_lowest_near(path, radii, lowest);
}

/// Nearly always each node's lowest neighbour is a leader, and threads find all of those at once.
/// Only if nodes form chains, each in reach of the next, are they taken in turn.
Buffer<Id> cluster_nodes(Row<const Point> points, Row<const Id> nodes, Row<const double> radii) {
  assert(radii.size() == points.size() && std::ranges::is_sorted(nodes));
  const Buffer<Id> crowded = crowded_nodes(points, nodes, radii);
  const NodeTree tree(points, crowded.row());
  const Buffer<Id> leaders = ids_below(points.size());
  tree.find_lowest_near(radii, leaders.row());
  const auto is_chained = [&](std::size_t node) { return leaders[leaders[node]] != leaders[node]; };
  if (ids_where(points.size(), is_chained).empty()) return leaders;

  // The lowest near some node is no leader, so the order of the turns matters.
  std::iota(leaders.begin(), leaders.end(), 0);
  for (const Id node : crowded)
    if (leaders[node] == node)
      tree.within(points[node], radii[node], [&](Id other, double distance) {
        if (other > node && leaders[other] == other && distance <= radii[other])
          leaders[other] = node;
      });
  return leaders;
}

} // namespace faceplex::detail
