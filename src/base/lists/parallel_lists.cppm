/// Lists that oneTBB's threads fill, with the same result for any number of threads.
module;
#include <cassert>

export module faceplex.base.parallel_lists;

import faceplex.std;
import faceplex.base;
import faceplex.base.buffer;
import faceplex.base.parallel;

extern "C++" {
export namespace faceplex::detail {

/// Entry `i` is `value(i)`.
template <class T, class Value>
Buffer<T> list_of(std::size_t size, const Value& value, std::size_t grain = default_grain) {
  const Buffer<T> list(size);
  parallel_spans(
      size,
      [&](Span span) {
        // Copies that the writes cannot alias stay in registers.
        const Value own = value;
        T* const out = list.data();
        for (std::size_t i = span.first; i < span.last; ++i) out[i] = own(i);
      },
      grain);
  return list;
}

template <class T>
Buffer<T> filled_with(std::size_t size, const T& value) {
  return list_of<T>(size, [value](std::size_t /*i*/) { return value; });
}

template <std::integral Size>
Buffer<Id> ids_below(Size size) {
  return list_of<Id>(static_cast<std::size_t>(size),
                     [](std::size_t i) { return static_cast<Id>(i); });
}

/// Entry `i` is `values[ids[i]]`.
template <class T>
Buffer<T> gathered(Row<const T> values, Row<const Id> ids) {
  return list_of<T>(ids.size(), [=](std::size_t i) { return values[ids[i]]; });
}

/// Cuts `size` steps into spans, and calls `count(span)` for each. Then it calls `start(total)`,
/// and then `write(span, sum)` with the sum of the counts before that span.
template <class Count, class Start, class Write>
void count_then_write(std::size_t size, const Count& count, const Start& start,
                      const Write& write) {
  const std::size_t parts = (size + default_grain - 1) / default_grain;
  std::vector<std::size_t> sums(parts + 1);
  parallel_tasks(parts, [&](std::size_t i) { sums[i + 1] = count(part_of(size, parts, i)); });
  std::partial_sum(sums.begin(), sums.end(), sums.begin());
  start(sums.back());
  parallel_tasks(parts, [&](std::size_t i) { write(part_of(size, parts, i), sums[i]); });
}

/// What `collect(i, list)` appends to a list for each `i < size`, in that order.
template <class T, class Collect>
Buffer<T> collected(std::size_t size, const Collect& collect, std::size_t grain = default_grain) {
  if (looks_for_races) grain = std::min(grain, default_grain);
  std::vector<std::vector<T>> lists((size + grain - 1) / grain);
  parallel_tasks(lists.size(), [&](std::size_t part) {
    const Span span = part_of(size, lists.size(), part);
    std::vector<T> list;
    for (std::size_t i = span.first; i < span.last; ++i) collect(i, list);
    lists[part] = std::move(list);
  });
  std::vector<std::size_t> starts{0};
  for (const std::vector<T>& list : lists) starts.push_back(starts.back() + list.size());
  const Buffer<T> all(starts.back());
  parallel_tasks(lists.size(), [&](std::size_t part) {
    std::ranges::copy(lists[part], all.data() + starts[part]);
  });
  return all;
}

/// The offsets of `size` rows with the lengths `length(i)`, which hold `what`.
template <class Length>
Buffer<Id> offsets_of(std::size_t size, const Length& length, const char* what) {
  const Buffer<Id> offsets(size + 1);
  Id* const out = offsets.data();
  const auto count = [&](Span span) {
    std::size_t sum = 0;
    for (std::size_t i = span.first; i < span.last; ++i)
      sum += static_cast<std::size_t>(out[i] = static_cast<Id>(length(i)));
    return sum;
  };
  count_then_write(
      size, count, [&](std::size_t total) { out[size] = checked_count(total, what); },
      [&](Span span, std::size_t sum) {
        std::exclusive_scan(out + span.first, out + span.last, out + span.first,
                            static_cast<Id>(sum));
      });
  return offsets;
}

/// The ids below `size` for which `keep` holds, ascending. It is asked once for each, from any
/// thread.
template <std::integral Size, class Keep>
Buffer<Id> ids_where(Size num_ids, const Keep& keep) {
  const auto size = static_cast<std::size_t>(num_ids);
  assert(std::cmp_less_equal(size, max_id));
  const Buffer<bool> kept =
      list_of<bool>(size, [keep](std::size_t i) { return keep(static_cast<Size>(i)); });
  const bool* const flags = kept.data();
  Buffer<Id> ids;
  count_then_write(
      size,
      [&](Span span) {
        return static_cast<std::size_t>(
            std::ranges::count(flags + span.first, flags + span.last, true));
      },
      [&](std::size_t total) { ids = Buffer<Id>(total); },
      [&](Span span, std::size_t sum) {
        // Each id is written, and stays only if it is kept: the flags are hard to predict.
        while (span.last > span.first && !flags[span.last - 1]) --span.last;
        Id* out = ids.data() + sum;
        for (std::size_t i = span.first; i < span.last; out += flags[i++] ? 1 : 0)
          *out = static_cast<Id>(i);
        assert(out <= ids.end());
      });
  return ids;
}

/// For each id below `size`, its position in `ids`, which has no repeats, or -1.
template <std::integral Size>
Buffer<Id> positions_in(Row<const Id> ids, Size size) {
  const Buffer<Id> positions = filled_with<Id>(static_cast<std::size_t>(size), -1);
  parallel_for(ids.size(), [=, out = positions.row()](std::size_t i) {
    assert(out[ids[i]] < 0 && "no id is listed twice");
    out[ids[i]] = static_cast<Id>(i);
  });
  return positions;
}

/// Sets a flag that other threads may be setting too.
inline void raise_flag(std::uint8_t& flag) noexcept {
  const std::atomic_ref shared(flag);
  if (shared.load(std::memory_order_relaxed) == 0) shared.store(1, std::memory_order_relaxed);
}

/// Lowers a value that other threads may be lowering too.
template <class T>
void lower_to(T& value, T bound) noexcept {
  const std::atomic_ref shared(value);
  for (T seen = shared.load(std::memory_order_relaxed);
       bound < seen && !shared.compare_exchange_weak(seen, bound, std::memory_order_relaxed);) {
  }
}

/// A flag for each id below `size`, raised if one of the chosen rows of `table` holds it.
inline Buffer<std::uint8_t> flags_in_rows(Table table, Row<const Id> rows, std::size_t size) {
  const Buffer<std::uint8_t> flags = filled_with<std::uint8_t>(size, 0);
  parallel_for(rows.size(), [=, out = flags.row()](std::size_t i) {
    for (const Id value : table[rows[i]]) raise_flag(out[value]);
  });
  return flags;
}

/// The ids whose flags are raised, ascending.
template <std::ranges::contiguous_range Flags>
Buffer<Id> marked_ids(const Flags& flags) {
  return ids_where(flags.size(), [in = flags.data()](std::size_t i) { return in[i] != 0; });
}

/// The values as a row that keeps them alive.
template <class T>
Owning<Row<const T>> owning_row(const Buffer<T>& values) {
  return {values.storage(), {values.data(), values.size()}};
}

} // namespace faceplex::detail
}
