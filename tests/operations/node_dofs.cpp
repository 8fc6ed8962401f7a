#include <algorithm>
#include <cstddef>
#include <set>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import test_support;

namespace fp = faceplex;
using namespace test;

TEST_CASE("each node has the unknowns that lie at it") {
  for (const int order : {1, 2, 3})
    for (const fp::Mesh& linear :
         {mesh_of(mixed_solid_cells(1)), solid_with_attachments(1), polygon_strip(3)}) {
      if (order > 1 && fp::num_dims(linear) == 2) continue;
      const fp::Mesh mesh = shuffled(fp::drop_unused_nodes(fp::lagrange_mesh(linear, order)), 2);
      const fp::DofMap map = fp::reduce_bandwidth(
          fp::dof_map(mesh, fp::lagrange_layout(order), {.num_components = 2}));
      const std::vector<fp::Point> places = fp::dof_coordinates(map);
      const fp::Ids dofs = fp::node_dofs(map);
      REQUIRE(dofs.size() == places.size());
      for (fp::Id i = 0; const fp::Id dof : dofs) {
        CHECK((dof % 2 == i % 2 && fp::norm(places[static_cast<std::size_t>(dof)] -
                                            fp::node_coordinates(mesh)[i / 2]) < 1e-12));
        ++i;
      }
    }
}

TEST_CASE(
    "periodic copies share an unknown, other nodes may have none, and other layouts are refused") {
  const fp::Mesh ring = fp::cartesian_mesh({0, 1}, {3}, {.periodic = {true}});
  CHECK(fp::node_dofs(
            fp::dof_map(ring, fp::lagrange_layout(1), {.periodicity = fp::Periodicity::glued})) ==
        std::vector{0, 1, 2, 0});
  CHECK(fp::node_dofs(fp::dof_map(ring, {1}, fp::lagrange_layout(1))) == std::vector{-1, 0, 1, -1});
  for (const fp::DofLayout& layout : {fp::lagrange_layout(2), fp::discontinuous_layout(1)})
    CHECK(refusal([&] { return fp::node_dofs(fp::dof_map(ring, layout)); }, {"lagrange_mesh"}) ==
          "ok");
}

TEST_CASE("where faces hang, every free unknown is that of a node") {
  for (const fp::Shape shape : {fp::Shape::quadrilateral, fp::Shape::hexahedron}) {
    const fp::Mesh mesh =
        fp::adapt(fp::adaptive_mesh(mesh_of(grid_cells(shape, 2), 2)), {.refine = {1}});
    const fp::DofMap map = fp::dof_map(mesh, fp::lagrange_layout(2));
    REQUIRE(!fp::hanging_dofs(map).empty());
    std::set<fp::Id> reached(fp::hanging_dofs(map).begin(), fp::hanging_dofs(map).end());
    for (const fp::Id dof : fp::node_dofs(map)) reached.insert(dof);
    CHECK(reached.size() == static_cast<std::size_t>(fp::num_dofs(map)));
  }
}
