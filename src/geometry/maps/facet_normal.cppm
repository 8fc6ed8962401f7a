/// The formulas for normals that the pointwise and the batched functions share.
module;
#include <cassert>

export module faceplex.geometry.facet_normal;

import faceplex.std;
import faceplex.geometry;

extern "C++" {
export namespace faceplex::detail {

/// Throws unless `local` is one dimension below its parent.
void check_facet(const LocalFace& local);

/// Throws unless `face` is one dimension below the space it lies in.
void check_hypersurface(const Face& face);

[[noreturn]] void throw_no_normal(const Face& face);

/// The `exterior_product` of a positive cell that fills its space.
constexpr Point positive_product(int dim) noexcept {
  return dim == 1 ? Point{1, 0, 0} : Point{0, 0, 1};
}

/// The normal of facet number `local`. `up` is the direction of its cell's `exterior_product`, or
/// `positive_product` if the cell fills its space.
constexpr Point facet_normal(const Matrix& tangents, const Point& up, int local) noexcept {
  assert(tangents.num_columns < 3);
  const auto& [a, b, unused] = tangents.columns;
  if (tangents.num_columns == 0) return local == 0 ? -up : up;
  return cross(a, tangents.num_columns == 1 ? up : b);
}

/// The normal of a face by its own node order.
constexpr Point own_normal(const Matrix& jacobian) noexcept {
  assert(jacobian.num_columns + 1 == jacobian.num_rows);
  return facet_normal(jacobian, positive_product(jacobian.num_rows), 1);
}

/// `vector` with length 1; if it has none, `face` is degenerate.
inline Point direction(const Point& vector, const Face& face) {
  const double length = norm(vector);
  if (!(length > 0)) throw_no_normal(face);
  return (1 / length) * vector;
}

/// 1, -1 or 0.
constexpr double sign(double x) noexcept { return (x > 0 ? 1 : 0) - (x < 0 ? 1 : 0); }

} // namespace faceplex::detail
}
