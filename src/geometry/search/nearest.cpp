/// The nearest point of a face lies inside one of its vertices, edges or 2-faces. Straight ones
/// have formulas. On a curved one, Newton's method finds a local minimum, and patches rule out
/// others.
#include <cassert>

import faceplex.std;
import faceplex.geometry;
import faceplex.reference.basis;
import faceplex.geometry.element;
import faceplex.geometry.maps;
import faceplex.geometry.nearest;
import faceplex.geometry.patch;
import faceplex.geometry.winding;

namespace faceplex::detail {
namespace {

/// Where the foot of the perpendicular from 0 lies in the plane of a triangle, if inside that.
std::optional<Point> foot_in_triangle(const Point& a, const Point& b, const Point& c) {
  const Point normal = cross(b - a, c - a);
  const double square = dot(normal, normal);
  const Point u{dot(cross(c - a, a), normal) / square, dot(cross(a, b - a), normal) / square};
  if (u[0] >= 0 && u[1] >= 0 && u[0] + u[1] <= 1) return u;
  return std::nullopt;
}

/// The step of Newton's method towards the foot of the perpendicular from `x`. Where the distance
/// is not convex, it is that of Gauss-Newton, which still leads downhill.
Point step_to_foot(const Element& part, const Point& u, const Point& x) {
  assert(part.space().dim == 1 || part.space().dim == 2);
  constexpr double h = 1e-6;
  const Matrix jacobian = part.jacobian(u);
  const Point residual = part.offset(u) - x;
  Matrix gram = transpose(jacobian) * jacobian;
  if (part.space().dim == 1) gram(1, 1) = 1;
  Matrix hessian = gram;
  for (std::size_t j = 0; std::cmp_less(j, part.space().dim); ++j) {
    Point moved = u;
    moved[j] += h;
    const Matrix next = part.jacobian(moved);
    for (std::size_t i = 0; i < 2; ++i)
      hessian.columns[j][i] += dot(next.columns[i] - jacobian.columns[i], residual) / h;
  }
  const auto determinant_of = [](const Matrix& m) {
    return (m(0, 0) * m(1, 1)) - (m(0, 1) * m(1, 0));
  };
  const Matrix& m = hessian(0, 0) > 0 && determinant_of(hessian) > 0 ? hessian : gram;
  const Point slope = transpose(jacobian) * residual;
  return Point{(m(0, 1) * slope[1]) - (m(1, 1) * slope[0]),
               (m(1, 0) * slope[0]) - (m(0, 0) * slope[1])} /
         determinant_of(m);
}

/// A local minimum of the distance from `x`, or the last point inside `part` on the way down to
/// one.
Point descend(const Element& part, Point u, const Point& x) {
  double distance = norm(part.offset(u) - x);
  for (int iteration = 0; iteration < 30; ++iteration) {
    Point step = step_to_foot(part, u, x);
    if (!is_finite(step)) break;
    const auto leads_down = [&] {
      return excess(part.space(), u + step) <= 0 &&
             norm(part.offset(u + step) - x) <= distance * (1 + 1e-15);
    };
    // Against the boundary it stops soon: what lies there belongs to an edge or a vertex.
    int halvings = 0;
    for (; halvings < 6 && !leads_down(); ++halvings) step /= 2;
    if (halvings == 6) break;
    distance = norm(part.offset(u += step) - x);
    if (norm(step) < 1e-10) break;
  }
  return u;
}

/// Goes through the local faces from the vertices up, and keeps the nearest point so far. Its
/// distance only falls, and rules out the patches that lie farther away.
class Search {
public:
  Search(const Element& whole, const Point& x, double reach)
      : whole_(whole), x_(x - whole.origin()), distance_(reach) {}

  std::optional<Nearest> run() {
    const SpaceData& space = whole_.space();
    for (int dim = 0; dim <= std::min(space.dim, 2); ++dim)
      for (const LocalFace local :
           LocalFaces({&space, dim}, space.local_faces[static_cast<std::size_t>(dim)].size()))
        try_inside(local);
    if (best_ == LocalFace()) return std::nullopt;
    return Nearest{distance_,
                   space.shape < Shape::polygon ? map_to_parent(best_, u_) : Location().xi};
  }

private:
  /// Patches go down to this level, on which an edge is cut into 16.
  static constexpr std::size_t last_level = 4;

  void offer(const LocalFace& local, const Point& u, const Point& offset) {
    const double distance = norm(offset - x_);
    if (!(distance <= distance_)) return;
    best_ = local;
    distance_ = distance;
    u_ = u;
    offset_ = offset;
  }

  void try_inside(const LocalFace& local) {
    const Element part = whole_.part(data_of(local));
    if (num_dims(local) == 0) return offer(local, {}, part[0]);
    if (part.size() == 2) return try_segment(local, part[0], part[1]);
    if (is_affine(part.space())) return try_triangle(local, part[0], part[1], part[2]);
    if (whole_.space().shape >= Shape::polygon) return try_polygon(local, part);
    try_patch(local, part, Patch(part));
  }

  void try_segment(const LocalFace& local, const Point& a, const Point& b) {
    const double t = nearest_on_segment(a - x_, b - x_);
    offer(local, {(2 * t) - 1}, a + (t * (b - a)));
  }

  void try_triangle(const LocalFace& local, const Point& a, const Point& b, const Point& c) {
    if (const auto u = foot_in_triangle(a - x_, b - x_, c - x_))
      offer(local, *u, a + ((*u)[0] * (b - a)) + ((*u)[1] * (c - a)));
  }

  void try_polygon(const LocalFace& local, const Element& polygon) {
    if (is_fan(polygon))
      return each_fan_triangle(polygon, [&](const Point& a, const Point& b, const Point& c) {
        try_segment(local, a, b);
        try_triangle(local, a, b, c);
      });
    const Point area = oriented_measure(polygon);
    const Point foot = x_ - ((dot(x_ - polygon.mean(), area) / dot(area, area)) * area);
    if (polygon_contains(polygon, foot, 1e-14 * polygon.radius())) offer(local, {}, foot);
  }

  void try_patch(const LocalFace& local, const Element& part, Patch patch) {
    if (patch.least_distance(x_) > distance_ * (1 - 1e-12)) return;
    if (patch.starts_level() && is_promising(part, patch)) {
      const Point u = descend(part, patch.centre(), x_);
      offer(local, u, part.offset(u));
    }
    if (patch.level() == last_level) return;
    try_patch(local, part, patch.split());
    try_patch(local, part, std::move(patch));
  }

  /// Whether to descend from a patch: from the whole, from one that is nearer than the best point
  /// so far, and from the smallest ones unless they lie round that point.
  [[nodiscard]] bool is_promising(const Element& part, const Patch& patch) const {
    if (patch.level() == 0) return true;
    const Point centre = part.offset(patch.centre());
    if (norm(centre - x_) < distance_) return true;
    const Box box = patch.box();
    return patch.level() == last_level &&
           (best_ == LocalFace() || norm(centre - offset_) > norm(box.high - box.low));
  }

  Element whole_;
  Point x_;
  // The best point so far: in which local face, where in that, and where in space.
  double distance_;
  LocalFace best_;
  Point u_{};
  Point offset_{};
};

} // namespace

std::optional<Nearest> nearest_point(const Face& face, const Point& x, double reach) {
  return Search(Element(face), x, reach).run();
}

} // namespace faceplex::detail
