/// What the geometric queries work on: a space, and the positions of its nodes.
module;
#include <cassert>

export module faceplex.geometry.element;

import faceplex.std;
import faceplex.topology;
import faceplex.reference.basis;

extern "C++" {
export namespace faceplex::detail {

/// A face, or a local face of one. Positions are offsets from the face's first node, so that a
/// small cell far from the origin loses no digits.
class Element {
public:
  explicit inline Element(const Face& face) noexcept
      : space_(&data_of(reference_space(face))), points_(set_of(face).points),
        nodes_(nodes(face).data()), ambient_dims_(set_of(face).ambient_dims) {}

  /// A local face of a whole face.
  [[nodiscard]] inline Element part(const LocalFaceData& local) const noexcept {
    assert(local_nodes_ == nullptr && local.space->dim <= space_->dim);
    Element result = *this;
    result.space_ = local.space;
    result.local_nodes_ = local.nodes;
    return result;
  }

  [[nodiscard]] inline const SpaceData& space() const noexcept { return *space_; }
  [[nodiscard]] inline int ambient_dims() const noexcept { return ambient_dims_; }
  [[nodiscard]] inline const Point& origin() const noexcept { return points_[nodes_[0]]; }
  [[nodiscard]] inline std::size_t size() const noexcept {
    return static_cast<std::size_t>(space_->num_nodes);
  }
  [[nodiscard]] inline Point operator[](std::size_t i) const noexcept {
    assert(i < size());
    return points_[local_nodes_ != nullptr ? nodes_[local_nodes_[i]] : nodes_[i]] - origin();
  }

  /// The offset at the point where shape function `i` is `value(i)`.
  template <class Value>
  [[nodiscard]] inline Point offset_from(const Value& value) const {
    Point sum{};
    for (std::size_t i = 0; i < size(); ++i) sum += value(i) * (*this)[i];
    return sum;
  }

  /// The Jacobian at the point where shape function `i` has `gradient(i)`.
  template <class Gradient>
  [[nodiscard]] inline Matrix jacobian_from(const Gradient& gradient) const {
    Matrix sum{{}, ambient_dims_, space_->dim};
    for (std::size_t i = 0; i < size(); ++i) {
      const Point x = (*this)[i];
      const Point& g = gradient(i);
      for (std::size_t j = 0; j < 3; ++j) sum.columns[j] += g[j] * x;
    }
    return sum;
  }

  [[nodiscard]] Point offset(const Point& xi) const;
  [[nodiscard]] Matrix jacobian(const Point& xi) const;

  /// The mean of the nodes' offsets.
  [[nodiscard]] inline Point mean() const {
    return offset_from([](std::size_t) { return 1.0; }) / static_cast<double>(size());
  }

  /// The length of the longest offset.
  [[nodiscard]] inline double radius() const {
    double squared = 0;
    for (std::size_t i = 0; i < size(); ++i)
      squared = std::max(squared, dot((*this)[i], (*this)[i]));
    return std::sqrt(squared);
  }

  /// How far rounding may have moved a position near the origin.
  [[nodiscard]] inline double rounding() const {
    const Point& x = origin();
    return 4 * std::numeric_limits<double>::epsilon() *
           std::max({std::abs(x[0]), std::abs(x[1]), std::abs(x[2])});
  }

private:
  const SpaceData* space_;
  const Point* points_;
  const Id* nodes_;
  const Id* local_nodes_ = nullptr;
  int ambient_dims_;
};

/// Fixed points at which the elements of one space are evaluated. They are tabulated unless that
/// would take more than 64 MB.
class Samples {
public:
  Samples(const SpaceData& space, Row<const Point> points);

  [[nodiscard]] inline std::size_t size() const noexcept { return points_.size(); }

  [[nodiscard]] inline Point offset(const Element& element, std::size_t q) const {
    assert(fits(element, q));
    if (table_.points.empty()) return element.offset(points_[q]);
    return element.offset_from([row = table_.values[q]](std::size_t i) { return row[i]; });
  }
  [[nodiscard]] inline Matrix jacobian(const Element& element, std::size_t q) const {
    assert(fits(element, q));
    if (table_.points.empty()) return element.jacobian(points_[q]);
    return element.jacobian_from(
        [row = table_.gradients[q]](std::size_t i) -> const Point& { return row[i]; });
  }

private:
  [[nodiscard]] inline bool fits(const Element& element, std::size_t q) const noexcept {
    return q < size() && (table_.points.empty() || data_of(table_.space) == element.space());
  }

  std::vector<Point> points_;
  Tabulation table_;
};

/// The product of a Jacobian's columns: a tangent, a normal, or the determinant along z. Its length
/// is the metric determinant.
constexpr Point exterior_product(const Matrix& jacobian) noexcept {
  const auto& [a, b, c] = jacobian.columns;
  switch (jacobian.num_columns) {
  case 1: return a;
  case 2: return cross(a, b);
  default: return {0, 0, jacobian.num_columns == 0 ? 1 : dot(cross(a, b), c)};
  }
}

/// The degree of that product, in the sense of `quadrature`.
constexpr int determinant_degree(const SpaceData& space) noexcept {
  return (space.dim * polynomial_degree(space)) - (is_simplex(space) ? space.dim : 1);
}

/// Calls `visit(a, b, c)` for the triangles between a polygon's mean and each of its edges.
template <class Visit>
void each_fan_triangle(const Element& polygon, const Visit& visit) {
  assert(polygon.space().dim == 2 && polygon.space().num_nodes == polygon.space().num_vertices);
  const Point mean = polygon.mean();
  Point previous = polygon[polygon.size() - 1];
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Point next = polygon[i];
    visit(mean, previous, next);
    previous = next;
  }
}

} // namespace faceplex::detail
}
