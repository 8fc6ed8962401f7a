/// The second step of building faces: sorting a block's records by their corners, stably.
module;
#include <cassert>

export module faceplex.topology.block_sort;

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.bucket_sort;
import faceplex.base.counting_sort;
import faceplex.topology.parents;
import faceplex.topology.records;

extern "C++" {
export namespace faceplex::detail {

/// One radix pass puts the records in a bucket for each smallest corner. Within a bucket they are
/// ranked by the leading bits of their next corners, and the few that those bits leave out of order
/// are then moved by insertion. One sorter serves many blocks. `Polygons` says that a record may
/// hold only some of its face's corners.
template <int K, bool Polygons>
class BlockSorter {
public:
  BlockSorter(const Parents& parents, unsigned block_bits)
      : parents_(&parents), offsets_((std::size_t{1} << block_bits) + 1) {}

  /// Sorts the block whose smallest corners start at `base`, and marks the start of each face.
  void sort_block(Row<Record<K>> block, Id base) {
    if (block.empty()) return;
    reserve(block.size());
    const Gaps widest = count_buckets(block, base);
    if (K == 2 || std::cmp_less_equal(std::bit_width(widest[0]) + std::bit_width(widest[1]),
                                      key_bits<std::int32_t>))
      rank_and_move(block, base, widest, narrow_);
    else
      rank_and_move(block, base, widest, wide_);
    settle_and_mark(block);
    assert(std::ranges::is_sorted(block, {}, &Record<K>::key));
  }

private:
  /// From the first corner to the second, and from that to the third. These order a bucket as the
  /// corners do, and have fewer bits in a mesh with any locality.
  using Gaps = std::array<std::uint32_t, 2>;

  /// What a key has left after the record's position in its bucket.
  template <class Key>
  static constexpr int key_bits =
      (8 * int{sizeof(Key)}) - static_cast<int>(std::bit_width(longest_ranked));

  template <class Key>
  struct Ranking {
    Buffer<Key> keys;
    Buffer<Key> places;
  };

  template <class Key>
  void rank_and_move(Row<Record<K>> block, Id base, Gaps widest, Ranking<Key>& ranking) {
    if (const std::size_t room = in_buckets_.size() + rank_room; ranking.keys.size() < room)
      ranking = {Buffer<Key>(room), Buffer<Key>(room)};
    fill_buckets(block, base, widest, ranking.keys.data());
    rank_buckets(offsets_, ranking.keys.data(), ranking.places.data());
    move_to_places(block, ranking.places.data());
  }

  static Gaps gaps(const Record<K>& record, Id base) noexcept {
    return {static_cast<std::uint32_t>(record.others[0] - base) - record.low_bits(),
            static_cast<std::uint32_t>(record.others[K > 2 ? 1 : 0] - record.others[0])};
  }

  void reserve(std::size_t size) {
    if (size <= in_buckets_.size()) return;
    in_buckets_ = Buffer<Record<K>>(size + (size / 4));
  }

  /// Sets `offsets_[b + 1]` to where bucket `b` starts, and returns all the bits that the gaps use.
  Gaps count_buckets(Row<const Record<K>> block, Id base) {
    Gaps widest{};
    set_cursors({&offsets_[1], offsets_.size() - 1}, block.size(), 0, [&](std::size_t i) {
      const Gaps own = gaps(block[i], base);
      widest = {widest[0] | own[0], widest[1] | own[1]};
      return block[i].low_bits();
    });
    return widest;
  }

  template <class Key>
  void fill_buckets(Row<const Record<K>> block, Id base, Gaps widest, Key* keys) {
    constexpr std::uint64_t sign = std::uint64_t{1} << ((8 * sizeof(Key)) - 1);
    const auto low_width = static_cast<int>(std::bit_width(widest[1]));
    const int dropped =
        std::max(0, static_cast<int>(std::bit_width(widest[0])) + low_width - key_bits<Key>);
    Id* const cursors = offsets_.data() + 1;
    Record<K>* const records = in_buckets_.data();
    for (const Record<K>& record : block) {
      const Gaps own = gaps(record, base);
      const std::uint64_t leading = ((std::uint64_t{own[0]} << low_width) | own[1]) >> dropped;
      const auto place = static_cast<std::uint32_t>(cursors[record.low_bits()]++);
      records[place] = record;
      // Places in one bucket differ by less than the factor, so they only break ties.
      keys[place] = static_cast<Key>(((leading * longest_ranked) + place) ^ sign);
    }
  }

  template <class Key>
  void move_to_places(Row<Record<K>> block, const Key* places) const {
    const Record<K>* const records = in_buckets_.data();
    for (std::size_t i = 0; i < block.size(); ++i) block[places[i]] = records[i];

    Id first = 0;
    for (const Id end : offsets_) {
      if (end - first > Id{longest_ranked}) [[unlikely]]
        std::sort(&block[first], block.data() + end, [this](const auto& a, const auto& b) {
          return precedes(a, b) || (a.parent < b.parent && !precedes(b, a));
        });
      first = end;
    }
  }

  [[gnu::noinline]] [[nodiscard]] bool polygon_precedes(const Record<K>& a,
                                                        const Record<K>& b) const {
    return std::ranges::lexicographical_compare(
        sorted_corners(parents_->local_face(a.parent, a.local())),
        sorted_corners(parents_->local_face(b.parent, b.local())));
  }

  /// Whether two records with one key are one face for certain, which is cheaper than their order.
  [[nodiscard]] bool is_same_face(const Record<K>& a, const Record<K>& b) const {
    if (!a.is_polygon() && !b.is_polygon()) return true;
    const LocalNodes first = parents_->local_face(a.parent, a.local());
    const LocalNodes second = parents_->local_face(b.parent, b.local());
    const int size = first.space->num_vertices;
    return size == second.space->num_vertices && find_permutation(size, first, second) >= 0;
  }

  [[gnu::always_inline]] [[nodiscard]] bool precedes(const Record<K>& a, const Record<K>& b) const {
    if (Polygons && (a.is_polygon() || b.is_polygon()) && a.key() == b.key()) [[unlikely]]
      return polygon_precedes(a, b);
    return a.key() < b.key();
  }

  /// Moves record `i` back to its place among those before it, and marks the records from there on.
  [[gnu::noinline]] void insert(Row<Record<K>> block, std::size_t i) const {
    std::size_t place = i;
    for (; place > 0 && precedes(block[place], block[place - 1]); --place)
      std::swap(block[place], block[place - 1]);
    for (; place <= i; ++place)
      block[place].mark_start(place == 0 || precedes(block[place - 1], block[place]));
  }

  /// An insertion sort that seldom has work to do, and marks the starts of faces on its way.
  void settle_and_mark(Row<Record<K>> block) const {
    block[0].mark_start(true);
    auto previous = block[0].key();
    for (std::size_t i = 1; i < block.size(); ++i) {
      const auto key = block[i].key();
      if (key < previous || (Polygons && key == previous && !is_same_face(block[i - 1], block[i])))
          [[unlikely]] {
        insert(block, i);
      } else {
        block[i].mark_start(key != previous);
        previous = key;
      }
    }
  }

  const Parents* parents_;
  std::vector<Id> offsets_;
  Buffer<Record<K>> in_buckets_;
  Ranking<std::int32_t> narrow_;
  Ranking<std::int64_t> wide_;
};

} // namespace faceplex::detail
}
