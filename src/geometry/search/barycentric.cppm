module;
#include <cassert>

export module faceplex.geometry.barycentric;

import faceplex.std;
import faceplex.geometry;

extern "C++" {
export namespace faceplex::detail {

/// A point's barycentric coordinates in a straight triangle or tetrahedron that fills its space,
/// times `volume`, so that most cells are ruled out without a division.
struct Barycentric {
  std::array<double, 4> scaled;
  double volume;
  /// How far below 0 a scaled coordinate may be for `contains` to accept the point, at most.
  double doubt;

  [[gnu::always_inline]] inline Barycentric(const Point* points, Row<const Id> corners,
                                            const Point& x) noexcept {
    assert(corners.size() == 3 || corners.size() == 4);
    const Point& origin = points[corners[0]];
    const Point a = points[corners[1]] - origin;
    const Point b = points[corners[2]] - origin;
    const Point c = corners.size() == 4 ? points[corners[3]] - origin : Point{0, 0, 1};
    const Point p = x - origin;
    const Point ab = cross(a, b);
    const Point pc = cross(p, c);
    const double determinant = dot(ab, c);
    const double sign = determinant < 0 ? -1 : 1;
    volume = sign * determinant;
    scaled = {0, -sign * dot(pc, b), sign * dot(pc, a), sign * dot(ab, p)};
    scaled[0] = volume - scaled[1] - scaled[2] - scaled[3];
    const double square = dot(a, a) + dot(b, b) + (corners.size() == 4 ? dot(c, c) : 0);
    const double far = std::abs(origin[0]) + std::abs(origin[1]) + std::abs(origin[2]);
    const double size = std::sqrt(square);
    doubt = (default_inclusion_tolerance * volume) +
            (1e-14 * (far + (4 * size)) * (corners.size() == 4 ? square : size));
    // A volume that may have overflowed or underflowed decides nothing.
    doubt = square < 1e180 ? doubt + 1e-280 : std::numeric_limits<double>::infinity();
    if (corners.size() == 3) scaled[3] = scaled[0];
  }

  [[nodiscard]] inline double least() const noexcept {
    const double first = std::min(scaled[0], scaled[1]);
    const double second = std::min(scaled[2], scaled[3]);
    return std::min(first, second);
  }
};

} // namespace faceplex::detail
}
