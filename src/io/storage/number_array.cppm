export module faceplex.io.number_array;

import faceplex.std;
import faceplex;

extern "C++" {
export namespace faceplex::io {

enum class NumberKind : std::uint8_t { uint8, int32, int64, float64 };

/// Numbers to write, which something else owns.
struct NumberArray {
  NumberKind kind;
  const void* data;
  std::size_t size;

  template <std::ranges::contiguous_range Range>
  inline NumberArray(const Range& values)
      : data(std::ranges::data(values)), size(std::ranges::size(values)) {
    using T = std::ranges::range_value_t<Range>;
    kind = std::is_same_v<T, double> ? NumberKind::float64
           : sizeof(T) == 8          ? NumberKind::int64
           : sizeof(T) == 4          ? NumberKind::int32
                                     : NumberKind::uint8;
  }

  /// Calls `visit` with them as a row of their type.
  template <class Visit>
  void as_row(const Visit& visit) const {
    switch (kind) {
    case NumberKind::uint8: return visit(Row(static_cast<const std::uint8_t*>(data), size));
    case NumberKind::int32: return visit(Row(static_cast<const std::int32_t*>(data), size));
    case NumberKind::int64: return visit(Row(static_cast<const std::int64_t*>(data), size));
    case NumberKind::float64: return visit(Row(static_cast<const double*>(data), size));
    }
  }
};

} // namespace faceplex::io
}
