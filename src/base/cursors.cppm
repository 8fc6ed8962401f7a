/// The bookkeeping of a counting sort on several threads.
export module faceplex.base.cursors;

import faceplex.std;
import faceplex.base;
import faceplex.base.buffer;

extern "C++" {
export namespace faceplex::detail {

/// The entries are cut into parts, each with a cursor of its own into every bucket, so threads need
/// no atomics and the sort is stable. Each part counts its entries in `cleared(part)`, and after
/// `accumulate` places them at `cursors[part][bucket]++`. That leaves the offsets complete.
class Cursors {
public:
  /// `offsets` has one more element than there are buckets.
  Cursors(Row<Id> offsets, std::size_t num_entries);

  /// The number of parts.
  [[nodiscard]] inline std::size_t size() const noexcept { return by_part_.size(); }
  [[nodiscard]] inline Id* operator[](std::size_t part) const noexcept { return by_part_[part]; }
  [[nodiscard]] Id* cleared(std::size_t part) const noexcept;

  /// Turns the counts into the place of each part's first entry in each bucket.
  void accumulate() const;

private:
  std::size_t num_buckets_;
  Buffer<Id> all_but_last_;
  std::vector<Id*> by_part_;
};

} // namespace faceplex::detail
}
