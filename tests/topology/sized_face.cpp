#include <algorithm>
#include <cstddef>
#include <type_traits>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import test_support;

namespace fp = faceplex;
using namespace test;

TEST_CASE("visit_faces gives the faces of a range-for, with their nodes") {
  for (const fp::Mesh& cells :
       {mesh_of(grid_cells(fp::Shape::hexahedron, 9)),
        mesh_of(grid_cells(fp::Shape::tetrahedron, 2)), mesh_of(mixed_solid_cells(1), 2)}) {
    const fp::Mesh mesh = fp::complexify(shuffled(cells, 1));
    for (int dim = 0; dim <= 3; ++dim)
      for (const bool threaded : {false, true}) {
        const auto some = fp::each_face(mesh, dim, [](fp::Face face) { return id(face) % 5 != 0; });
        std::vector<int> visits(fp::each_face(mesh, dim).size());
        fp::visit_faces(some,
                        [&](auto face) {
                          const auto row = fp::face_nodes(mesh, dim)[id(face)];
                          visits[static_cast<std::size_t>(id(face))] +=
                              std::ranges::equal(fp::nodes(face), row) &&
                                      fp::num_nodes(face) == std::ssize(row)
                                  ? 1
                                  : 9;
                        },
                        {.threaded = threaded});
        CHECK(std::ranges::equal(visits, fp::each_face(mesh, dim), {}, {},
                                 [](fp::Face face) { return id(face) % 5 != 0 ? 1 : 0; }));
      }
  }
}

TEST_CASE("visit_faces goes in order, and takes an empty range") {
  const fp::Mesh mesh = fp::cartesian_mesh({0, 1, 0, 1}, {2, 2});
  std::vector<fp::Id> ids;
  const auto add = [&](fp::Face face) { ids.push_back(id(face)); };
  fp::visit_faces(fp::Faces(), add);
  fp::visit_faces(fp::skeleton(mesh), add);
  CHECK(fp::select_faces(mesh, 1, fp::skeleton(mesh)) == ids);
}
