#include <cassert>

import faceplex.std;
import faceplex.base;
import faceplex.base.box_frame;

namespace faceplex::detail {
namespace {

using SampleBoxes = std::array<Box, BoxSamples().size()>;

/// The volume of `a` over that of `b`, along the axes on which `b` is not flat.
double volume_ratio(const Box& a, const Box& b) {
  double ratio = 1;
  for (std::size_t k = 0; k < 3; ++k)
    if (b.high[k] > b.low[k]) ratio *= (a.high[k] - a.low[k]) / (b.high[k] - b.low[k]);
  return ratio;
}

double mean_volume_ratio(const SampleBoxes& boxes, const Box& other) {
  double sum = 0;
  for (const Box& box : boxes) sum += volume_ratio(box, other);
  return sum / static_cast<double>(boxes.size());
}

/// How much of the box round all of them one box fills: the share of the items that a point meets.
double share_of(const SampleBoxes& boxes) {
  Box all;
  for (const Box& box : boxes) extend(all, box);
  const double share = mean_volume_ratio(boxes, all);
  return std::isnan(share) ? 1 : share;
}

/// The box with a least thickness, so that its rounding does not count as a change of volume.
Box thickened(const Box& box) { return widened(box, 1e-8 * std::ranges::max(box.high - box.low)); }

Point farthest_corner(const Box& box) {
  Point far{};
  for (std::size_t k = 0; k < 3; ++k) far[k] = std::max(-box.low[k], box.high[k]);
  return far;
}

double sum_of_sizes(const Point& p) { return std::abs(p[0]) + std::abs(p[1]) + std::abs(p[2]); }

} // namespace

Point BoxFrame::operator()(const Point& x) const noexcept {
  const Point y = turned(x - origin);
  return y - bend_at(y);
}

/// With both variables at most `r` in size, a monomial of power `n` has a slope of at most
/// `n r^(n - 1)` in them.
double BoxFrame::steepness(const Box& box) const noexcept {
  if (bend.empty()) return 0;
  assert(num_long == 2 || per_length[1] == 0);
  const Point far = farthest_corner(box);
  const double r = std::max({1.0, far[0] * per_length[0], far[1] * per_length[1]});
  const Point corner{r / per_length[0], num_long == 2 ? r / per_length[1] : 0};
  double sum = 0;
  each_term(corner, [&](std::size_t term, double value, std::size_t power) {
    sum += static_cast<double>(power) * value * sum_of_sizes(bend[term]);
  });
  return sum / r * std::max(per_length[0], per_length[1]);
}

Box BoxFrame::straightened(const Box& box) const noexcept {
  const Point half = 0.5 * (box.high - box.low);
  const double swing = steepness(box) * (half[0] + (num_long == 2 ? half[1] : 0));
  const Point middle = bend_at(box.low + half);
  const Point across{0, num_long == 2 ? 0 : swing, swing};
  return {box.low - middle - across, box.high - middle + across};
}

Box BoxFrame::with_margin(const Box& box, double margin) const noexcept {
  const double size =
      sum_of_sizes(farthest_corner(box)) + (bend.empty() ? 0 : sum_of_sizes(bend[0]));
  const double near = margin + (32 * std::numeric_limits<double>::epsilon() * size);
  const Box grown = widened(box, near * (1 + steepness(widened(box, near))));
  // Far from the item that it was fitted to, a bend may overflow.
  return is_finite(grown.low) && is_finite(grown.high) ? grown : Box{Box().high, Box().low};
}

Box BoxFrame::round(const Box& box) const noexcept {
  Box turned_box;
  for (const double x : {box.low[0], box.high[0]})
    for (const double y : {box.low[1], box.high[1]})
      for (const double z : {box.low[2], box.high[2]})
        extend(turned_box, turned(Point{x, y, z} - origin));
  return with_margin(straightened(turned_box), 0);
}

/// The frames of the middle sample are tried, from the cheapest on, until a point would meet about
/// two of the parts. A freer bend is of no use once it no longer halves that sample's own box, or
/// if the other samples do not follow it anyway.
std::unique_ptr<const BoxFrame> better_frame(const BoxItems& items, const BoxSamples& samples,
                                             std::size_t parts, const BoxFrame* current) {
  assert(parts > 0);
  const std::size_t middle = samples.size() / 2;
  SampleBoxes boxes;
  items.boxes(samples, current, boxes.data());
  double least = share_of(boxes);
  std::unique_ptr<const BoxFrame> best;
  for (int attempt = 0; least * static_cast<double>(parts) > 2.5; ++attempt) {
    std::optional<BoxFrame> frame = items.frame(samples[middle], attempt);
    if (!frame) break;
    if (attempt > 0) {
      Box own;
      items.boxes({&samples[middle], 1}, &*frame, &own);
      if (!(volume_ratio(thickened(own), thickened(boxes[middle])) < 0.5)) break;
    }
    items.boxes(samples, &*frame, boxes.data());
    if (const double share = share_of(boxes); share < 0.7 * least) {
      least = share;
      best = std::make_unique<const BoxFrame>(std::move(*frame));
    }
    if (!(mean_volume_ratio(boxes, boxes[middle]) < 8)) break;
  }
  return best;
}

} // namespace faceplex::detail
