/// Dense numbers for sparse global ids.
module;
#include <cassert>

export module faceplex.mpi.id_index;

import faceplex.std;
import faceplex;
import faceplex.mpi.words;

extern "C++" {
export namespace faceplex::mpi {

/// Numbers the ids, which are not negative, in the order in which they are added. It is a flat hash
/// table, because every node of every cell passes through it.
class IdIndex {
public:
  /// The number of `id`, which is added if it is new.
  inline Id add(Word id) {
    assert(id >= 0);
    if (const Id known = find(id); known >= 0) return known;
    if (ids_.count() == max_id)
      throw ArgumentError(message("one rank would hold more than ", max_id, " nodes"));
    if (2 * ids_.size() >= slots_.size()) rehash(2 * slots_.size());
    slots_[slot_of(id)] = ids_.count();
    ids_.push_back(id);
    return ids_.count() - 1;
  }

  /// The number of `id`, or -1.
  [[nodiscard]] inline Id find(Word id) const noexcept { return slots_[slot_of(id)]; }

  /// The ids by their numbers.
  [[nodiscard]] inline const ById<Word>& ids() const noexcept { return ids_; }

private:
  /// The slot that holds `id`, or the free one that would.
  [[nodiscard]] inline std::size_t slot_of(Word id) const noexcept {
    const std::size_t mask = slots_.size() - 1;
    assert((slots_.size() & mask) == 0 && ids_.size() < slots_.size() &&
           "a free slot ends the search");
    std::size_t slot =
        (static_cast<std::uint64_t>(id) * 0x9E3779B97F4A7C15U) >> std::countl_zero(mask);
    while (slots_[slot] >= 0 && ids_[slots_[slot]] != id) slot = (slot + 1) & mask;
    return slot;
  }

  inline void rehash(std::size_t size) {
    slots_.assign(size, -1);
    for (Id number = 0; number < ids_.count(); ++number) slots_[slot_of(ids_[number])] = number;
  }

  ById<Id> slots_ = ById<Id>(16, -1);
  ById<Word> ids_;
};

} // namespace faceplex::mpi
}
