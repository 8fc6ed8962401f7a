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
};

/// The point of a face that is nearest to `x`, which a solid must not hold; nothing if it is
/// farther than `reach`.
std::optional<Nearest> nearest_point(const Face& face, const Point& x, double reach);

} // namespace faceplex::detail
}
