/// Whether a polygon or polyhedron holds a point, by how often it winds round it.
module;
#include <cassert>

export module faceplex.geometry.winding;

import faceplex.std;
import faceplex.geometry;
import faceplex.geometry.element;
import faceplex.geometry.maps;

extern "C++" {
export namespace faceplex::detail {

/// How much of the way `along` a segment from `a` its point lies that is nearest to 0, from 0 to 1.
inline double nearest_on_segment(const Point& a, const Point& along) {
  const double square = dot(along, along);
  return square > 0 ? std::clamp(-dot(a, along) / square, 0.0, 1.0) : 0;
}

/// The distance from 0 to the segment between `a` and `b`.
inline double distance_to_segment(const Point& a, const Point& b) {
  return norm(a + (nearest_on_segment(a, b - a) * (b - a)));
}

/// `x` is an offset, and `margin` a length. A warped polygon is as thick as its vertices make it.
inline bool polygon_contains(const Element& polygon, const Point& x, double margin) {
  assert(polygon.space().dim == 2 && margin >= 0);
  const Point area = oriented_measure(polygon);
  const Point up = area == Point{} ? area : area / norm(area);
  double angle = 0;
  double lowest = std::numeric_limits<double>::infinity();
  double highest = -std::numeric_limits<double>::infinity();
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Point a = polygon[i] - x;
    const Point b = polygon[(i + 1) % polygon.size()] - x;
    if (distance_to_segment(a, b) <= margin) return true;
    angle += std::atan2(dot(cross(a, b), up), dot(a, b) - (dot(a, up) * dot(b, up)));
    lowest = std::min(lowest, dot(a, up));
    highest = std::max(highest, dot(a, up));
  }
  return up != Point{} && lowest <= margin && highest >= -margin &&
         std::abs(angle) > std::numbers::pi;
}

/// Whether the triangles between a polygon's mean and its edges all face one way, and so are it.
inline bool is_fan(const Element& polygon) {
  const Point area = oriented_measure(polygon);
  bool alike = true;
  each_fan_triangle(polygon, [&](const Point& a, const Point& b, const Point& c) {
    alike = alike && dot(cross(b - a, c - a), area) >= 0;
  });
  return alike;
}

/// The solid angle of a triangle as seen from 0, by the formula of Van Oosterom and Strackee. It is
/// 0 within `margin` of the triangle's plane, where rounding would choose its sign.
inline double solid_angle(const Point& a, const Point& b, const Point& c, double margin) {
  const Point normal = cross(b - a, c - a);
  const double volume = dot(a, normal);
  const double lengths = norm(a) * norm(b) * norm(c);
  if (std::abs(volume) <= (margin * norm(normal)) + (1e-15 * lengths)) return 0;
  return 2 * std::atan2(volume, lengths + (dot(a, b) * norm(c)) + (dot(b, c) * norm(a)) +
                                    (dot(c, a) * norm(b)));
}

/// The sides subtend 4 pi from inside and 0 from outside. On the surface it is something between,
/// which is little only at a sharp edge or corner.
inline bool polyhedron_contains(const Element& solid, const Point& x, double margin) {
  assert(solid.space().shape == Shape::polyhedron && margin >= 0);
  for (const LocalFaceData& edge : solid.space().local_faces[1])
    if (const Element ends = solid.part(edge);
        distance_to_segment(ends[0] - x, ends[1] - x) <= margin)
      return true;
  double angle = 0;
  for (const LocalFaceData& side : solid.space().local_faces[2])
    each_fan_triangle(solid.part(side), [&](const Point& a, const Point& b, const Point& c) {
      angle += solid_angle(a - x, b - x, c - x, margin);
    });
  return std::abs(angle) > std::numbers::pi / 2;
}

} // namespace faceplex::detail
}
