/// The first step of building faces: one record for each local face, in blocks that fit the cache.
export module faceplex.topology.blocks;

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.topology.parents;
import faceplex.topology.records;

extern "C++" {
export namespace faceplex::detail {

/// Block `b` holds, in the order of their parents, the records whose smallest corner `c` has
/// `c >> bits == b`.
template <int K>
struct Blocks {
  unsigned bits = 0;
  Buffer<Record<K>> records;
  std::vector<std::int64_t> offsets;

  [[nodiscard]] std::size_t size() const noexcept { return offsets.size() - 1; }
  [[nodiscard]] Row<Record<K>> operator[](std::size_t block) const noexcept {
    return {records.data() + offsets[block],
            static_cast<std::size_t>(offsets[block + 1] - offsets[block])};
  }
  [[nodiscard]] Id base(std::size_t block) const noexcept { return static_cast<Id>(block << bits); }
};

/// For `K` from 2 to 4.
template <int K>
Blocks<K> partition_by_smallest_corner(const Parents& parents, std::size_t num_nodes,
                                       std::size_t num_records, unsigned bits);

} // namespace faceplex::detail
}
