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

namespace {

/// The integral of dot(field(x), unit normal) over the boundary of a cell.
template <class Field>
double flux_out_of(const fp::Face& cell, int degree, const Field& field) {
  double sum = 0;
  for (const auto local : fp::each_local_face(cell, fp::num_dims(cell) - 1)) {
    const auto [points, weights] = fp::quadrature(fp::reference_space(local), degree);
    for (std::size_t q = 0; q < points.size(); ++q) {
      const Point x = fp::map_to_physical(cell, fp::map_to_parent(local, points[q]));
      sum += weights[q] * fp::norm(fp::normal(cell, local, points[q])) *
             fp::dot(field(x), fp::unit_normal(cell, local, points[q]));
    }
  }
  return sum;
}

} // namespace

TEST_CASE("the two unit normals of an interior facet are opposite") {
  std::mt19937 random(2);
  for (const fp::Mesh& mesh : test::curved_complexes()) {
    const int dim = fp::num_dims(mesh);
    if (dim < fp::num_ambient_dims(mesh)) continue;
    INFO(test::describe(mesh));
    test::Worst worst;
    int interior = 0;
    for (const auto F : fp::each_face(mesh, dim - 1)) {
      const auto cells = fp::each_face_around(F, dim);
      if (cells.size() < 2) continue;
      ++interior;
      const Point u = test::random_point(fp::reference_space(F), random);
      const Point n = fp::unit_normal(cells[0], F, u);
      worst(n + fp::unit_normal(cells[1], F, u));
      worst(std::abs(fp::dot(n, fp::unit_normal(F, u))) - 1);
      worst(fp::norm(fp::normal(cells[1], F, u)) - fp::determinant(fp::jacobian(F, u)));
    }
    CHECK(interior > 0);
    CHECK(worst.error < 1e-12);
  }
}

TEST_CASE("the divergence theorem holds cell by cell") {
  // The divergence of this field is x + 1.
  const auto field = [](const Point& x) {
    return Point{(x[0] * x[0] / 2) + x[0] + x[1], x[0] * x[2], x[0] * x[1]};
  };
  for (const fp::Mesh& mesh : test::curved_complexes()) {
    const int dim = fp::num_dims(mesh);
    if (dim < fp::num_ambient_dims(mesh)) continue;
    INFO(test::describe(mesh));
    test::Worst worst;
    for (const auto cell : fp::each_face(mesh, dim)) {
      const int degree = 4 * fp::order(fp::reference_space(cell));
      worst(flux_out_of(cell, degree, field) - (fp::measure(cell) * (fp::centroid(cell)[0] + 1)));
      Point closed{};
      for (const auto local : fp::each_local_face(cell, dim - 1))
        closed += fp::vector_area(cell, local);
      worst(closed);
    }
    CHECK(worst.error < 1e-12);
  }
}

TEST_CASE("beams and shells have normals that are tangent to them and point outwards") {
  std::mt19937 random(3);
  for (const fp::Mesh& mesh : test::curved_complexes()) {
    const int dim = fp::num_dims(mesh);
    INFO(test::describe(mesh));
    test::Worst worst;
    bool outward = true;
    for (const auto cell : fp::each_face(mesh, dim))
      for (const auto local : fp::each_local_face(cell, dim - 1)) {
        const Point u = test::random_point(fp::reference_space(local), random);
        const fp::Matrix J = fp::jacobian(cell, fp::map_to_parent(local, u));
        // Nanson's formula, with the pseudo-inverse where J is rectangular.
        const Point expected = fp::transpose(fp::inverse(J)) * fp::normal(local);
        worst(fp::normal(cell, local, u) - (fp::determinant(J) * expected));
        worst(fp::unit_normal(cell, local, u) - (expected / fp::norm(expected)));
        worst(fp::tangents(cell, local, u), J * fp::tangents(local));
        outward &= fp::dot(fp::vector_area(cell, local), expected) > 0;
        outward &= !fp::contains(fp::reference_space(cell),
                                 fp::map_to_parent(local, u) + (1e-6 * fp::unit_normal(local)));
      }
    CHECK(worst.error < 1e-12);
    CHECK(outward);
  }
}

TEST_CASE("the normals of polygons and polyhedra point out of them, convex or not") {
  const auto dart = test::single_cell(fp::polygon_space(4), {{0, 0}, {3, 0}, {1, 1}, {0, 3}});
  for (const fp::Mesh& given : {test::l_polygon(), dart, test::l_polyhedron(),
                                test::polygon_strip(3), test::polyhedron_strip(2)})
    for (const fp::Mesh& placed : {given, test::moved(given, fp::num_dims(given), test::mirror),
                                   test::moved(given, 3, test::tilt)}) {
      const fp::Mesh mesh = fp::complexify(placed);
      INFO(test::describe(mesh));
      const int dim = fp::num_dims(mesh);
      for (const auto cell : fp::each_face(mesh, dim)) {
        double flux = 0;
        for (const auto F : fp::each_face_around(cell, dim - 1)) {
          const Point area = fp::vector_area(cell, fp::local_face(cell, F));
          CHECK(fp::norm(area - (fp::measure(F) * fp::unit_normal(cell, F, {0.9, 0}))) < 1e-13);
          flux += fp::dot(area, fp::centroid(F));
        }
        CHECK(std::abs(flux - (dim * fp::measure(cell))) < 1e-12);
      }
    }
}

TEST_CASE("normals that do not exist are refused") {
  const fp::Mesh mesh = fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {2, 1, 1});
  const fp::Face cell = fp::each_face(mesh, 3)[0];
  const auto wedge = fp::lagrange_space(Shape::wedge, 1);
  const auto foreign = fp::each_local_face(wedge, 2)[0];
  CHECK(test::refusal([&] { return fp::normal(cell, foreign, {}); }, {"wedge", "hexahedron"}) ==
        "ok");
  CHECK(test::refusal([&] { return fp::normal(cell, fp::each_local_face(cell, 1)[0], {}); },
                      {"no facet"}) == "ok");
  CHECK(test::refusal([&] { return fp::normal(cell, {0.2, 0.3}); }, {"no normal"}) == "ok");

  const fp::Mesh flat = test::moved(mesh, 3, [](const Point& x) { return Point{x[0], x[1], 0}; });
  const fp::Face squashed = fp::each_face(flat, 3)[1];
  CHECK(test::refusal<fp::MeshError>(
            [&] { return fp::unit_normal(squashed, fp::each_local_face(squashed, 2)[4], {}); },
            {"cell 1", "degenerate"}) == "ok");
}
