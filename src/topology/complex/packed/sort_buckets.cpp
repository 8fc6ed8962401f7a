/// A chunk is copied aside, and each record gets a key that holds its position, so that all keys
/// differ and the sort is stable. The keys of each bucket are ranked, and the records go back to
/// their places as columns. A record starts a face if it starts a bucket or differs from the one
/// before.
#include <cassert>

#include "base/parallel/dispatch.hpp"

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.parallel;
import faceplex.base.bucket_sort;
import faceplex.topology.level_tables;
import faceplex.topology.packed_records;

namespace faceplex::detail {
namespace {

/// One sorter serves many chunks.
template <int K>
class ChunkSorter {
public:
  explicit ChunkSorter(const Buckets<K>& buckets) : buckets_(&buckets) {}

  std::optional<Extent> sort(std::size_t chunk) {
    const Columns<K> columns = (*buckets_)[chunk];
    if (columns.size == 0) return Extent{};
    const Span nodes = buckets_->nodes_of(chunk);
    const Row<const Id> offsets(buckets_->offsets.data() + nodes.first,
                                nodes.last - nodes.first + 1);
    assert(std::cmp_equal(offsets.back() - offsets.front(), columns.size));
    reserve(columns.size);
    std::memcpy(records_.data(), columns.words, columns.size * sizeof(Record));
    make_keys(columns.size);
    if (rank_buckets(offsets, keys_.data(), places_.data())) sort_long_buckets(offsets);
    move_to_places(columns);
    for (const Id offset : offsets)
      if (std::cmp_less(offset - offsets[0], columns.size))
        columns.words[offset - offsets[0]] |= 1U;
    std::optional<Extent> extent;
    run_vectorised([&](auto /*bits*/)
                       __attribute__((always_inline)) { extent = mark_and_count(columns); });
    return extent;
  }

private:
  using Record = PackedRecord<K>;
  using Key = std::conditional_t<K == 2, std::int32_t, std::int64_t>;

  void reserve(std::size_t size) {
    if (size <= records_.size()) return;
    records_ = Buffer<Record>(size + Buckets<K>::chunk_size);
    marked_ = Buffer<std::uint32_t>(records_.size());
    keys_ = Buffer<Key>(records_.size() + rank_room);
    places_ = Buffer<Key>(keys_.size());
  }

  /// Positions in a bucket that is ranked differ by less than two keys do, so they only break ties.
  [[gnu::noinline]] void make_keys(std::size_t size) const {
    static_assert(longest_ranked <= 1U << Record::corner_shift);
    const Record* const records = records_.data();
    Key* const keys = keys_.data();
    for (std::size_t i = 0; i < size; ++i)
      keys[i] = static_cast<Key>((records[i].key() + i) ^ (K == 2 ? 1U << 31U : 0));
  }

  void sort_long_buckets(Row<const Id> offsets) const {
    Record* first = records_.data();
    for (const Id end : offsets) {
      Record* const last = records_.data() + (end - offsets[0]);
      if (last - first > longest_ranked)
        std::sort(first, last, [](const Record& a, const Record& b) {
          return std::pair(a.key(), a.words.back()) < std::pair(b.key(), b.words.back());
        });
      first = last;
    }
  }

  [[gnu::noinline]] void move_to_places(Columns<K> columns) const {
    const Record* const records = records_.data();
    const Key* const places = places_.data();
    for_each_while_fetching<sizeof(Record)>(columns.size, columns.column(K), [=](std::size_t i) {
      const Key place = places[i];
      assert(is_below(place, columns.size));
#pragma GCC unroll 4
      for (std::size_t k = 0; k < K; ++k) columns.column(k)[place] = records[i].words[k];
    });
  }

  /// The first record of each bucket is marked already.
  [[gnu::always_inline]] [[nodiscard]] std::optional<Extent>
  mark_and_count(Columns<K> columns) const {
    std::uint32_t* const marked = marked_.data();
    std::uint32_t faces = 1;
    std::uint32_t triangles = columns(0).is_triangle() ? 1 : 0;
    std::uint32_t differences = 0;
    for (std::size_t i = 1; i < columns.size; ++i) {
      const Record own = columns(i);
      const Record before = columns(i - 1);
      const std::uint32_t changes =
          (own.corner(1) ^ before.corner(1)) | (K > 2 ? own.corner(2) ^ before.corner(2) : 0);
      const std::uint32_t starts = changes != 0 ? 1 : own.starts_face();
      marked[i] = own.words[0] | starts;
      faces += starts;
      if constexpr (K == 4) {
        triangles += own.is_triangle() ? starts : 0;
        differences |= (own.corner(3) ^ before.corner(3)) & (starts - 1);
      }
    }
    marked[0] = columns.words[0];
    std::copy_n(marked, columns.size, columns.words);
    if (differences != 0) return std::nullopt;
    return Extent{faces, (std::size_t{K} * faces) - (K == 4 ? triangles : 0), columns.size};
  }

  const Buckets<K>* buckets_;
  Buffer<Record> records_;
  Buffer<std::uint32_t> marked_;
  Buffer<Key> keys_;
  Buffer<Key> places_;
};

} // namespace

template <int K>
std::optional<std::vector<Extent>> sort_buckets(const Buckets<K>& buckets) {
  std::vector<Extent> extents(buckets.num_chunks());
  std::atomic<bool> failed = false;
  const auto sort_chunks = [&](Span chunks) {
    ChunkSorter<K> sorter(buckets);
    for (std::size_t chunk = chunks.first; chunk < chunks.last; ++chunk)
      if (const std::optional<Extent> extent = sorter.sort(chunk))
        extents[chunk] = *extent;
      else
        failed = true;
  };
  parallel_spans(extents.size(), sort_chunks, Buckets<K>::chunks_per_task);
  if (failed) return std::nullopt;
  return extents;
}

template std::optional<std::vector<Extent>> sort_buckets<2>(const Buckets<2>&);
template std::optional<std::vector<Extent>> sort_buckets<3>(const Buckets<3>&);
template std::optional<std::vector<Extent>> sort_buckets<4>(const Buckets<4>&);

} // namespace faceplex::detail
