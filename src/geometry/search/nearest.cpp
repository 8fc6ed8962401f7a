/// The nearest point of a face lies inside one of its vertices, edges or 2-faces. Straight ones
/// have formulas. On a curved one, Newton's method finds a local minimum, and patches rule out
/// others.
///
/// From far away, the distances of a face's points agree in most of their digits. So two points p
/// and q are compared by |p - x|^2 - |q - x|^2 = (p - q).(p + q - 2x), and no edge is ever taken as
/// the difference of two vectors from x.
#include <cassert>

import faceplex.std;
import faceplex.geometry;
import faceplex.reference.basis;
import faceplex.geometry.element;
import faceplex.geometry.maps;
import faceplex.geometry.nearest;
import faceplex.geometry.patch;
import faceplex.geometry.rescaled;
import faceplex.geometry.winding;

namespace faceplex::detail {
namespace {

constexpr double noise_per_length = 4 * std::numeric_limits<double>::epsilon();

/// The scalar product of a short vector, whose entries may be off by `noise`, and a long one.
/// Entries that are no more than noise count as 0, which makes it exact for a wall along the axes.
struct Product {
  double value = 0;
  /// How far the value may be off.
  double doubt = 0;

  Product(const Point& step, const Point& way, double noise) {
    for (std::size_t k = 0; k < 3; ++k) {
      const double entry = std::abs(step[k]) <= noise ? 0 : step[k];
      value += entry * way[k];
      doubt += entry == 0 ? 0 : 2 * noise * (std::abs(way[k]) + std::abs(entry));
    }
  }
};

/// How much the square of the distance from `x` is greater at `p` than at `q`.
Product rise(const Point& p, const Point& q, const Point& x, double noise) {
  return {p - q, (p - x) + (q - x), noise};
}

/// Where the foot of the perpendicular from `x` lies in the plane of the triangle between 0, `b`
/// and `c`, if inside that.
std::optional<Point> foot_in_triangle(const Point& b, const Point& c, const Point& x) {
  const Point normal = cross(b, c);
  const double square = dot(normal, normal);
  const Point u{dot(x, cross(c, normal)) / square, dot(x, cross(normal, b)) / square};
  if (u[0] >= 0 && u[1] >= 0 && u[0] + u[1] <= 1) return u;
  return std::nullopt;
}

/// The Jacobian, with exact zeros along an axis on which all nodes of the part agree.
Matrix tangents_of(const Element& part, const Point& u) {
  PerNode<Dual> functions;
  evaluate_basis(part.space(), u, functions);
  Matrix sum{{}, part.ambient_dims(), part.space().dim};
  const Point first = part[0];
  for (std::size_t i = 1; i < part.size(); ++i)
    for (std::size_t j = 0; j < 2; ++j)
      sum.columns[j] += functions[i].gradient[j] * (part[i] - first);
  return sum;
}

/// The step of Newton's method towards the foot of the perpendicular from `x`. Where the distance
/// is not convex, it is that of Gauss-Newton, which still leads downhill.
Point step_to_foot(const Element& part, const Point& u, const Point& residual, double noise) {
  assert(part.space().dim == 1 || part.space().dim == 2);
  constexpr double h = 1e-6;
  const Matrix jacobian = tangents_of(part, u);
  Matrix gram = transpose(jacobian) * jacobian;
  if (part.space().dim == 1) gram(1, 1) = 1;
  Matrix hessian = gram;
  for (std::size_t j = 0; std::cmp_less(j, part.space().dim); ++j) {
    Point moved = u;
    moved[j] += h;
    const Matrix next = tangents_of(part, moved);
    for (std::size_t i = 0; i < 2; ++i)
      hessian.columns[j][i] +=
          Product(next.columns[i] - jacobian.columns[i], residual, 4 * noise).value / h;
  }
  // The first row is eliminated, as a determinant could overflow.
  const auto rest_of = [](const Matrix& m) { return m(1, 1) - (m(1, 0) / m(0, 0) * m(0, 1)); };
  const Matrix& m = hessian(0, 0) > 0 && rest_of(hessian) > 0 ? hessian : gram;
  const Point slope = transpose(jacobian) * residual;
  const double second = ((m(1, 0) / m(0, 0) * slope[0]) - slope[1]) / rest_of(m);
  return {-(slope[0] + (m(0, 1) * second)) / m(0, 0), second};
}

/// A local minimum of the distance from `x`, or the last point inside `part` on the way down to
/// one.
Point descend(const Element& part, Point u, const Point& x, double noise) {
  Point at = part.offset(u);
  for (int iteration = 0; iteration < 30; ++iteration) {
    Point step = step_to_foot(part, u, at - x, noise);
    if (!is_finite(step)) break;
    Point next{};
    const auto leads_down = [&] {
      if (excess(part.space(), u + step) > 0) return false;
      next = part.offset(u + step);
      const Product change = rise(next, at, x, noise);
      return change.value <= change.doubt;
    };
    // Against the boundary it stops soon: what lies there belongs to an edge or a vertex.
    int halvings = 0;
    for (; halvings < 6 && !leads_down(); ++halvings) step /= 2;
    if (halvings == 6) break;
    u += step;
    at = next;
    if (norm(step) < 1e-10) break;
  }
  return u;
}

/// Goes through the local faces from the vertices up, and keeps the nearest point so far. Its
/// distance only falls, and rules out the patches that lie farther away.
class Search {
public:
  Search(const Element& whole, const Point& x, double reach)
      : whole_(whole), x_(x - whole.origin()), radius_(whole.radius()), distance_(reach) {}

  std::optional<Nearest> run() {
    const SpaceData& space = whole_.space();
    for (int dim = 0; dim <= std::min(space.dim, 2); ++dim)
      for (const LocalFace local :
           LocalFaces({&space, dim}, space.local_faces[static_cast<std::size_t>(dim)].size()))
        try_inside(local);
    if (best_ == LocalFace()) return std::nullopt;
    return Nearest{distance_,
                   space.shape < Shape::polygon ? map_to_parent(best_, u_) : Location().xi,
                   whole_.origin(), offset_, radius_};
  }

private:
  /// Patches go down to this level, on which an edge is cut into 16.
  static constexpr std::size_t last_level = 4;

  [[nodiscard]] double noise() const noexcept { return noise_per_length * radius_; }

  /// Whether a point is as near as the best so far or, before there is one, within reach.
  [[nodiscard]] bool is_as_near(const Point& offset) const {
    if (dot(offset - x_, offset - x_) > (1 + 1e-13) * distance_ * distance_) return false;
    return best_ == LocalFace() ? length_of(offset - x_) <= distance_
                                : rise(offset, offset_, x_, noise()).value <= 0;
  }

  /// Whether a patch lies farther away than the best point, or behind the plane through that which
  /// faces `x`.
  [[nodiscard]] bool is_ruled_out(const Patch& patch) const {
    const auto is_behind = [&](const Point& control) {
      const Product depth(control - offset_, offset_ - x_, noise() + patch.rounding());
      return depth.value >= -depth.doubt;
    };
    return (best_ != LocalFace() && std::ranges::all_of(patch.control_points(), is_behind)) ||
           patch.least_distance(x_) > distance_ * (1 + 1e-14);
  }

  void offer(const LocalFace& local, const Point& u, const Point& offset) {
    if (!is_as_near(offset)) return;
    best_ = local;
    distance_ = std::min(distance_, length_of(offset - x_));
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
    const double t = nearest_on_segment(a - x_, b - a);
    offer(local, {(2 * t) - 1}, a + (t * (b - a)));
  }

  void try_triangle(const LocalFace& local, const Point& a, const Point& b, const Point& c) {
    if (const auto u = foot_in_triangle(b - a, c - a, x_ - a))
      offer(local, *u, a + ((*u)[0] * (b - a)) + ((*u)[1] * (c - a)));
  }

  void try_polygon(const LocalFace& local, const Element& polygon) {
    if (is_fan(polygon))
      return each_fan_triangle(polygon, [&](const Point& a, const Point& b, const Point& c) {
        try_segment(local, a, b);
        try_triangle(local, a, b, c);
      });
    const Point area = oriented_measure(polygon);
    const Point up = area / norm(area);
    const Point foot = polygon.mean() + cross(up, cross(x_ - polygon.mean(), up));
    if (polygon_contains(polygon, foot, 1e-14 * polygon.radius())) offer(local, {}, foot);
  }

  void try_patch(const LocalFace& local, const Element& part, Patch patch) {
    if (is_ruled_out(patch)) return;
    if (patch.starts_level() && is_promising(part, patch)) {
      const Point u = descend(part, patch.centre(), x_, noise());
      offer(local, u, part.offset(u));
      if (is_ruled_out(patch)) return;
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
    if (is_as_near(centre)) return true;
    const Box box = patch.box();
    return patch.level() == last_level &&
           (best_ == LocalFace() || norm(centre - offset_) > norm(box.high - box.low));
  }

  Element whole_;
  Point x_;
  double radius_;
  // The best point so far: in which local face, where in that, and where in space.
  double distance_;
  LocalFace best_;
  Point u_{};
  Point offset_{};
};

} // namespace

std::optional<Nearest> nearest_point(const Face& face, const Point& x, double reach) {
  const Rescaled rescaled(face);
  const double scale = rescaled.scale();
  const std::optional<Nearest> found =
      Search(Element(rescaled.face()), scale * x, scale * reach).run();
  if (!found || scale == 1) return found;
  return Nearest{found->distance / scale, found->xi, found->origin / scale, found->offset / scale,
                 found->radius / scale};
}

int compare_nearness(const Nearest& a, const Nearest& b, const Point& x) {
  const Point shift = a.origin - b.origin;
  const Product change = rise(shift + a.offset, b.offset, x - b.origin,
                              noise_per_length * (a.radius + b.radius + length_of(shift)));
  return (change.value > change.doubt ? 1 : 0) - (change.value < -change.doubt ? 1 : 0);
}

} // namespace faceplex::detail
