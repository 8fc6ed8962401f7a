/// Ordering ids by 64-bit keys.
export module faceplex.base.keyed_ids;

import faceplex.std;
import faceplex.base;

extern "C++" {
export namespace faceplex::detail {

struct KeyedId {
  std::uint64_t key;
  Id id;
};

/// Sorts by key and then by id, on oneTBB's threads.
void sort_by_key(Row<KeyedId> entries);

/// Sets each key to the `hilbert_index` of its point.
void set_hilbert_keys(Row<KeyedId> entries, Row<const Point> points, const Box& box);

} // namespace faceplex::detail
}
