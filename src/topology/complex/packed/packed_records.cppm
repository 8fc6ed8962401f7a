/// The first two steps of building the faces of standard, linear cells: a record of a few words for
/// each local face, in a sorted bucket for each smallest corner.
export module faceplex.topology.packed_records;

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.parallel;
import faceplex.mesh.mesh_data;
import faceplex.topology.level_tables;
import faceplex.topology.records;

extern "C++" {
export namespace faceplex::detail {

/// A node id has 25 bits in a record. The rest of that range is left to the keys that sort them.
inline constexpr std::size_t most_packed_nodes = 33'000'000;

/// A face's id must leave three bits to its permutation id.
inline constexpr std::size_t most_packed_records = (std::size_t{1} << 29U) - 1;

/// A local face with up to `K` corners, without the smallest.
///
///                   31                7 6      1        0
///     words[0]     | corner 1 of an edge, | code | starts_face |
///                  | or else corner 2     |
///     then         | corner 1 of a 2-face |
///     then         | corner 3, or `no_corner` |
///     the last     | cell: 28 bits | local face: 4 bits |
template <int K>
struct PackedRecord {
  std::array<std::uint32_t, K> words;

  static constexpr unsigned corner_shift = 7;
  static constexpr unsigned cell_shift = 4;

  /// Corner `i` in ascending order, for `i > 0`.
  [[nodiscard]] constexpr std::uint32_t corner(int i) const noexcept {
    return i == std::min(K - 1, 2) ? words[0] >> corner_shift : words[i == 1 ? 1 : 2];
  }
  [[nodiscard]] constexpr OrderCode code() const noexcept {
    return (words[0] >> 1U) % num_order_codes;
  }
  /// 1 for the first record of its face in a sorted bucket, and else 0.
  [[nodiscard]] constexpr std::uint32_t starts_face() const noexcept { return words[0] & 1U; }
  [[nodiscard]] constexpr std::uint32_t cell() const noexcept { return words[K - 1] >> cell_shift; }
  [[nodiscard]] constexpr std::uint32_t local() const noexcept {
    return words[K - 1] % (1U << cell_shift);
  }
  [[nodiscard]] constexpr bool is_triangle() const noexcept {
    return K == 3 || (K == 4 && static_cast<Id>(words[K - 2]) == no_corner);
  }

  /// Orders the records of a bucket by corners 1 and 2, and has 0 in its low `corner_shift` bits.
  /// Faces that differ only in corner 3 are left to general/.
  [[nodiscard]] constexpr auto key() const noexcept {
    const std::uint32_t low = words[0] & ~((1U << corner_shift) - 1);
    if constexpr (K == 2)
      return low;
    else
      return (std::uint64_t{words[1]} << 32U) | low;
  }
};

/// Writes all but the last word of the record of a face that lists these corners, and sorts them.
/// They may be numbers or vectors of them.
template <int K, class T>
[[gnu::always_inline]] constexpr void pack(T* corners, T* words) noexcept {
  T code;
  find_order_code<K>(corners, code);
  sort_corners<K>(corners);
  words[0] = (corners[K == 2 ? 1 : 2] << PackedRecord<K>::corner_shift) | (code << 1U);
  if constexpr (K > 2) words[1] = corners[1];
  if constexpr (K > 3) words[2] = corners[3];
}

/// The records of a chunk once it is sorted: first every `words[0]`, then every `words[1]`, and so
/// on, so that loops over them vectorise.
template <int K>
struct Columns {
  std::uint32_t* words;
  std::size_t size;

  [[nodiscard]] constexpr std::uint32_t* column(std::size_t k) const noexcept {
    return words + (k * size);
  }
  [[nodiscard]] constexpr PackedRecord<K> operator()(std::integral auto i) const noexcept {
    PackedRecord<K> record;
#pragma GCC unroll 4
    for (std::size_t k = 0; k < K; ++k) record.words[k] = column(k)[i];
    return record;
  }
};

/// Bucket `n` holds the records whose smallest corner is node `n`. Consecutive buckets form chunks
/// that are worked on within the first-level cache.
template <int K>
struct Buckets {
  /// `K` for each record, and room for a vector more.
  Buffer<std::uint32_t> words;
  Buffer<Id> offsets;
  /// Chunk `c` has the buckets that start among the `chunk_size` records from `c * chunk_size` on.
  Buffer<Id> first_nodes;
  /// Whether the cells are in no local order.
  bool are_scattered;

  static constexpr std::size_t chunk_size = 1024;
  static constexpr std::size_t chunks_per_task = 128;

  [[nodiscard]] std::size_t num_chunks() const noexcept { return first_nodes.size() - 1; }
  [[nodiscard]] Span nodes_of(std::size_t chunk) const noexcept {
    return {static_cast<std::size_t>(first_nodes[chunk]),
            static_cast<std::size_t>(first_nodes[chunk + 1])};
  }
  /// The position of the chunk's first record.
  [[nodiscard]] std::size_t start_of(std::size_t chunk) const noexcept {
    return static_cast<std::size_t>(offsets[first_nodes[chunk]]);
  }
  [[nodiscard]] Columns<K> operator[](std::size_t chunk) const noexcept {
    return {words.data() + (K * start_of(chunk)), start_of(chunk + 1) - start_of(chunk)};
  }
};

/// The records of the cells' local faces of dimension `dim`, each bucket in the order of the cells.
/// This and the next are for `K` from 2 to 4.
template <int K>
Buckets<K> fill_buckets(const Chain& cells, int dim, std::size_t num_records,
                        std::size_t num_nodes);

/// Sorts each bucket stably by `key`, turns each chunk into `Columns`, marks where faces start, and
/// returns the size of each chunk. Returns nothing if two faces differ only in corner 3.
template <int K>
std::optional<std::vector<Extent>> sort_buckets(const Buckets<K>& buckets);

} // namespace faceplex::detail
}
