#include <algorithm>
#include <cmath>
#include <cstddef>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include <catch2/catch_test_macros.hpp>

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

/// The gradient, curl or divergence of a solution, by `basis`.
Point derivative_at(const fp::DofMap& map, Kind kind, const std::vector<double>& u, fp::Face cell,
                    const Point& xi) {
  const fp::Basis basis = fp::basis(map, cell, {xi});
  Point sum{};
  for (int i = 0; const Id dof : fp::face_dofs(map, fp::num_dims(cell))[fp::id(cell)]) {
    sum += u[static_cast<std::size_t>(dof)] * (kind == Kind::nedelec ? basis.curls[0][i]
                                               : is_vector(kind) ? Point{basis.divergences[0][i]}
                                                                 : basis.gradients[0][i]);
    ++i;
  }
  return sum;
}

/// The same by central differences of `evaluate`.
Point differences_at(const fp::DofMap& map, Kind kind, const std::vector<double>& u, fp::Face cell,
                     const Point& xi) {
  const fp::Matrix dual = fp::transpose(fp::inverse(fp::jacobian(cell, xi)));
  Point sum{};
  for (std::size_t k = 0; k < static_cast<std::size_t>(fp::num_dims(cell)); ++k) {
    Point step{};
    step[k] = 1e-5;
    const Point slope =
        (value_at(map, u, fp::id(cell), xi + step) - value_at(map, u, fp::id(cell), xi - step)) /
        2e-5;
    sum += kind == Kind::nedelec ? fp::cross(dual.columns[k], slope)
           : is_vector(kind)     ? Point{fp::dot(dual.columns[k], slope)}
                                 : slope[0] * dual.columns[k];
  }
  // On a shell, only the normal part is the curl along it.
  if (kind != Kind::nedelec || fp::num_dims(cell) == 3) return sum;
  const Point n = fp::cross(dual.columns[0], dual.columns[1]);
  return fp::num_dims(cell) == 2 ? (fp::dot(sum, n) / fp::dot(n, n)) * n : Point{};
}

/// The largest jump, across any facet, of what the layout keeps continuous in a random solution.
double largest_jump(const fp::Mesh& mesh, Kind kind, int order) {
  const fp::DofMap map = map_of(mesh, kind, order);
  const std::vector<double> u = random_solution(map);
  fp::CellValues one(map, 2);
  fp::CellValues other(one);
  Worst worst;
  double largest = 0;
  for (const fp::Face facet : fp::skeleton(mesh, fp::Periodicity::glued)) {
    one.reinit(fp::each_cell_beside(facet)[0], facet);
    other.reinit(fp::each_cell_beside(facet)[1], facet);
    for (std::size_t q = 0; q < one.weights.size(); ++q) {
      const auto trace = [&](const fp::CellValues& on, double sign) {
        if (kind == Kind::lagrange) return Point{on.value(u, q)};
        const Point v = on.vector(u, q);
        const double flux = fp::dot(v, on.normals[q]);
        return kind == Kind::nedelec ? v - (flux * on.normals[q]) : Point{sign * flux};
      };
      worst(trace(one, 1) - trace(other, -1));
      worst(one.weights[q] - other.weights[q]);
      largest = std::max(largest, fp::norm(trace(one, 1)));
    }
  }
  return kind == Kind::nedelec && fp::num_dims(mesh) == 1 ? worst.error : worst.error / largest;
}

void check_continuity(const fp::Mesh& mesh, int highest) {
  for (const Kind kind : {Kind::lagrange, Kind::nedelec, Kind::raviart_thomas})
    for (int order = 1; order <= highest && has_basis(mesh, kind, order); ++order) {
      CAPTURE(describe(mesh), kind, order);
      CHECK(largest_jump(mesh, kind, order) < 1e-11);
    }
}

fp::Mesh with_first_cell_cut(const fp::Mesh& mesh, int times) {
  fp::AdaptiveMesh result = fp::adaptive_mesh(mesh);
  for (int i = 0; i < times; ++i) result = fp::adapt(result, {.refine = {i}});
  return result;
}

} // namespace

TEST_CASE("each layout holds the polynomials of its degree") {
  std::mt19937 random(1);
  for (const fp::Mesh& mesh : affine_meshes())
    for (const Kind kind : all_kinds)
      for (int order = 1; order <= 4 && has_basis(mesh, kind, order); ++order) {
        CAPTURE(describe(mesh), kind, order);
        const int dim = fp::num_dims(mesh);
        const int degree = kind == Kind::lagrange ? order : order - 1;
        const fp::DofMap map = map_of(mesh, kind, order);
        const std::vector<double> u = interpolated(map, kind, degree, dim);
        Worst worst;
        for (const fp::Face cell : fp::each_face(mesh, dim)) {
          const Point xi = random_point(fp::reference_space(cell), random);
          worst(value_at(map, u, fp::id(cell), xi) -
                polynomial_field(degree, is_vector(kind) ? dim : 1, fp::map_to_physical(cell, xi)));
        }
        CHECK(worst.error < 1e-12);
      }
}

TEST_CASE("the highest orders keep their digits") {
  const fp::Mesh mesh = turned(mixed_plane_cells(2));
  for (const Kind kind : {Kind::nedelec, Kind::raviart_thomas})
    CHECK(largest_jump(mesh, kind, fp::max_order) < 1e-8);
}

TEST_CASE("derivatives are those of the values, on curved, mirrored and shell cells") {
  std::mt19937 random(2);
  std::vector<fp::Mesh> meshes =
      curved_complexes([](Shape shape) { return fp::lagrange_space(shape, 2); });
  for (const Shape shape : {Shape::tetrahedron, Shape::hexahedron, Shape::wedge})
    meshes.push_back(curved(turned(grid_cells(shape, 1), 2), 3));
  for (const fp::Mesh& mesh : meshes)
    for (const Kind kind : all_kinds)
      for (const int order : {1, 3}) {
        if (!has_basis(mesh, kind, order)) continue;
        CAPTURE(describe(mesh), kind, order);
        const fp::DofMap map = map_of(mesh, kind, order);
        const std::vector<double> u = random_solution(map);
        Worst worst;
        for (const fp::Face cell : fp::each_face(mesh, fp::num_dims(mesh))) {
          const Point xi = random_point(fp::reference_space(cell), random);
          const Point exact = derivative_at(map, kind, u, cell, xi);
          worst((exact - differences_at(map, kind, u, cell, xi)) / (1 + fp::norm(exact)));
        }
        CHECK(worst.error < 1e-5);
      }
}

TEST_CASE("gradient, curl and divergence map each space into the next") {
  std::mt19937 random(3);
  for (const Shape shape : {Shape::triangle, Shape::quadrilateral, Shape::tetrahedron,
                            Shape::hexahedron, Shape::wedge, Shape::pyramid}) {
    const fp::Mesh mesh = moved(single_cell(fp::lagrange_space(shape, 1)), [](const Point& x) {
      return Point{(0.3 * x[1]) - x[0], (1.2 * x[1]) + (0.2 * x[2]), 0.8 * x[2]};
    });
    const int dim = fp::num_dims(shape);
    const fp::Face cell = fp::each_face(mesh, dim)[0];
    for (int order = 1; order <= (shape == Shape::pyramid ? 1 : dim == 3 ? 3 : 4); ++order)
      for (const Kind kind : {Kind::lagrange, Kind::nedelec, Kind::raviart_thomas}) {
        CAPTURE(fp::name(shape), kind, order);
        const Kind next = kind == Kind::lagrange              ? Kind::nedelec
                          : kind == Kind::nedelec && dim == 3 ? Kind::raviart_thomas
                                                              : Kind::discontinuous;
        const fp::DofMap from = map_of(mesh, kind, order);
        const fp::DofMap to = map_of(mesh, next, order);
        const std::vector<double> u = random_solution(from);
        const auto field = [&](const Point& x) {
          const Point d = derivative_at(from, kind, u, cell, fp::map_to_reference(cell, x).xi);
          return is_vector(next) ? d : Point{d[0] + d[2]};
        };
        const std::vector<double> v =
            is_vector(next) ? fp::interpolate(to, field)
                            : fp::interpolate(to, [&](const Point& x) { return field(x)[0]; });
        const Point xi = random_point(fp::reference_space(cell), random);
        const Point exact = field(fp::map_to_physical(cell, xi));
        CHECK(fp::norm(value_at(to, v, 0, xi) - exact) < 1e-9 * fp::norm(exact));
      }
  }
}

TEST_CASE("the right components are continuous across turned and curved facets") {
  for (const fp::Mesh& mesh :
       curved_complexes([](Shape shape) { return fp::lagrange_space(shape, 2); }))
    check_continuity(mesh, 4);
  for (const Shape shape : {Shape::tetrahedron, Shape::wedge})
    check_continuity(curved(turned(grid_cells(shape, 1), 2), 3), 4);
  check_continuity(fp::moebius_strip({5, 2}), 2);
}

TEST_CASE("they are continuous across periodic and hanging facets") {
  for (const Shape shape :
       {Shape::quadrilateral, Shape::tetrahedron, Shape::hexahedron, Shape::wedge}) {
    const int size = shape == Shape::tetrahedron ? 1 : 2;
    const fp::Mesh mesh = torus(turned(grid_cells(shape, size)), size);
    check_continuity(with_first_cell_cut(mesh, 1), 3);
  }
  check_continuity(with_first_cell_cut(turned(grid_cells(Shape::hexahedron, 2)), 2), 2);
  check_continuity(with_first_cell_cut(turned(mixed_solid_cells(1)), 2), 2);
  check_continuity(with_first_cell_cut(curved(turned(mixed_plane_cells(3), 2), 3), 3), 3);
}

TEST_CASE("components repeat the functions, and two or three make vectors") {
  const fp::Mesh mesh = turned(mixed_plane_cells(2));
  const fp::DofMap map = map_of(mesh, Kind::lagrange, 2, 2);
  const std::vector<double> u =
      fp::interpolate(map, [](const Point& x) { return Point{x[0] * x[1], x[0] * x[0]}; });
  fp::CellValues on(map, 3);
  Worst worst;
  for (const fp::Face cell : fp::each_face(mesh, 2)) {
    on.reinit(cell);
    for (std::size_t q = 0; q < on.points.size(); ++q) {
      const Point x = on.points[q];
      worst(on.vector(u, q) - Point{x[0] * x[1], x[0] * x[0]});
      worst(on.value(u, q, 1) - (x[0] * x[0]));
      worst(on.gradient(u, q, 0) - Point{x[1], x[0]});
      worst(on.divergence(u, q) - x[1]);
      worst(on.curl(u, q) - Point{0, 0, x[0]});
    }
  }
  CHECK(worst.error < 1e-12);

  const fp::Mesh hanging = with_first_cell_cut(mesh, 1);
  const fp::DofMap pair = map_of(hanging, Kind::nedelec, 2, 2);
  const fp::DofMap single = map_of(hanging, Kind::nedelec, 2);
  const std::vector<double> one = random_solution(single);
  std::vector<double> both;
  for (const double value : one) both.insert(both.end(), {value, -value});
  for (const Id dof : fp::hanging_dofs(pair)) both[static_cast<std::size_t>(dof)] = 7;
  fp::set_hanging_dofs(pair, both);
  for (const fp::Face cell : fp::each_face(hanging, 2)) {
    const Point v = value_at(single, one, fp::id(cell), {0.2, 0.3});
    worst(distance_between(fp::evaluate(pair, both, {{fp::id(cell), {0.2, 0.3}}}),
                           {v[0], v[1], 0, -v[0], -v[1], 0}));
  }
  CHECK(worst.error < 1e-12);
}

TEST_CASE("errors fall at the rate of the order") {
  const auto field = [](const Point& x) {
    return Point{std::sin(x[0] + (2 * x[1])), std::cos((2 * x[0]) - x[1])};
  };
  for (const bool simplexify : {false, true})
    for (const Kind kind : all_kinds)
      for (int order = 1; order <= 3; ++order) {
        const auto error = [&](int n) {
          const fp::Mesh mesh = curved(
              fp::lagrange_mesh(fp::cartesian_mesh({0, 1, 0, 1}, {n, n}, {simplexify}), 2), 2);
          const fp::DofMap map = map_of(mesh, kind, order);
          const std::vector<double> u =
              is_vector(kind) ? fp::interpolate(map, field)
                              : fp::interpolate(map, [&](const Point& x) { return field(x)[0]; });
          fp::CellValues on(map, 2 * order + 1);
          double sum = 0;
          for (const fp::Face cell : fp::each_face(mesh, 2)) {
            on.reinit(cell);
            for (std::size_t q = 0; q < on.points.size(); ++q) {
              const Point exact = field(on.points[q]);
              const Point off =
                  is_vector(kind) ? on.vector(u, q) - exact : Point{on.value(u, q) - exact[0]};
              sum += on.weights[q] * fp::dot(off, off);
            }
          }
          return std::sqrt(sum);
        };
        CAPTURE(simplexify, kind, order);
        CHECK(std::log2(error(3) / error(6)) > (kind == Kind::lagrange ? order + 1 : order) - 0.2);
      }
}

TEST_CASE("what has no basis or no value says so") {
  const fp::Mesh mesh = turned(mixed_solid_cells(1));
  const fp::Face cell = fp::each_face(mesh, 3)[0];
  const fp::DofMap map = map_of(mesh, Kind::lagrange, 1);
  const auto one = [](const Point&) { return 1.0; };
  CHECK(refusal([&] { return fp::evaluate(map, {1.0, 2.0}, {}); }, {"2 values", "unknowns"}) ==
        "ok");
  CHECK(refusal([&] { return fp::evaluate(map, random_solution(map), {fp::Location{999}}); },
                {"999"}) == "ok");
  CHECK(refusal([&] { return fp::interpolate(map_of(mesh, Kind::nedelec, 1), one); },
                {"nedelec_layout(1)", "Point"}) == "ok");
  CHECK(refusal([&] { return fp::interpolate(map_of(mesh, Kind::lagrange, 1, 3), one); },
                {"3 components"}) == "ok");
  CHECK(refusal([&] { return fp::interpolate(map, mirror); }, {"1 component"}) == "ok");
  CHECK(refusal([&] { return fp::interpolate(map_of(mesh, Kind::nedelec, 2), mirror); },
                {"pyramid", "order 1"}) == "ok");
  CHECK(refusal([&] { return fp::CellValues(fp::dof_map(mesh, {{Shape::vertex, 1}}), 1); },
                {"your own"}) == "ok");
  CHECK(refusal([&] { return fp::basis(map, fp::each_face(mesh, 2)[0], {}); }, {"dimension 2"}) ==
        "ok");
  CHECK(refusal([&] { return fp::basis(map_of(fp::refine(mesh), Kind::lagrange, 1), cell, {}); },
                {"not one of the mesh"}) == "ok");
  const fp::Mesh polygon = l_polygon();
  CHECK(refusal(
            [&] {
              return fp::basis(map_of(polygon, Kind::lagrange, 1), fp::each_face(polygon, 2)[0],
                               {});
            },
            {"polygon"}) == "ok");
  const fp::Mesh flat =
      single_cell(fp::lagrange_space(Shape::triangle, 1), {{0, 0}, {1, 1}, {2, 2}});
  CHECK(refusal<fp::MeshError>(
            [&] {
              return fp::basis(map_of(flat, Kind::lagrange, 1), fp::each_face(flat, 2)[0],
                               {Point{}});
            },
            {"degenerate"}) == "ok");

  const fp::DofMap part = fp::dof_map(mesh, {1}, fp::lagrange_layout(1));
  const std::vector<double> values =
      fp::evaluate(part, fp::interpolate(part, one), {{0, {}}, {1, {}}, {}});
  CHECK((std::isnan(values[0]) && std::abs(values[1] - 1) < 1e-14 && std::isnan(values[2])));
  CHECK(fp::basis(part, cell, {Point{}}).values[0].empty());
}
