// The facet loop of a discontinuous Galerkin method for advection, on curved hexahedra of
// which some are refined. Each cell has its own copy of the field; glue_map finds a facet's
// quadrature points in both of its cells, even if the facet hangs.
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <vector>

import faceplex;
namespace fp = faceplex;

constexpr fp::Point velocity{1, 0.5, -0.25};

/// The flux out of each cell, for a field given by its values at each cell's nodes.
std::vector<double> outflow(const fp::Mesh& mesh, const fp::JaggedArray<double>& field) {
  std::vector<double> result(field.size());
  std::vector<double> basis;
  for (const auto facet : fp::each_face(mesh, 2)) {
    const auto cells = fp::each_cell_beside(facet);
    // A large facet that small ones cover leaves its flux to them.
    if (cells.empty()) continue;
    const auto [points, weights] = fp::quadrature(fp::shape(facet), 5);
    double flux = 0;
    for (std::size_t q = 0; q < points.size(); ++q) {
      const double speed = fp::dot(velocity, fp::unit_normal(cells[0], facet, points[q]));
      // On the boundary, the only cell is both the first and the last.
      const auto upwind = speed > 0 ? cells.front() : cells.back();
      basis.resize(fp::nodes(upwind).size());
      fp::shape_values(fp::reference_space(upwind), fp::glue_map(upwind, facet, points[q]), basis);
      double value = 0;
      for (std::size_t i = 0; i < basis.size(); ++i) value += basis[i] * field[fp::id(upwind)][i];
      flux += weights[q] * fp::determinant(fp::jacobian(facet, points[q])) * speed * value;
    }
    result[static_cast<std::size_t>(fp::id(cells[0]))] += flux;
    if (cells.size() == 2) result[static_cast<std::size_t>(fp::id(cells[1]))] -= flux;
  }
  return result;
}

int main() {
  fp::MeshParts parts =
      fp::mesh_parts(fp::lagrange_mesh(fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {4, 4, 4}), 2));
  for (fp::Point& x : parts.points.coordinates)
    x += 0.1 * fp::Point{std::sin(3 * x[1]), std::sin(3 * x[2]), std::sin(3 * x[0])};
  const fp::Mesh mesh =
      fp::adapt(fp::adaptive_mesh(fp::create_mesh(parts)), {.refine = {5, 21, 42}});

  // For the field dot(slope, x), a cell's outflow is dot(slope, velocity) times its volume.
  const fp::Point slope{2, -1, 3};
  fp::JaggedArray<double> field;
  for (const auto cell : fp::each_face(mesh, 3)) {
    std::vector<double> values;
    for (const fp::Point& x : fp::node_coordinates(cell)) values.push_back(fp::dot(slope, x));
    field.push_back(values);
  }
  const std::vector<double> flux = outflow(mesh, field);
  int wrong = 0;
  for (const auto cell : fp::each_face(mesh, 3)) {
    const double expected = fp::dot(slope, velocity) * fp::measure(cell);
    wrong += std::abs(flux[static_cast<std::size_t>(fp::id(cell))] - expected) < 1e-14 ? 0 : 1;
  }
  std::printf("the fluxes of %d of %zu cells do not balance\n", wrong, flux.size());
  return wrong == 0 ? 0 : 1;
}
