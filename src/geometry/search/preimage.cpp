#include <cassert>

import faceplex.std;
import faceplex.geometry;
import faceplex.base.lazy;
import faceplex.reference.basis;
import faceplex.reference.per_space;
import faceplex.geometry.element;
import faceplex.geometry.inner_preimage;
import faceplex.geometry.maps;
import faceplex.geometry.reference_sides;
import faceplex.geometry.rescaled;
import faceplex.geometry.winding;
import faceplex.geometry.patch;

namespace faceplex::detail {
namespace {

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
constexpr Preimage failure{.xi = {unknown, unknown, unknown}, .distance = unknown};

bool has_finite_length(const Point& x) { return std::isfinite(dot(x, x)); }

/// The step that makes |jacobian * step - residual|^2 + |damping * step|^2 least, as in the method
/// of Levenberg and Marquardt. The columns are made orthogonal one by one, since the normal
/// equations would lose a thin direction altogether.
Point damped_step(const Matrix& jacobian, const Point& residual, double damping) {
  assert(damping > 0);
  // Each column goes on below with the damping, and the residual is a fourth column.
  std::array<Point, 4> upper{jacobian.columns[0], jacobian.columns[1], jacobian.columns[2],
                             residual};
  std::array<Point, 4> lower{Point{damping, 0, 0}, Point{0, damping, 0}, Point{0, 0, damping},
                             Point{}};
  for (std::size_t j = 0; j < 3; ++j) {
    const double square = dot(upper[j], upper[j]) + dot(lower[j], lower[j]);
    for (std::size_t k = j + 1; k < 4; ++k) {
      const double share = (dot(upper[j], upper[k]) + dot(lower[j], lower[k])) / square;
      upper[k] -= share * upper[j];
      lower[k] -= share * lower[j];
    }
  }
  return lower[3] / -damping;
}

/// A point of the reference cell near `to`, on the way from `from`, which is in it. The way to a
/// pyramid's apex is never gone in one step, as the map there depends on the direction.
Point kept_inside(const SpaceData& space, const Point& from, Point to) {
  const bool pyramid = space.shape == Shape::pyramid;
  const int num_barycentric = space.shape == Shape::tetrahedron                               ? 3
                              : space.shape == Shape::triangle || space.shape == Shape::wedge ? 2
                                                                                              : 0;
  if (pyramid) to[2] = std::clamp(to[2], 0.0, 1 - ((1 - from[2]) / 16));
  double sum = 0;
  for (std::size_t k = 0; k < 3; ++k) {
    const double width = pyramid && k < 2 ? 1 - to[2] : 1;
    const bool is_barycentric = std::cmp_less(k, num_barycentric);
    to[k] = std::clamp(to[k], is_barycentric ? 0 : -width, width);
    sum += is_barycentric ? to[k] : 0;
  }
  for (std::size_t k = 0; std::cmp_less(k, num_barycentric); ++k) to[k] /= std::max(sum, 1.0);
  return to;
}

/// Outside a pyramid, its shape functions grow without bound towards the height of the apex. This
/// keeps a point that is outside by rounding where they are small.
Point clear_of_poles(const SpaceData& space, const Point& xi) {
  if (space.shape != Shape::pyramid) return xi;
  const double width = 2 * std::abs(1 - xi[2]);
  return {std::clamp(xi[0], -width, width), std::clamp(xi[1], -width, width), xi[2]};
}

/// How far an element is from the straight one that has its Jacobian at the centre. Jacobians are
/// compared by what they do to vectors in space, so it does not matter how thin the element is.
class Bending {
public:
  explicit Bending(const Element& element)
      : element_(element), middle_(element.jacobian(centroid(ReferenceSpace(element.space())))) {
    // A pyramid's Jacobian has poles just outside it.
    if (element.space().shape == Shape::pyramid || is_singular(middle_)) return;
    back_ = inverse(middle_);
    most_ = 0;
    const Samples& samples = map_samples(element.space()).samples;
    for (std::size_t q = 0; q < samples.size() && most_ < limit; ++q)
      most_ = std::max(most_, strain(samples.jacobian(element, q)));
  }

  /// Whether the preimage `xi` leaves no room for another in the element. Between two, the Jacobian
  /// would have to differ from that at the centre by as much as that itself.
  [[nodiscard]] bool allows_only(const Point& xi) const { return most_to(xi) < limit; }

  /// Whether the point at `residual` from the image of `xi` is more than `tolerance` and `rounding`
  /// outside. With a strain of at most k, the way d to it in the straight element has |d -
  /// residual| <= k |d|. That is a ball, which may lie wholly beyond one side.
  [[nodiscard]] bool rules_out(const Point& xi, const Point& residual, double tolerance,
                               double rounding) const {
    const double k = most_to(xi);
    if (!(k < limit)) return false;
    const Point centre = residual / (1 - (k * k));
    const double radius = (std::max(k, 0.1) * norm(centre)) + rounding;
    return std::ranges::any_of(sides_of(element_.space()), [&](const ReferenceSide& side) {
      const Point out = transpose(back_) * side.normal;
      return side.beyond(xi) + dot(out, centre) - (radius * norm(out)) > 2 * tolerance;
    });
  }

private:
  /// The strain is only sampled, at points that fix the Jacobian, so this stays well below 1.
  static constexpr double limit = 0.7;

  [[nodiscard]] double strain(Matrix jacobian) const {
    for (std::size_t j = 0; j < 3; ++j) jacobian.columns[j] -= middle_.columns[j];
    const auto [a, b, c] = (jacobian * back_).columns;
    return std::sqrt(dot(a, a) + dot(b, b) + dot(c, c));
  }

  [[nodiscard]] double most_to(const Point& xi) const {
    return most_ < limit ? std::max(strain(element_.jacobian(xi)), most_) : most_;
  }

  Element element_;
  Matrix middle_;
  Matrix back_;
  double most_ = limit;
};

/// Whether a preimage outside the element is of any use.
enum class Outside : bool { unwanted, wanted };

/// Finds reference points that an element maps to one target.
class Newton {
public:
  Newton(const Element& element, const Point& x, double tolerance)
      : element_(element), target_(x - element.origin()), tolerance_(tolerance),
        radius_(element.radius()), noise_(2e-15 * (radius_ + norm(target_))) {}

  /// Newton's method, or on a shell or beam that of Gauss and Newton. Steps are cut short so that
  /// the residual never grows by more than rounding, and it ends when they no longer move the
  /// image.
  [[nodiscard]] Preimage from(const Point& xi) const {
    return iterate(xi, Outside::wanted).value_or(failure);
  }

  /// The same, but nothing once it is sure that there is only an unwanted preimage.
  [[nodiscard]] std::optional<Preimage> iterate(Point xi, Outside outside) const {
    assert(element_.space().shape < Shape::polygon && tolerance_ >= 0);
    Point residual = target_ - element_.offset(xi);
    for (int iteration = 0; iteration < max_iterations; ++iteration) {
      const Matrix jacobian = element_.jacobian(xi);
      if (norm(residual) <= noise_at(xi)) return success(xi, jacobian);
      if (is_singular(jacobian)) break;
      const Point step = inverse(jacobian) * residual;
      const double correction = norm(jacobian * step);
      if (correction <= noise_at(xi) || (norm(step) <= 1e-11 && correction <= 1e5 * noise_))
        return success(xi + step, jacobian);
      if (norm(step) > 2 && !is_affine(element_.space())) {
        if (approach(xi, residual, jacobian)) continue;
        if (std::exchange(outside, Outside::wanted) == Outside::unwanted &&
            Bending(element_).rules_out(xi, residual, tolerance_,
                                        8 * (element_.rounding() + noise_)))
          return std::nullopt;
      }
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

  /// A preimage inside the element, if there is one, after the `first` from the centre was not.
  /// Parts
  /// of the element that are too far from the target are ruled out, and the iteration starts from
  /// ever smaller ones among the others.
  [[nodiscard]] std::optional<Preimage> inside(const Preimage& first) const {
    Patch whole(element_);
    if (is_too_far(whole) || (first.converged && Bending(element_).allows_only(first.xi)))
      return std::nullopt;
    if (const auto found = confirmed(first, whole.centre())) return found;
    int budget = max_patches;
    return search_halves(std::move(whole), budget);
  }

private:
  static constexpr std::size_t max_levels = 12;
  /// Only an element that is degenerate or folded keeps so many near one point.
  static constexpr int max_patches = 1000;

  /// The rounding of an image. Outside the cell the shape functions are large, and cancel.
  [[nodiscard]] double noise_at(const Point& xi) const {
    const SpaceData& space = element_.space();
    const double beyond = is_affine(space) ? 0 : excess(space, xi);
    if (!(beyond > 0.01)) return noise_;
    return noise_ * std::min(std::pow(1 + (4 * beyond), polynomial_degree(space)), 1e5);
  }

  [[nodiscard]] bool is_too_far(const Patch& patch) const {
    return patch.least_distance(target_) >
           8 * ((tolerance_ * radius_) + element_.rounding() + noise_);
  }

  [[nodiscard]] std::optional<Preimage> search(Patch patch, int& budget) const {
    if (--budget < 0 || is_too_far(patch)) return std::nullopt;
    if (patch.starts_level())
      if (const auto found = confirmed(from(patch.centre()), patch.centre())) return found;
    if (patch.level() == max_levels) return std::nullopt;
    return search_halves(std::move(patch), budget);
  }

  [[nodiscard]] std::optional<Preimage> search_halves(Patch patch, int& budget) const {
    if (const auto found = search(patch.split_longest(), budget)) return found;
    return search(std::move(patch), budget);
  }

  /// What was `found` from `start`, if that is inside. Where the map is singular or not smooth, as
  /// at a pyramid's apex, the iteration fails or ends just outside. It is then repeated within the
  /// cell.
  [[nodiscard]] std::optional<Preimage> confirmed(const Preimage& found, const Point& start) const {
    if (found.inside) return found;
    if (found.converged && excess(element_.space(), found.xi) > 1e-3) return std::nullopt;
    return confined_from(start);
  }

  /// Damped steps that never leave the reference cell, for as long as they bring the image nearer.
  [[nodiscard]] std::optional<Preimage> confined_from(Point xi) const {
    Point residual = target_ - element_.offset(xi);
    Matrix jacobian = element_.jacobian(xi);
    for (int iteration = 0; iteration < 2 * max_iterations && norm(residual) > noise_;
         ++iteration) {
      Point step = damped_step(jacobian, residual, norm(residual) / 2);
      int halvings = 0;
      for (; halvings < 4; ++halvings, step /= 2)
        if (move_if_nearer(xi, residual, kept_inside(element_.space(), xi, xi + step),
                           0.95 * norm(residual)))
          break;
      if (halvings == 4) break;
      jacobian = element_.jacobian(xi);
    }
    double thickness = 0;
    if (!is_singular(jacobian)) {
      const auto [a, b, c] = inverse(jacobian).columns;
      thickness = 1 / (norm(a) + norm(b) + norm(c));
    }
    if (!(norm(residual) <= (tolerance_ * thickness) + (2 * (element_.rounding() + noise_))))
      return std::nullopt;
    return Preimage{.converged = true, .inside = true, .xi = xi, .distance = norm(residual)};
  }

  static constexpr int max_iterations = 50;
  static constexpr int max_halvings = 12;

  /// Moves to `next` if its image is within `bound` of the target.
  bool move_if_nearer(Point& xi, Point& residual, const Point& next, double bound) const {
    const Point left = target_ - element_.offset(next);
    if (!(norm(left) <= bound)) return false;
    xi = next;
    residual = left;
    return true;
  }

  /// Takes as much of the step as brings the image nearer.
  bool advance(Point& xi, Point& residual, Point step) const {
    for (int halvings = 0; halvings <= max_halvings; ++halvings, step /= 2)
      if (move_if_nearer(xi, residual, xi + step, norm(residual) + noise_)) return true;
    return false;
  }

  /// In a thin, curved element, Newton's step would go across it many times over to make up for the
  /// curve. A damped step goes along it first. It is taken if it does much good.
  bool approach(Point& xi, Point& residual, const Matrix& jacobian) const {
    const double length = norm(residual);
    return move_if_nearer(xi, residual, xi + damped_step(jacobian, residual, length / 2),
                          0.8 * length);
  }

  /// Whether `xi` is in the reference cell, or its image within `rounding` of each side that it is
  /// beyond. That weighs most across a thin cell far from the origin.
  [[nodiscard]] bool is_in_cell(const Point& xi, const Matrix& jacobian, double rounding) const {
    if (excess(element_.space(), xi) <= tolerance_) return true;
    if (is_singular(jacobian)) return false;
    const Matrix pull_back = transpose(inverse(jacobian));
    return std::ranges::all_of(sides_of(element_.space()), [&](const ReferenceSide& side) {
      return side.beyond(xi) <= tolerance_ + (rounding * norm(pull_back * side.normal));
    });
  }

  [[nodiscard]] Preimage success(const Point& xi, const Matrix& jacobian) const {
    const double distance = norm(target_ - element_.offset(xi));
    const double rounding = element_.rounding() + noise_;
    const bool is_inside =
        distance <= (tolerance_ * radius_) + rounding && is_in_cell(xi, jacobian, 2 * rounding);
    return {.converged = true,
            .inside = is_inside,
            .xi = is_inside ? clear_of_poles(element_.space(), xi) : xi,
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

Preimage preimage_in(const Face& face, const Point& x, double tolerance, Outside outside) {
  if (!has_finite_length(x)) return failure;
  const Element element(face);
  const SpaceData& space = element.space();
  const Newton newton(element, x, tolerance);
  const std::optional<Preimage> first = newton.iterate(centroid(reference_space(face)), outside);
  if (!first) return failure;
  Preimage best = *first;
  if (best.inside || is_affine(space)) return best;

  // From the centre of a strongly curved cell, the iteration can miss a point inside it.
  if (const auto found = newton.inside(best)) return *found;
  if (best.converged) return best;
  const auto starts = quadrature(space.shape, (2 * polynomial_degree(space)) + 2).points;
  const Samples& samples = once_for_space(space.index, [&] { return Samples(space, starts); });
  for (const auto& [distance, q] : newton.nearest(samples))
    if (!best.converged) best = newton.from(starts[q]);
  return best;
}

bool holds(const Face& face, const Point& x, double tolerance) {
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
  return preimage_in(face, x, tolerance, Outside::unwanted).inside;
}

} // namespace

std::optional<Point> inner_preimage(const Face& face, const Point& x) {
  const Rescaled rescaled(face);
  const Preimage found = preimage_in(rescaled.face(), rescaled.scale() * x,
                                     default_inclusion_tolerance, Outside::unwanted);
  return found.inside ? std::optional(found.xi) : std::nullopt;
}

Preimage first_preimage(const Face& face, const Point& x) {
  const Element element(face);
  return Newton(element, x, default_inclusion_tolerance).from(centroid(reference_space(face)));
}

} // namespace faceplex::detail

namespace faceplex {

Preimage map_to_reference(const Face& face, const Point& x, double tolerance) {
  detail::check_has_map(data_of(reference_space(face)));
  detail::check_tolerance(tolerance);
  const detail::Rescaled rescaled(face);
  Preimage found =
      preimage_in(rescaled.face(), rescaled.scale() * x, tolerance, detail::Outside::wanted);
  found.distance /= rescaled.scale();
  return found;
}

bool contains(const Face& face, const Point& x, double tolerance) {
  detail::check_tolerance(tolerance);
  const detail::Rescaled rescaled(face);
  return detail::holds(rescaled.face(), rescaled.scale() * x, tolerance);
}

bool contains(const ReferenceSpace& space, const Point& xi, double tolerance) {
  detail::check_has_map(data_of(space));
  detail::check_tolerance(tolerance);
  return detail::has_finite_length(xi) && detail::excess(data_of(space), xi) <= tolerance;
}

} // namespace faceplex
