/// The items are sorted along a Z-order curve, on which each cube of an octree is one run. A node
/// cuts its run at the sides of those cubes, the longest part first, until it has 16 children or
/// all fit into leaves. Boxes are then filled in from the leaves up.
///
/// A search is exact in one direction: rounding to steps never reverses the order of a point and a
/// bound, so an item whose box holds the point is always found.
#include <cassert>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "base/parallel/dispatch.hpp"

import faceplex.std;
import faceplex.base;
import faceplex.base.box_tree;
import faceplex.base.buffer;
import faceplex.base.parallel;
import faceplex.base.z_order;

namespace faceplex::detail {
namespace {

using Node = BoxTree::Node;
constexpr std::size_t width = BoxTree::width;
using Run = Row<CurveWord>;

/// The children of a node, before their boxes are known.
struct Family {
  std::size_t first;
  std::size_t count;
  bool is_leaf;
};

/// Cuts a run where the curve leaves the larger half of its cube.
std::pair<Run, Run> halves(Run run, Row<const Point> centres) {
  assert(run.size() > 1);
  const auto differing = [&] { return place_in(run.front()) ^ place_in(run.back()); };
  if (differing() == 0) sort_along_curve(run, centres);
  std::size_t size = run.size() / 2;
  if (differing() != 0) {
    const CurveWord below = (CurveWord{1} << (31 + std::bit_width(differing()))) - 1;
    size =
        static_cast<std::size_t>(std::ranges::upper_bound(run, run.front() | below) - run.begin());
  }
  assert(0 < size && size < run.size());
  return {{run.data(), size}, {run.data() + size, run.size() - size}};
}

/// Cuts the longest run again and again, and then joins neighbours that fit into one leaf.
std::vector<Run> children_of(Run whole, Row<const Point> centres) {
  std::vector<Run> runs{whole};
  runs.reserve(width);
  while (runs.size() < width) {
    const auto longest = std::ranges::max_element(runs, {}, &Run::size);
    if (longest->size() <= width) break;
    const auto [low, high] = halves(*longest, centres);
    *longest = high;
    runs.insert(longest, low);
  }
  std::size_t last = 0;
  for (std::size_t i = 1; i < runs.size(); ++i) {
    const std::size_t both = runs[last].size() + runs[i].size();
    if (both <= width) {
      runs[last] = {runs[last].data(), both};
    } else {
      runs[++last] = runs[i];
    }
  }
  runs.resize(last + 1);
  return runs;
}

/// Every node's children, which come after it.
std::vector<Family> group(Run all, Row<const Point> centres) {
  std::vector<Family> families(1);
  std::vector<std::pair<std::size_t, Run>> open{{0, all}};
  while (!open.empty()) {
    const auto [node, run] = open.back();
    open.pop_back();
    if (run.size() <= width) {
      families[node] = {static_cast<std::size_t>(run.data() - all.data()), run.size(), true};
      continue;
    }
    const std::vector<Run> children = children_of(run, centres);
    const std::size_t first = families.size();
    assert(1 < children.size() && children.size() <= width && first > node);
    families[node] = {first, children.size(), false};
    families.resize(first + children.size());
    for (std::size_t i = children.size(); i-- > 0;) open.emplace_back(first + i, children[i]);
  }
  return families;
}

double steps_to(const Node& node, const Point& x, std::size_t axis) noexcept {
  return (x[axis] - node.origin[axis]) * node.steps_per_length[axis];
}

std::uint8_t whole_steps_to(const Node& node, const Point& x, std::size_t axis) noexcept {
  const double steps = steps_to(node, x, axis);
  return static_cast<std::uint8_t>(std::min(steps > 0 ? steps : 0, 255.0));
}

/// Fills in a node from the boxes of its children, and returns its own.
Box set_boxes(Node& node, const Family& family, const Box* boxes) noexcept {
  assert(family.count <= width);
  Box own;
  for (std::size_t i = 0; i < family.count; ++i) extend(own, boxes[i]);
  node = {{},
          {},
          own.low,
          {},
          static_cast<Id>(family.first),
          static_cast<std::uint8_t>(family.count),
          family.is_leaf};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double length = own.high[axis] - own.low[axis];
    node.steps_per_length[axis] = length > 1e-300 ? 255 / length : 0;
    for (std::size_t i = 0; i < family.count; ++i) {
      node.low[axis][i] = whole_steps_to(node, boxes[i].low, axis);
      node.high[axis][i] = whole_steps_to(node, boxes[i].high, axis);
    }
  }
  return own;
}

using Lanes [[gnu::vector_size(width)]] = std::uint8_t;

/// `whole_steps_to` along each axis, in every lane.
[[gnu::always_inline]] inline std::array<Lanes, 3> steps_in_lanes(const Node& node,
                                                                  const Point& x) noexcept {
  using Doubles [[gnu::vector_size(4 * sizeof(double))]] = double;
  using Ints [[gnu::vector_size(width)]] = std::int32_t;
  const Point& scale = node.steps_per_length;
  Doubles steps =
      (Doubles{x[0], x[1], x[2]} - Doubles{node.origin[0], node.origin[1], node.origin[2]}) *
      Doubles{scale[0], scale[1], scale[2]};
  steps = steps > 0 ? steps : Doubles{};
  steps = steps < 255 ? steps : Doubles{} + 255;
  const Ints whole = __builtin_convertvector(steps, Ints);
  const Ints twice = whole | (whole << 8);
  const Ints bytes = twice | (twice << 16);
  return {std::bit_cast<Lanes>(Ints{} + bytes[0]), std::bit_cast<Lanes>(Ints{} + bytes[1]),
          std::bit_cast<Lanes>(Ints{} + bytes[2])};
}

/// Bit `i` is set if the box of child `i` meets the one from `low` to `high`.
[[gnu::always_inline]] inline unsigned children_meeting(const Node& node, const Point& low,
                                                        const Point& high) noexcept {
  const std::array<Lanes, 3> from = steps_in_lanes(node, low);
  const std::array<Lanes, 3> to = steps_in_lanes(node, high);
  auto meets = Lanes{} == Lanes{};
  for (std::size_t axis = 0; axis < 3; ++axis)
    meets &= (std::bit_cast<Lanes>(node.low[axis]) <= to[axis]) &
             (std::bit_cast<Lanes>(node.high[axis]) >= from[axis]);
#ifdef __SSE2__
  const auto bits = static_cast<unsigned>(_mm_movemask_epi8(std::bit_cast<__m128i>(meets)));
#else
  unsigned bits = 0;
  for (unsigned i = 0; i < width; ++i) bits |= meets[i] != 0 ? 1U << i : 0;
#endif
  return bits & ((1U << node.count) - 1);
}

using Hit = BoxTree::Hit;

/// Entry `bits` lists the bits that are set, as items.
alignas(64) constexpr auto set_bits = [] {
  std::array<std::array<Hit, 8>, 256> table{};
  for (unsigned bits = 0; bits < 256; ++bits)
    for (unsigned rest = bits, i = 0; rest != 0; rest &= rest - 1)
      table[bits][i++].item = std::countr_zero(rest);
  return table;
}();

/// Appends to `ends[0]` the children of inner nodes whose boxes hold their points, and to `ends[1]`
/// those of leaves. It has no branch, and writes up to `width` hits past what it keeps.
std::array<Hit*, 2> step_down(const Node* nodes, Row<const Point> points, Row<const Hit> visits,
                              std::array<Hit*, 2> ends) {
  run_vectorised([=, &ends](auto /*bits*/) __attribute__((always_inline)) {
    const Node* const all = nodes;
    const Point* const x = points.data();
    Hit* inner = ends[0];
    Hit* leaves = ends[1];
    for (const auto [point, index] : visits) {
      const Node& node = all[index];
      const unsigned bits = children_meeting(node, x[point], x[point]);
      Hit* out = node.is_leaf ? leaves : inner;
      for (const unsigned half : {0U, 8U}) {
        const unsigned byte = (bits >> half) & 255U;
        using Hits [[gnu::vector_size(8 * sizeof(Hit))]] = std::uint64_t;
        Hits children;
        std::memcpy(&children, &set_bits[byte], sizeof children);
        children += std::bit_cast<std::uint64_t>(Hit{point, node.first + static_cast<Id>(half)});
        std::memcpy(out, &children, sizeof children);
        out += std::popcount(byte);
      }
      leaves = node.is_leaf ? out : leaves;
      inner = node.is_leaf ? inner : out;
    }
    ends = {inner, leaves};
  });
  return ends;
}

} // namespace

BoxTree::BoxTree(Row<const Point> centres, const BoxesOf& boxes_of) : items_(centres.size()) {
  const Buffer<CurveWord> words(centres.size());
  std::iota(words.data(), words.data() + words.size(), 0);
  sort_along_curve(words.row(), centres);
  const std::vector<Family> families = group(words.row(), centres);

  nodes_ = Buffer<Node>(families.size());
  const Buffer<Box> boxes(families.size());
  const auto fill_leaf = [&](std::size_t node) {
    const Family& family = families[node];
    if (!family.is_leaf) return;
    for (std::size_t i = family.first; i < family.first + family.count; ++i)
      items_[i] = static_cast<Id>(index_in(words[i]));
    std::array<Box, width> own;
    boxes_of({items_.data() + family.first, family.count}, own.data());
    boxes[node] = set_boxes(nodes_[node], family, own.data());
  };
  parallel_for(families.size(), fill_leaf, 128);
  for (std::size_t node = families.size(); node-- > 0;)
    if (!families[node].is_leaf)
      boxes[node] = set_boxes(nodes_[node], families[node], &boxes[families[node].first]);
  extent_ = boxes[0];
}

void BoxTree::collect(const Node& node, const Box& box, std::vector<Id>& items) const {
  const auto first = static_cast<std::size_t>(node.first);
  for (unsigned bits = children_meeting(node, box.low, box.high); bits != 0; bits &= bits - 1) {
    const std::size_t child = first + static_cast<std::size_t>(std::countr_zero(bits));
    if (node.is_leaf) {
      items.push_back(items_[child]);
    } else {
      collect(nodes_[child], box, items);
    }
  }
}

void BoxTree::find(const Box& box, std::vector<Id>& items) const {
  items.clear();
  if (meet(extent_, box)) collect(nodes_[0], box, items);
}

Row<BoxTree::Hit> BoxTree::find(Row<const Point> points, Scratch& scratch) const {
  // The first list has the nodes to visit, and the second the places in `items_` that were reached.
  auto& [open, hits] = scratch.lists;
  std::array<std::size_t, 2> sizes{};
  open.resize(std::max(open.size(), points.size()));
  for (Id point = 0; const Point& x : points) {
    if (is_finite(x) && meet(extent_, {x, x})) open[sizes[0]++] = {point, 0};
    ++point;
  }
  for (std::size_t next = 0; next < sizes[0];) {
    const std::size_t count = std::min(sizes[0] - next, std::size_t{256});
    for (std::size_t list = 0; list < 2; ++list)
      if (scratch.lists[list].size() < sizes[list] + (count * width))
        scratch.lists[list].resize(2 * (sizes[list] + (count * width)));
    const std::array<Hit*, 2> ends =
        step_down(nodes_.data(), points, {&open[next], count}, {&open[sizes[0]], &hits[sizes[1]]});
    sizes = {static_cast<std::size_t>(ends[0] - open.data()),
             static_cast<std::size_t>(ends[1] - hits.data())};
    assert(sizes[0] <= open.size() && sizes[1] <= hits.size());
    next += count;
  }
  const Row<Hit> found(hits.data(), sizes[1]);
  for (Hit& hit : found) hit.item = items_.row()[hit.item];
  return found;
}

void BoxTree::descend(const Node& node, const Point& x, double& reach,
                      const std::function<double(Id)>& visit) const {
  std::array<double, width> squares{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (node.steps_per_length[axis] == 0) continue;
    // Rounding must not move a box away.
    const double step = (1 - 1e-12) / node.steps_per_length[axis];
    const double at = steps_to(node, x, axis);
    for (std::size_t i = 0; i < width; ++i) {
      const double gap =
          step * std::max({node.low[axis][i] - at, at - (node.high[axis][i] + 1), 0.0});
      squares[i] += gap * gap;
    }
  }
  // The children in reach, nearest first.
  std::array<std::pair<double, std::size_t>, width> near{};
  std::size_t count = 0;
  for (std::size_t i = 0; i < node.count; ++i) {
    if (!(squares[i] <= reach * reach)) continue;
    std::size_t place = count++;
    for (; place > 0 && near[place - 1].first > squares[i]; --place) near[place] = near[place - 1];
    near[place] = {squares[i], static_cast<std::size_t>(node.first) + i};
  }
  for (const auto& [square, child] : Row(near.data(), count)) {
    if (square > reach * reach) return;
    if (node.is_leaf) {
      reach = visit(items_[child]);
    } else {
      descend(nodes_[child], x, reach, visit);
    }
  }
}

void BoxTree::visit_near(const Point& x, double reach,
                         const std::function<double(Id)>& visit) const {
  descend(nodes_[0], x, reach, visit);
}

} // namespace faceplex::detail
