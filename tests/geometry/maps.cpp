#include <array>
#include <cmath>
#include <random>
#include <string>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import test_support;
import geometry_fixtures;

namespace fp = faceplex;
using fp::Point;

TEST_CASE("the gluing identity holds in every pair of dimensions") {
  std::mt19937 random(1);
  auto meshes = test::curved_complexes();
  meshes.push_back(
      fp::complexify(test::shuffled(test::curved(test::solid_with_attachments(3), 3), 1)));
  for (const fp::Mesh& mesh : meshes) {
    INFO(test::describe(mesh));
    test::Worst worst;
    for (int low = 0; low <= fp::num_dims(mesh); ++low)
      for (const auto F : fp::each_face(mesh, low)) {
        const Point u = test::random_point(fp::reference_space(F), random);
        for (int high = low; high <= fp::num_dims(mesh); ++high)
          for (const auto A : fp::each_face_around(F, high))
            worst(fp::map_to_physical(A, fp::glue_map(A, F, u)) - fp::map_to_physical(F, u));
      }
    CHECK(worst.error < 1e-12);
  }
}

TEST_CASE("a Jacobian has its determinant and inverse, whatever its size") {
  const fp::Matrix tall{{Point{1, 2, 2}, Point{0, 3, -3}}, 3, 2};
  CHECK(tall(2, 1) == -3);
  CHECK(std::abs(fp::determinant(tall) - (9 * std::sqrt(2.0))) < 1e-14);
  test::Worst worst;
  worst(fp::inverse(tall),
        {{Point{1.0 / 9, 0}, Point{2.0 / 9, 1.0 / 6}, Point{2.0 / 9, -1.0 / 6}}, 2, 3});
  worst(fp::inverse(fp::inverse(tall)), tall);
  const fp::Matrix square{{Point{1, 3}, Point{2, 4}}, 2, 2};
  CHECK(fp::determinant(square) == -2);
  worst(fp::inverse(square), {{Point{-2, 1.5}, Point{1, -0.5}}, 2, 2});
  CHECK(worst.error < 1e-14);
  CHECK(test::refusal([] { return fp::inverse({{Point{1, 2}, Point{2, 4}}, 2, 2}); },
                      {"singular", "(2, 4, 0)"}) == "ok");
}

TEST_CASE("maps that do not exist are refused") {
  const fp::Mesh mesh = fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {2, 1, 1});
  const fp::Face cell = fp::each_face(mesh, 3)[0];
  const fp::Face far = fp::each_face(mesh, 2, "xmax")[0];
  CHECK(test::refusal([&] { return fp::glue_map(cell, far, {}); }, {"no local face"}) == "ok");

  const fp::Mesh polygon = test::l_polygon();
  const fp::Face ell = fp::each_face(polygon, 2)[0];
  CHECK(test::refusal([&] { return fp::map_to_physical(ell, {}); }, {"no reference map"}) == "ok");
  CHECK(test::refusal([&] { return fp::jacobian(ell, {}); }, {"6-node polygon"}) == "ok");
  CHECK(test::refusal([&] { return fp::map_to_reference(ell, {}); }, {"polygon"}) == "ok");
  CHECK(test::refusal([&] { return fp::map_to_parent(fp::each_local_face(ell, 1)[0], {}); },
                      {"polygon"}) == "ok");
}
