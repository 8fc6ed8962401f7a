#include <string>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import shards_cells;
import test_support;

namespace fp = faceplex;
using fp::Shape;
using test::Rows;
using test::rows;

TEST_CASE("the quadratic solids have the faces that Shards publishes") {
  const auto faces = [](Shape shape, int count) {
    return rows(fp::face_nodes(fp::local_faces(fp::reference_space(shape, count)), 2));
  };
  CHECK(faces(Shape::tetrahedron, 8) ==
        Rows{{0, 1, 3, 4}, {1, 2, 3, 5}, {0, 3, 2, 7}, {0, 2, 1, 6}});
  CHECK(faces(Shape::tetrahedron, 10) ==
        Rows{{0, 1, 3, 4, 8, 7}, {1, 2, 3, 5, 9, 8}, {0, 3, 2, 7, 9, 6}, {0, 2, 1, 6, 5, 4}});
  CHECK(faces(Shape::pyramid, 14) == Rows{{0, 1, 4, 5, 10, 9},
                                          {1, 2, 4, 6, 11, 10},
                                          {2, 3, 4, 7, 12, 11},
                                          {3, 0, 4, 8, 9, 12},
                                          {0, 3, 2, 1, 8, 7, 6, 5, 13}});
  CHECK(faces(Shape::wedge, 18) == Rows{{0, 1, 4, 3, 6, 10, 12, 9, 15},
                                        {1, 2, 5, 4, 7, 11, 13, 10, 16},
                                        {0, 3, 5, 2, 9, 14, 11, 8, 17},
                                        {0, 2, 1, 8, 7, 6},
                                        {3, 4, 5, 12, 13, 14}});
  CHECK(faces(Shape::hexahedron, 27) == Rows{{0, 1, 5, 4, 8, 13, 16, 12, 25},
                                             {1, 2, 6, 5, 9, 14, 17, 13, 24},
                                             {2, 3, 7, 6, 10, 15, 18, 14, 26},
                                             {0, 4, 7, 3, 12, 19, 15, 11, 23},
                                             {0, 3, 2, 1, 11, 10, 9, 8, 21},
                                             {4, 5, 6, 7, 16, 17, 18, 19, 22}});
}

TEST_CASE("all 20 cells have the nodes and subcells that Intrepid2 computed") {
  const std::vector<test::ShardsCell> cells = test::shards_cells();
  CHECK(cells.size() == 20);
  for (const test::ShardsCell& cell : cells) {
    INFO(cell.name);
    const auto space = test::shards_space(cell.name);
    CHECK(fp::num_dims(space) == cell.dim);
    CHECK(fp::num_vertices(space) == cell.num_vertices);
    const fp::Points expected(cell.nodes);
    REQUIRE(fp::node_coordinates(space).size() == expected.coordinates.size());
    for (std::size_t i = 0; i < expected.coordinates.size(); ++i)
      CHECK(fp::norm(fp::node_coordinates(space)[i] - expected.coordinates[i]) < 1e-15);
    for (int dim = 1; dim < cell.dim; ++dim)
      CHECK(rows(fp::face_nodes(fp::local_faces(space), dim)) ==
            (dim == 1 ? cell.edges : cell.faces));
  }
}
