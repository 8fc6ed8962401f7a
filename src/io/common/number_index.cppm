module;
#include <cassert>

export module faceplex.io.number_index;

import faceplex.std;
import faceplex;
import faceplex.base.buffer;

extern "C++" {
export namespace faceplex::io {

/// Finds ids by the numbers that a file gives them. Its memory follows how many there are, however
/// large the numbers: those up to about four times their count are *small* and index a table, and
/// the rest go to a map.
class NumberIndex {
public:
  /// Says that `count` more numbers are about to come, in any order.
  void expect(std::size_t count) noexcept { expected_ = std::max(expected_, size_ + count); }

  /// Adds a number unless it is there already, and tells whether it did.
  inline bool add(std::int64_t number, Id id) {
    assert(id >= 0);
    if (find(number) >= 0) return false;
    const auto slot = static_cast<std::uint64_t>(number);
    if (slot < (4 * std::max(++size_, expected_)) + 1024) {
      if (slot >= small_.size()) small_.resize(slot + 1 + (slot / 4), -1);
      small_[slot] = id;
      end_ = std::max(end_, slot + 1);
    } else {
      large_.emplace(number, id);
    }
    return true;
  }

  /// Adds the `count` numbers from `first` up, with the ids from `id` up, if they are all small and
  /// higher than any so far. Tells whether it did.
  inline bool add_run(std::int64_t first, Id id, std::size_t count) {
    const auto slot = static_cast<std::uint64_t>(first);
    if (!large_.empty() || slot < end_ || slot >= (4 * std::max(size_, expected_)) + 1024)
      return false;
    if (slot + count > small_.size()) {
      detail::reserve_huge(small_, slot + count);
      small_.resize(slot + count, -1);
    }
    assert(id >= 0 && end_ <= small_.size());
    std::iota(small_.data() + slot, small_.data() + slot + count, id);
    size_ += count;
    end_ = slot + count;
    return true;
  }

  /// The number's id, or -1.
  [[nodiscard]] inline Id find(std::int64_t number) const {
    const auto slot = static_cast<std::uint64_t>(number);
    if (slot < small_.size() && small_[slot] >= 0) [[likely]]
      return small_[slot];
    const auto found = large_.find(number);
    return found == large_.end() ? -1 : found->second;
  }

  /// The id of each number below some size, or -1 where `find` must be asked.
  [[nodiscard]] inline Row<const Id> by_small_number() const noexcept { return small_; }

private:
  std::vector<Id> small_;
  std::map<std::int64_t, Id> large_;
  std::size_t size_ = 0;
  /// One more than the highest small number.
  std::uint64_t end_ = 0;
  std::size_t expected_ = 0;
};

} // namespace faceplex::io
}
