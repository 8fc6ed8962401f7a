/// Sorting many short lists without a branch on their values.
export module faceplex.base.bucket_sort;

import faceplex.std;
import faceplex.base;

extern "C++" {
export namespace faceplex::detail {

/// Ranking compares every pair, which beats sorting up to about this many keys.
inline constexpr std::uint32_t longest_ranked = 128;

/// The most keys that are ranked at once. `keys` and `places` need that much room past their ends.
inline constexpr std::uint32_t rank_room = 64;

/// Bucket `b` has the keys from `offsets[b] - offsets[0]` up to the next bucket's, and they all
/// differ. Writes the place that each key would have if each bucket were sorted; keys of a longer
/// bucket than `longest_ranked` keep their places. Returns whether there is such a bucket.
bool rank_buckets(Row<const Id> offsets, const std::int32_t* keys, std::int32_t* places);
bool rank_buckets(Row<const Id> offsets, const std::int64_t* keys, std::int64_t* places);

} // namespace faceplex::detail
}
