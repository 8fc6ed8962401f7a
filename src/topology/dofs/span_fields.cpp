/// Fields that span the spaces of Nedelec and of Raviart and Thomas.
///
/// On a simplex they are Whitney's fields times monomials in the barycentric coordinates, without
/// those below the lowest vertex of the field's own edge or facet (Arnold, Falk and Winther's
/// basis). Boxes and wedges are products. A pyramid has rational fields, whose traces are those of
/// its neighbours. Components are `Dual`s, which carry what a curl or divergence needs.
#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.reference.basis;
import faceplex.topology.finite_element;

namespace faceplex::detail {
namespace {

using DualField = std::array<Dual, 3>;

constexpr Dual constant(double value) { return {value, Point{}}; }

DualField times(const Dual& s, const DualField& v) { return {s * v[0], s * v[1], s * v[2]}; }

DualField along_axis(std::size_t axis, const Dual& s) {
  DualField field{};
  field[axis] = s;
  return field;
}

/// Lagrange's polynomials on `size` equally spaced points from -1 to 1, with or without those ends.
struct LinePolynomials {
  std::array<Dual, max_order + 1> values{};
  std::size_t size = 1;

  LinePolynomials() { values[0] = constant(1); }
  LinePolynomials(const Dual& x, int order, bool with_ends)
      : size(static_cast<std::size_t>(with_ends ? order + 1 : order)) {
    const auto point = [&](std::size_t i) {
      const auto steps = static_cast<double>(i);
      return (with_ends ? 2 * steps / order : 2 * (steps + 1) / (order + 1)) - 1;
    };
    for (std::size_t i = 0; i < size; ++i) {
      values[i] = constant(1);
      for (std::size_t k = 0; k < size; ++k)
        if (k != i) values[i] = (1 / (point(i) - point(k))) * (values[i] * (x - point(k)));
    }
  }

  [[nodiscard]] Row<const Dual> all() const { return {values.data(), size}; }
};

class FieldWriter {
public:
  FieldWriter(LayoutType type, const Point& xi, BasisSample* out)
      : along_(type.kind == LayoutKind::nedelec), order_(type.order),
        x_{Dual{xi[0], {1, 0, 0}}, Dual{xi[1], {0, 1, 0}}, Dual{xi[2], {0, 0, 1}}}, out_(out) {}

  BasisSample* write(Shape shape) {
    const auto dim = static_cast<std::size_t>(num_dims(shape));
    if (shape == Shape::triangle || shape == Shape::tetrahedron) {
      simplex(dim, LinePolynomials());
    } else if (shape == Shape::wedge) {
      wedge();
    } else if (shape == Shape::pyramid) {
      pyramid();
    } else {
      box(dim);
    }
    return out_;
  }

private:
  void add(const DualField& v) {
    const Point& a = v[0].gradient;
    const Point& b = v[1].gradient;
    const Point& c = v[2].gradient;
    *out_++ = {{v[0].value, v[1].value, v[2].value},
               along_ ? Point{c[1] - b[2], a[2] - c[0], b[0] - a[1]}
                      : Point{a[0] + b[1] + c[2], 0, 0}};
  }

  void box(std::size_t dim) {
    for (std::size_t axis = 0; axis < dim; ++axis) {
      std::array<LinePolynomials, 3> factors;
      for (std::size_t k = 0; k < dim; ++k)
        factors[k] = LinePolynomials(x_[k], order_, (k == axis) != along_);
      for (const Dual& c : factors[2].all())
        for (const Dual& b : factors[1].all())
          for (const Dual& a : factors[0].all()) add(along_axis(axis, a * b * c));
    }
  }

  void set_barycentric(std::size_t dim) {
    lambda_[0] = constant(1);
    for (std::size_t k = 0; k < dim; ++k) {
      lambda_[k + 1] = x_[k];
      lambda_[0] = lambda_[0] - x_[k];
    }
  }

  /// Adds `field` times each monomial of `degree` in the barycentric coordinates from `first` to
  /// `last`, times each of `layers`.
  void add_multiples(const DualField& field, int degree, std::size_t first, std::size_t last,
                     const LinePolynomials& layers) {
    if (degree == 0) {
      for (const Dual& layer : layers.all()) add(times(layer, field));
      return;
    }
    for (std::size_t k = first; k <= last; ++k)
      add_multiples(times(lambda_[k], field), degree - 1, k, last, layers);
  }

  void simplex(std::size_t dim, const LinePolynomials& layers) {
    set_barycentric(dim);
    for (std::size_t i = 0; i <= dim; ++i) {
      DualField field{};
      for (std::size_t j = i + 1; along_ && j <= dim; ++j) {
        for (std::size_t k = 0; k < dim; ++k)
          field[k] = (lambda_[j].gradient[k] * lambda_[i]) - (lambda_[i].gradient[k] * lambda_[j]);
        add_multiples(field, order_ - 1, i, dim, layers);
      }
      if (along_) continue;
      // The field of the facet opposite vertex `i` points away from that vertex.
      for (std::size_t k = 0; k < dim; ++k) field[k] = x_[k] - (k + 1 == i ? 1.0 : 0.0);
      add_multiples(field, order_ - 1, i == 0 ? 1 : 0, dim, layers);
    }
  }

  void wedge() {
    simplex(2, LinePolynomials(x_[2], order_, along_));
    add_multiples(along_axis(2, constant(1)), along_ ? order_ : order_ - 1, 0, 2,
                  LinePolynomials(x_[2], order_, !along_));
  }

  void pyramid() {
    assert(order_ == 1);
    const Dual& x = x_[0];
    const Dual& y = x_[1];
    const Dual& z = x_[2];
    const Dual one = constant(1);
    const Dual zero = constant(0);
    // As for the shape functions, the apex is a point on the axis just below it.
    const bool apex = std::abs(1 - z.value) < 1e-15;
    const Dual t = apex ? Dual{0x1p-100, {0, 0, -1}} : one - z;
    const Dual a = (apex ? x - x.value : x) / t;
    const Dual b = (apex ? y - y.value : y) / t;
    if (!along_) {
      for (std::size_t axis = 0; axis < 3; ++axis) add(along_axis(axis, one));
      add({a, zero - b, zero});
      add(x_);
      return;
    }
    for (const double s : {-1.0, 1.0}) {
      // Two edges of the base, and Whitney's fields of two that rise to the apex.
      add(times(one + (s * b), {t, zero, t * a}));
      add(times(one + (s * a), {zero, t, t * b}));
      for (const double r : {-1.0, 1.0}) {
        const Dual in_x = one + (s * a);
        const Dual in_y = one + (r * b);
        add({-s * (z * in_y), -r * (z * in_x),
             (t * in_x * in_y) + (z * (one - (s * r * (a * b))))});
      }
    }
  }

  bool along_;
  int order_;
  DualField x_;
  std::array<Dual, 4> lambda_{};
  BasisSample* out_;
};

} // namespace

BasisSample* span_fields(LayoutType type, Shape shape, const Point& xi, BasisSample* out) {
  assert(type.is_vector());
  return FieldWriter(type, xi, out).write(shape);
}

} // namespace faceplex::detail
