/// A frame is only a guess, fitted to samples of one element. A box is a true bound: on the unit
/// cube, an element's coordinates in a frame are polynomials, which their Bernstein coefficients
/// enclose.
#include <cassert>

import faceplex.std;
import faceplex.geometry;
import faceplex.base.box_frame;
import faceplex.base.lazy;
import faceplex.reference.basis;
import faceplex.geometry.bernstein;
import faceplex.geometry.element;
import faceplex.geometry.face_frames;
import faceplex.geometry.patch;

namespace faceplex::detail {
namespace {

/// The sum of the degrees along all axes past which rounding swamps Bernstein coefficients.
constexpr int most_degrees = 36;
/// The highest degree along one axis.
constexpr int most_degree = 28;

const PolynomialGrid& grid_of(int dim, int degree) {
  assert(1 <= dim && dim <= 3 && degree <= most_degree);
  static const auto* const grids =
      new std::array<std::array<Lazy<PolynomialGrid>, most_degree + 1>, 3>();
  return (*grids)[static_cast<std::size_t>(dim - 1)][static_cast<std::size_t>(degree)].get(
      [&] { return PolynomialGrid(dim, degree); });
}

/// The highest degree of a bend in which the faces of a space can be bounded tightly.
int most_bend(const SpaceData& space) {
  if (space.dim == 0 || space.shape >= Shape::polygon) return 0;
  return std::min(6, std::min(most_degree, most_degrees / space.dim) / polynomial_degree(space));
}

/// The turned coordinates of the element at the points of a grid.
std::vector<Point> turned_samples(const BoxFrame& frame, const Element& element,
                                  const PolynomialGrid& at) {
  const auto& [grid, samples] = map_samples(element.space());
  const Point shift = element.origin() - frame.origin;
  std::vector<Point> values(grid.size());
  for (std::size_t q = 0; q < grid.size(); ++q)
    values[q] = frame.turned(shift + samples.offset(element, q));
  return grid.resample(std::move(values), at);
}

/// The first axis runs along the longest of the vectors, and the second towards the one that
/// reaches farthest from that line. Their lengths must be about 1 at most.
std::optional<std::array<Point, 3>> axes_along(Row<const Point> vectors) {
  const Point longest = std::ranges::max(vectors, {}, [](const Point& p) { return dot(p, p); });
  if (!(norm(longest) > 0)) return std::nullopt;
  const Point first = longest / norm(longest);
  const auto width = [&](const Point& p) { return norm(cross(first, p)); };
  Point normal = cross(first, std::ranges::max(vectors, {}, width));
  if (!(norm(normal) > 1e-13)) normal = std::abs(first[2]) < 0.8 ? Point{0, 0, 1} : Point{1, 0, 0};
  const Point second = cross(normal, first) / norm(cross(normal, first));
  return std::array{first, second, cross(first, second)};
}

std::optional<BoxFrame> flat_frame(const Element& element) {
  const double radius = element.radius();
  if (!(radius > 0)) return std::nullopt;
  std::vector<Point> vectors;
  if (element.space().shape >= Shape::polygon) {
    for (std::size_t i = 1; i < element.size(); ++i) vectors.push_back(element[i] / radius);
  } else {
    for (const Point& column : element.jacobian(centroid(ReferenceSpace(element.space()))).columns)
      vectors.push_back(column / radius);
  }
  const auto axes = axes_along(vectors);
  if (!axes) return std::nullopt;
  return BoxFrame{.origin = element.origin() + element.mean(), .axes = *axes};
}

/// Replaces `right` by the solution of a positive definite system, of which the upper half is
/// given.
void solve(std::vector<double> matrix, std::vector<Point>& right) {
  const std::size_t size = right.size();
  assert(matrix.size() == size * size);
  const auto at = [&](std::size_t i, std::size_t j) -> double& { return matrix[(i * size) + j]; };
  for (std::size_t k = 0; k < size; ++k)
    for (std::size_t i = k + 1; i < size; ++i) {
      const double factor = at(k, i) / at(k, k);
      for (std::size_t j = i; j < size; ++j) at(i, j) -= factor * at(k, j);
      right[i] -= factor * right[k];
    }
  for (std::size_t k = size; k-- > 0;) {
    for (std::size_t j = k + 1; j < size; ++j) right[k] -= at(k, j) * right[j];
    right[k] /= at(k, k);
  }
}

/// Fits the bend to turned points by least squares, and returns how wide they then are along each
/// axis.
Point fit_bend(BoxFrame& frame, Row<const Point> points) {
  for (std::size_t axis = 0; axis < frame.num_long; ++axis) {
    double farthest = 0;
    for (const Point& y : points) farthest = std::max(farthest, std::abs(y[axis]));
    frame.per_length[axis] = 1 / farthest;
  }
  const std::size_t size = (frame.degree + 1) * (frame.num_long == 2 ? frame.degree + 2 : 2) / 2;
  std::vector<double> matrix(size * size);
  std::vector<double> terms(size);
  frame.bend.assign(size, Point{});
  for (const Point& y : points) {
    frame.each_term(
        y, [&](std::size_t term, double value, std::size_t /*power*/) { terms[term] = value; });
    for (std::size_t i = 0; i < size; ++i) {
      frame.bend[i] += terms[i] * Point{0, frame.num_long == 2 ? 0 : y[1], y[2]};
      for (std::size_t j = i; j < size; ++j) matrix[(i * size) + j] += terms[i] * terms[j];
    }
  }
  // The points need not tell all terms apart.
  for (std::size_t i = 0; i < size; ++i)
    matrix[(i * size) + i] += 1e-13 * static_cast<double>(points.size());
  solve(std::move(matrix), frame.bend);
  Box box;
  for (const Point& y : points) extend(box, y - frame.bend_at(y));
  return box.high - box.low;
}

/// Takes the element for a line, unless that leaves it as wide and it is much thinner as a sheet.
BoxFrame bent_frame(const BoxFrame& flat, const Element& element, int degree) {
  const std::vector<Point> points =
      turned_samples(flat, element, grid_of(element.space().dim, degree + 1));
  BoxFrame line = flat;
  line.degree = static_cast<std::size_t>(degree);
  BoxFrame sheet = line;
  sheet.num_long = 2;
  Box box;
  for (const Point& y : points) extend(box, y);
  const Point left = fit_bend(line, points);
  const double negligible = 1e-9 * left[0];
  if (element.space().dim == 1 || left[2] < negligible ||
      4 * left[1] < box.high[1] - box.low[1] + negligible)
    return line;
  return 2 * fit_bend(sheet, points)[2] < left[2] ? sheet : line;
}

Box turned_box(const BoxFrame& frame, const Element& element) {
  const Point shift = element.origin() - frame.origin;
  Box box;
  if (element.space().num_nodes == element.space().num_vertices) {
    for (std::size_t i = 0; i < element.size(); ++i) extend(box, frame.turned(shift + element[i]));
    return box;
  }
  const Patch patch(element);
  for (const Point& x : patch.control_points()) extend(box, frame.turned(shift + x));
  return widened(box, 2 * patch.rounding());
}

/// The straightened coordinate along one axis at each of the turned points. This is `bend_at` by
/// Horner's scheme, on all points at once.
std::vector<double> straightened(const BoxFrame& frame, const std::vector<Point>& points,
                                 std::size_t axis) {
  const std::size_t size = points.size();
  std::vector<double> sums(size);
  std::vector<double> scratch(3 * size);
  double* const sum = sums.data();
  double* const u = scratch.data();
  double* const v = u + size;
  double* const row = v + size;
  for (std::size_t q = 0; q < size; ++q) {
    u[q] = points[q][0] * frame.per_length[0];
    v[q] = points[q][1] * frame.per_length[1];
  }
  std::size_t term = frame.bend.size();
  for (std::size_t j = frame.num_long == 2 ? frame.degree + 1 : 1; j-- > 0;) {
    std::fill_n(row, size, frame.bend[--term][axis]);
    for (std::size_t power = j; power < frame.degree; ++power) {
      const double coefficient = frame.bend[--term][axis];
      for (std::size_t q = 0; q < size; ++q) row[q] = (row[q] * u[q]) + coefficient;
    }
    for (std::size_t q = 0; q < size; ++q) sum[q] = (sum[q] * v[q]) + row[q];
  }
  assert(term == 0);
  for (std::size_t q = 0; q < size; ++q) sum[q] = points[q][axis] - sum[q];
  return sums;
}

/// The noise in the samples moves their polynomial by a small multiple of itself. Finding its
/// coefficients amplifies rounding much more, but only that of their differences, which are small
/// across a thin element.
Box bent_box(const BoxFrame& frame, const Element& element) {
  const int dim = element.space().dim;
  const int degree = static_cast<int>(frame.degree) * polynomial_degree(element.space());
  const PolynomialGrid& grid = grid_of(dim, degree);
  const std::vector<Point> points = turned_samples(frame, element, grid);
  Box box = turned_box(frame, element);
  for (std::size_t axis = frame.num_long; axis < 3; ++axis) {
    std::vector<double> values = straightened(frame, points, axis);
    const double first = values[0];
    for (double& value : values) value -= first;
    grid.to_coefficients<double>(values);
    if (!std::isfinite(std::reduce(values.begin(), values.end()))) return {Box().high, Box().low};
    const auto [low, high] = std::ranges::minmax(values);
    const double lost = 1e-15 * std::exp2(dim * degree) * (high - low);
    box.low[axis] = first + low - lost;
    box.high[axis] = first + high + lost;
  }
  return widened(box, 1e-13 * (norm(element.origin() - frame.origin) + element.radius()) *
                          (1 + frame.steepness(box)));
}

} // namespace

std::optional<BoxFrame> frame_along(const Element& element, int attempt) {
  const SpaceData& space = element.space();
  if (attempt == 0) return flat_frame(element);
  // The bend starts at the element's own degree, and goes up by two.
  const int wanted = std::max(2, polynomial_degree(space)) + (2 * (attempt - 1));
  const int most = most_bend(space);
  if (is_affine(space) || most < 2 || (attempt > 1 && wanted - 2 >= most)) return std::nullopt;
  const std::optional<BoxFrame> flat = flat_frame(element);
  if (!flat) return std::nullopt;
  BoxFrame frame = bent_frame(*flat, element, std::min(wanted, most));
  if (!std::ranges::all_of(frame.bend, is_finite)) return std::nullopt;
  return frame;
}

Box box_in(const BoxFrame& frame, const Element& element) {
  if (frame.bend.empty()) return turned_box(frame, element);
  return std::cmp_less_equal(frame.degree, most_bend(element.space()))
             ? bent_box(frame, element)
             : frame.straightened(turned_box(frame, element));
}

} // namespace faceplex::detail
