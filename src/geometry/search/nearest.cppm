export module faceplex.geometry.nearest;

import faceplex.std;
import faceplex.geometry;

extern "C++" {
export namespace faceplex::detail {

/// A point of a face, and its distance from another.
struct Nearest {
  double distance;
  /// NaN in a polygon or polyhedron.
  Point xi;
  /// It lies at `origin + offset`, in a face of this `radius`.
  Point origin;
  Point offset;
  double radius;
};

/// As `norm`, for a vector whose square may overflow.
inline double length_of(const Point& p) noexcept {
  const double square = dot(p, p);
  return square < 1e300 ? std::sqrt(square) : std::hypot(p[0], p[1], p[2]);
}

/// Negative if `a` is nearer to `x` than `b` is, and 0 if only rounding parts them.
int compare_nearness(const Nearest& a, const Nearest& b, const Point& x);

/// The point of a face that is nearest to `x`, which a solid must not hold; nothing if it is
/// farther than `reach`.
std::optional<Nearest> nearest_point(const Face& face, const Point& x, double reach);

} // namespace faceplex::detail
}
