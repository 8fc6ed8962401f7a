#include <cassert>

#include "base/parallel/dispatch.hpp"

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.counting_sort;
import faceplex.base.parallel;
import faceplex.topology.lanes;
import faceplex.topology.parents;
import faceplex.topology.records;
import faceplex.topology.blocks;

namespace faceplex::detail {
namespace {

/// The lanes of a vector in memory, from where they are read one at a time.
struct Spilled : std::array<std::uint32_t, num_lanes> {
  [[gnu::always_inline]] explicit inline Spilled(const Lanes& lanes) noexcept {
    std::memcpy(data(), &lanes, sizeof lanes);
  }
};

/// Adds to `counts` how many records of the parents in `span` go to each block.
template <int K>
void count_records(const Parents& parents, Span span, unsigned bits, Row<std::int64_t> counts) {
  // A cell's local faces tend to go to one block, and would queue up for a single counter; so
  // each lane has its own.
  std::vector<std::uint32_t> by_lane(num_lanes * counts.size());
  run_vectorised([&](auto /*bits*/) __attribute__((always_inline)) {
    for_each_face_lanes<K>(
        parents, span,
        [counts = by_lane.data(), bits](FaceLanes<K>& lanes) __attribute__((always_inline)) {
          sort_corners<K>(lanes.corners.data());
          const Spilled counters((lanes.corners[0] >> bits) * num_lanes + lane_numbers);
#pragma GCC unroll 1
          for (unsigned lane = 0; lane < lanes.size; ++lane) ++counts[counters[lane]];
        });
  });

  for (std::size_t i = 0; i < by_lane.size(); ++i) counts[i / num_lanes] += by_lane[i];
}

/// Writes each lane's record at its block's cursor.
template <int K>
[[gnu::always_inline]] inline void emit_records(FaceLanes<K>& lanes, Record<K>** cursors,
                                                unsigned bits) {
  Lanes codes;
  find_order_code<K>(lanes.corners.data(), codes);
  codes = (codes & ~lanes.is_polygon) | (polygon_code & lanes.is_polygon);
  sort_corners<K>(lanes.corners.data());
  const Spilled blocks(lanes.corners[0] >> bits);
  const Spilled tags((lanes.corners[0] & ((1U << bits) - 1)) | (codes << Record<K>::code_shift) |
                     ((lane_numbers + lanes.first) << Record<K>::local_shift));
  const std::array others{Spilled(lanes.corners[1]), Spilled(lanes.corners[K > 2 ? 2 : 1]),
                          Spilled(lanes.corners[K - 1])};
#pragma GCC unroll 1
  for (unsigned lane = 0; lane < lanes.size; ++lane) {
    Record<K>* const record = cursors[blocks[lane]]++;
    record->tag = tags[lane];
    record->parent = lanes.parent;
    for (std::size_t i = 0; i + 1 < K; ++i) record->others[i] = static_cast<Id>(others[i][lane]);
    prefetch_to_write(reinterpret_cast<const char*>(record) + 128);
  }
}

} // namespace

template <int K>
Blocks<K> partition_by_smallest_corner(const Parents& parents, std::size_t num_nodes,
                                       std::size_t num_records, unsigned bits) {
  assert(bits <= max_block_bits);
  const std::size_t num_blocks = (num_nodes >> bits) + 1;
  const std::size_t parts = num_parts(parents.size());
  Blocks<K> blocks{bits, Buffer<Record<K>>(num_records), std::vector<std::int64_t>(num_blocks + 1)};
  CursorsOf<std::int64_t> starts(blocks.offsets, num_records, parts);
  parallel_tasks(parts, [&](std::size_t part) {
    count_records<K>(parents, part_of(parents.size(), parts, part), bits, starts.counts_of(part));
  });
  starts.accumulate();

  parallel_tasks(parts, [&](std::size_t part) {
    std::vector<Record<K>*> cursors;
    for (const std::int64_t start : starts[part]) cursors.push_back(blocks.records.data() + start);
    run_vectorised([&](auto /*bits*/) __attribute__((always_inline)) {
      for_each_face_lanes<K>(parents, part_of(parents.size(), parts, part),
                             [next = cursors.data(), bits](FaceLanes<K>& lanes) __attribute__((
                                 always_inline)) { emit_records(lanes, next, bits); });
    });
    for (std::size_t block = 0; block < num_blocks; ++block)
      starts[part][block] = cursors[block] - blocks.records.data();
  });
  assert(std::cmp_equal(blocks.offsets.back(), num_records));
  return blocks;
}

template Blocks<2> partition_by_smallest_corner<2>(const Parents&, std::size_t, std::size_t,
                                                   unsigned);
template Blocks<3> partition_by_smallest_corner<3>(const Parents&, std::size_t, std::size_t,
                                                   unsigned);
template Blocks<4> partition_by_smallest_corner<4>(const Parents&, std::size_t, std::size_t,
                                                   unsigned);

} // namespace faceplex::detail
