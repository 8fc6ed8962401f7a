#include <cassert>

import faceplex.std;
import faceplex.geometry;
import faceplex.base.lazy;
import faceplex.reference.basis;
import faceplex.reference.per_space;
import faceplex.geometry.element;
import faceplex.geometry.maps;
import faceplex.geometry.winding;
import faceplex.geometry.patch;

namespace faceplex::detail {
namespace {

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
constexpr Preimage failure{.xi = {unknown, unknown, unknown}, .distance = unknown};

bool has_finite_length(const Point& x) { return std::isfinite(dot(x, x)); }

/// Finds reference points that an element maps to one target.
class Newton {
public:
  Newton(const Element& element, const Point& x, double tolerance)
      : element_(element), target_(x - element.origin()), tolerance_(tolerance),
        radius_(element.radius()), noise_(2e-15 * (radius_ + norm(target_))) {}

  /// Newton's method, or on a shell or beam that of Gauss and Newton. Steps are cut short so that
  /// the residual never grows by more than rounding, and it ends when they no longer move the
  /// image.
  [[nodiscard]] Preimage from(Point xi) const {
    assert(element_.space().shape < Shape::polygon && tolerance_ >= 0);
    Point residual = target_ - element_.offset(xi);
    for (int iteration = 0; iteration < max_iterations; ++iteration) {
      const Matrix jacobian = element_.jacobian(xi);
      if (norm(residual) <= noise_) return success(xi, jacobian);
      if (is_singular(jacobian)) break;
      const Point step = inverse(jacobian) * residual;
      const double correction = norm(jacobian * step);
      if (correction <= noise_ || (norm(step) <= 1e-11 && correction <= 1e5 * noise_))
        return success(xi + step, jacobian);
      if (!advance(xi, residual, step)) break;
    }
    return failure;
  }

  /// The few of `samples` whose images lie nearest to the target, as distance and position.
  [[nodiscard]] std::array<std::pair<double, std::size_t>, 3>
  nearest(const Samples& samples) const {
    std::array<std::pair<double, std::size_t>, 3> best;
    best.fill({std::numeric_limits<double>::infinity(), 0});
    for (std::size_t q = 0; q < samples.size(); ++q) {
      std::pair entry(norm(samples.offset(element_, q) - target_), q);
      for (auto& place : best)
        if (entry < place) std::swap(entry, place);
    }
    return best;
  }

  /// A preimage inside the element, if there is one. Parts of the element that are too far from the
  /// target are ruled out, and the iteration starts from ever smaller ones among the others.
  [[nodiscard]] std::optional<Preimage> inside() const {
    int budget = max_patches;
    return search(Patch(element_), budget);
  }

private:
  static constexpr std::size_t max_levels = 12;
  /// Only an element that is degenerate or folded keeps so many near one point.
  static constexpr int max_patches = 1000;

  [[nodiscard]] std::optional<Preimage> search(Patch patch, int& budget) const {
    const double margin = 8 * ((tolerance_ * radius_) + element_.rounding() + noise_);
    if (--budget < 0 || patch.least_distance(target_) > margin) return std::nullopt;
    if (patch.level() > 0 && patch.starts_level())
      if (const Preimage found = from(patch.centre()); found.inside) return found;
    if (patch.level() == max_levels) return std::nullopt;
    if (const auto found = search(patch.split(), budget)) return found;
    return search(std::move(patch), budget);
  }

  static constexpr int max_iterations = 50;
  static constexpr int max_halvings = 12;

  /// Takes as much of the step as brings the image nearer.
  bool advance(Point& xi, Point& residual, Point step) const {
    for (int halvings = 0; halvings <= max_halvings; ++halvings, step = step / 2) {
      const Point next = target_ - element_.offset(xi + step);
      if (norm(next) <= norm(residual) + noise_) {
        xi += step;
        residual = next;
        return true;
      }
    }
    return false;
  }

  [[nodiscard]] Preimage success(const Point& xi, const Matrix& jacobian) const {
    const double distance = norm(target_ - element_.offset(xi));
    // Rounding of the point itself weighs most across a thin cell far from the origin.
    const double rounding = element_.rounding() + noise_;
    double slack = 0;
    if (!is_singular(jacobian))
      for (const Point& column : inverse(jacobian).columns) slack += rounding * norm(column);
    return {.converged = true,
            .inside = excess(element_.space(), xi) <= tolerance_ + slack &&
                      distance <= (tolerance_ * radius_) + rounding,
            .xi = xi,
            .distance = distance};
  }

  Element element_;
  Point target_;
  double tolerance_;
  double radius_;
  double noise_;
};

/// Whether `offset` lies outside the box round the nodes, which holds a face of order 1.
bool is_outside_box(const Element& element, const Point& offset, double margin) {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    double low = 0;
    double high = 0;
    for (std::size_t i = 1; i < element.size(); ++i) {
      low = std::min(low, element[i][axis]);
      high = std::max(high, element[i][axis]);
    }
    if (offset[axis] < low - margin || offset[axis] > high + margin) return true;
  }
  return false;
}

} // namespace

Preimage first_preimage(const Face& face, const Point& x) {
  const Element element(face);
  return Newton(element, x, default_inclusion_tolerance).from(centroid(reference_space(face)));
}

} // namespace faceplex::detail

namespace faceplex {

Preimage map_to_reference(const Face& face, const Point& x, double tolerance) {
  using namespace detail;
  const Element element(face);
  const SpaceData& space = element.space();
  check_has_map(space);
  check_tolerance(tolerance);
  if (!has_finite_length(x)) return failure;
  const Newton newton(element, x, tolerance);
  Preimage best = newton.from(centroid(reference_space(face)));
  if (best.inside || is_affine(space)) return best;

  // From the centre of a strongly curved cell, the iteration can miss a point inside it.
  if (const auto found = newton.inside()) return *found;
  if (best.converged) return best;
  const auto starts = quadrature(space.shape, (2 * polynomial_degree(space)) + 2).points;
  const Samples& samples = once_for_space(space.index, [&] { return Samples(space, starts); });
  for (const auto& [distance, q] : newton.nearest(samples))
    if (!best.converged) best = newton.from(starts[q]);
  return best;
}

bool contains(const Face& face, const Point& x, double tolerance) {
  using namespace detail;
  check_tolerance(tolerance);
  if (!has_finite_length(x)) return false;
  const Element element(face);
  const SpaceData& space = element.space();
  if (space.num_nodes == space.num_vertices) {
    const Point offset = x - element.origin();
    const double margin = ((tolerance + 2e-15) * element.radius()) + element.rounding();
    if (is_outside_box(element, offset, 8 * margin)) return false;
    if (space.shape == Shape::polyhedron) return polyhedron_contains(element, offset, margin);
    if (is_plain_polygon(element)) return polygon_contains(element, offset, margin);
  }
  return map_to_reference(face, x, tolerance).inside;
}

bool contains(const ReferenceSpace& space, const Point& xi, double tolerance) {
  detail::check_has_map(data_of(space));
  detail::check_tolerance(tolerance);
  return detail::has_finite_length(xi) && detail::excess(data_of(space), xi) <= tolerance;
}

} // namespace faceplex
