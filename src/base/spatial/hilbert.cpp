/// The Hilbert curve, by J. Skilling's method ("Programming the Hilbert curve", 2004).
#include <cassert>

#include "base/parallel/dispatch.hpp"

import faceplex.std;
import faceplex.base;
import faceplex.base.keyed_ids;

namespace faceplex::detail {
namespace {

constexpr unsigned levels = 21;

/// `Size` cells of the grid, axis by axis, so that the compiler takes them side by side.
template <std::size_t Size>
using GridCells = std::array<std::array<std::uint32_t, Size>, 3>;

[[gnu::always_inline]] inline std::uint32_t grid_step(double offset, double width) {
  constexpr double cells = 1U << levels;
  // The comparison also sends the quotient of a box without width to 0.
  const double place = offset / width * cells;
  return place > 0 ? static_cast<std::uint32_t>(std::min(place, cells - 1)) : 0;
}

/// Reflects and swaps the finer bits at each level, into the frame of the octant that holds them.
template <std::size_t Size>
[[gnu::always_inline]] inline void turn_into_octants(GridCells<Size>& cells) {
  for (unsigned level = levels - 1; level > 0; --level) {
    const std::uint32_t finer = (1U << level) - 1;
#pragma GCC unroll 3
    for (std::size_t axis = 0; axis < 3; ++axis)
      for (std::size_t i = 0; i < Size; ++i) {
        const std::uint32_t upper_half = 0U - ((cells[axis][i] >> level) & 1U);
        const std::uint32_t swapped = (cells[0][i] ^ cells[axis][i]) & finer & ~upper_half;
        cells[0][i] ^= swapped ^ (finer & upper_half);
        cells[axis][i] ^= swapped;
      }
  }
}

/// The bits, each followed by two zeros.
[[gnu::always_inline]] inline std::uint64_t spread(std::uint64_t bits) {
  bits = (bits | (bits << 32U)) & 0x001F00000000FFFFU;
  bits = (bits | (bits << 16U)) & 0x001F0000FF0000FFU;
  bits = (bits | (bits << 8U)) & 0x100F00F00F00F00FU;
  bits = (bits | (bits << 4U)) & 0x10C30C30C30C30C3U;
  return (bits | (bits << 2U)) & 0x1249249249249249U;
}

template <std::size_t Size>
[[gnu::always_inline]] inline void set_keys(KeyedId* entries, const Point* points, const Box& box) {
  const Point sides = box.high - box.low;
  const double width = std::max({sides[0], sides[1], sides[2]});
  GridCells<Size> cells;
  for (std::size_t axis = 0; axis < 3; ++axis)
    for (std::size_t i = 0; i < Size; ++i)
      cells[axis][i] = grid_step(points[i][axis] - box.low[axis], width);
  turn_into_octants(cells);
  for (std::size_t i = 0; i < Size; ++i) {
    // The interleaved bits are the index in Gray code.
    std::uint64_t index =
        (4 * spread(cells[0][i])) + (2 * spread(cells[1][i])) + spread(cells[2][i]);
#pragma GCC unroll 6
    for (unsigned shift = 1; shift < 64; shift *= 2) index ^= index >> shift;
    entries[i].key = index;
  }
}

} // namespace

void set_hilbert_keys(Row<KeyedId> entries, Row<const Point> points, const Box& box) {
  assert(entries.size() <= points.size());
  constexpr std::size_t batch = 64;
  std::size_t i = 0;
  run_vectorised([&](auto /*bits*/) __attribute__((always_inline)) {
    for (; i + batch <= entries.size(); i += batch) set_keys<batch>(&entries[i], &points[i], box);
  });
  for (; i < entries.size(); ++i) entries[i].key = hilbert_index(points[i], box.low, box.high);
}

} // namespace faceplex::detail

namespace faceplex {

std::uint64_t hilbert_index(const Point& point, const Point& low, const Point& high) noexcept {
  detail::KeyedId entry{};
  detail::set_keys<1>(&entry, &point, {low, high});
  return entry.key;
}

} // namespace faceplex
