#include <cassert>

#include "base/parallel/dispatch.hpp"

import faceplex.std;
import faceplex.base;
import faceplex.base.bucket_sort;

namespace faceplex::detail {
namespace {

#ifdef __clang__
constexpr std::size_t widest_bits = 512;
#else
/// GCC compares wider vectors lane by lane in a template that has no `target` of its own.
constexpr std::size_t widest_bits = 256;
#endif

/// Some keys and their places.
template <class Key, std::size_t Bytes>
struct Ranked {
  using Vector [[gnu::vector_size(Bytes)]] = Key;
  Vector mine;
  Vector place;
};

/// A key's place is its bucket's start plus the number of smaller keys, counted for `Count` vectors
/// of keys from `at` on. What spills past a bucket's end is overwritten by the next bucket.
template <std::size_t Bytes, std::size_t Count, class Key>
[[gnu::always_inline]] inline void rank_vectors(const Key* keys, std::size_t first, std::size_t end,
                                                std::size_t at, Key* places) {
  using Vector = Ranked<Key, Bytes>::Vector;
  constexpr std::size_t width = Bytes / sizeof(Key);
  static_assert(Count * width <= rank_room);
  std::array<Ranked<Key, Bytes>, Count> all;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < Count; ++i) {
    std::memcpy(&all[i].mine, keys + at + (i * width), Bytes);
    all[i].place = Vector{};
  }
#pragma GCC unroll 1
  for (std::size_t other = first; other < end; ++other)
#pragma GCC unroll 4
    for (std::size_t i = 0; i < Count; ++i) all[i].place -= all[i].mine > keys[other];
#pragma GCC unroll 4
  for (std::size_t i = 0; i < Count; ++i) {
    const Vector place = all[i].place + static_cast<Key>(first);
    std::memcpy(places + at + (i * width), &place, Bytes);
  }
}

template <std::size_t Bytes, class Key>
[[gnu::always_inline]] inline bool rank(Row<const Id> offsets, const Key* keys, Key* places) {
  constexpr std::size_t width = Bytes / sizeof(Key);
  const Id start = offsets[0];
  bool has_long = false;
  std::size_t first = 0;
  for (const Id offset : offsets) {
    const auto end = static_cast<std::size_t>(offset - start);
    assert(first <= end);
    if (end - first <= width) {
      rank_vectors<Bytes, 1>(keys, first, end, first, places);
    } else if (end - first > longest_ranked) [[unlikely]] {
      has_long = true;
      std::iota(places + first, places + end, static_cast<Key>(first));
    } else {
      std::size_t at = first;
      for (; at + (3 * width) < end; at += 4 * width)
        rank_vectors<Bytes, 4>(keys, first, end, at, places);
      if (at + (2 * width) < end)
        rank_vectors<Bytes, 3>(keys, first, end, at, places);
      else if (at < end)
        rank_vectors<Bytes, 2>(keys, first, end, at, places);
    }
    first = end;
  }
  return has_long;
}

template <class Key>
bool rank_vectorised(Row<const Id> offsets, const Key* keys, Key* places) {
  bool has_long = false;
  run_vectorised([&]<std::size_t Bits>(VectorBits<Bits>) __attribute__((always_inline)) {
    has_long = rank<std::min(Bits, widest_bits) / 8>(offsets, keys, places);
  });
  return has_long;
}

} // namespace

bool rank_buckets(Row<const Id> offsets, const std::int32_t* keys, std::int32_t* places) {
  return rank_vectorised(offsets, keys, places);
}

bool rank_buckets(Row<const Id> offsets, const std::int64_t* keys, std::int64_t* places) {
  return rank_vectorised(offsets, keys, places);
}

} // namespace faceplex::detail
