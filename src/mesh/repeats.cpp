#include <boost/container/small_vector.hpp>
#include <cassert>

#include "base/parallel/dispatch.hpp"

import faceplex.std;
import faceplex.mesh;
import faceplex.mesh.repeats;

namespace faceplex::detail {
namespace {

/// `has_repeats` for many rows of `Size` corners, as one long loop for each distance between two.
/// On linear tetrahedra and hexahedra it pays: see `create_chain` in bench/topology.cpp.
template <std::uint32_t Size>
[[gnu::always_inline]] inline bool any_row_repeats(Row<const Id> corners) {
  std::uint32_t repeats = 0;
  for (std::uint32_t gap = 1; gap < Size; ++gap)
    for (std::uint32_t i = 0; i < corners.size() - gap; ++i)
      repeats |= static_cast<std::uint32_t>(corners.data()[i] == (corners.data() + gap)[i]) &
                 static_cast<std::uint32_t>(i % Size < Size - gap);
  return repeats != 0;
}

/// Both checks, a stretch at a time while it is in the cache.
template <std::uint32_t Size>
bool are_sound_corners(Row<const Id> corners, std::size_t num_nodes) {
  constexpr std::size_t stretch = std::size_t{256} * Size;
  std::uint32_t highest = 0;
  bool repeats = false;
  run_vectorised([&](auto /*bits*/) __attribute__((always_inline)) {
    for (std::size_t first = 0; first < corners.size(); first += stretch) {
      const Row<const Id> own(corners.data() + first, std::min(stretch, corners.size() - first));
      std::uint32_t most = highest;
      for (const Id node : own) most = std::max(most, static_cast<std::uint32_t>(node));
      highest = most;
      repeats |= any_row_repeats<Size>(own);
    }
  });
  return !repeats && highest < num_nodes;
}

} // namespace

Id repeated_node(Row<const Id> nodes) {
  boost::container::small_vector<Id, 64> sorted(nodes.begin(), nodes.end());
  std::ranges::sort(sorted);
  const auto repeat = std::ranges::adjacent_find(sorted);
  return repeat == sorted.end() ? -1 : *repeat;
}

bool are_sound_rows(Row<const Id> nodes, std::size_t row_size, std::size_t num_corners,
                    std::size_t num_nodes) {
  assert(num_corners <= row_size && nodes.size() % row_size == 0);
  if (nodes.empty()) return true;
  if (row_size == 4 && num_corners == 4) return are_sound_corners<4>(nodes, num_nodes);
  if (row_size == 8 && num_corners == 8) return are_sound_corners<8>(nodes, num_nodes);
  std::uint32_t highest = 0;
  for (const Id node : nodes) highest = std::max(highest, static_cast<std::uint32_t>(node));
  bool repeats = false;
  for (const Id* row = nodes.begin(); row != nodes.end(); row += row_size)
    repeats |= has_repeats({row, num_corners});
  return !repeats && highest < num_nodes;
}

} // namespace faceplex::detail
