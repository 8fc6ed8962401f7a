#include <cassert>

import faceplex.std;
import faceplex.geometry;
import faceplex.base.lazy;
import faceplex.base.parallel;
import faceplex.reference.basis;
import faceplex.reference.per_space;
import faceplex.geometry.element;
import faceplex.geometry.maps;

namespace faceplex::detail {
namespace {

struct SampledRule {
  Row<const double> weights;
  Samples samples;
};

const SampledRule& sampled_rule(const SpaceData& space, int degree) {
  assert(0 <= degree && degree <= max_quadrature_degree);
  using Rules = std::array<Lazy<SampledRule>, max_quadrature_degree + 1>;
  const Rules& rules = once_for_space(space.index, [] { return Rules(); });
  return rules[static_cast<std::size_t>(degree)].get([&] {
    const Quadrature rule = quadrature(space.shape, degree);
    return SampledRule{rule.weights, Samples(space, rule.points)};
  });
}

/// The integrals of 1 and, if asked for, of the offset. Both may have the wrong sign.
struct Moments {
  double mass = 0;
  Point first{};

  void add(double weight, const Point& offset) {
    mass += weight;
    first += weight * offset;
  }
};

enum class Wanted : bool { mass, both };

/// Sums the signed tetrahedra between the first node and the triangles of the sides. The sides all
/// wind one way, so what lies outside the solid cancels, and it need not be convex.
Moments polyhedron_moments(const Element& solid) {
  assert(solid.space().shape == Shape::polyhedron);
  Moments sum;
  for (const LocalFaceData& side : solid.space().local_faces[2])
    each_fan_triangle(solid.part(side), [&](const Point& a, const Point& b, const Point& c) {
      sum.add(dot(a, cross(b, c)) / 6, (a + b + c) / 4);
    });
  return sum;
}

/// Sums the triangles round the mean, each signed by its share of the whole vector area.
Moments polygon_moments(const Element& polygon) {
  const Point area = oriented_measure(polygon);
  const double length = norm(area);
  Moments sum;
  if (length > 0)
    each_fan_triangle(polygon, [&](const Point& a, const Point& b, const Point& c) {
      sum.add(dot(cross(b - a, c - a), area) / (2 * length), (a + b + c) / 3);
    });
  return sum;
}

Moments integrate(const Element& element, int degree, Wanted wanted) {
  const auto& [weights, samples] = sampled_rule(element.space(), degree);
  Moments sum;
  for (std::size_t q = 0; q < weights.size(); ++q)
    sum.add(weights[q] * determinant(samples.jacobian(element, q)),
            wanted == Wanted::both ? samples.offset(element, q) : Point{});
  return sum;
}

/// Straight simplices and polytopes have formulas. In any other cell that fills its space the
/// integrands are polynomials, for which one rule is exact.
Moments moments(const Element& element, Wanted wanted) {
  const SpaceData& space = element.space();
  if (is_affine(space)) {
    const double mass = norm(oriented_measure(element));
    return {mass, wanted == Wanted::both ? mass * element.mean() : Point{}};
  }
  if (space.shape == Shape::polyhedron) return polyhedron_moments(element);
  if (is_plain_polygon(element)) return polygon_moments(element);

  int degree = determinant_degree(space) + (wanted == Wanted::both ? polynomial_degree(space) : 0);
  Moments result = integrate(element, degree, wanted);
  // The metric determinant is no polynomial: take finer rules until two agree.
  while (space.dim < element.ambient_dims() && degree < max_quadrature_degree) {
    degree = std::min((2 * degree) + 3, max_quadrature_degree);
    const double coarse = result.mass;
    result = integrate(element, degree, wanted);
    if (std::abs(result.mass - coarse) <= 1e-10 * result.mass) break;
  }
  return result;
}

} // namespace

bool is_plain_polygon(const Element& element) {
  const SpaceData& space = element.space();
  if (space.shape != Shape::quadrilateral || space.order > 1) return space.shape == Shape::polygon;
  const Point area = oriented_measure(element);
  const Point diagonal = element[2] - element[0];
  const double warp = dot(element[1] - element[0], area);
  if (warp * warp <= 1e-26 * dot(area, area) * dot(diagonal, diagonal)) return true;
  for (std::size_t i = 0; i < 4; ++i) {
    const Point corner = element[i];
    const Point turn = cross(element[(i + 1) % 4] - corner, element[(i + 3) % 4] - corner);
    if (dot(turn, area) < 0) return true;
  }
  return false;
}

Point oriented_measure(const Element& element) {
  const SpaceData& space = element.space();
  if (space.shape == Shape::polyhedron) return {0, 0, polyhedron_moments(element).mass};
  if (is_affine(space)) {
    constexpr std::array reference_measures{1.0, 2.0, 1.0 / 2, 1.0 / 6};
    return reference_measures[element.size() - 1] * exterior_product(element.jacobian({}));
  }
  Point sum{};
  if (space.dim == 2 && space.num_nodes == space.num_vertices) {
    const Point first = element[0];
    for (std::size_t i = 2; i < element.size(); ++i)
      sum += 0.5 * cross(element[i - 1] - first, element[i] - first);
    return sum;
  }
  const auto& [weights, samples] = sampled_rule(space, determinant_degree(space));
  for (std::size_t q = 0; q < weights.size(); ++q)
    sum += weights[q] * exterior_product(samples.jacobian(element, q));
  return sum;
}

} // namespace faceplex::detail

namespace faceplex {

double measure(const Face& face) {
  return std::abs(moments(detail::Element(face), detail::Wanted::mass).mass);
}

double measure(const Mesh& mesh) {
  const Faces cells = each_face(mesh, num_dims(mesh));
  // The parts depend on the number of cells only, and so does the rounding of the sum.
  std::vector<double> sums((cells.size() + 1023) / 1024);
  detail::parallel_tasks(sums.size(), [&](std::size_t part) {
    const auto [first, last] = detail::part_of(cells.size(), sums.size(), part);
    double sum = 0;
    for (std::size_t cell = first; cell < last; ++cell) sum += measure(cells[cell]);
    sums[part] = sum;
  });
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

Point centroid(const Face& face) {
  const detail::Element element(face);
  const auto [mass, first] = moments(element, detail::Wanted::both);
  return element.origin() + (mass != 0 ? first / mass : element.mean());
}

Point centroid(const ReferenceSpace& space) { return quadrature(shape(space), 1).points[0]; }

} // namespace faceplex
