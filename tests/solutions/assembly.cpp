#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <catch2/catch_test_macros.hpp>
#include <oneapi/tbb/parallel_for.h>

import faceplex;
import test_support;
import geometry_fixtures;
import solution_fixtures;

namespace fp = faceplex;
using namespace test;
using fp::Id;
using fp::Point;
using fp::Shape;

namespace {

fp::Mesh hanging_plane() {
  return fp::adapt(fp::adaptive_mesh(turned(mixed_plane_cells(3))), {.refine = {0, 5}});
}

void add_laplacian(std::vector<double>& entries, fp::Table pattern, const fp::CellValues& on) {
  fp::add_to_matrix(entries, pattern, on, on, [&](int q, int i, int j) {
    return fp::dot(on.gradients[q][i], on.gradients[q][j]);
  });
}

std::vector<double> product(fp::Table pattern, fp::Row<const double> entries,
                            fp::Row<const double> u) {
  std::vector<double> result(pattern.size());
  std::size_t k = 0;
  for (std::size_t i = 0; i < pattern.size(); ++i)
    for (const Id j : pattern[i]) result[i] += entries[k++] * u[j];
  return result;
}

} // namespace

TEST_CASE("weights, points and normals obey the divergence theorem") {
  for (const fp::Mesh& mesh :
       curved_complexes([](Shape shape) { return fp::lagrange_space(shape, 2); })) {
    const int dim = fp::num_dims(mesh);
    if (dim < fp::num_ambient_dims(mesh)) continue;
    fp::CellValues on(map_of(mesh, Kind::discontinuous, 1), 6);
    Worst worst;
    for (const fp::Face cell : fp::each_face(mesh, dim)) {
      on.reinit(cell);
      double volume = 0;
      for (const double weight : on.weights) volume += weight;
      worst(volume - fp::measure(cell));
      for (const fp::Face facet : fp::each_face_around(cell, dim - 1)) {
        on.reinit(cell, facet);
        for (std::size_t q = 0; q < on.points.size(); ++q)
          volume -= on.weights[q] * fp::dot(on.points[q], on.normals[q]) / dim;
      }
      worst(volume);
    }
    CHECK(worst.error < 1e-12);
  }
}

TEST_CASE("a matrix between two maps is the one that a naive loop gives") {
  const fp::Mesh mesh = hanging_plane();
  const fp::DofMap rows = map_of(mesh, Kind::lagrange, 2);
  const fp::DofMap columns = map_of(mesh, Kind::raviart_thomas, 3);
  const auto pattern = fp::sparsity(rows, columns);
  std::vector<double> entries(pattern.values().size());
  std::map<std::pair<Id, Id>, double> naive;
  fp::CellValues a(rows, 4);
  fp::CellValues b(columns, 4);
  for (const fp::Face cell : fp::each_face(mesh, 2)) {
    a.reinit(cell);
    b.reinit(cell);
    fp::add_to_matrix(entries, pattern, a, b, [&](int q, int i, int j) {
      return fp::dot(a.gradients[q][i], b.vectors[q][j]);
    });
    const fp::Quadrature rule = fp::quadrature(fp::shape(cell), 4);
    const fp::Basis test = fp::basis(rows, cell, rule.points);
    const fp::Basis trial = fp::basis(columns, cell, rule.points);
    for (std::size_t i = 0; i < a.dofs.size(); ++i)
      for (std::size_t j = 0; j < b.dofs.size(); ++j) {
        double sum = 0;
        for (std::size_t q = 0; q < rule.points.size(); ++q)
          sum += rule.weights[q] * std::abs(fp::determinant(fp::jacobian(cell, rule.points[q]))) *
                 fp::dot(test.gradients[q][i], trial.vectors[q][j]);
        for (const fp::DofTerm& row : fp::dof_constraints(rows)[a.dofs[i]])
          for (const fp::DofTerm& column : fp::dof_constraints(columns)[b.dofs[j]])
            naive[{row.dof, column.dof}] += row.weight * column.weight * sum;
      }
  }
  std::vector<double> expected;
  for (Id i = 0; i < fp::num_dofs(rows); ++i)
    for (const Id j : pattern[i]) expected.push_back(naive[{i, j}]);
  CHECK(naive.size() == expected.size());
  CHECK(distance_between(entries, expected) < 1e-12);
}

TEST_CASE("a quadratic solves its system on a hanging mesh, assembled on threads") {
  const fp::Mesh mesh = hanging_plane();
  const fp::DofMap map = map_of(mesh, Kind::lagrange, 2);
  const fp::Table pattern = fp::sparsity(map);
  std::vector<double> entries(pattern.values().size());
  std::vector<double> b(pattern.size());
  const fp::CellValues first(map, 4);
  for (const fp::Row<const Id> color : fp::color_faces(map, 2))
    tbb::parallel_for(std::size_t{0}, color.size(), [&](std::size_t k) {
      fp::CellValues on = first;
      on.reinit(fp::each_face(mesh, 2)[color[k]]);
      add_laplacian(entries, pattern, on);
      fp::add_to_vector(b, on, [&](int q, int i) { return -6 * on.values[q][i]; });
    });
  const std::vector<double> u =
      fp::interpolate(map, [](const Point& x) { return (x[0] * x[0]) + (2 * x[1] * x[1]); });
  const fp::Ids fixed = fp::closure_dofs(map, 1, fp::boundary(mesh));
  std::vector<double> given = random_solution(map);
  for (const Id dof : fixed) fp::Row<double>{given}[dof] = fp::Row<const double>(u)[dof];
  fp::fix_dofs(entries, pattern, b, map, fixed, given);
  std::vector<double> solved = u;
  for (const Id dof : fp::hanging_dofs(map)) fp::Row<double>{solved}[dof] = fp::Row<double>(b)[dof];
  CHECK(distance_between(product(pattern, entries, solved), b) < 1e-11);
  fp::set_hanging_dofs(map, solved);
  CHECK(distance_between(solved, u) < 1e-13);
}

TEST_CASE("entries are found in long rows, and where columns share their low bits") {
  // The hub's row is long, and a long strip has columns that lie 4096 apart.
  std::vector<Cell> fan;
  const auto rim = [](int i) { return Point{9 * std::cos(0.05 * i), 9 * std::sin(0.05 * i)}; };
  for (int i = 0; i < 120; ++i) fan.push_back({Shape::triangle, {Point{}, rim(i), rim(i + 1)}});
  for (const fp::Mesh& mesh : {mesh_of(fan), fp::cartesian_mesh({0, 4095, 0, 1}, {4095, 1})}) {
    const fp::DofMap map = map_of(mesh, Kind::lagrange, 1);
    const fp::Table pattern = fp::sparsity(map);
    std::vector<double> entries(pattern.values().size());
    std::vector<double> expected = entries;
    fp::CellValues on(map, 1);
    for (Id cell = 0; cell < 120; ++cell) {
      on.reinit(fp::each_face(mesh, 2)[cell]);
      std::vector<double> local;
      for (const Id i : on.dofs)
        for (const Id j : on.dofs)
          fp::Row<double>{expected}[pattern.offsets()[i] +
                                    (std::ranges::find(pattern[i], j) - pattern[i].begin())] +=
              local.emplace_back(i + (0.5 * j));
      fp::add_to_matrix(entries, pattern, on, on, local);
    }
    CHECK(entries == expected);
  }
}

TEST_CASE("terms across facets need their pattern, and arrays their sizes") {
  const fp::Mesh mesh = hanging_plane();
  const fp::DofMap map = map_of(mesh, Kind::discontinuous, 2);
  fp::CellValues one(map, 2);
  fp::CellValues other(map, 2);
  const auto across = [&](fp::Table pattern) {
    std::vector<double> entries(pattern.values().size());
    double length = 0;
    for (const fp::Face facet : fp::skeleton(mesh)) {
      one.reinit(fp::each_cell_beside(facet)[0], facet);
      other.reinit(fp::each_cell_beside(facet)[1], facet);
      fp::add_to_matrix(entries, pattern, one, other,
                        [&](int q, int i, int j) { return one.values[q][i] * other.values[q][j]; });
      length += fp::measure(facet);
    }
    for (const double entry : entries) length -= entry;
    return length;
  };
  CHECK(std::abs(across(fp::sparsity(map, fp::Coupling::facets))) < 1e-12);
  CHECK(refusal([&] { return across(fp::sparsity(map)); }, {"no entry", "Coupling::facets"}) ==
        "ok");
  std::vector<double> few(3);
  CHECK(refusal([&] { add_laplacian(few, fp::sparsity(map), one); }, {"3 entries"}) == "ok");
  CHECK(refusal([&] { fp::add_to_vector(few, one, [](int, int) { return 1.0; }); }, {"3 values"}) ==
        "ok");
  CHECK(refusal([&] { return one.curl(random_solution(map), 0); }, {"no curls"}) == "ok");
  other = one;
  CHECK(refusal([&] { add_laplacian(few, fp::sparsity(map), other); }, {"reinit"}) == "ok");
}
