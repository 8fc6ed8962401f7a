// The flux of the field x through the boundary of a curved Gmsh mesh is three times its volume.
#include <cmath>
#include <cstddef>
#include <numbers>

import faceplex;
import faceplex.io;
namespace fp = faceplex;

template <class Facets>
double flux_through(const Facets& facets) {
  double flux = 0;
  for (auto F : facets) {
    const auto cell = fp::each_face_around(F, 3)[0];
    const auto [points, weights] = fp::quadrature(fp::shape(fp::reference_space(F)), 6);
    for (std::size_t q = 0; q < points.size(); ++q)
      flux += weights[q] * fp::determinant(fp::jacobian(F, points[q])) *
              fp::dot(fp::map_to_physical(F, points[q]), fp::unit_normal(cell, F, points[q]));
  }
  return flux;
}

int main() {
  const auto mesh = fp::complexify(fp::read_mesh("cylinder.msh"));
  const bool balances =
      std::abs(flux_through(fp::boundary(mesh)) - (3 * fp::measure(mesh))) < 1e-10;
  // The cylinder has radius and height 1.
  const double through_wall = flux_through(fp::each_face(mesh, 2, "wall"));
  return balances && std::abs(through_wall - (2 * std::numbers::pi)) < 0.02 ? 0 : 1;
}
