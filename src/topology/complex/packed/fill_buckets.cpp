/// A counting sort of the cells' local faces by their smallest corners. The records are made twice,
/// once to count and once to place them, which costs less than keeping them in between.
#include <cassert>

#include "base/parallel/dispatch.hpp"

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.counting_sort;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.base.transposition;
import faceplex.mesh.mesh_data;
import faceplex.topology.lanes;
import faceplex.topology.packed_records;

namespace faceplex::detail {
namespace {

/// The local faces of a few cells, as columns, so that the loop that scatters them is a long one.
/// Only `WithRecords` does it hold more than their smallest corners.
template <int K, bool WithRecords>
struct Batch {
  static constexpr std::size_t num_cells = 64;
  /// A cell has at most 12 local faces, and writes whole vectors.
  using Column = std::array<std::uint32_t, (12 * num_cells) + num_lanes>;

  Column smallest;
  std::array<Column, K> words;

  /// Writes the `count` local faces of a cell from position `at` on. It reads `num_lanes` nodes,
  /// however many the cell has.
  [[gnu::always_inline]] void write(std::size_t at, const Shuffles<K>* shuffles, unsigned count,
                                    const Id* nodes, std::size_t cell) {
#pragma GCC unroll 2
    for (unsigned first = 0; first < (K == 2 ? 2 : 1) * num_lanes; first += num_lanes) {
      if (first > 0 && first >= count) break;
      // If Clang can move a shuffle's indices out of a loop, it shuffles lane by lane.
      asm volatile("" : "+r"(shuffles));
      FaceLanes<K> lanes{{}, {}, 0, first, 0};
      shuffles->fill(lanes, nodes);
      std::array<Lanes, K> own;
      pack<K>(lanes.corners.data(), own.data());
      own[K - 1] = lane_numbers +
                   ((static_cast<std::uint32_t>(cell) << PackedRecord<K>::cell_shift) + first);
      std::memcpy(&smallest[at + first], lanes.corners.data(), sizeof(Lanes));
#pragma GCC unroll 4
      for (std::size_t k = 0; WithRecords && k < K; ++k)
        std::memcpy(&words[k][at + first], &own[k], sizeof(Lanes));
    }
  }
};

/// Turns cells into batches.
template <int K>
class Batcher {
public:
  Batcher(const Chain& cells, int dim) : rows_(cells.nodes.rows), reference_(cells.reference_id()) {
    for (const ReferenceSpace& space : cells.spaces) {
      assert(shape(space) < Shape::polygon);
      const Row<const LocalFaceData> faces =
          data_of(space).local_faces[static_cast<std::size_t>(dim)];
      kinds_.push_back({Shuffles<K>(faces), static_cast<unsigned>(faces.size())});
    }
  }

  /// Calls `visit(batch, size)` for batches that hold the local faces of the cells, in order.
  template <bool WithRecords, class Visit>
  void for_each(Span cells, const Visit& visit) const {
    run_vectorised([&](auto /*bits*/) __attribute__((always_inline)) {
      Batch<K, WithRecords> batch;
      for (std::size_t first = cells.first; first < cells.last; first += batch.num_cells) {
        const Span own{first, std::min(first + batch.num_cells, cells.last)};
        const bool can_overread = rows_.values().end() - rows_[own.last - 1].data() >= num_lanes;
        visit(batch,
              can_overread && kinds_.size() == 1 ? fill_alike(batch, own) : fill(batch, own));
      }
    });
  }

private:
  struct Kind {
    Shuffles<K> shuffles;
    unsigned count;
  };

  [[gnu::always_inline]] std::size_t fill_alike(auto& batch, Span cells) const {
    const Kind& kind = kinds_[0];
    const unsigned count = kind.count;
    const Id* nodes = rows_[cells.first].data();
    const std::size_t stride = rows_[cells.first].size();
    std::size_t size = 0;
    for (std::size_t cell = cells.first; cell < cells.last; ++cell) {
      batch.write(size, &kind.shuffles, count, nodes, cell);
      nodes += stride;
      size += count;
    }
    return size;
  }

  [[gnu::always_inline]] std::size_t fill(auto& batch, Span cells) const {
    const Id* const end = rows_.values().end();
    std::array<Id, num_lanes> padded{};
    std::size_t size = 0;
    for (std::size_t cell = cells.first; cell < cells.last; ++cell) {
      const Kind& kind = kinds_.data()[reference_(static_cast<std::ptrdiff_t>(cell))];
      const Id* nodes = rows_[cell].data();
      if (end - nodes < num_lanes) [[unlikely]] {
        std::copy_n(nodes, end - nodes, padded.data());
        nodes = padded.data();
      }
      batch.write(size, &kind.shuffles, kind.count, nodes, cell);
      size += kind.count;
      assert(size + num_lanes <= batch.smallest.size());
    }
    return size;
  }

  Table rows_;
  ReferenceIdAt reference_;
  std::vector<Kind> kinds_;
};

template <int K>
void count_records(const Batcher<K>& batcher, Span cells, unsigned bits, Cursors& cursors,
                   std::size_t part) {
  batcher.template for_each<false>(
      cells, [&cursors, part, bits](auto& batch, std::size_t size) __attribute__((always_inline)) {
        for (std::size_t i = 0; bits > 0 && i < size; ++i) batch.smallest[i] >>= bits;
        cursors.count(part, {reinterpret_cast<const Id*>(batch.smallest.data()), size});
      });
}

/// Where records go. With `bits` above 0 they go to blocks of that many bits' worth of buckets, and
/// `low_bits` says to which bucket of its block each belongs.
struct Destination {
  std::uint32_t* words;
  unsigned bits;
  std::uint16_t* low_bits;
};

template <int K, bool InBlocks>
void place_records(const Batcher<K>& batcher, Span cells, Row<Id> cursors,
                   Destination destination) {
  batcher.template for_each<true>(
      cells, [=](const auto& batch, std::size_t size) __attribute__((always_inline)) {
        const auto [words, bits, low_bits] = destination;
        const Row<Id> next = cursors;
#pragma GCC unroll 2
        for (std::size_t i = 0; i < size; ++i) {
          const std::uint32_t node = batch.smallest[i];
          const auto place = static_cast<std::size_t>(next[InBlocks ? node >> bits : node]++);
#pragma GCC unroll 4
          for (std::size_t k = 0; k < K; ++k) words[(K * place) + k] = batch.words[k][i];
          if constexpr (InBlocks) {
            low_bits[place] = static_cast<std::uint16_t>(node & ((1U << bits) - 1));
            prefetch_to_write(words + (K * place) + 32);
            prefetch_to_write(low_bits + place + 32);
          }
        }
      });
}

/// A counting sort of the cells' records, into as many buckets or blocks as `offsets` has.
template <int K, bool InBlocks>
void distribute(const Chain& cells, int dim, std::size_t num_records, Row<Id> offsets,
                Destination destination) {
  const Batcher<K> batcher(cells, dim);
  Cursors cursors(offsets, num_records);
  const auto cells_of = [&](std::size_t part) {
    return part_of(cells.size(), cursors.size(), part);
  };
  parallel_tasks(cursors.size(), [&](std::size_t part) {
    count_records(batcher, cells_of(part), destination.bits, cursors, part);
  });
  cursors.accumulate();
  parallel_tasks(cursors.size(), [&](std::size_t part) {
    place_records<K, InBlocks>(batcher, cells_of(part), cursors[part], destination);
  });
}

/// For cells in no local order.
template <int K>
void distribute_by_blocks(const Chain& cells, int dim, std::size_t num_records,
                          const Buckets<K>& buckets) {
  const Blocking blocking(num_records, buckets.offsets.size() - 1, 1024);
  // Cursors past the last record prefetch a little further.
  const Buffer<std::uint16_t> low_bits(num_records + 32);
  const Buffer<Id> starts(blocking.num_blocks() + 1);
  std::uint32_t* const words = buckets.words.data();
  distribute<K, true>(cells, dim, num_records, starts.row(),
                      {words, blocking.bits, low_bits.data()});

  const auto place = [&](std::size_t block, Row<Id> cursors, std::vector<std::uint32_t>& copy) {
    const auto first = static_cast<std::size_t>(starts[block]);
    const auto last = static_cast<std::size_t>(starts[block + 1]);
    copy.assign(words + (K * first), words + (K * last));
    for_each_while_fetching<sizeof(PackedRecord<K>)>(
        last - first, words + (K * last),
        [=, bucket = low_bits.data() + first, from = copy.data()](std::size_t i) {
          std::memcpy(words + (K * static_cast<std::size_t>(cursors[bucket[i]]++)), from + (K * i),
                      sizeof(PackedRecord<K>));
        });
  };
  blocking.sort_blocks(
      starts, buckets.offsets, [all = low_bits.data()](std::size_t i) { return all[i]; }, place);
}

} // namespace

template <int K>
Buckets<K> fill_buckets(const Chain& cells, int dim, std::size_t num_records,
                        std::size_t num_nodes) {
  Buckets<K> buckets{Buffer<std::uint32_t>((K * num_records) + 32),
                     Buffer<Id>(num_nodes + 1),
                     {},
                     is_scattered(cells.nodes.rows, num_nodes)};
  if (buckets.are_scattered)
    distribute_by_blocks(cells, dim, num_records, buckets);
  else
    distribute<K, false>(cells, dim, num_records, buckets.offsets.row(),
                         {buckets.words.data(), 0, nullptr});

  assert(std::cmp_equal(buckets.offsets[num_nodes], num_records));

  const Row<const Id> starts(buckets.offsets.data(), num_nodes);
  const auto first_node = [starts](std::size_t chunk) {
    const auto record = static_cast<Id>(chunk * Buckets<K>::chunk_size);
    return static_cast<Id>(std::ranges::lower_bound(starts, record) - starts.begin());
  };
  buckets.first_nodes = list_of<Id>((num_records / Buckets<K>::chunk_size) + 2, first_node, 1024);
  return buckets;
}

template Buckets<2> fill_buckets<2>(const Chain&, int, std::size_t, std::size_t);
template Buckets<3> fill_buckets<3>(const Chain&, int, std::size_t, std::size_t);
template Buckets<4> fill_buckets<4>(const Chain&, int, std::size_t, std::size_t);

} // namespace faceplex::detail
