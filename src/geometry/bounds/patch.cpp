#include <cassert>

import faceplex.std;
import faceplex.geometry;
import faceplex.reference.basis;
import faceplex.reference.per_space;
import faceplex.geometry.bernstein;
import faceplex.geometry.element;
import faceplex.geometry.patch;
import faceplex.base.short_list;

namespace faceplex::detail {

const MapSamples& map_samples(const SpaceData& space) {
  return once_for_space(space.index, [&] {
    const PolynomialGrid grid(space.dim, polynomial_degree(space));
    std::vector<Point> points(grid.size());
    for (std::size_t q = 0; q < grid.size(); ++q)
      points[q] = from_unit_cube(space.shape, grid.point(q));
    return MapSamples{grid, Samples(space, points)};
  });
}

Patch::Patch(const Element& element) : shape_(element.space().shape) {
  assert(shape_ < Shape::polygon);
  const auto& [grid, samples] = map_samples(element.space());
  grid_ = &grid;
  for (std::size_t q = 0; q < grid.size(); ++q) {
    const Point x = samples.offset(element, q);
    grid.width() <= 5 ? few_.push_back(x) : many_.push_back(x);
  }
  grid.to_coefficients(points());
  assert(control_points().size() == grid.size());
  rounding_ = 4e-16 * element.radius() * std::exp2(static_cast<double>(grid.dim() * grid.width()));
}

Patch Patch::split() {
  assert(grid_->dim() > 0 && "a vertex has no halves");
  return split_along(splits_ % grid_->dim());
}

Patch Patch::split_longest() {
  const std::array<Point, 3> edges = frame().edges;
  const auto longest =
      std::ranges::max_element(edges, {}, [](const Point& edge) { return dot(edge, edge); });
  return split_along(static_cast<std::size_t>(longest - edges.begin()));
}

Patch Patch::split_along(std::size_t axis) {
  ++splits_;
  Patch lower = *this;
  grid_->halve(axis, lower.points(), points());
  low_[axis] = lower.high_[axis] = 0.5 * (low_[axis] + high_[axis]);
  return lower;
}

double Patch::gap(const Point& x, const Point& direction) const noexcept {
  double least = std::numeric_limits<double>::infinity();
  double most = -least;
  for (const Point& point : control_points()) {
    const double along = dot(point - x, direction);
    least = std::min(least, along);
    most = std::max(most, along);
  }
  const double length = norm(direction);
  return length > 0 ? std::max(0.0, (std::max(least, -most) / length) - rounding_) : 0;
}

Box Patch::box() const noexcept {
  Box box;
  for (const Point& point : control_points()) extend(box, point);
  return box;
}

ShortList<Point, 8> Patch::corners() const noexcept {
  const std::size_t width = grid_->width();
  ShortList<Point, 8> corners;
  for (unsigned corner = 0; corner < 1U << grid_->dim(); ++corner) {
    std::size_t index = 0;
    for (std::size_t axis = grid_->dim(); axis-- > 0;)
      index = (index * width) + (((corner >> axis) & 1U) * (width - 1));
    corners.push_back(control_points()[index]);
  }
  return corners;
}

Patch::Frame Patch::frame() const noexcept {
  const ShortList<Point, 8> x = corners();
  Frame frame{};
  for (std::size_t corner = 0; corner < x.size(); ++corner) {
    frame.middle += x[corner] / static_cast<double>(x.size());
    for (std::size_t axis = 0; axis < grid_->dim(); ++axis)
      frame.edges[axis] += ((corner >> axis) & 1U) != 0 ? x[corner] : -x[corner];
  }
  return frame;
}

/// Besides the direction of `x`, it tries the normals of the patch's sides, which stay tight round
/// one that is thin and lies askew.
double Patch::least_distance(const Point& x) const noexcept {
  const std::size_t dim = grid_->dim();
  auto [middle, edges] = frame();
  auto& [a, b, c] = edges;
  if (dim == 1) b = cross(a, x - middle);
  if (dim <= 2) c = cross(a, b);
  return std::max({gap(x, x - middle), gap(x, cross(a, b)), gap(x, cross(b, c)),
                   gap(x, cross(c, a)), dim == 1 ? gap(x, a) : 0});
}

} // namespace faceplex::detail
