#include <cassert>

#include <boost/container/small_vector.hpp>

import faceplex.std;
import faceplex.geometry;
import faceplex.base.buffer;
import faceplex.base.lazy;
import faceplex.base.parallel_lists;
import faceplex.reference.basis;
import faceplex.reference.per_space;
import faceplex.geometry.bernstein;
import faceplex.geometry.element;
import faceplex.geometry.facet_normal;
import faceplex.geometry.maps;

namespace faceplex::detail {
namespace {

struct Verdict {
  bool inverted = false;
  bool degenerate = false;
};

/// The `exterior_product` of a positive cell points along this; it is 0 if there is no winding.
Point positive_direction(const Mesh& mesh) {
  const auto dim = static_cast<std::size_t>(num_dims(mesh));
  const Row<const Point> points = node_coordinates(mesh);
  const Row<const Id> used = face_nodes(mesh, num_dims(mesh)).values();
  for (std::size_t axis = dim; std::cmp_less(axis, num_ambient_dims(mesh)); ++axis)
    for (const Id node : used)
      if (points[node][axis] != points[used[0]][axis]) return {};
  return positive_product(num_dims(mesh));
}

/// The largest determinant that counts as 0, for a cell with these extents.
double negligible(const Element& cell, Point extents) {
  const double rounding = cell.rounding();
  double product = 1;
  double noise = 0;
  for (std::size_t j = 0; std::cmp_less(j, cell.space().dim); ++j) {
    noise = (noise * extents[j]) + (rounding * product);
    product *= extents[j];
  }
  return (1e-12 * product) + noise;
}

Verdict judge_constant(const Point& product, double zero, const Point& positive) {
  return {.inverted = dot(product, positive) < -zero, .degenerate = norm(product) <= zero};
}

Point squared_column_lengths(const Matrix& jacobian) {
  const auto& [a, b, c] = jacobian.columns;
  return {dot(a, a), dot(b, b), dot(c, c)};
}

Point roots(const Point& p) { return {std::sqrt(p[0]), std::sqrt(p[1]), std::sqrt(p[2])}; }

/// Whether two edges that share no vertex cross, as seen along `normal`.
bool edges_cross(const Element& polygon, const Point& normal) {
  assert(polygon.space().dim == 2);
  const auto separates = [&](const Point& a, const Point& b, const Point& c, const Point& d) {
    const double left = dot(cross(b - a, c - a), normal);
    const double right = dot(cross(b - a, d - a), normal);
    const double zero = 1e-12 * dot(b - a, b - a);
    return std::min(left, right) < -zero && std::max(left, right) > zero;
  };
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    const Point a = polygon[i];
    const Point b = polygon[(i + 1) % polygon.size()];
    for (std::size_t j = 0; j + 1 < i; ++j)
      if (separates(a, b, polygon[j], polygon[j + 1]) &&
          separates(polygon[j], polygon[j + 1], a, b))
        return true;
  }
  return false;
}

Verdict judge_polytope(const Element& cell, const Point& positive) {
  const Point product = oriented_measure(cell);
  const double radius = cell.radius();
  const Verdict verdict =
      judge_constant(product, negligible(cell, {radius, radius, radius}), positive);
  const bool has_winding = positive != Point{};
  if (cell.space().dim == 2 && (has_winding || !verdict.degenerate) &&
      edges_cross(cell, has_winding ? positive : product / norm(product)))
    return {.inverted = has_winding, .degenerate = true};
  return verdict;
}

/// On the collapsed cube, the determinant is a polynomial, which its values on `grid` determine.
/// The Jacobian has a lower degree, so for a solid of high order it is much cheaper to evaluate
/// that on a coarser grid and resample it.
struct DeterminantSamples {
  PolynomialGrid grid;
  /// The grid of `samples`.
  PolynomialGrid coarse;
  Samples samples;

  template <class Visit>
  void each_jacobian(const Element& cell, const Visit& visit) const {
    if (coarse.size() == grid.size()) {
      for (std::size_t q = 0; q < samples.size(); ++q) visit(samples.jacobian(cell, q));
      return;
    }
    assert(cell.space().dim == 3 && samples.size() == coarse.size());
    std::array<std::vector<Point>, 3> columns;
    for (std::size_t q = 0; q < samples.size(); ++q) {
      const Matrix jacobian = samples.jacobian(cell, q);
      for (std::size_t j = 0; j < 3; ++j) columns[j].push_back(jacobian.columns[j]);
    }
    for (std::vector<Point>& column : columns) column = coarse.resample(std::move(column), grid);
    for (std::size_t q = 0; q < grid.size(); ++q)
      visit(Matrix{{columns[0][q], columns[1][q], columns[2][q]}, 3, 3});
  }
};

const DeterminantSamples& determinant_samples(const SpaceData& space) {
  return once_for_space(space.index, [&] {
    const PolynomialGrid grid(space.dim, determinant_degree(space));
    const PolynomialGrid coarse =
        space.dim == 3 && space.order > 2 ? PolynomialGrid(3, space.order) : grid;
    // The limit at a pyramid's apex depends on the direction, so stop just short of it.
    const double top = space.shape == Shape::pyramid ? 1 - 0x1p-30 : 1;
    std::vector<Point> points;
    for (std::size_t q = 0; q < coarse.size(); ++q) {
      const Point s = coarse.point(q);
      points.push_back(from_unit_cube(space.shape, {s[0], s[1], top * s[2]}));
    }
    return DeterminantSamples{grid, coarse, Samples(space, points)};
  });
}

using GridValues = boost::container::small_vector<double, 216>;
using Products = boost::container::small_vector<Point, 216>;

/// Whether a normal or tangent vanishes at a sample, or turns back from one sample to the next.
bool vanishes_or_turns(const PolynomialGrid& grid, int dim, const Products& products, double zero) {
  assert(products.size() == grid.size());
  bool found = false;
  for (const Point& product : products) found |= norm(product) <= zero;
  for (std::size_t axis = 0; std::cmp_less(axis, dim); ++axis)
    grid.each_line(axis, [&](std::size_t first, std::size_t step) {
      for (std::size_t i = 1; i < grid.width(); ++i) {
        const Point& a = products[first + ((i - 1) * step)];
        const Point& b = products[first + (i * step)];
        found |= dot(a, b) < -0.9 * norm(a) * norm(b);
      }
    });
  return found;
}

/// The determinant is sampled on a grid that fixes it, and its Bernstein coefficients then tell
/// whether it falls to 0 between the samples, whether it falls below, and if so whether it also
/// rises to 0 again. A shell or beam has no sign, and is judged by its samples alone.
Verdict judge_curved(const Element& cell, const Point& positive) {
  const DeterminantSamples& samples = determinant_samples(cell.space());
  const PolynomialGrid& grid = samples.grid;
  Products products;
  Point longest{};
  samples.each_jacobian(cell, [&](const Matrix& jacobian) {
    products.push_back(exterior_product(jacobian));
    const Point lengths = squared_column_lengths(jacobian);
    for (std::size_t j = 0; j < 3; ++j) longest[j] = std::max(longest[j], lengths[j]);
  });
  const double zero = negligible(cell, roots(longest));
  if (positive == Point{})
    return {.degenerate = vanishes_or_turns(grid, cell.space().dim, products, zero)};

  GridValues values;
  for (const Point& product : products) values.push_back(dot(product, positive));
  const Row<const double> row(values.data(), values.size());
  if (!grid.falls_to(row, zero)) return {};
  if (!grid.falls_to(row, -zero - std::numeric_limits<double>::min())) return {.degenerate = true};
  for (double& value : values) value = -value;
  return {.inverted = true, .degenerate = grid.falls_to(row, zero)};
}

/// The ends of `Size` edges that run along one axis of a reference cell.
template <std::size_t Size>
using ParallelEdges = std::array<std::array<std::size_t, 2>, Size>;

/// In a straight hexahedron or wedge, each column of the Jacobian is a mean of the edges along its
/// axis. So the cell is sound if every choice of three edges is, by a margin.
template <std::size_t Across, std::size_t Up>
bool has_sound_edges(const Element& cell, const ParallelEdges<Across>& along_x,
                     const ParallelEdges<Across>& along_y, const ParallelEdges<Up>& along_z) {
  assert(cell.size() == 2 * Up);
  std::array<Point, 2 * Up> x;
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = cell[i];
  Point longest{};
  const auto edges = [&]<std::size_t Size>(const ParallelEdges<Size>& ends, std::size_t axis) {
    std::array<Point, Size> vectors;
    for (std::size_t i = 0; i < Size; ++i) {
      vectors[i] = x[ends[i][1]] - x[ends[i][0]];
      longest[axis] = std::max(longest[axis], dot(vectors[i], vectors[i]));
    }
    return vectors;
  };
  const std::array a = edges(along_x, 0);
  const std::array b = edges(along_y, 1);
  const std::array c = edges(along_z, 2);
  std::array<double, Up> least;
  least.fill(std::numeric_limits<double>::infinity());
  for (const Point& u : a)
    for (const Point& v : b)
      for (std::size_t k = 0; k < Up; ++k) least[k] = std::min(least[k], dot(cross(u, v), c[k]));
  return std::ranges::min(least) > 4 * negligible(cell, roots(longest));
}

bool is_plainly_sound(const Element& cell) {
  if (cell.space().order > 1) return false;
  if (cell.space().shape == Shape::hexahedron)
    return has_sound_edges<4, 4>(cell, {{{0, 1}, {3, 2}, {4, 5}, {7, 6}}},
                                 {{{0, 3}, {1, 2}, {4, 7}, {5, 6}}},
                                 {{{0, 4}, {1, 5}, {2, 6}, {3, 7}}});
  return cell.space().shape == Shape::wedge &&
         has_sound_edges<2, 3>(cell, {{{0, 1}, {3, 4}}}, {{{0, 2}, {3, 5}}},
                               {{{0, 3}, {1, 4}, {2, 5}}});
}

Verdict judge(const Element& cell, const Point& positive) {
  if (cell.space().shape >= Shape::polygon) return judge_polytope(cell, positive);
  if (!is_affine(cell.space()))
    return is_plainly_sound(cell) ? Verdict() : judge_curved(cell, positive);
  const Matrix jacobian = cell.jacobian({});
  return judge_constant(exterior_product(jacobian),
                        negligible(cell, roots(squared_column_lengths(jacobian))), positive);
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

InvalidCells invalid_cells(const Mesh& mesh) {
  using namespace detail;
  const Faces cells = each_face(mesh, num_dims(mesh));
  const Point positive = positive_direction(mesh);
  const Buffer<Verdict> verdicts = list_of<Verdict>(
      cells.size(), [&](std::size_t cell) { return judge(Element(cells[cell]), positive); }, 256);
  const auto cells_that = [&](bool Verdict::* are) {
    return owning_row(
        ids_where(cells.size(), [&](std::size_t cell) { return verdicts[cell].*are; }));
  };
  return {cells_that(&Verdict::inverted), cells_that(&Verdict::degenerate)};
}

} // namespace faceplex
