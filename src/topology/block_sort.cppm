/// The second step of building faces: sorting a block's records by their corners, stably.
module;
#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>

#include <boost/container/small_vector.hpp>

module faceplex:block_sort;

import :id;
import :views;
import :buffer;
import :parents;
import :records;

namespace faceplex::detail {

/// A radix sort on the leading bits of the corners does nearly all the work; the few records that
/// those bits cannot tell apart are then compared in full. One sorter serves many blocks.
template <int K>
class BlockSorter {
public:
  explicit BlockSorter(const Parents& parents) : parents_(&parents) {}

  /// Sorts the block whose smallest corners start at `base`, and sets each record's `starts_face`.
  void sort_block(Row<Record<K>> block, Id base) {
    if (block.empty()) return;
    reserve(block.size());
    std::ranges::copy(block, unsorted_.data());
    const unsigned key_bits = make_words(block, base);
    const Word* words = radix_sort(block.size(), key_bits);
    gather(block, words);
  }

private:
  /// A key, above the record's position in the block.
  using Word = std::uint64_t;

  static constexpr unsigned digit_bits = 11;
  static constexpr unsigned max_passes = 3;
  static constexpr std::size_t short_run = 16;

  void reserve(std::size_t size) {
    index_bits_ = static_cast<unsigned>(std::bit_width(size));
    if (size <= unsorted_.size()) return;
    unsorted_ = Buffer<Record<K>>(size + (size / 4));
    words_ = Buffer<Word>(2 * unsorted_.size());
  }

  /// The first three corners, each as its distance from the one before. These order records as the
  /// corners do, and have fewer bits in a mesh with any locality.
  static std::array<Word, 3> key_fields(const Record<K>& record, Id base) noexcept {
    const auto second = static_cast<std::uint32_t>(record.others[0]);
    return {record.low_bits, second - (static_cast<std::uint32_t>(base) + record.low_bits),
            K > 2 ? static_cast<std::uint32_t>(record.others[K > 2 ? 1 : 0]) - second : 0};
  }

  /// Fills `words_`, and returns the width of their keys.
  unsigned make_words(Row<const Record<K>> block, Id base) {
    std::array<Word, 3> any{};
    for (const Record<K>& record : block) {
      const auto fields = key_fields(record, base);
      any = {any[0] | fields[0], any[1] | fields[1], any[2] | fields[2]};
    }
    const auto width = [&](std::size_t i) { return static_cast<unsigned>(std::bit_width(any[i])); };
    const unsigned third_bits = std::min(width(2), 63 - width(0) - width(1));
    const unsigned all_bits = width(0) + width(1) + third_bits;
    const unsigned key_bits = std::min({all_bits, max_passes * digit_bits, 64 - index_bits_});

    Word* const words = words_.data();
    const unsigned index_bits = index_bits_;
    for (std::size_t i = 0; i < block.size(); ++i) {
      const auto fields = key_fields(block[i], base);
      const Word all = (((fields[0] << width(1)) | fields[1]) << third_bits) |
                       (fields[2] >> (width(2) - third_bits));
      words[i] = ((all >> (all_bits - key_bits)) << index_bits) | i;
    }
    return key_bits;
  }

  const Word* radix_sort(std::size_t size, unsigned key_bits) {
    Word* from = words_.data();
    Word* to = from + size;
    if (size <= 8 * short_run) {
      std::sort(from, to);
      return from;
    }
    const unsigned passes = std::max(1U, (key_bits + digit_bits - 1) / digit_bits);
    const unsigned bits = (key_bits + passes - 1) / passes;
    const Word mask = (Word{1} << bits) - 1;
    for (unsigned pass = 0; pass < passes; ++pass) {
      const unsigned shift = index_bits_ + (pass * bits);
      std::uint32_t* const starts = starts_.data();
      std::fill_n(starts, mask + 1, 0);
      for (std::size_t i = 0; i < size; ++i) ++starts[(from[i] >> shift) & mask];
      std::uint32_t total = 0;
      for (Word digit = 0; digit <= mask; ++digit) total += std::exchange(starts[digit], total);
      for (std::size_t i = 0; i < size; ++i) to[starts[(from[i] >> shift) & mask]++] = from[i];
      std::swap(from, to);
    }
    return from;
  }

  static bool same_key(const Record<K>& a, const Record<K>& b) noexcept {
    std::uint32_t difference = a.low_bits ^ b.low_bits;
    for (std::size_t i = 0; i + 1 < K; ++i)
      difference |= static_cast<std::uint32_t>(a.others[i] ^ b.others[i]);
    return difference == 0;
  }

  [[nodiscard]] bool precedes(const Record<K>& a, const Record<K>& b) const {
    if (a.low_bits != b.low_bits) return a.low_bits < b.low_bits;
    for (std::size_t i = 0; i + 1 < K; ++i)
      if (a.others[i] != b.others[i]) return a.others[i] < b.others[i];
    if (!a.is_polygon() && !b.is_polygon()) return false;
    return sorted_corners(parents_->local_face(a.parent, a.local)) <
           sorted_corners(parents_->local_face(b.parent, b.local));
  }

  /// Writes the records back in the order of `words`. A new key starts a new face.
  void gather(Row<Record<K>> block, const Word* words) const {
    const Record<K>* const unsorted = unsorted_.data();
    const Word index_mask = (Word{1} << index_bits_) - 1;
    const auto tied = [&](std::size_t i) { return (words[i] ^ words[i - 1]) <= index_mask; };
    const auto record = [&](std::size_t i) -> const Record<K>& {
      return unsorted[words[i] & index_mask];
    };

    block[0] = record(0);
    block[0].starts_face = 1;
    for (std::size_t i = 1; i < block.size(); ++i) {
      Record<K> next = record(i);
      const Record<K>& previous = record(i - 1);
      const bool differs = !same_key(next, previous) || next.is_polygon() || previous.is_polygon();
      next.starts_face = differs;
      block[i] = next;
      // One comparison rather than two conditions: ties alone are too frequent to branch on.
      if (int{differs} + int{tied(i)} == 2) [[unlikely]] {
        std::size_t first = i - 1;
        while (first > 0 && tied(first)) --first;
        for (; i + 1 < block.size() && tied(i + 1); ++i) block[i + 1] = record(i + 1);
        settle_tie({&block[first], i + 1 - first});
      }
    }
  }

  void settle_tie(Row<Record<K>> run) const {
    const auto less = [this](const Record<K>& a, const Record<K>& b) { return precedes(a, b); };
    if (run.size() > short_run) {
      std::sort(run.begin(), run.end(), [&](const Record<K>& a, const Record<K>& b) {
        return less(a, b) || (!less(b, a) && a.parent < b.parent);
      });
    } else {
      for (std::size_t i = 1; i < run.size(); ++i)
        for (std::size_t j = i; j > 0 && less(run[j], run[j - 1]); --j)
          std::swap(run[j], run[j - 1]);
    }
    run[0].starts_face = 1;
    for (std::size_t i = 1; i < run.size(); ++i) run[i].starts_face = less(run[i - 1], run[i]);
  }

  const Parents* parents_;
  unsigned index_bits_ = 0;
  Buffer<Record<K>> unsorted_;
  Buffer<Word> words_;
  std::array<std::uint32_t, std::size_t{1} << digit_bits> starts_{};
};

} // namespace faceplex::detail
