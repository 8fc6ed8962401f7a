/// The bookkeeping of a counting sort on several threads.
export module faceplex.base.counting_sort;

import faceplex.std;
import faceplex.base;
import faceplex.base.buffer;
import faceplex.base.parallel;

extern "C++" {
export namespace faceplex::detail {

/// The entries are cut into parts, each with a cursor of its own into every bucket, so threads need
/// no atomics and the sort is stable. Each part calls `count` for its entries, and after
/// `accumulate` places them at `cursors[part][bucket]++`. That leaves the offsets complete.
class Cursors {
public:
  /// `offsets` has one more element than there are buckets.
  Cursors(Row<Id> offsets, std::size_t num_entries);

  /// The number of parts.
  [[nodiscard]] inline std::size_t size() const noexcept { return parts_.size(); }
  [[nodiscard]] inline Id* operator[](std::size_t part) const noexcept {
    return parts_[part].cursors;
  }

  /// Counts some entries by their buckets.
  void count(std::size_t part, Row<const Id> buckets);

  /// Turns the counts into the place of each part's first entry in each bucket.
  void accumulate();

private:
  /// Where the entries have any order, a part meets only a `window` of the buckets. Its other
  /// cursors are never touched.
  struct alignas(64) Part {
    Id* cursors;
    Span window;
  };

  static void widen(Part& part, Span needed);
  void accumulate(Span buckets, Id total) const;

  std::size_t num_buckets_;
  Buffer<Id> all_but_last_;
  std::vector<Part> parts_;
};

} // namespace faceplex::detail
}
