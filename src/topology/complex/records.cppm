/// The record that stands for one local face while the faces of a dimension are sorted.
export module faceplex.topology.records;

import faceplex.std;
import faceplex.topology;

extern "C++" {
export namespace faceplex::detail {

/// How a local face lists its corners: bit `j * (j - 1) / 2 + i` is set if corner `i` has a higher
/// node id than corner `j`, for `i < j < 4`.
using OrderCode = std::uint32_t;

inline constexpr unsigned num_order_codes = 64;

/// No order has this code, so it marks a polygon with more corners than a record holds.
inline constexpr OrderCode polygon_code = 0b101;

/// The fourth corner of a triangle that is sorted among quadrilaterals. As an unsigned number it is
/// the triangle's highest corner, and in `Record::key` it puts the triangle first in a tie.
inline constexpr Id no_corner = -1;

/// A block holds the records whose smallest corners agree in all but this many low bits, at most.
inline constexpr int max_block_bits = 12;

/// A local face with up to `K` corners. The block that it lies in supplies the high bits of its
/// smallest corner.
template <int K>
struct Record {
  ///      31       19      18       17    12 11        0
  ///     |   local   | starts_face |  code  | low_bits  |
  std::uint32_t tag;
  /// A number from `Parents`.
  std::uint32_t parent;
  /// The other corners, ascending.
  std::array<Id, K - 1> others;

  static constexpr unsigned code_shift = max_block_bits;
  static constexpr unsigned start_shift = code_shift + 6;
  static constexpr unsigned local_shift = start_shift + 1;

  /// The low bits of the smallest corner.
  [[nodiscard]] constexpr std::uint32_t low_bits() const noexcept {
    return tag % (1U << code_shift);
  }
  [[nodiscard]] constexpr OrderCode code() const noexcept {
    return (tag >> code_shift) % num_order_codes;
  }
  /// Whether it is the first record of its face in a sorted block.
  [[nodiscard]] constexpr bool starts_face() const noexcept {
    return (tag & (1U << start_shift)) != 0;
  }
  constexpr void mark_start(bool starts) noexcept {
    tag = (tag & ~(1U << start_shift)) | (std::uint32_t{starts} << start_shift);
  }
  /// Which local face of its parent it is.
  [[nodiscard]] constexpr unsigned local() const noexcept { return tag >> local_shift; }

  [[nodiscard]] constexpr int num_corners() const noexcept {
    return K == 4 && others.back() == no_corner ? 3 : K;
  }
  /// A number that orders the records of one block as their sorted corners do.
  [[nodiscard]] constexpr auto key() const noexcept {
    const auto pair = [](std::uint32_t high, Id low) {
      return (std::uint64_t{high} << 32U) | static_cast<std::uint32_t>(low);
    };
    if constexpr (K == 2) {
      return pair(low_bits(), others[0]);
    } else {
      return (__uint128_t{pair(low_bits(), others[0])} << 64U) |
             pair(static_cast<std::uint32_t>(others[1]), K == 4 ? others.back() - no_corner : 0);
    }
  }
  [[nodiscard]] constexpr bool is_polygon() const noexcept {
    return K == 4 && code() == polygon_code;
  }
};

/// Sets `code` from `K` corners, which may be numbers or vectors of them.
template <int K, class T>
[[gnu::always_inline]] constexpr void find_order_code(const T* corners, T& code) noexcept {
  code = T{};
  unsigned bit = 0;
#pragma GCC unroll 8
  for (int j = 1; j < K; ++j)
#pragma GCC unroll 8
    for (int i = 0; i < j; ++i, ++bit) code |= corners[i] > corners[j] ? T{} + (1U << bit) : T{};
}

/// Sorts `K` corners, which may be numbers or vectors of them, with a network.
template <int K, class T>
[[gnu::always_inline]] constexpr void sort_corners(T* corners) noexcept {
  const auto order = [corners](std::size_t i, std::size_t j) __attribute__((always_inline)) {
    const T a = corners[i];
    const T b = corners[j];
    corners[i] = a < b ? a : b;
    corners[j] = a < b ? b : a;
  };
  order(0, 1);
  if constexpr (K == 3) {
    order(1, 2);
    order(0, 1);
  } else if constexpr (K == 4) {
    order(2, 3);
    order(0, 2);
    order(1, 3);
    order(1, 2);
  }
}

/// The row of `vertex_permutations` with `face(i) == local(P[i])`, or -1 if the two loops of `size`
/// corners do not have the same edges.
template <class FaceCorner, class LocalCorner>
constexpr int find_permutation(int size, FaceCorner face, LocalCorner local) {
  int first = 0;
  while (first < size && local(first) != face(0)) ++first;
  if (first == size) return -1;
  const bool reflected = local(first + 1 < size ? first + 1 : 0) != face(1);
  const int step = reflected ? size - 1 : 1;
  for (int i = 1, at = first; i < size; ++i) {
    at += at + step < size ? step : step - size;
    if (local(at) != face(i)) return -1;
  }
  return reflected ? size + first : first;
}

/// What order codes mean.
struct OrderTables {
  /// `position[code][i]`: where the corner that has `i` lower ones is listed.
  std::array<std::array<std::uint8_t, 4>, num_order_codes> position{};
  /// `permutation[corners - 3][face's code][local face's code]`, as `find_permutation` gives it.
  std::array<std::array<std::array<std::int8_t, num_order_codes>, num_order_codes>, 2>
      permutation{};
};

constexpr OrderTables make_order_tables() {
  using Corners = std::array<std::uint32_t, 4>;
  const auto order_code = [](const Corners& corners) {
    OrderCode code = 0;
    find_order_code<4>(corners.data(), code);
    return code;
  };
  std::array<Corners, 24> orders{};
  Corners order{0, 1, 2, 3};
  for (Corners& each : orders) {
    each = order;
    std::ranges::next_permutation(order);
  }

  OrderTables tables;
  for (const Corners& face : orders) {
    const OrderCode code = order_code(face);
    for (std::size_t i = 0; i < 4; ++i)
      tables.position[code][face[i]] = static_cast<std::uint8_t>(i);
    for (const Corners& local : orders)
      for (int size = 3; size <= 4; ++size)
        tables.permutation[static_cast<std::size_t>(size - 3)][code][order_code(local)] =
            static_cast<std::int8_t>(find_permutation(
                size, [&](int i) { return face[static_cast<std::size_t>(i)]; },
                [&](int i) { return local[static_cast<std::size_t>(i)]; }));
  }
  return tables;
}

inline constexpr OrderTables order_tables = make_order_tables();

} // namespace faceplex::detail
}
