#include <catch2/catch_test_macros.hpp>

import faceplex;

namespace fp = faceplex;

TEST_CASE("the parts of a mesh bind to the five names that they had in 0.1") {
  const fp::Mesh mesh = fp::cartesian_mesh({0, 1}, {3});
  auto [points, faces, groups, links, numbers] = fp::mesh_parts(mesh);
  points.coordinates.pop_back();
  CHECK((points.coordinates.size() == 3 && faces.size() == 2 && links.empty()));

  fp::MeshParts parts = fp::mesh_parts(mesh);
  auto& [a, b, c, d, e] = parts;
  CHECK((&a == &parts.points && &c == &parts.groups && &e == &parts.file_numbers));
}
