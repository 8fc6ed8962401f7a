/// Sorting points along a Z-order curve, which is quicker to follow than Hilbert's, and on which
/// each cube of an octree is one run.
export module faceplex.base.z_order;

import faceplex.std;
import faceplex.base;

extern "C++" {
export namespace faceplex::detail {

/// A point's index, and its place on the curve:
///
///     63    62 61                    32 31       0
///     |  0    | 10 bits of x, y and z  |  index   |
using CurveWord = std::uint64_t;

constexpr std::uint32_t index_in(CurveWord word) noexcept {
  return static_cast<std::uint32_t>(word);
}
constexpr std::uint32_t place_in(CurveWord word) noexcept {
  return static_cast<std::uint32_t>(word >> 32U);
}

/// Sets the places of `words`, on a curve through the box round their own points, and sorts by
/// them.
void sort_along_curve(Row<CurveWord> words, Row<const Point> points);

/// The same, and again within each long run of one place, so that any grading is resolved.
void sort_finely_along_curve(Row<CurveWord> words, Row<const Point> points);

} // namespace faceplex::detail
}
