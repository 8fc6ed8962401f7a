/// The counting sort behind every transposition, radix pass and filling of buckets.
///
/// It counts the entries of each bucket, turns the counts into the places where the buckets start,
/// and then gives each entry the next place in its bucket. So it is stable, and it leaves each
/// *cursor* at the end of its bucket: cursors that follow a 0 end up as the offsets of a table.
module;
#include <cassert>

export module faceplex.base.counting_sort;

import faceplex.std;
import faceplex.base;
import faceplex.base.buffer;
import faceplex.base.parallel;

extern "C++" {
export namespace faceplex::detail {

/// The first two steps on one thread: sets the cursors, one for each bucket, for `size` entries
/// with the buckets `bucket_of(i)`, which are to have the places from `start` on.
template <class BucketOf>
[[gnu::always_inline]] inline void set_cursors(Row<Id> cursors, std::size_t size, Id start,
                                               const BucketOf& bucket_of) {
  std::fill_n(cursors.data(), cursors.size(), 0);
  for (std::size_t i = 0; i < size; ++i) ++cursors[bucket_of(i)];
  std::exclusive_scan(cursors.begin(), cursors.end(), cursors.begin(), start);
}

/// All steps on one thread: calls `place(i, position)` for each entry in turn.
template <class BucketOf, class Place>
[[gnu::always_inline]] inline void counting_sort(Row<Id> cursors, std::size_t size,
                                                 const BucketOf& bucket_of, const Place& place) {
  set_cursors(cursors, size, 0, bucket_of);
  for (std::size_t i = 0; i < size; ++i) place(i, cursors[bucket_of(i)]++);
  assert(cursors.empty() || std::cmp_equal(cursors.back(), size));
}

/// The first two steps on several threads. The entries are cut into parts, each with a cursor of
/// its own into every bucket, so threads need no atomics. Each part counts its entries, and after
/// `accumulate` places them at `cursors[part][bucket]++`. That leaves the offsets complete.
template <class Position>
class CursorsOf {
public:
  /// `offsets` has one more element than there are buckets. Without `parts`, there is about one for
  /// each thread.
  CursorsOf(Row<Position> offsets, std::size_t num_entries, std::size_t parts = 0);

  /// The number of parts.
  [[nodiscard]] inline std::size_t size() const noexcept { return parts_.size(); }

  [[nodiscard]] inline Row<Position> operator[](std::size_t part) const noexcept {
    return {parts_[part].cursors, num_buckets_};
  }

  /// Counts some entries by their buckets.
  void count(std::size_t part, Row<const Id> buckets);

  /// The part's counts, for a caller that has few buckets and adds to them itself.
  Row<Position> counts_of(std::size_t part);

  /// Turns the counts into the place of each part's first entry in each bucket.
  void accumulate();

private:
  /// Where the entries have any order, a part meets only a `window` of the buckets. Its other
  /// cursors are never touched.
  struct alignas(64) Part {
    Position* cursors;
    Span window;
  };

  static void widen(Part& part, Span needed);
  void accumulate(Span buckets, Position total) const;

  std::size_t num_buckets_;
  Buffer<Position> all_but_last_;
  std::vector<Part> parts_;
};

/// `std::int64_t` is the only other type of position.
using Cursors = CursorsOf<Id>;

/// A counting sort in two stages, for entries whose buckets come in no local order.
///
/// A write to anywhere in a large table costs several times a write to one of a few hundred
/// streams. So the entries first go to *blocks* of `1 << bits` buckets, each in the stretch of the
/// result that it will fill, and each block is then sorted within the cache.
struct Blocking {
  std::size_t num_buckets;
  /// At most 16.
  unsigned bits;

  /// Blocks of some 12,000 entries, unless that makes more than `most_blocks` streams.
  inline Blocking(std::size_t num_entries, std::size_t buckets, std::size_t most_blocks)
      : num_buckets(buckets),
        bits(std::min(static_cast<unsigned>(std::bit_width(
                          buckets / std::min((num_entries >> 13U) + 1, most_blocks))),
                      16U)) {}

  [[nodiscard]] inline std::size_t num_blocks() const noexcept { return (num_buckets >> bits) + 1; }

  /// The second stage: calls `place(block, cursors, scratch)` for each block, from any thread.
  /// `starts` are the offsets of the blocks, and `offsets` become those of the buckets.
  /// `low_bits(place)` tells the bucket, within its block, of the entry that the first stage put
  /// there, and the `cursors` are those of the block's buckets.
  template <class LowBits, class Place>
  void sort_blocks(Row<const Id> starts, Row<Id> offsets, const LowBits& low_bits,
                   const Place& place) const {
    assert(starts.size() == num_blocks() + 1 && offsets.size() == num_buckets + 1);
    offsets[0] = 0;
    const auto sort_span = [&](Span blocks) {
      std::vector<std::uint32_t> scratch;
      for (std::size_t block = blocks.first; block < blocks.last; ++block) {
        const Span places{static_cast<std::size_t>(starts[block]),
                          static_cast<std::size_t>(starts[block + 1])};
        const Row<Id> cursors(offsets.data() + 1 + (block << bits),
                              std::min(num_buckets - (block << bits), std::size_t{1} << bits));
        set_cursors(
            cursors, places.last - places.first, starts[block],
            [low_bits, first = places.first](std::size_t i) { return low_bits(first + i); });
        place(block, cursors, scratch);
        assert(cursors.empty() || cursors.back() == starts[block + 1]);
      }
    };
    parallel_spans(num_blocks(), sort_span, (num_blocks() / (8 * num_threads())) + 1);
  }
};

} // namespace faceplex::detail
}
