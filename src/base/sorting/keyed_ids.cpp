#include <cassert>

import faceplex.std;
import faceplex.base;
import faceplex.base.buffer;
import faceplex.base.counting_sort;
import faceplex.base.keyed_ids;
import faceplex.base.parallel;

namespace faceplex::detail {
namespace {

constexpr unsigned digit_bits = 8;
constexpr std::size_t num_digits = std::size_t{1} << digit_bits;

/// Where the highest digit starts in which the keys differ; -1 if they are all the same.
int first_differing_digit(Row<const KeyedId> entries, std::size_t parts) {
  std::atomic<std::uint64_t> differing = 0;
  parallel_tasks(parts, [&](std::size_t part) {
    const Span span = part_of(entries.size(), parts, part);
    std::uint64_t bits = 0;
    for (std::size_t i = span.first; i < span.last; ++i) bits |= entries[i].key ^ entries[0].key;
    differing |= bits;
  });
  const auto width = static_cast<int>(std::bit_width(differing.load()));
  return width == 0 ? -1 : std::max(0, width - static_cast<int>(digit_bits));
}

/// A radix sort from the highest digit down, which passes over the digits that all keys share. Each
/// pass moves the entries to the other buffer, and short runs are sorted by comparison. The result
/// is in `from`, or in `to` if it `moves`.
void sort_run(Row<KeyedId> from, KeyedId* to, bool moves) {
  const std::size_t parts = num_parts(from.size());
  const int shift = from.size() <= 48 ? -1 : first_differing_digit(from, parts);
  if (shift < 0) {
    std::ranges::sort(from, {}, [](const KeyedId& entry) {
      return (__uint128_t{entry.key} << 32U) | static_cast<std::uint32_t>(entry.id);
    });
    if (moves) std::ranges::copy(from, to);
    return;
  }
  std::array<Id, num_digits + 1> offsets;
  const auto digit_of = [from, shift](std::size_t i) {
    return (from[i].key >> shift) % num_digits;
  };
  if (parts == 1) {
    offsets[0] = 0;
    counting_sort({&offsets[1], num_digits}, from.size(), digit_of,
                  [=](std::size_t i, Id place) { to[place] = from[i]; });
  } else {
    Cursors cursors(offsets, from.size(), parts);
    parallel_tasks(parts, [&](std::size_t part) {
      const Row<Id> counts = cursors.counts_of(part);
      for (auto [i, last] = part_of(from.size(), parts, part); i < last; ++i) ++counts[digit_of(i)];
    });
    cursors.accumulate();
    parallel_tasks(parts, [&](std::size_t part) {
      const Row<Id> next = cursors[part];
      for (auto [i, last] = part_of(from.size(), parts, part); i < last; ++i)
        to[next[digit_of(i)]++] = from[i];
    });
  }

  const auto sort_bucket = [&](std::size_t digit) {
    const auto size = static_cast<std::size_t>(offsets[digit + 1] - offsets[digit]);
    if (size > 0) sort_run({to + offsets[digit], size}, &from[offsets[digit]], !moves);
  };
  parallel_for(num_digits, sort_bucket, parts > 1 ? 1 : num_digits);
}

} // namespace

void sort_by_key(Row<KeyedId> entries) {
  const Buffer<KeyedId> scratch(entries.size());
  sort_run(entries, scratch.data(), false);
  assert(std::ranges::is_sorted(entries, {}, &KeyedId::key));
}

} // namespace faceplex::detail
