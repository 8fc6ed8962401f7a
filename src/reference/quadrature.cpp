/// Products of Gauss-Jacobi rules on a collapsed cube, and smaller rules for simplices.
#include <cassert>

import faceplex.std;
import faceplex.reference;
import faceplex.base.lazy;
import faceplex.base.message;
import faceplex.reference.shapes;

namespace faceplex::detail {
namespace {

struct Rule {
  std::vector<Point> points;
  std::vector<double> weights;

  void add(const Point& point, double weight) {
    points.push_back(point);
    weights.push_back(weight);
  }
};

/// The value and the derivative at `x` of the Jacobi polynomial P_n^(a, 0), for `n > 0`.
std::pair<double, double> jacobi(int n, double a, double x) {
  assert(n > 0 && std::abs(x) < 1);
  double previous = 1;
  double value = (a + ((a + 2) * x)) / 2;
  for (int k = 2; k <= n; ++k) {
    const double c = (2 * k) + a;
    const double next = (((c - 1) * ((c * (c - 2) * x) + (a * a)) * value) -
                         (2 * (k + a - 1) * (k - 1) * c * previous)) /
                        (2 * k * (k + a) * (c - 2));
    previous = std::exchange(value, next);
  }
  const double c = (2 * n) + a;
  return {value, n * (((a - (c * x)) * value) + (2 * (n + a) * previous)) / (c * (1 - (x * x)))};
}

struct Abscissa {
  double position;
  double weight;
};

/// The `n`-point Gauss rule on [0, 1] for the weight function (1 - s)^power.
std::vector<Abscissa> gauss_jacobi(int n, int power) {
  std::vector<Abscissa> rule;
  for (int k = n; k > 0; --k) {
    // The asymptotic position of root k is close enough for Newton's method.
    double x = std::cos(std::numbers::pi * (k - 0.25 + (power / 2.0)) / (n + ((power + 1) / 2.0)));
    for (int iteration = 0; iteration < 8; ++iteration) {
      const auto [value, slope] = jacobi(n, power, x);
      x -= value / slope;
    }
    const double slope = jacobi(n, power, x).second;
    assert((rule.empty() || rule.back().position < (1 + x) / 2) && "no root is found twice");
    rule.push_back({(1 + x) / 2, 1 / ((1 - (x * x)) * slope * slope)});
  }
  return rule;
}

/// The determinant of `from_unit_cube` at `s` is `scale` times the product of (1 - s[j])^powers[j].
struct Collapse {
  double scale;
  std::array<int, 3> powers;
};

Collapse collapse_of(Shape shape) {
  switch (shape) {
  case Shape::triangle: return {1, {0, 1, 0}};
  case Shape::tetrahedron: return {1, {0, 1, 2}};
  case Shape::wedge: return {2, {0, 1, 0}};
  case Shape::pyramid: return {4, {0, 0, 2}};
  default: return {std::exp2(num_dims(shape)), {}};
  }
}

/// `from_unit_cube` takes a polynomial of some degree to one of that degree along each axis. Its
/// determinant is the weight function of each axis's rule, so degree / 2 + 1 points an axis are
/// exact, and all lie inside the cell with positive weights.
Rule product_rule(Shape shape, int degree) {
  const Collapse collapse = collapse_of(shape);
  const auto along = [&](std::size_t axis) {
    return std::cmp_less(axis, num_dims(shape))
               ? gauss_jacobi((degree / 2) + 1, collapse.powers[axis])
               : std::vector<Abscissa>{{0, 1}};
  };
  const std::array axes{along(0), along(1), along(2)};
  Rule rule;
  for (const Abscissa& z : axes[2])
    for (const Abscissa& y : axes[1])
      for (const Abscissa& x : axes[0])
        rule.add(from_unit_cube(shape, {x.position, y.position, z.position}),
                 collapse.scale * x.weight * y.weight * z.weight);
  return rule;
}

/// Adds the points of a simplex whose barycentric coordinates are all `a` but one.
void add_orbit(Rule& rule, int dim, double a, double weight) {
  assert((dim == 2 || dim == 3) && 0 < a && dim * a < 1);
  const Point first{a, a, dim == 3 ? a : 0};
  rule.add(first, weight);
  for (std::size_t axis = 0; std::cmp_less(axis, dim); ++axis) {
    rule.add(first, weight);
    rule.points.back()[axis] = 1 - (dim * a);
  }
}

Rule make_rule(Shape shape, int degree) {
  Rule rule;
  if (shape == Shape::triangle && degree == 2) {
    add_orbit(rule, 2, 1.0 / 6, 1.0 / 6);
  } else if (shape == Shape::triangle && (degree == 4 || degree == 5)) {
    // Radon's seven points.
    rule.add({1.0 / 3, 1.0 / 3, 0}, 9.0 / 80);
    for (const double root : {-std::sqrt(15.0), std::sqrt(15.0)})
      add_orbit(rule, 2, (6 + root) / 21, (155 + root) / 2400);
  } else if (shape == Shape::tetrahedron && degree == 2) {
    add_orbit(rule, 3, (5 - std::sqrt(5.0)) / 20, 1.0 / 24);
  } else {
    rule = product_rule(shape, degree);
  }
  assert(std::ranges::min(rule.weights) > 0);
  return rule;
}

} // namespace

Point from_unit_cube(Shape shape, const Point& point) noexcept {
  const auto [a, b, c] = point;
  const Point box = (2 * point) - Point{1, 1, 1};
  switch (shape) {
  case Shape::segment: return {box[0], 0, 0};
  case Shape::triangle: return {a * (1 - b), b, 0};
  case Shape::quadrilateral: return {box[0], box[1], 0};
  case Shape::tetrahedron: return {a * (1 - b) * (1 - c), b * (1 - c), c};
  case Shape::hexahedron: return box;
  case Shape::wedge: return {a * (1 - b), b, box[2]};
  case Shape::pyramid: return {box[0] * (1 - c), box[1] * (1 - c), c};
  default: return {};
  }
}

} // namespace faceplex::detail

namespace faceplex {

Quadrature quadrature(Shape shape, int degree) {
  using namespace detail;
  if (shape >= Shape::polygon)
    throw ArgumentError(message("a ", name(shape), " has no reference map, and so no quadrature"));
  if (degree < 0 || degree > max_quadrature_degree)
    throw ArgumentError(message("degree ", degree, " is out of range: rules have degree 0 to ",
                                max_quadrature_degree));
  using Rules = std::array<Lazy<Rule>, max_quadrature_degree + 1>;
  static const auto* const rules = new std::array<Rules, num_standard_shapes>();
  const Rule& rule =
      (*rules)[static_cast<std::size_t>(shape)][static_cast<std::size_t>(degree)].get(
          [&] { return make_rule(shape, degree); });
  return {rule.points, rule.weights};
}

} // namespace faceplex
