// Locating where it is hard: in thin cells, on singular corners, from far away and at any scale.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import test_support;
import geometry_fixtures;

namespace fp = faceplex;
using namespace test;
using fp::Id;
using fp::Point;
using fp::Shape;

namespace {

constexpr fp::LocateOptions anywhere{.max_distance = std::numeric_limits<double>::infinity()};

fp::Faces cells_of(const fp::Mesh& mesh) { return fp::each_face(mesh, fp::num_dims(mesh)); }

Point image_of(const fp::Mesh& mesh, const fp::Location& at) {
  return fp::map_to_physical(cells_of(mesh).at(at.cell), at.xi);
}

Point round_cylinder(const Point& x) {
  return {(1 + x[1]) * std::sin(x[0]), (1 + x[1]) * std::cos(x[0]), x[2]};
}

/// Layers that are 1e-4 thick in all: askew, round a cylinder, and graded on a wavy wall.
std::vector<fp::Mesh> boundary_layers(int dim, int ambient_dims, bool simplexify, int order) {
  const fp::Mesh flat = fp::lagrange_mesh(
      dim == 2 ? fp::cartesian_mesh({0, 1, 0, 1e-4}, {2, 20}, {.simplexify = simplexify})
               : fp::cartesian_mesh({0, 0.5, 0, 1e-4, 0, 0.4}, {1, simplexify ? 6 : 18, 1},
                                    {.simplexify = simplexify}),
      order);
  const std::vector<std::function<Point(const Point&)>> walls{
      [](const Point& x) { return Point{x[0] - x[1], x[0] + x[1], x[2]}; }, round_cylinder,
      [](const Point& x) {
        return Point{x[0], (1e-5 * std::exp(2e4 * x[1])) + (0.05 * std::sin((4 * x[0]) + x[2])),
                     x[2]};
      }};
  std::vector<fp::Mesh> meshes;
  meshes.reserve(walls.size());
  for (const auto& wall : walls)
    meshes.push_back(moved(flat, ambient_dims, [&](const Point& x) {
      return ambient_dims == 3 ? tilt(wall(x)) : wall(x);
    }));
  return meshes;
}

/// Compares the searches with the cells that points were made in, and with trying every cell.
void check_layer(const fp::Mesh& mesh, std::mt19937& random) {
  const fp::Faces cells = cells_of(mesh);
  int wrong = 0;
  for (const fp::Face cell : cells) {
    const Point xi = random_point(fp::reference_space(cell), random);
    const fp::Location found = fp::locate(mesh, fp::map_to_physical(cell, xi));
    wrong += found.cell == fp::id(cell) && fp::norm(found.xi - xi) < 1e-7 ? 0 : 1;
    const Point node = fp::node_coordinates(cell)[random() % fp::nodes(cell).size()];
    const fp::Location at_node = fp::locate(mesh, node);
    wrong += at_node.inside && at_node.cell <= fp::id(cell) ? 0 : 1;
  }
  CHECK(wrong == 0);

  const fp::Face cell = cells[random() % cells.size()];
  const Point x = fp::map_to_physical(cell, random_point(fp::reference_space(cell), random));
  const fp::Ids in_box =
      fp::faces_in_box(mesh, fp::num_dims(mesh), {x, x + Point{1e-7, 1e-7, 1e-7}});
  CHECK(std::ranges::count(in_box, fp::id(cell)) == 1);
  const Point off = x + Point{2e-3, 3e-3, 1e-3};
  double least = anywhere.max_distance;
  for (const fp::Face other : cells)
    least = std::min(least, fp::locate(mesh, fp::num_dims(mesh), {fp::id(other)}, {off},
                                       {.max_distance = least})[0]
                                .distance);
  CHECK(std::abs(fp::locate(mesh, off, anywhere).distance - least) < 1e-13);
}

/// How many nodes of the only cell, and points of its edges ever nearer to their ends, are missed.
int missed_on_boundary(const fp::Mesh& mesh) {
  const fp::Face cell = cells_of(mesh)[0];
  fp::List<Point> points = fp::node_coordinates(mesh);
  for (const fp::LocalFace edge : fp::each_local_face(cell, 1))
    for (const double u : {-1 + 1e-9, 0.3, 1 - 1e-3, 1 - 1e-7, 1 - 1e-13})
      points.push_back(fp::map_to_physical(cell, fp::map_to_parent(edge, {u})));
  return static_cast<int>(std::ranges::count_if(points, [&](const Point& x) {
    const fp::Location found = fp::locate(mesh, x);
    return !found.inside || !(fp::norm(image_of(mesh, found) - x) < 1e-9) || !fp::contains(cell, x);
  }));
}

} // namespace

TEST_CASE("points are found in boundary layers that lie askew or are curved") {
  std::mt19937 random(1);
  for (const auto& [dim, ambient_dims] : {std::pair(2, 2), {2, 3}, {3, 3}})
    for (const bool simplexify : {false, true})
      for (int order = 1; order <= 5 - dim; ++order)
        for (int wall = 0;
             const fp::Mesh& mesh : boundary_layers(dim, ambient_dims, simplexify, order)) {
          CAPTURE(dim, ambient_dims, simplexify, order, wall);
          check_layer(mesh, random);
          ++wall;
        }
}

TEST_CASE("points are found in a mesh that is squashed and turned") {
  std::mt19937 random(2);
  const fp::Mesh square = fp::cartesian_mesh({0, 1, 0, 1}, {10, 30}, {.simplexify = true});
  check_layer(
      moved(square, 3, [](const Point& x) { return tilt({x[0] + (0.37 * x[1]), 1e-5 * x[1]}); }),
      random);
}

TEST_CASE("a thin cell far from the origin holds no point beyond its ends") {
  const fp::Mesh mesh =
      moved(single_cell(fp::lagrange_space(Shape::hexahedron, 1)), 3,
            [](const Point& x) { return tilt({x[0], x[1], 1e-5 * x[2]}) + Point{1e8, 0, 0}; });
  const fp::Face cell = cells_of(mesh)[0];
  CHECK(fp::contains(cell, fp::map_to_physical(cell, {1, 0.2, 1})));
  CHECK(!fp::contains(cell, fp::map_to_physical(cell, {1.005, 0.2, 0})));
}

TEST_CASE("the boundary of a curved pyramid is found up to its apex") {
  for (const fp::ReferenceSpace& space : all_spaces(3))
    if (fp::shape(space) == Shape::pyramid)
      for (const double bend : {0.1, 0.5}) {
        CAPTURE(fp::name(space), bend);
        CHECK(missed_on_boundary(moved(single_cell(space), [&](const Point& x) {
                return round_cylinder({bend * x[0], 0.4 * x[1], x[2]});
              })) == 0);
      }
}

TEST_CASE("the boundary of a quarter-point cell is found up to its singular corner") {
  for (const Shape shape :
       {Shape::triangle, Shape::quadrilateral, Shape::tetrahedron, Shape::hexahedron}) {
    const fp::ReferenceSpace space = fp::serendipity_space(shape, 2);
    std::vector<Point> points(fp::node_coordinates(space).begin(),
                              fp::node_coordinates(space).end());
    for (const fp::LocalFace edge : fp::each_local_face(space, 1))
      if (fp::nodes(edge)[0] == 0 || fp::nodes(edge)[1] == 0) {
        Point& middle = points[static_cast<std::size_t>(fp::nodes(edge)[2])];
        middle = 0.5 * (middle + points[0]);
      }
    CAPTURE(fp::name(space));
    CHECK(missed_on_boundary(moved(single_cell(space, points), 3, tilt)) == 0);
  }
}

TEST_CASE("a far point has its true nearest point") {
  for (const bool simplexify : {false, true})
    for (const int order : {1, 2}) {
      const fp::Mesh cube = fp::lagrange_mesh(
          fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {2, 2, 2}, {.simplexify = simplexify}), order);
      const fp::Mesh tilted = moved(cube, tilt);
      for (const double far : {1e3, 1e6, 1e12, 1e100}) {
        CAPTURE(simplexify, order, far);
        const fp::Location found = fp::locate(cube, {far, 0.6, 0.3}, anywhere);
        CHECK(fp::norm(image_of(cube, found) - Point{1, 0.6, 0.3}) < 1e-14);
        CHECK(std::abs(found.distance - (far - 1)) <= 1e-15 * far);
        CHECK(fp::norm(image_of(cube, fp::locate(cube, {-far, 0.7, 3 * far}, anywhere)) -
                       Point{0, 0.7, 1}) < 1e-14);
        CHECK(fp::locate(cube, {far, 0.6, 0.3}, {.max_distance = 0.99 * far}).cell == -1);
        CHECK(fp::locate(cube, {far, 0.6, 0.3}, {.max_distance = 1.01 * far}).cell == found.cell);
      }
      const fp::Location found = fp::locate(tilted, tilt({1e6, 0.6, 0.3}), anywhere);
      CHECK(fp::norm(image_of(tilted, found) - tilt({1, 0.6, 0.3})) < 1e-8);
    }
  // The top of the parabola y = 1 - (x - 0.3)^2.
  const fp::Mesh arch =
      moved(fp::lagrange_mesh(fp::cartesian_mesh({-1, 1, 0, 1}, {3, 1}), 2),
            [](const Point& x) { return Point{x[0], x[1] - std::pow(x[0] - 0.3, 2)}; });
  for (const double far : {1e9, 1e100})
    CHECK(fp::norm(image_of(arch, fp::locate(arch, {0.3, far}, anywhere)) - Point{0.3, 1}) < 1e-6);
  CHECK(std::abs(fp::locate(l_polygon(), {0.5, 2.5, 1e30}, anywhere).distance - 1e30) < 1e15);
}

TEST_CASE("searches and fields do not depend on the unit of length") {
  std::mt19937 random(3);
  for (const int order : {1, 2})
    for (const auto& [name, straight] : collection(order))
      for (const double scale : {1e-100, 1e-45, 1e80, 1e100}) {
        if (fp::num_dims(straight) == 0) continue;
        CAPTURE(name, order, scale);
        const fp::Mesh unit = curved(straight, order == 1 ? fp::num_dims(straight) : 3);
        const fp::Mesh mesh = moved(unit, [&](const Point& x) { return scale * x; });
        const fp::Face cell = cells_of(mesh)[random() % cells_of(mesh).size()];
        const Point xi = random_point(fp::reference_space(cell), random);
        const Point x = fp::map_to_physical(cell, xi);
        const Point off{-2, 0.7, 0.4};
        const std::vector<fp::Location> found = fp::locate(mesh, {x, scale * off}, anywhere);
        const std::vector<fp::Location> expected = fp::locate(unit, {x / scale, off}, anywhere);
        CHECK((found[0].inside && found[0].cell == fp::id(cell) && fp::contains(cell, x)));
        CHECK(fp::locate(mesh, x, {.hint = 0}).cell == fp::id(cell));
        CHECK(std::ranges::count(fp::faces_in_box(mesh, fp::num_dims(mesh), {x, x}),
                                 fp::id(cell)) == 1);
        const std::vector<double> field = Polynomial{2}.on_nodes(unit);
        Worst worst;
        worst(found[0].xi - xi);
        worst(fp::map_to_reference(cell, x).xi - xi);
        worst((found[1].distance / scale) - expected[1].distance);
        worst(distance_between(fp::evaluate(mesh, field, found, 2),
                               fp::evaluate(unit, field, expected, 2)));
        worst((scale * fp::evaluate_gradients(mesh, field, found, 2)[0]) -
              fp::evaluate_gradients(unit, field, expected, 2)[0]);
        CHECK(worst.error < 1e-9);
      }
  for (const fp::Mesh& unit : {l_polygon(), l_polyhedron()})
    for (const double scale : {1e-100, 1e100}) {
      const fp::Mesh mesh = moved(unit, [&](const Point& x) { return scale * x; });
      CHECK(fp::locate(mesh, scale * Point{0.5, 2.5}).inside);
      CHECK(std::abs((fp::locate(mesh, scale * Point{1.5, 2.5}, anywhere).distance / scale) - 0.5) <
            1e-14);
    }
}
