/// Union-find. Each member links to a lower one of its set, so links never form a circle, whatever
/// the threads do. A search shortens the path that it walks, and a join hangs the higher of two
/// roots on the lower with one compare-and-swap, which fails if another thread came first.
module;
#include <cassert>

export module faceplex.base.disjoint_sets;

import faceplex.std;
import faceplex.base;
import faceplex.base.buffer;
import faceplex.base.parallel_lists;

extern "C++" {
export namespace faceplex::detail {

/// Sets of ids that many threads can join at once. A set goes by its lowest member, whatever the
/// order of the joins, and each member is either with or against that one.
class DisjointSets {
public:
  explicit inline DisjointSets(std::size_t size)
      : links_(list_of<Link>(size, [](std::size_t i) { return static_cast<Link>(2 * i); })) {}

  struct Root {
    Id lowest;
    bool is_against;
  };

  [[nodiscard]] inline Root find(Id member) const noexcept {
    Link at = 2 * static_cast<Link>(member);
    for (;;) {
      const Link up = link(at).load(std::memory_order_relaxed);
      assert(up / 2 <= at / 2);
      const Link further = link(up).load(std::memory_order_relaxed) ^ (up % 2);
      if (further / 2 == up / 2) return {static_cast<Id>(up / 2), (at + up) % 2 != 0};
      link(at).store(further, std::memory_order_relaxed);
      at = further ^ (at % 2);
    }
  }

  inline void prefetch(Id member) const noexcept { prefetch_to_write(links_.data() + member); }

  /// Returns false if the two are in one set already, and not as `are_against` says.
  // NOLINTNEXTLINE(modernize-use-nodiscard)
  inline bool join(Id a, Id b, bool are_against = false) const noexcept {
    for (;;) {
      const Root first = find(a);
      const Root second = find(b);
      const bool turns = are_against != (first.is_against != second.is_against);
      if (first.lowest == second.lowest) return !turns;
      Link high = 2 * static_cast<Link>(std::max(first.lowest, second.lowest));
      const Link low = 2 * static_cast<Link>(std::min(first.lowest, second.lowest));
      if (link(high).compare_exchange_weak(high, low + (turns ? 1 : 0), std::memory_order_relaxed))
        return true;
    }
  }

private:
  ///     | a lower member, or for the lowest itself | whether it is against that one |
  using Link = std::uint32_t;

  [[nodiscard]] inline std::atomic_ref<Link> link(Link of) const noexcept {
    return std::atomic_ref(links_[of / 2]);
  }

  Buffer<Link> links_;
};

} // namespace faceplex::detail
}
