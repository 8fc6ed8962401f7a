import faceplex.std;
import faceplex.base;
import faceplex.base.buffer;
import faceplex.base.keyed_ids;
import faceplex.base.parallel;

namespace faceplex::detail {
namespace {

constexpr unsigned digit_bits = 8;
constexpr std::size_t num_digits = std::size_t{1} << digit_bits;
using Counts = std::array<std::uint32_t, num_digits>;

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

/// A radix sort from the highest digit down. The result is in `from`, or in `to` if it `moves`.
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
  std::vector<Counts> cursors(parts);
  const auto each_entry = [&](const auto& visit) {
    parallel_tasks(parts, [&](std::size_t part) {
      const Span span = part_of(from.size(), parts, part);
      for (const KeyedId& entry : Row(&from[span.first], span.last - span.first))
        visit(entry, cursors[part][(entry.key >> shift) % num_digits]);
    });
  };
  each_entry([](const KeyedId& /*entry*/, std::uint32_t& count) { ++count; });
  std::uint32_t total = 0;
  for (std::size_t digit = 0; digit < num_digits; ++digit)
    for (Counts& counts : cursors) total += std::exchange(counts[digit], total);
  each_entry([to](const KeyedId& entry, std::uint32_t& cursor) { to[cursor++] = entry; });

  const Counts& ends = cursors.back();
  const auto sort_bucket = [&](std::size_t digit) {
    const std::size_t first = digit > 0 ? ends[digit - 1] : 0;
    if (first < ends[digit]) sort_run({to + first, ends[digit] - first}, &from[first], !moves);
  };
  parallel_for(num_digits, sort_bucket, parts > 1 ? 1 : num_digits);
}

} // namespace

void sort_by_key(Row<KeyedId> entries) {
  const Buffer<KeyedId> scratch(entries.size());
  sort_run(entries, scratch.data(), false);
}

} // namespace faceplex::detail
