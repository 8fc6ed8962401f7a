#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <random>
#include <string>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import test_support;
import geometry_fixtures;

namespace fp = faceplex;
using fp::Point;
using fp::Shape;
using test::mirror;
using test::tilt;

namespace {

Point centroid_of_first(const fp::Mesh& mesh) {
  return fp::centroid(fp::each_face(mesh, fp::num_dims(mesh))[0]);
}

} // namespace

TEST_CASE("meshes of unit boxes have their measure, however the cells are wound") {
  for (int order = 1; order <= 3; ++order)
    for (const auto& [name, mesh] : test::collection(order)) {
      INFO(name << " " << order);
      const Point corner = std::ranges::max(fp::node_coordinates(mesh), {}, fp::norm);
      const double expected = corner[0] * std::max(corner[1], 1.0) * std::max(corner[2], 1.0);
      CHECK(std::abs(fp::measure(test::shuffled(mesh, 1)) - expected) < 1e-12);
      CHECK(std::abs(fp::measure(test::moved(mesh, 3, tilt)) - expected) < 1e-12);
    }
  CHECK(fp::measure(fp::Mesh()) == 0);
  CHECK(fp::measure(test::single_cell(fp::ReferenceSpace(), {{1, 2}})) == 1);
}

TEST_CASE("the measure and centroid of a curved cell are those of a much finer rule") {
  for (const auto& space : test::all_spaces(3))
    for (int dims = std::max(fp::num_dims(space), 1); dims <= 3; ++dims) {
      INFO(fp::name(space) << " in " << dims);
      const fp::Mesh mesh = test::curved(test::single_cell(space), dims);
      const fp::Face cell = fp::each_face(mesh, fp::num_dims(space))[0];
      const auto [points, weights] = fp::quadrature(fp::shape(space), 23);
      double mass = 0;
      Point moment{};
      for (std::size_t q = 0; q < points.size(); ++q) {
        const double weight = weights[q] * fp::determinant(fp::jacobian(cell, points[q]));
        mass += weight;
        moment += weight * fp::map_to_physical(cell, points[q]);
      }
      CHECK(std::abs(fp::measure(cell) - mass) < 1e-10);
      CHECK(fp::norm(fp::centroid(cell) - (moment / mass)) < 1e-10);
      CHECK(fp::norm(centroid_of_first(test::single_cell(space)) - fp::centroid(space)) < 1e-14);
    }
}

TEST_CASE("a parabola has its arc length, and a cell far from the origin keeps its digits") {
  const auto arc =
      test::single_cell(fp::lagrange_space(Shape::segment, 2), {{-1, 1}, {1, 1}, {0, 0}});
  CHECK(std::abs(fp::measure(arc) - (std::sqrt(5.0) + (std::asinh(2.0) / 2))) < 1e-10);
  const auto far = test::moved(test::single_cell(fp::lagrange_space(Shape::hexahedron, 2)), 3,
                               [](const Point& x) { return x + Point{1e9, 1e9, 1e9}; });
  CHECK(std::abs(fp::measure(far) - 8) < 1e-13);
  CHECK(test::has_valid_cells(far));
}

TEST_CASE("polygons and polyhedra need not be convex") {
  const auto dart = test::single_cell(fp::polygon_space(4), {{0, 0}, {3, 0}, {1, 1}, {0, 3}});
  CHECK(std::abs(fp::measure(dart) - 3) < 1e-14);
  CHECK(std::abs(fp::measure(test::moved(dart, 3, tilt)) - 3) < 1e-14);
  const auto polygon = test::moved(test::l_polygon(), 3, tilt);
  CHECK(std::abs(fp::measure(polygon) - 5) < 1e-14);
  CHECK(fp::norm(centroid_of_first(polygon) - tilt({1.1, 1.1, 0})) < 1e-14);
  const auto solid = test::moved(test::l_polyhedron(), 3, mirror);
  CHECK(std::abs(fp::measure(solid) - 10) < 1e-14);
  CHECK(fp::norm(centroid_of_first(solid) - Point{-1.1, 1.1, 1}) < 1e-14);
}
