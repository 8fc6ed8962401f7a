/// The first step of building faces: one record for each local face, in blocks that fit the cache.
module;
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <boost/container/small_vector.hpp>

module faceplex:partition;

import :id;
import :views;
import :reference_space;
import :buffer;
import :parallel;
import :parents;
import :records;

namespace faceplex::detail {

/// Block `b` holds, in the order of their parents, the records whose smallest corner `c` has
/// `c >> bits == b`.
template <int K>
struct Blocks {
  unsigned bits = 0;
  Buffer<Record<K>> records;
  std::vector<std::size_t> offsets;

  [[nodiscard]] std::size_t size() const noexcept { return offsets.size() - 1; }
  [[nodiscard]] Row<Record<K>> operator[](std::size_t block) const noexcept {
    return {records.data() + offsets[block], offsets[block + 1] - offsets[block]};
  }
  [[nodiscard]] Id base(std::size_t block) const noexcept { return static_cast<Id>(block << bits); }
};

[[gnu::noinline]] inline Corners<4> lowest_corners(const LocalNodes& polygon) {
  Corners<4> corners{};
  std::copy_n(sorted_corners(polygon).begin(), 4, corners.begin());
  return corners;
}

/// The corners that a record is made from: all of them or, of a larger polygon, the lowest.
template <int K>
[[gnu::always_inline]] inline Corners<K> key_corners(LocalNodes face) {
  const auto corner = [&](int i) { return static_cast<std::uint32_t>(face(i)); };
  if constexpr (K == 2) {
    return {corner(0), corner(1)};
  } else if constexpr (K == 3) {
    return {corner(0), corner(1), corner(2)};
  } else {
    const int size = face.space->num_vertices;
    if (size > 4) [[unlikely]]
      return lowest_corners({face.parent_nodes, face.local_nodes, face.space});
    return {corner(0), corner(1), corner(2), size == 4 ? corner(3) : std::uint32_t(no_corner)};
  }
}

/// For each part of the parents, how many of its records go to each block.
template <int K>
std::vector<std::vector<std::size_t>> count_records(const Parents& parents, std::size_t num_blocks,
                                                    unsigned bits) {
  std::vector<std::vector<std::size_t>> counts(num_parts(parents.size()));
  parallel_tasks(counts.size(), [&](std::size_t part) {
    // A cell's local faces tend to go to one block, and would queue up for a single counter.
    constexpr std::size_t banks = 4;
    std::vector<std::uint32_t> banked(banks * num_blocks);
    parents.for_each_local_face(
        part_of(parents.size(), counts.size(), part),
        [count = banked.data(), bits](std::uint32_t, unsigned local, LocalNodes face)
            __attribute__((always_inline)) {
              ++count[(banks * (sorted<K>(key_corners<K>(face))[0] >> bits)) + (local % banks)];
            });
    counts[part].resize(num_blocks);
    for (std::size_t i = 0; i < banked.size(); ++i) counts[part][i / banks] += banked[i];
  });
  return counts;
}

template <int K>
void emit_records(const Parents& parents, Span span, std::size_t* cursors,
                  const Blocks<K>& blocks) {
  parents.for_each_local_face(span, [cursors, records = blocks.records.data(), bits = blocks.bits](
                                        std::uint32_t parent, unsigned local,
                                        LocalNodes face) __attribute__((always_inline)) {
    const Corners<K> listed = key_corners<K>(face);
    const Corners<K> corners = sorted<K>(listed);
    const bool polygon = K == 4 && face.space->num_vertices > 4;
    Record<K>* const place = records + cursors[corners[0] >> bits]++;
    place->tag = Record<K>::make_tag(corners[0] & ((1U << bits) - 1),
                                     polygon ? polygon_code : order_code<K>(listed), local);
    place->parent = parent;
    for (std::size_t i = 1; i < K; ++i) place->others[i - 1] = static_cast<Id>(corners[i]);
    prefetch_to_write(reinterpret_cast<const char*>(place) + 128);
  });
}

template <int K>
Blocks<K> partition_by_smallest_corner(const Parents& parents, std::size_t num_nodes,
                                       unsigned bits) {
  const std::size_t num_blocks = (num_nodes >> bits) + 1;
  auto cursors = count_records<K>(parents, num_blocks, bits);

  Blocks<K> blocks{bits, {}, {0}};
  std::size_t total = 0;
  for (std::size_t block = 0; block < num_blocks; ++block) {
    for (auto& part : cursors) total += std::exchange(part[block], total);
    blocks.offsets.push_back(total);
  }
  blocks.records = Buffer<Record<K>>(total);
  parallel_tasks(cursors.size(), [&](std::size_t part) {
    emit_records(parents, part_of(parents.size(), cursors.size(), part), cursors[part].data(),
                 blocks);
  });
  return blocks;
}

} // namespace faceplex::detail
