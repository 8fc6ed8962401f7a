#include <array>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import test_support;

namespace fp = faceplex;
using fp::Shape;
using test::refusal;
using test::Rows;
using test::rows;

namespace {

const auto segment = fp::lagrange_space(Shape::segment, 1);
const auto triangle = fp::lagrange_space(Shape::triangle, 1);
const auto quadrilateral = fp::lagrange_space(Shape::quadrilateral, 1);
const std::vector<std::array<double, 2>> house{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0.5, 2}};

fp::Mesh house_with_groups() {
  return fp::create_mesh(
      house,
      {{{{3, 2, 4}}, triangle}, {{{0, 1}, {1, 2}}, segment}, {{{0, 1, 2, 3}}, quadrilateral}},
      {{1, "wall", {1}}, {2, "all", {1, 0, 1}}, {1, "floor", {0}}, {1, "wall", {0}}});
}

} // namespace

TEST_CASE("a chain answers with what it was given") {
  const auto mesh =
      fp::create_chain(house, {{0, 1, 2, 3}, {3, 2, 4}}, {triangle, quadrilateral}, {1, 0});
  CHECK(fp::num_dims(mesh) == 2);
  CHECK(fp::num_ambient_dims(mesh) == 2);
  CHECK(fp::num_nodes(mesh) == 5);
  CHECK(fp::num_faces(mesh, 1) == 0);
  CHECK(fp::node_coordinates(mesh)[4] == fp::Point{0.5, 2, 0});
  CHECK(rows(fp::face_nodes(mesh, 2)) == Rows{{0, 1, 2, 3}, {3, 2, 4}});
  CHECK(fp::face_reference_id(mesh, 2) == std::vector{1, 0});
  CHECK(fp::reference_spaces(mesh, 2) == std::vector{triangle, quadrilateral});
  CHECK(fp::node_coordinates(fp::each_face(mesh, 2)[1])[2] == fp::Point{0.5, 2, 0});
}

TEST_CASE("the ambient dimension is the row length, or for Points the fewest that will do") {
  const auto ambient = [](fp::Points points) {
    return fp::num_ambient_dims(fp::create_chain(std::move(points), {{0, 1}}, segment));
  };
  CHECK(ambient({{0}, {1}}) == 1);
  CHECK(ambient({{0, 0, 0}, {1, 0, 0}}) == 3);
  CHECK(ambient(std::vector<fp::Point>{{0, 0, 0}, {1, 1, 0}}) == 2);
}

TEST_CASE("blocks of one dimension are numbered in turn, and groups are sets") {
  const fp::Mesh original = house_with_groups();
  for (const fp::Mesh& mesh : {original, fp::create_mesh(fp::mesh_parts(original))}) {
    CHECK(rows(fp::face_nodes(mesh, 2)) == Rows{{3, 2, 4}, {0, 1, 2, 3}});
    CHECK(fp::reference_space(fp::each_face(mesh, 2)[1]) == quadrilateral);
    CHECK(fp::group_names(mesh, 1) == std::vector<std::string>{"floor", "wall"});
    CHECK(fp::group_faces(mesh, 1, "wall") == std::vector{0, 1});
    CHECK(fp::group_faces(mesh, 2, "all") == std::vector{0, 1});
  }
}

TEST_CASE("with_groups adds and replaces groups, and shares the tables") {
  const fp::Mesh before = fp::complexify(house_with_groups());
  const fp::Mesh after = fp::with_groups(before, {{1, "wall", {5}}, {0, "top", {4}}});
  CHECK(fp::group_faces(before, 1, "wall") == std::vector{0, 1});
  CHECK(fp::group_faces(after, 1, "wall") == std::vector{5});
  CHECK(fp::group_faces(after, 1, "floor") == std::vector{0});
  CHECK(fp::nodes(fp::each_face(after, 0, "top")[0]) == std::vector{4});
  CHECK(fp::face_nodes(after, 1).values().data() == fp::face_nodes(before, 1).values().data());
}

TEST_CASE("bad faces are refused with their cause") {
  const auto refused = [](const fp::JaggedArray<fp::Id>& cells, const std::string& cause) {
    return refusal<fp::MeshError>([&] { return fp::create_chain(house, cells, triangle); },
                                  {cause});
  };
  CHECK(refused({{0, 1, 2}, {0, 2, 5}}, "cell 1 names node 5, and the mesh has 5 nodes") == "ok");
  CHECK(refused({{0, -1, 2}}, "cell 0 names node -1") == "ok");
  CHECK(refused({{0, 1, 2}, {0, 1}}, "cell 1 has 2 nodes, expected 3") == "ok");
  CHECK(refused({{4, 1, 4}}, "cell 0 repeats the corner node 4") == "ok");

  const auto mixed = [](fp::List<fp::ReferenceSpace> spaces, fp::List<fp::Id> ids) {
    return [=] { return fp::create_chain(house, {{0, 1, 2}}, spaces, ids); };
  };
  CHECK(refusal<fp::MeshError>(mixed({triangle, quadrilateral}, {2}),
                               {"reference id 2", "2 spaces"}) == "ok");
  CHECK(refusal<fp::MeshError>(mixed({triangle, quadrilateral}, {-1}),
                               {"reference id -1", "2 spaces"}) == "ok");
  CHECK(refusal<fp::MeshError>(mixed({triangle, quadrilateral}, {}), {"0 reference ids for 1"}) ==
        "ok");
  CHECK(refusal<fp::MeshError>(mixed({triangle, segment}, {0}), {"mixes two dimensions"}) == "ok");
  CHECK(refusal<fp::MeshError>(mixed({}, {}), {"without a reference space"}) == "ok");
}

TEST_CASE("a corner repeated anywhere in any shape is found") {
  for (const Shape shape : test::standard_shapes) {
    const auto space = fp::lagrange_space(shape, 1);
    for (int i = 1; i < fp::num_nodes(space); ++i)
      for (int j = 0; j < i; ++j) {
        fp::JaggedArray<fp::Id> cell;
        cell.push_back(fp::node_permutations(space)[0]);
        cell[0][i] = j;
        CHECK(refusal<fp::MeshError>(
                  [&] { return fp::create_chain(fp::node_coordinates(space), cell, space); },
                  {"repeats the corner node " + std::to_string(j)}) == "ok");
      }
  }
}

TEST_CASE("bad points, groups, links and dimensions are refused with their cause") {
  const auto with = [](fp::Points points) {
    return [=] { return fp::create_chain(points, {{0, 1, 2}}, triangle); };
  };
  CHECK(refusal<fp::MeshError>(with({{0, 0}, {1, NAN}, {0, 1}}), {"node 1", "not finite"}) == "ok");
  CHECK(refusal<fp::MeshError>(with({{0}, {1}, {2}}), {"1 coordinates", "dimension 2"}) == "ok");
  CHECK(refusal<fp::MeshError>([] { return fp::Points{{0, 0}, {1}}; },
                               {"node 1 has 1", "expected 2"}) == "ok");
  CHECK(refusal<fp::MeshError>([] { return fp::Points{{0, 0, 0, 0}}; },
                               {"node 0 has 4", "1 to 3"}) == "ok");

  const fp::Mesh mesh = house_with_groups();
  CHECK(refusal<fp::MeshError>([&] { return fp::with_groups(mesh, {{1, "g", {2}}}); },
                               {"\"g\" names face 2"}) == "ok");
  CHECK(refusal<fp::MeshError>([&] { return fp::with_groups(mesh, {{3, "g", {}}}); },
                               {"dimension 3"}) == "ok");
  CHECK(refusal([&] { return fp::group_faces(mesh, 1, "Wall"); }, {"\"Wall\"", "floor, wall"}) ==
        "ok");
  CHECK(refusal([&] { return fp::num_faces(mesh, 3); }, {"dimension 3", "0 to 2"}) == "ok");
  CHECK(refusal([&] { return fp::each_face(mesh, -1); }, {"dimension -1"}) == "ok");
  CHECK(refusal<fp::MeshError>(
            [] { return fp::create_mesh({.points = house, .periodic_links = {{{7}, {0}}}}); },
            {"link 0 names node 7"}) == "ok");
}

TEST_CASE("errors use a file's own numbers") {
  const fp::MeshParts parts{.points = house,
                            .faces = {{{{0, 1, 1}}, triangle}},
                            .file_numbers = {.file = "a.msh",
                                             .nodes = {10, 20, 30, 40, 50},
                                             .faces = {{{}, {}, {77}, {}}}}};
  CHECK(refusal<fp::MeshError>([&] { return fp::create_mesh(parts); },
                               {"a.msh: element 77 repeats the corner node 20"}) == "ok");
}

TEST_CASE("a mesh with moved nodes or more groups keeps its kind and its tables") {
  const fp::Topology T = fp::topology(fp::cartesian_mesh({0, 1, 0, 1}, {1, 1}));
  const std::vector<fp::Point> points{{0, 0}, {2, 0}, {0, 3}, {2, 3}};
  const fp::Topology moved = fp::with_group(fp::with_node_coordinates(T, points), 1, "a", {2});
  CHECK(fp::node_coordinates(moved) == points);
  CHECK((fp::measure(moved) == 6 && fp::measure(T) == 1 && fp::num_ambient_dims(moved) == 2));
  CHECK(fp::face_incidence(moved, 1, 2).values().data() ==
        fp::face_incidence(T, 1, 2).values().data());
  CHECK(refusal<fp::MeshError>([&] { return fp::with_node_coordinates(T, {{0, 0}}); },
                               {"1 points for 4 nodes"}) == "ok");
  CHECK(refusal<fp::MeshError>([&] { return fp::with_node_coordinates(T, {{0}, {1}, {2}, {3}}); },
                               {"too few"}) == "ok");
}
