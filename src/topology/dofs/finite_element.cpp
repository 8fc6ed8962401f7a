/// A scalar element's functions are shape functions. A vector element's are the combinations of
/// `span_fields` that are dual to its unknowns, which one inversion finds.
#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.base.lazy;
import faceplex.base.message;
import faceplex.reference.basis;
import faceplex.reference.shapes;
import faceplex.topology.finite_element;

namespace faceplex::detail {
namespace {

/// `counts[axis]` points along each axis, strictly between -1 and 1, x running fastest.
std::vector<Point> grid_in_box(const std::array<int, 3>& counts) {
  const auto at = [&](int i, std::size_t axis) { return (2.0 * (i + 1) / (counts[axis] + 1)) - 1; };
  std::vector<Point> points;
  for (int k = 0; k < counts[2]; ++k)
    for (int j = 0; j < counts[1]; ++j)
      for (int i = 0; i < counts[0]; ++i) points.push_back({at(i, 0), at(j, 1), at(k, 2)});
  return points;
}

/// The multiples of `1 / steps` strictly inside a triangle or tetrahedron, x running fastest.
std::vector<Point> grid_in_simplex(int dim, int steps) {
  std::vector<Point> points;
  for (int k = dim - 2; k < (dim == 3 ? steps : 1); ++k)
    for (int j = 1; j < steps; ++j)
      for (int i = 1; i + j + k < steps; ++i)
        points.push_back(Point{1.0 * i, 1.0 * j, 1.0 * k} / steps);
  return points;
}

std::vector<Point> grid_in_wedge(int steps, int layers) {
  std::vector<Point> points;
  for (const Point& height : grid_in_box({1, 1, layers}))
    for (const Point& base : grid_in_simplex(2, steps)) points.push_back(base + height);
  return points;
}

/// At each point, the components along the axes from `first` up to `last`.
void add_components(std::vector<DofFunctional>& all, const std::vector<Point>& points, int first,
                    int last) {
  for (const Point& point : points)
    for (int axis = first; axis < last; ++axis) {
      all.push_back({point, Point{}});
      all.back().direction[static_cast<std::size_t>(axis)] = 1;
    }
}

/// The unknowns of a vector element inside one local face, in the cell's coordinates.
void add_local_functionals(std::vector<DofFunctional>& all, LayoutType type, int top,
                           const LocalFace& local) {
  const int dim = num_dims(local);
  const AffineMap into_cell = parametrisation(local);
  const auto& [a, b, c] = into_cell.axes;
  const Point normal = dim == 0 ? Point{1, 0, 0} : cross(a, dim == 1 ? Point{0, 0, 1} : b);
  const bool is_flux = type.kind == LayoutKind::raviart_thomas && dim < top;
  for (const DofFunctional& inner : inner_functionals(type, shape(local), top)) {
    const Point& d = inner.direction;
    all.push_back({into_cell(inner.point), is_flux ? normal : (d[0] * a) + (d[1] * b) + (d[2] * c),
                   dim, id(local)});
  }
}

} // namespace

std::string layout_name(LayoutType type) {
  constexpr std::array names{"lagrange", "discontinuous", "nedelec", "raviart_thomas"};
  return message(names[static_cast<std::size_t>(type.kind)], "_layout(", type.order, ")");
}

std::vector<DofFunctional> inner_functionals(LayoutType type, Shape shape, int top) {
  assert(type.is_vector() && shape < Shape::polygon);
  const bool along = type.kind == LayoutKind::nedelec;
  const int p = type.order;
  const int dim = num_dims(shape);
  std::vector<DofFunctional> all;
  if (!along && dim < top) {
    if (dim + 1 < top) return all;
    for (const Point& point : shape == Shape::triangle
                                  ? grid_in_simplex(2, p + 2)
                                  : grid_in_box({dim > 0 ? p : 1, dim > 1 ? p : 1, 1}))
      all.push_back({point, Point{}});
  } else if (shape == Shape::triangle || shape == Shape::tetrahedron) {
    add_components(all, grid_in_simplex(dim, along ? p + 1 : p + dim - 1), 0, dim);
  } else if (shape == Shape::wedge) {
    add_components(all, grid_in_wedge(p + 1, along ? p - 1 : p), 0, 2);
    add_components(all, along ? grid_in_wedge(p, p) : grid_in_wedge(p + 2, p - 1), 2, 3);
  } else if (shape != Shape::pyramid) {
    for (int axis = 0; axis < dim; ++axis) {
      const auto count = [&](int k) { return k >= dim ? 1 : (k == axis) == along ? p : p - 1; };
      add_components(all, grid_in_box({count(0), count(1), count(2)}), axis, axis + 1);
    }
  }
  return all;
}

FiniteElement::FiniteElement(LayoutType type, Shape shape) : type_(type), shape_(shape) {
  const int top = num_dims(shape);
  if (type.order == 0) {
    functionals_.push_back({quadrature(shape, 1).points[0], {1, 0, 0}, top, 0});
    return;
  }
  const ReferenceSpace space = lagrange_space(shape, type.is_vector() ? 1 : type.order);
  const auto add_node = [&](Id node, int dim, int local) {
    nodes_.push_back(node);
    functionals_.push_back({node_coordinates(space)[node], {1, 0, 0}, dim, local});
  };
  space_ = &data_of(space);
  if (type.kind == LayoutKind::discontinuous) {
    for (Id node = 0; node < num_nodes(space); ++node) add_node(node, top, 0);
    return;
  }
  for (int dim = 0; dim <= top; ++dim)
    for (const LocalFace local : each_local_face(space, dim))
      if (type.is_vector()) {
        add_local_functionals(functionals_, type, top, local);
      } else {
        for (const Id node : data_of(local).space->interior_nodes)
          add_node(nodes(local)[node], dim, id(local));
      }
  if (type.is_vector() && top > 0) find_coefficients();
}

void FiniteElement::find_coefficients() {
  const std::size_t n = size();
  std::vector<BasisSample> fields(n);
  std::vector<double> rows(2 * n * n);
  for (std::size_t k = 0; k < n; ++k) {
    [[maybe_unused]] const BasisSample* const end =
        span_fields(type_, shape_, functionals_[k].point, fields.data());
    assert(end == fields.data() + n && "there are as many fields as unknowns");
    // Exact zeros keep the matrix of a box, which is a signed permutation, cheap.
    for (std::size_t s = 0; s < n; ++s)
      if (const double entry = dot(fields[s].value, functionals_[k].direction);
          std::abs(entry) > 1e-13)
        rows[(2 * n * k) + s] = entry;
    rows[(2 * n * k) + n + k] = 1;
  }
  solve_in_place(rows, n);
  coefficients_.resize(n);
  for (std::size_t s = 0; s < n; ++s)
    for (std::size_t i = 0; i < n; ++i)
      if (const double weight = rows[(2 * n * s) + n + i]; std::abs(weight) > 1e-13)
        coefficients_[i].push_back({static_cast<Id>(s), weight});
}

Row<const BasisSample> FiniteElement::evaluate(const Point& xi,
                                               std::vector<BasisSample>& room) const {
  const std::size_t n = size();
  if (room.size() < 2 * n) room.resize(2 * n);
  if (type_.order == 0) {
    room[0] = {{1, 0, 0}, Point{}};
  } else if (!type_.is_vector()) {
    PerNode<Dual> functions;
    evaluate_basis(*space_, xi, functions);
    for (std::size_t i = 0; i < n; ++i) {
      const Dual& function = functions[static_cast<std::size_t>(nodes_[i])];
      room[i] = {{function.value, 0, 0}, function.gradient};
    }
  } else if (n > 0) {
    BasisSample* const fields = room.data() + n;
    span_fields(type_, shape_, xi, fields);
    for (std::size_t i = 0; i < n; ++i) {
      BasisSample sum;
      for (const DofTerm& term : coefficients_[i]) {
        sum.value += term.weight * fields[term.dof].value;
        sum.derivative += term.weight * fields[term.dof].derivative;
      }
      room[i] = sum;
    }
  }
  return {room.data(), n};
}

const FiniteElement& finite_element(LayoutType type, Shape shape) {
  if (shape >= Shape::polygon)
    throw ArgumentError(message(
        "a ", name(shape), " has no reference cell, and so no basis: ", "call simplexify first"));
  if (shape == Shape::pyramid && type.is_vector() && type.order > 1)
    throw ArgumentError(message(layout_name(type), " has no basis on a pyramid, which takes order ",
                                "1 only: call simplexify first"));
  assert(0 <= type.order && type.order <= max_order);
  constexpr std::size_t orders = max_order + 1;
  static const auto* const elements =
      new std::array<Lazy<FiniteElement>, 4 * orders * num_standard_shapes>();
  const std::size_t family =
      (orders * static_cast<std::size_t>(type.kind)) + static_cast<std::size_t>(type.order);
  return (*elements)[(family * num_standard_shapes) + static_cast<std::size_t>(shape)].get(
      [&] { return FiniteElement(type, shape); });
}

/// Gauss-Jordan elimination with row pivots. After step `k`, the first `k + 1` columns are those of
/// the identity.
void solve_in_place(Row<double> rows, std::size_t size) {
  const std::size_t width = rows.size() / size;
  const auto row = [&](std::size_t i) { return rows.data() + (i * width); };
  for (std::size_t k = 0; k < size; ++k) {
    std::size_t best = k;
    for (std::size_t i = k + 1; i < size; ++i)
      if (std::abs(row(i)[k]) > std::abs(row(best)[k])) best = i;
    double* const pivot = row(k);
    const double scale = 1 / row(best)[k];
    for (std::size_t j = k; j < width; ++j) {
      std::swap(pivot[j], row(best)[j]);
      pivot[j] *= scale;
    }
    for (std::size_t i = 0; i < size; ++i) {
      double* const other = row(i);
      const double factor = other[k];
      if (i == k || factor == 0) continue;
      for (std::size_t j = k; j < width; ++j) other[j] -= factor * pivot[j];
    }
  }
}

} // namespace faceplex::detail
