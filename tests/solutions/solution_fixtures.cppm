/// The layouts, meshes and fields that the tests of solutions run over.
module;
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <random>
#include <string>
#include <vector>

export module solution_fixtures;

import faceplex;
import geometry_fixtures;
import test_support;

namespace fp = faceplex;
using fp::Id;
using fp::Point;
using fp::Shape;

export namespace test {

enum class Kind : unsigned char { lagrange, nedelec, raviart_thomas, discontinuous };

inline constexpr Kind all_kinds[]{Kind::lagrange, Kind::nedelec, Kind::raviart_thomas, // NOLINT
                                  Kind::discontinuous};

bool is_vector(Kind kind) { return kind == Kind::nedelec || kind == Kind::raviart_thomas; }

/// Glued, with the discontinuous layout one order lower, as in the de Rham complex.
fp::DofMap map_of(const fp::Mesh& mesh, Kind kind, int order, int num_components = 1) {
  return fp::dof_map(mesh,
                     kind == Kind::lagrange         ? fp::lagrange_layout(order)
                     : kind == Kind::nedelec        ? fp::nedelec_layout(order)
                     : kind == Kind::raviart_thomas ? fp::raviart_thomas_layout(order)
                                                    : fp::discontinuous_layout(order - 1),
                     {.periodicity = fp::Periodicity::glued, .num_components = num_components});
}

bool has_pyramids(const fp::Mesh& mesh) {
  return std::ranges::any_of(fp::reference_spaces(mesh, fp::num_dims(mesh)),
                             [](const auto& space) { return fp::shape(space) == Shape::pyramid; });
}

bool has_basis(const fp::Mesh& mesh, Kind kind, int order) {
  return order == 1 || !is_vector(kind) || !has_pyramids(mesh);
}

std::vector<double> random_solution(const fp::DofMap& map) {
  std::mt19937 random(3);
  std::vector<double> u(static_cast<std::size_t>(fp::num_dofs(map)));
  for (double& value : u) value = std::uniform_real_distribution(-1.0, 1.0)(random);
  fp::set_hanging_dofs(map, u);
  return u;
}

/// A scalar is the first coordinate.
Point value_at(const fp::DofMap& map, const std::vector<double>& u, Id cell, const Point& xi) {
  const std::vector<double> values = fp::evaluate(map, u, {fp::Location{cell, xi}});
  Point value{};
  std::ranges::copy(values, value.begin());
  return value;
}

/// A field of one degree, with as many coordinates as the mesh.
Point polynomial_field(int degree, int dims, const Point& x) {
  return {Polynomial{degree}(x), dims > 1 ? -0.7 * Polynomial{degree}({x[1], x[2], x[0]}) : 0,
          dims > 2 ? 0.4 * Polynomial{degree}({x[2], -x[0], x[1]}) : 0};
}

/// That field, or its first coordinate for a scalar layout.
std::vector<double> interpolated(const fp::DofMap& map, Kind kind, int degree, int dims) {
  if (is_vector(kind))
    return fp::interpolate(map, [=](const Point& x) { return polynomial_field(degree, dims, x); });
  return fp::interpolate(map, Polynomial{degree});
}

fp::Mesh turned(const std::vector<Cell>& cells, int order = 1) {
  return fp::complexify(shuffled(mesh_of(cells, order), 11));
}

/// Complexes of affine cells, each in a random symmetry, so that half are mirrored.
std::vector<fp::Mesh> affine_meshes() {
  std::vector<fp::Mesh> meshes{turned(mixed_plane_cells(2)), turned(mixed_solid_cells(1))};
  for (const Shape shape : {Shape::segment, Shape::tetrahedron, Shape::hexahedron, Shape::wedge})
    meshes.push_back(turned(grid_cells(shape, shape == Shape::segment ? 3 : 1)));
  return meshes;
}

} // namespace test
