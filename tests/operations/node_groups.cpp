#include <cmath>
#include <string>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import connectivity_fixtures;
import test_support;

namespace fp = faceplex;
using namespace test;
using fp::Id;

namespace {

IdList nodes_on_floor(const fp::Mesh& mesh) {
  IdList found;
  for (Id node = 0; node < fp::num_nodes(mesh); ++node)
    if (std::abs(fp::node_coordinates(mesh)[node][2]) < 1e-12) found.push_back(node);
  return found;
}

} // namespace

TEST_CASE("node groups are united, sorted and named apart from those of faces") {
  const fp::Mesh line = fp::with_node_groups(fp::cartesian_mesh({0, 1}, {3}),
                                             {{"xmin", {3, 1}}, {"a", {}}, {"xmin", {1, 2}}});
  CHECK((fp::node_group_names(line) == std::vector<std::string>{"a", "xmin"}));
  CHECK(list(fp::group_nodes(line, "xmin")) == IdList{1, 2, 3});
  CHECK(list(fp::group_faces(line, 0, "xmin")) == IdList{0});
  const fp::Mesh replaced =
      fp::create_mesh(fp::mesh_parts(fp::with_node_groups(line, {{"a", {0}}})));
  CHECK((fp::group_nodes(replaced, "a").size() == 1 &&
         fp::group_nodes(replaced, "xmin").size() == 3));
  CHECK(refusal([&] { return fp::group_nodes(line, "b"); }, {"\"b\"", "(a, xmin)"}) == "ok");
  CHECK(refusal([&] { return fp::group_faces(line, 0, "a"); }, {"group_nodes"}) == "ok");
  CHECK(refusal<fp::MeshError>([&] { return fp::with_node_groups(line, {{"c", {4}}}); },
                               {"\"c\"", "node 4"}) == "ok");
}

TEST_CASE("the nodes of a plane are its group in every derived mesh") {
  for (const int order : {1, 2}) {
    const fp::Mesh plain = shuffled(mesh_of(mixed_solid_cells(1), order), 1);
    const fp::Mesh mesh = fp::with_node_groups(plain, {{"floor", nodes_on_floor(plain)}});
    const auto is_even = [](fp::Face cell) { return id(cell) % 2 == 0; };
    for (const fp::Mesh& derived : std::vector<fp::Mesh>{
             fp::complexify(mesh), fp::refine(mesh), fp::simplexify(mesh), fp::renumber(mesh),
             fp::lagrange_mesh(mesh, 1), fp::lagrange_mesh(mesh, 3), fp::orient(mesh),
             fp::merge_nodes(mesh, 1e-9), fp::drop_unused_nodes(mesh),
             fp::submesh(mesh, 3, is_even), fp::adapt(fp::adaptive_mesh(mesh), {.refine = is_even}),
             fp::adapt(fp::adaptive_mesh(fp::simplexify(mesh)), {.refine = is_even})})
      CHECK(list(fp::group_nodes(derived, "floor")) == nodes_on_floor(derived));
  }
}

TEST_CASE("a lone mid-side node stays its group's only node") {
  const fp::Mesh plain = single_cell(fp::lagrange_space(fp::Shape::triangle, 2));
  const fp::Mesh mesh = fp::with_node_groups(plain, {{"gauge", {3}}});
  for (const fp::Mesh& derived : {fp::Mesh(fp::refine(mesh)), fp::lagrange_mesh(mesh, 4)}) {
    REQUIRE(fp::group_nodes(derived, "gauge").size() == 1);
    CHECK(fp::node_coordinates(derived)[fp::group_nodes(derived, "gauge")[0]] ==
          fp::node_coordinates(mesh)[3]);
  }
  CHECK(fp::group_nodes(fp::lagrange_mesh(mesh, 1), "gauge").empty());
}
