import faceplex.std;
import faceplex.base;
import faceplex.base.buffer;
import faceplex.base.cursors;
import faceplex.base.parallel;

namespace faceplex::detail {

Cursors::Cursors(Row<Id> offsets, std::size_t num_entries) : num_buckets_(offsets.size() - 1) {
  // No more parts than keep the cursors smaller than the result.
  const std::size_t parts =
      std::clamp<std::size_t>(num_entries / (num_buckets_ + 1), 1, num_parts(num_entries));
  all_but_last_ = Buffer<Id>((parts - 1) * num_buckets_);
  for (std::size_t part = 0; part + 1 < parts; ++part)
    by_part_.push_back(all_but_last_.data() + (part * num_buckets_));
  by_part_.push_back(offsets.data() + 1);
  offsets[0] = 0;
}

Id* Cursors::cleared(std::size_t part) const noexcept {
  std::fill_n(by_part_[part], num_buckets_, 0);
  return by_part_[part];
}

void Cursors::accumulate() const {
  std::vector<Id> starts(num_parts(num_buckets_));
  const auto buckets = [&](std::size_t i) { return part_of(num_buckets_, starts.size(), i); };
  parallel_tasks(size() * (starts.size() - 1), [&](std::size_t task) {
    const auto [first, last] = buckets(task / size());
    const Id* const counts = by_part_[task % size()];
    std::atomic_ref(starts[(task / size()) + 1]) += std::reduce(counts + first, counts + last);
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  parallel_tasks(starts.size(), [&](std::size_t i) {
    const auto [first, last] = buckets(i);
    Id total = starts[i];
    if (size() == 1) {
      std::exclusive_scan(by_part_[0] + first, by_part_[0] + last, by_part_[0] + first, total);
      return;
    }
    for (std::size_t bucket = first; bucket < last; ++bucket)
#pragma GCC unroll 1
      for (Id* counts : by_part_) total += std::exchange(counts[bucket], total);
  });
}

} // namespace faceplex::detail
