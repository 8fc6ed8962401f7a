/// The items are sorted along a Z-order curve, on which each cube of an octree is one run. A node
/// cuts its run at the sides of those cubes, the longest part first, until it has 16 children or
/// all fit into leaves. Boxes are then filled in from the leaves up.
///
/// Each node has a frame for the boxes of its children, which is its parent's unless its items are
/// *crowded* in that: their centres are much nearer to each other than their boxes are wide. It
/// then looks for a better one. Frames and the order of the items only decide how fast a search is.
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
import faceplex.base.box_frame;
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
  /// The items of all leaves below.
  Run run;
  /// The parent's frame, and the node's own.
  const BoxFrame* outer;
  const BoxFrame* frame;
};

Id item_at(Run run, std::size_t i) { return static_cast<Id>(index_in(run[i])); }

Point in_frame(const BoxFrame* frame, const Point& x) noexcept {
  if (frame == nullptr) [[likely]]
    return x;
  return (*frame)(x);
}

/// The step from the centre of one item of a run to that of the next, and the size of its box.
struct Spacing {
  Point step{};
  Point size;

  Spacing(const BoxItems& items, Run run, std::size_t i, const BoxFrame* frame, const Box& box)
      : size(box.high - box.low) {
    const Point& a = items.centres[item_at(run, i)];
    const Point& b = items.centres[item_at(run, i + 1)];
    const Point difference = frame == nullptr ? b - a : (*frame)(b) - (*frame)(a);
    for (std::size_t k = 0; k < 3; ++k) step[k] = std::abs(difference[k]);
  }

  /// Whether the boxes of several items lie on top of each other. Round simplices do so too, and so
  /// more is allowed of those.
  [[nodiscard]] bool is_crowded() const noexcept {
    const double most =
        20 * std::max({step[0], step[1], step[2]}) < std::max({size[0], size[1], size[2]}) ? 2 : 5;
    const Point room = size - (most * step);
    return !(std::min({room[0], room[1], room[2]}) < 0);
  }

  /// Whether the items are thin, and the run goes across many of them in one step.
  [[nodiscard]] bool is_scattered() const noexcept {
    return 5 * std::ranges::max(step) < std::ranges::max(size) &&
           (step[0] > 4 * size[0] || step[1] > 4 * size[1] || step[2] > 4 * size[2]);
  }
};

Spacing spacing_at(const BoxItems& items, Run run, std::size_t i, const BoxFrame* frame) {
  const Id item = item_at(run, i);
  Box box;
  items.boxes({&item, 1}, frame, &box);
  return {items, run, i, frame, box};
}

/// Gives a family a frame of its own if there is a better one, which it returns.
std::unique_ptr<const BoxFrame> reframe(Family& family, const BoxItems& items) {
  const Run run = family.run;
  BoxSamples samples{};
  for (std::size_t i = 0; i < samples.size(); ++i)
    samples[i] = item_at(run, i * (run.size() - 1) / (samples.size() - 1));
  auto frame = better_frame(items, samples, std::min(run.size(), width), family.outer);
  if (frame) family.frame = frame.get();
  return frame;
}

/// If most of a run is scattered, sorts it again by `keys` in which its boxes are cubes.
void gather_scattered(const Family& family, const BoxItems& items, std::vector<Point>& keys) {
  const Run run = family.run;
  Point size{};
  int count = 0;
  for (std::size_t i = 1; i <= 5; ++i) {
    const Spacing spacing = spacing_at(items, run, i * run.size() / 6, family.frame);
    count += spacing.is_scattered() ? 1 : 0;
    for (std::size_t k = 0; k < 3; ++k) size[k] = std::max(size[k], spacing.size[k]);
  }
  if (count < 3 || !(std::ranges::min(size) > 0)) return;
  if (keys.empty()) keys.assign(items.centres.begin(), items.centres.end());
  parallel_for(run.size(), [&](std::size_t i) {
    const Point y = in_frame(family.frame, items.centres[item_at(run, i)]);
    keys[index_in(run[i])] = {y[0] / size[0], y[1] / size[1], y[2] / size[2]};
  });
  sort_along_curve(run, keys);
}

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

/// Every node's children, which come after it. The frames of inner nodes are added to `frames`.
std::vector<Family> group(Run all, const BoxItems& items,
                          std::vector<std::unique_ptr<const BoxFrame>>& frames) {
  std::vector<Family> families{{0, all.size(), true, all, nullptr, nullptr}};
  // What the runs are sorted by, once that is not the centres everywhere.
  std::vector<Point> keys;
  for (std::vector<std::size_t> open{0}; !open.empty();) {
    const std::size_t node = open.back();
    open.pop_back();
    Family family = families[node];
    const Run run = family.run;
    if (run.size() <= width) continue;
    const Spacing spacing = spacing_at(items, run, (run.size() / 2) + 1, family.outer);
    if (spacing.is_crowded())
      if (auto frame = reframe(family, items)) frames.push_back(std::move(frame));
    if (run.size() > 4 * width && (spacing.is_scattered() || family.frame != family.outer))
      gather_scattered(family, items, keys);

    const std::vector<Run> children =
        children_of(run, keys.empty() ? items.centres : Row<const Point>(keys));
    const std::size_t first = families.size();
    assert(1 < children.size() && children.size() <= width && first > node);
    families[node] = {first, children.size(), false, run, family.outer, family.frame};
    for (const Run child : children)
      families.push_back({static_cast<std::size_t>(child.data() - all.data()), child.size(), true,
                          child, family.frame, family.frame});
    for (std::size_t i = children.size(); i-- > 0;) open.push_back(first + i);
  }
  return families;
}

/// Whether two of three places in a leaf are crowded. `boxes` are those of its items.
bool is_crowded(const Family& leaf, const BoxItems& items, const Box* boxes) {
  const auto at = [&](std::size_t i) {
    return Spacing(items, leaf.run, i, leaf.outer, boxes[i]).is_crowded();
  };
  if (leaf.count < 4) return false;
  const bool first = at(0);
  return first == at((leaf.count - 1) / 2) ? first : at(leaf.count - 2);
}

Box box_round(Row<const Box> boxes) noexcept {
  Box all;
  for (const Box& box : boxes) extend(all, box);
  return all;
}

Box box_round(Row<const Id> some, const BoxItems& items, const BoxFrame* frame) {
  std::vector<Box> parts((some.size() + width - 1) / width);
  const auto fill_part = [&](std::size_t part) {
    const auto [first, last] = part_of(some.size(), parts.size(), part);
    std::array<Box, width> boxes;
    items.boxes({some.data() + first, last - first}, frame, boxes.data());
    parts[part] = box_round(boxes);
  };
  parallel_for(parts.size(), fill_part, 64);
  return box_round(parts);
}

double steps_to(const Node& node, const Point& x, std::size_t axis) noexcept {
  return (x[axis] - node.origin[axis]) * node.steps_per_length[axis];
}

std::uint8_t whole_steps(double steps) noexcept {
  return static_cast<std::uint8_t>(std::min(steps > 0 ? steps : 0, 255.0));
}

/// Fills in a node from the boxes of its children, and returns its own. The first and last steps
/// stay empty, so that a point outside the node meets no child.
Box set_boxes(Node& node, const Family& family, const Box* boxes) noexcept {
  assert(family.count <= width);
  const Box own = box_round({boxes, family.count});
  node = {{},
          {},
          own.low,
          {},
          family.frame,
          static_cast<Id>(family.first),
          static_cast<std::uint8_t>(family.count),
          family.is_leaf};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double length = own.high[axis] - own.low[axis];
    if (length > 1e-300 && std::isfinite(length)) {
      node.steps_per_length[axis] = 252 / length;
      node.origin[axis] -= length * (1.5 / 252);
    }
    // Copies stay in registers, though bytes are written.
    const double origin = node.origin[axis];
    const double scale = node.steps_per_length[axis];
    for (std::size_t i = 0, count = family.count; i < count; ++i) {
      node.low[axis][i] = whole_steps((boxes[i].low[axis] - origin) * scale);
      node.high[axis][i] = whole_steps((boxes[i].high[axis] - origin) * scale);
    }
  }
  return own;
}

using Lanes [[gnu::vector_size(width)]] = std::uint8_t;

/// The `whole_steps` to a point along each axis, in every lane.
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
/// those of leaves. It has no branch on the outcome, and writes up to `width` hits past what it
/// keeps.
std::array<Hit*, 2> step_down(const Node* nodes, Row<const Point> points, Row<const Hit> visits,
                              std::array<Hit*, 2> ends) {
  run_vectorised([=, &ends](auto /*bits*/) __attribute__((always_inline)) {
    const Node* const all = nodes;
    const Point* const x = points.data();
    Hit* inner = ends[0];
    Hit* leaves = ends[1];
    Point framed{};
    for (const auto [point, index] : visits) {
      const Node& node = all[index];
      const Point* y = x + point;
      if (node.frame != nullptr) [[unlikely]]
        y = &(framed = (*node.frame)(*y));
      const unsigned bits = children_meeting(node, *y, *y);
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

/// The squares of how far the boxes of the children lie from `y` at least, along some axes of the
/// node's frame, if each gap may be too large by `slack`.
[[gnu::always_inline]] inline std::array<double, width>
squared_gaps(const Node& node, const Point& y, Span axes, double slack) noexcept {
  std::array<double, width> squares{};
  for (std::size_t axis = axes.first; axis < axes.last; ++axis) {
    if (node.steps_per_length[axis] == 0) continue;
    // Rounding must not move a box away.
    const double step = (1 - 1e-12) / node.steps_per_length[axis];
    const double at = steps_to(node, y, axis);
    for (std::size_t i = 0; i < width; ++i) {
      const double steps = std::max(node.low[axis][i] - at, at - (node.high[axis][i] + 1));
      const double gap = std::max((step * steps) - slack, 0.0);
      squares[i] += gap * gap;
    }
  }
  return squares;
}

/// The same in space. A flat frame keeps distances. A bend is taken at the nearest place within the
/// node, and changes a gap by no more than its slope allows, nor by more than it varies there.
std::array<double, width> squared_distances(const Node& node, const Point& x) noexcept {
  if (node.frame == nullptr || node.frame->bend.empty())
    return squared_gaps(node, in_frame(node.frame, x), {0, 3}, 0);
  const BoxFrame& frame = *node.frame;
  Point y = frame.turned(x - frame.origin);
  Point within = y;
  Box range{node.origin, node.origin};
  for (std::size_t axis = 0; axis < frame.num_long; ++axis) {
    if (node.steps_per_length[axis] == 0) return {};
    range.high[axis] += 256 / node.steps_per_length[axis];
    within[axis] = std::clamp(y[axis], range.low[axis], range.high[axis]);
  }
  y -= frame.bend_at(within);
  const double slope = frame.steepness(range);
  const std::array along = squared_gaps(node, y, {0, frame.num_long}, 0);
  const std::array across = squared_gaps(node, y, {frame.num_long, 3}, 0);
  std::array squares =
      squared_gaps(node, y, {frame.num_long, 3}, slope * norm(range.high - range.low));
  for (std::size_t i = 0; i < width; ++i)
    squares[i] = std::max(along[i] + squares[i], across[i] / (1 + (slope * slope)));
  return squares;
}

} // namespace

BoxTree::BoxTree(const BoxItems& items) : items_(items.centres.size()) {
  const Buffer<CurveWord> words(items_.size());
  std::iota(words.begin(), words.end(), 0);
  sort_along_curve(words.row(), items.centres);
  std::vector<Family> families = group(words.row(), items, frames_);

  nodes_ = Buffer<Node>(families.size());
  // The box of each node in its parent's frame.
  const Buffer<Box> boxes(families.size());
  const std::size_t first_leaf_frame = frames_.size();
  frames_.resize(first_leaf_frame + families.size());
  const auto fill_leaf = [&](std::size_t node) {
    Family& leaf = families[node];
    if (!leaf.is_leaf) return;
    const Row<Id> own_items(items_.data() + leaf.first, leaf.count);
    for (std::size_t i = 0; i < leaf.count; ++i) own_items[i] = item_at(leaf.run, i);
    for (const Id item : own_items) prefetch_to_read(&items.centres[item]);
    std::array<Box, width> own;
    items.boxes(own_items, leaf.outer, own.data());
    if (is_crowded(leaf, items, own.data()))
      frames_[first_leaf_frame + node] = reframe(leaf, items);
    if (leaf.frame == leaf.outer) {
      boxes[node] = set_boxes(nodes_[node], leaf, own.data());
      return;
    }
    boxes[node] = box_round(own);
    items.boxes(own_items, leaf.frame, own.data());
    set_boxes(nodes_[node], leaf, own.data());
  };
  parallel_for(families.size(), fill_leaf, 128);
  std::erase(frames_, nullptr);
  frames_.shrink_to_fit();

  const auto bound_anew = [&](std::size_t node) {
    const Family& family = families[node];
    if (family.is_leaf || family.frame == family.outer) return;
    boxes[node] = box_round({items_.data() + (family.run.data() - words.data()), family.run.size()},
                            items, family.outer);
  };
  if (first_leaf_frame > 0) parallel_for(families.size(), bound_anew, 128);
  for (std::size_t node = families.size(); node-- > 0;) {
    const Family& family = families[node];
    if (family.is_leaf) continue;
    const Box own = set_boxes(nodes_[node], family, &boxes[family.first]);
    if (family.frame == family.outer) boxes[node] = own;
  }
  extent_ = boxes[0];
}

void BoxTree::collect(const Node& node, const Box& box, std::vector<Id>& items) const {
  const auto first = static_cast<std::size_t>(node.first);
  const Box own = node.frame != nullptr ? node.frame->round(box) : box;
  for (unsigned bits = children_meeting(node, own.low, own.high); bits != 0; bits &= bits - 1) {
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
  const std::array squares = squared_distances(node, x);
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
