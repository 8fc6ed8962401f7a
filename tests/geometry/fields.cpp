#include <algorithm>
#include <cmath>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import test_support;
import geometry_fixtures;

namespace fp = faceplex;
using namespace test;
using fp::Id;
using fp::Point;

namespace {

/// The unit ball, as the image of a cube.
fp::Mesh ball(Id cells, bool simplexify) {
  const fp::Mesh cube =
      fp::cartesian_mesh({-1, 1, -1, 1, -1, 1}, {cells, cells, cells}, {.simplexify = simplexify});
  return moved(fp::lagrange_mesh(cube, 2), [](const Point& p) {
    const auto shrunk = [](double a, double b, double c) {
      return a * std::sqrt(1 - (b * b / 2) - (c * c / 2) + (b * b * c * c / 3));
    };
    return Point{shrunk(p[0], p[1], p[2]), shrunk(p[1], p[2], p[0]), shrunk(p[2], p[0], p[1])};
  });
}

} // namespace

TEST_CASE("polynomials of the mesh's order, and their gradients, are evaluated exactly") {
  std::mt19937 random(1);
  for (int order = 1; order <= 4; ++order)
    for (const auto& [name, given] : collection(order)) {
      CAPTURE(name, order);
      const fp::Mesh mesh = shuffled(given, 1);
      const Polynomial f{order};
      std::vector<Point> points;
      for (const fp::Face cell : fp::each_face(mesh, fp::num_dims(mesh)))
        points.push_back(
            fp::map_to_physical(cell, random_point(fp::reference_space(cell), random)));
      const std::vector<fp::Location> locations = fp::locate(mesh, points);
      const std::vector<double> values = fp::evaluate(mesh, f.on_nodes(mesh), locations, 2);
      const std::vector<Point> gradients =
          fp::evaluate_gradients(mesh, f.on_nodes(mesh), locations, 2);
      bool exact = true;
      for (std::size_t i = 0; i < points.size(); ++i) {
        Point expected = f.gradient(points[i]);
        std::fill(expected.begin() + fp::num_dims(mesh), expected.end(), 0);
        exact = exact && std::abs(values[2 * i] - f(points[i])) < 1e-12 &&
                fp::norm(gradients[(2 * i) + 1] + expected) < 1e-12;
      }
      CHECK(exact);
    }
}

TEST_CASE("a field has its value and its slope along a wall at the wall's nearest point") {
  const fp::Mesh square = fp::cartesian_mesh({0, 1, 0, 1}, {4, 4});
  std::vector<double> field;
  for (const fp::Point& x : fp::node_coordinates(square)) field.push_back((2 * x[0]) + (5 * x[1]));
  const auto at = fp::locate(square, 1, "ymin", {{0.9, 0.1}, {0.9, 2}}, {.max_distance = 1});
  CHECK(std::abs(fp::evaluate(square, field, at)[0] - 1.8) < 1e-14);
  CHECK(std::isnan(fp::evaluate(square, field, at)[1]));
  CHECK(fp::norm(fp::evaluate_gradients(square, field, at)[0] - fp::Point{2, 0}) < 1e-14);
}

TEST_CASE("interpolation keeps polynomials") {
  for (int order = 1; order <= 4; ++order) {
    const fp::Mesh from = shuffled(mesh_of(mixed_solid_cells(1), order), 2);
    const fp::Mesh to = fp::cartesian_mesh({0, 3, 0, 1, 0, 2}, {4, 3, 3});
    const Polynomial f{order};
    CHECK(distance_between(fp::interpolate(from, f.on_nodes(from), to, {.num_components = 2}),
                           f.on_nodes(to)) < 1e-12);
  }
}

TEST_CASE("interpolation serves the shells, beams and points that bound no cell") {
  const Polynomial f{1};
  for (const double scale : {1e-100, 1.0, 1e100})
    for (const bool as_complex : {false, true}) {
      CAPTURE(scale, as_complex);
      const fp::Mesh unit =
          as_complex ? fp::complexify(solid_with_attachments(1)) : solid_with_attachments(1);
      const fp::Mesh raised = fp::lagrange_mesh(unit, 2);
      const auto scaled = [&](const fp::Mesh& mesh) {
        fp::List<Point> points = fp::node_coordinates(mesh);
        for (Point& x : points) x *= scale;
        return fp::with_node_coordinates(mesh, std::vector(points.begin(), points.end()));
      };
      CHECK(distance_between(fp::interpolate(scaled(unit), f.on_nodes(unit), scaled(raised),
                                             {.num_components = 2}),
                             f.on_nodes(raised)) < 1e-12);
    }
}

TEST_CASE("a beam through a cell keeps its own field, and the nearest face serves a node outside") {
  const fp::Mesh mesh = fp::create_mesh({{0, 0}, {4, 0}, {0, 4}, {1, 1}, {9, 1}},
                                        {{{{0, 1, 2}}, fp::lagrange_space(fp::Shape::triangle, 1)},
                                         {{{3, 4}}, fp::lagrange_space(fp::Shape::segment, 1)}});
  const std::vector<double> field{0, 0, 0, 10, 18};
  CHECK(distance_between(fp::interpolate(mesh, field, mesh), field) < 1e-14);
  const fp::Mesh probes = single_cell(fp::polygon_space(3), {{2, 1}, {7, 2}, {1, -1}});
  CHECK(distance_between(fp::interpolate(mesh, field, probes), {0, 16, 0}) < 1e-14);
  CHECK(std::isnan(fp::interpolate(mesh, field, probes, {.max_distance = 0.5})[1]));
}

TEST_CASE("no node is lost between two quadratic meshes of a ball") {
  const fp::Mesh coarse = ball(3, true);
  const fp::Mesh fine = ball(4, false);
  const Polynomial f{1};
  for (const auto& [from, to] : {std::pair(coarse, fine), {fine, coarse}}) {
    CHECK(distance_between(fp::interpolate(from, f.on_nodes(from), to, {.num_components = 2}),
                           f.on_nodes(to)) < 5e-3);
    const std::vector<double> strict =
        fp::interpolate(from, f.on_nodes(from), to, {.num_components = 2, .max_distance = 0});
    CHECK(std::ranges::any_of(strict, [](double value) { return std::isnan(value); }));
  }
}

TEST_CASE("a field has no value outside, and bad arguments are refused") {
  const fp::Mesh line = fp::cartesian_mesh({0, 2}, {2});
  const std::vector<double> values =
      fp::evaluate(line, {0, 1, 4}, fp::locate(line, {{1.5}, {3.0}}));
  CHECK((values[0] == 2.5 && std::isnan(values[1])));
  CHECK(fp::evaluate(line, std::vector{0, 1, 4}, {fp::locate(line, {0.5})})[0] == 0.5);
  CHECK(refusal([&] { return fp::evaluate(line, {0, 1}, {fp::Location()}); },
                {"2 values", "3 nodes"}) == "ok");
  CHECK(refusal([&] { return fp::evaluate(line, {0, 1, 2}, {fp::Location{.cell = 2}}); },
                {"cell 2"}) == "ok");
  const fp::Mesh polygon = l_polygon();
  CHECK(refusal([&] { return fp::interpolate(polygon, std::vector<double>(6), polygon); },
                {"polygon", "shape functions"}) == "ok");
}
