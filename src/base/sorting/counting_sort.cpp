#include "base/parallel/dispatch.hpp"

import faceplex.std;
import faceplex.base;
import faceplex.base.buffer;
import faceplex.base.counting_sort;
import faceplex.base.parallel;

namespace faceplex::detail {

template <class Position>
CursorsOf<Position>::CursorsOf(Row<Position> offsets, std::size_t num_entries, std::size_t parts)
    : num_buckets_(offsets.size() - 1) {
  // No more parts than keep the cursors within twice the size of the result.
  if (parts == 0)
    parts =
        std::clamp<std::size_t>(2 * num_entries / (num_buckets_ + 1), 1, num_parts(num_entries));
  all_but_last_ = Buffer<Position>((parts - 1) * num_buckets_);
  for (std::size_t part = 0; part + 1 < parts; ++part)
    parts_.push_back({all_but_last_.data() + (part * num_buckets_), {}});
  parts_.push_back({offsets.data() + 1, {}});
  offsets[0] = 0;
  if (parts == 1) widen(parts_[0], {0, num_buckets_});
}

template <class Position>
void CursorsOf<Position>::widen(Part& part, Span needed) {
  Span& window = part.window;
  if (window.first == window.last) window = {needed.first, needed.first};
  if (needed.first < window.first)
    std::fill_n(part.cursors + needed.first, window.first - needed.first, 0);
  if (needed.last > window.last)
    std::fill_n(part.cursors + window.last, needed.last - window.last, 0);
  window = {std::min(window.first, needed.first), std::max(window.last, needed.last)};
}

template <class Position>
void CursorsOf<Position>::count(std::size_t part, Row<const Id> buckets) {
  constexpr std::size_t stretch = 1024;
  const Row<Position> counts = (*this)[part];
  for (std::size_t first = 0; first < buckets.size(); first += stretch) {
    const Row<const Id> own(&buckets[first], std::min(stretch, buckets.size() - first));
    if (size() > 1)
      run_vectorised([&](auto /*bits*/) __attribute__((always_inline)) {
        Id lowest = own[0];
        Id highest = own[0];
        for (const Id bucket : own) {
          lowest = std::min(lowest, bucket);
          highest = std::max(highest, bucket);
        }
        widen(parts_[part],
              {static_cast<std::size_t>(lowest), static_cast<std::size_t>(highest) + 1});
      });
    const auto add = [=](std::size_t i) { ++counts[own[i]]; };
    for_each_while_fetching<sizeof(Id)>(own.size(), own.end(), add);
  }
}

template <class Position>
Row<Position> CursorsOf<Position>::counts_of(std::size_t part) {
  widen(parts_[part], {0, num_buckets_});
  return (*this)[part];
}

/// The buckets are cut into pieces. Threads sum the counts of each piece, one scan of those sums
/// says where each piece starts, and threads then scan the pieces.
template <class Position>
void CursorsOf<Position>::accumulate() {
  // Within each piece, every window is either open or shut.
  std::vector<std::size_t> cuts{num_buckets_};
  for (std::size_t cut = 0; cut < num_buckets_; cut += 4 * default_grain) cuts.push_back(cut);
  for (const Part& part : parts_) cuts.insert(cuts.end(), {part.window.first, part.window.last});
  std::ranges::sort(cuts);
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  if (size() == 1) cuts = {0, num_buckets_};

  std::vector<Position> starts(cuts.size());
  parallel_for(
      std::max<std::size_t>(cuts.size(), 2) - 2,
      [&](std::size_t i) {
        for (const auto& [counts, window] : parts_)
          if (window.first <= cuts[i] && cuts[i] < window.last)
            starts[i + 1] += std::reduce(counts + cuts[i], counts + cuts[i + 1]);
      },
      1);
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  parallel_tasks(cuts.size() - 1,
                 [&](std::size_t i) { accumulate({cuts[i], cuts[i + 1]}, starts[i]); });
}

template <class Position>
void CursorsOf<Position>::accumulate(Span buckets, Position total) const {
  std::vector<Position*> open;
  for (const auto& [counts, window] : parts_)
    if (window.first <= buckets.first && buckets.first < window.last) open.push_back(counts);
  // Where the last part has no entries, its cursors are the ends of the buckets already.
  Position* const ends = parts_.back().cursors;
  const bool last_is_open = !open.empty() && open.back() == ends;
  if (open.size() == 1 && last_is_open) {
    std::exclusive_scan(ends + buckets.first, ends + buckets.last, ends + buckets.first, total);
  } else if (open.size() == 1) {
    Position* const counts = open[0];
    for (std::size_t bucket = buckets.first; bucket < buckets.last; ++bucket) {
      total += std::exchange(counts[bucket], total);
      ends[bucket] = total;
    }
  } else {
    for (std::size_t bucket = buckets.first; bucket < buckets.last; ++bucket) {
#pragma GCC unroll 1
      for (Position* const counts : open) total += std::exchange(counts[bucket], total);
      if (!last_is_open) ends[bucket] = total;
    }
  }
}

template class CursorsOf<Id>;
template class CursorsOf<std::int64_t>;

} // namespace faceplex::detail
