#include <cassert>

import faceplex.std;
import faceplex.base;
import faceplex.base.buffer;
import faceplex.base.counting_sort;
import faceplex.base.parallel;
import faceplex.base.z_order;

namespace faceplex::detail {
namespace {

constexpr unsigned axis_bits = 10;
constexpr std::size_t axis_steps = std::size_t{1} << axis_bits;

/// Entry `i` has the bits of `i`, each followed by two zeros.
constexpr auto spread_bits = [] {
  std::array<std::uint32_t, axis_steps> table{};
  for (std::uint32_t i = 0; i < axis_steps; ++i)
    for (unsigned bit = 0; bit < axis_bits; ++bit) table[i] |= ((i >> bit) & 1U) << (3 * bit);
  return table;
}();

void set_places(Row<CurveWord> words, Row<const Point> points) {
  Box box;
  for (const CurveWord word : words)
    if (is_finite(points[index_in(word)])) extend(box, points[index_in(word)]);
  const double scale = axis_steps / std::ranges::max(box.high - box.low);
  parallel_for(words.size(), [=](std::size_t i) {
    const Point steps = scale * (points[index_in(words[i])] - box.low);
    CurveWord place = 0;
    // The comparison also sends a quotient that is not a number to 0.
    for (const double step : steps)
      place =
          (2 * place) +
          spread_bits[step > 0 ? static_cast<std::size_t>(std::min(step, axis_steps - 1.0)) : 0];
    words[i] = (place << 32U) | index_in(words[i]);
  });
}

/// Three stable passes, from the lowest digit of the places up.
void radix_sort(Row<CurveWord> words) {
  const Buffer<CurveWord> scratch(words.size());
  Row<CurveWord> from = words;
  Row<CurveWord> to = scratch.row();
  std::array<Id, axis_steps> cursors;
  for (unsigned shift = 32; shift < 32 + (3 * axis_bits); shift += axis_bits) {
    counting_sort(
        cursors, words.size(), [=](std::size_t i) { return (from[i] >> shift) % axis_steps; },
        [=](std::size_t i, Id place) { to[place] = from[i]; });
    std::swap(from, to);
  }
  std::ranges::copy(from, words.begin());
}

} // namespace

void sort_along_curve(Row<CurveWord> words, Row<const Point> points) {
  set_places(words, points);
  if (words.size() < axis_steps / 4) return std::sort(words.begin(), words.end());
  radix_sort(words);
  assert(std::ranges::is_sorted(words, {}, place_in));
}

void sort_finely_along_curve(Row<CurveWord> words, Row<const Point> points) {
  constexpr std::size_t longest_run = 64;
  sort_along_curve(words, points);
  for (std::size_t first = 0, last = 0; first < words.size(); first = last) {
    while (last < words.size() && place_in(words[last]) == place_in(words[first])) ++last;
    if (last - first > longest_run && last - first < words.size())
      sort_finely_along_curve({&words[first], last - first}, points);
  }
}

} // namespace faceplex::detail
