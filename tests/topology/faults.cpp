#include <string>
#include <utility>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import test_support;

namespace fp = faceplex;
using fp::Shape;
using test::refusal;

namespace {

fp::Mesh mesh_of(std::vector<fp::FaceBlock> blocks) {
  return fp::create_mesh(std::vector<fp::Point>(40), std::move(blocks));
}

auto complexifying(std::vector<fp::FaceBlock> blocks) {
  return [mesh = mesh_of(std::move(blocks))] { return fp::complexify(mesh); };
}

fp::ReferenceSpace cell(Shape shape, int num_nodes) {
  return fp::reference_space(shape, num_nodes);
}

} // namespace

TEST_CASE("facets that do not conform are refused at once, naming both cells") {
  CHECK(
      refusal<fp::MeshError>(complexifying({{{{0, 1, 2, 3, 4, 5, 6, 7}, {4, 6, 5, 7, 8, 9, 10, 11}},
                                             cell(Shape::hexahedron, 8)}}),
                             {"cell 0 and cell 1", "(4, 5, 6, 7)", "different edges"}) == "ok");
  CHECK(refusal<fp::MeshError>(complexifying({{{{0, 1, 2, 4, 5, 6}}, cell(Shape::triangle, 6)},
                                              {{{0, 2, 3}}, cell(Shape::triangle, 3)}}),
                               {"cell 0 and cell 1", "(0, 2)", "not the nodes between"}) == "ok");
  CHECK(refusal<fp::MeshError>(
            complexifying({{{{0, 1, 2, 4, 5, 6}, {0, 2, 3, 9, 7, 8}}, cell(Shape::triangle, 6)}}),
            {"(2, 0, 6) against (0, 2, 9)"}) == "ok");
  CHECK(refusal<fp::MeshError>(
            complexifying({{{{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}}, cell(Shape::triangle, 10)},
                           {{{0, 1, 4, 3}}, cell(Shape::segment, 4)}}),
            {"edge 0 and cell 0", "not the nodes between"}) == "ok");

  fp::MeshParts parts = fp::mesh_parts(test::polyhedron_strip(1));
  parts.faces[2] = {{{0, 3, 4, 2, 5, 1}}, fp::polygon_space(6)};
  CHECK(refusal<fp::MeshError>([&] { return fp::complexify(fp::create_mesh(parts)); },
                               {"face 0 and cell 0", "different edges"}) == "ok");
}

TEST_CASE("a fault in the edges is thrown by the call that needs them, each time") {
  const fp::Mesh mesh = fp::complexify(
      mesh_of({{{{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, {0, 1, 12, 13, 14, 15, 16, 17, 18, 19}},
                cell(Shape::tetrahedron, 10)}}));
  const auto T = fp::topology(mesh);
  for (int attempt = 0; attempt < 2; ++attempt)
    CHECK(refusal<fp::MeshError>([&] { return fp::face_incidence(T, 3, 1); },
                                 {"cell 0 and cell 1", "(0, 1)"}) == "ok");
  CHECK(fp::face_incidence(T, 2, 3).size() == 8);
  CHECK(fp::face_incidence(T, 0, 2).size() == 6);
  CHECK(test::check_gluing(mesh, 2, 3).wrong == 0);
  CHECK_FALSE(fp::is_face_complex(mesh));
}

TEST_CASE("a lower face given twice is refused, naming both") {
  const fp::FaceBlock triangle{{{0, 1, 2}}, cell(Shape::triangle, 3)};
  CHECK(refusal<fp::MeshError>(
            complexifying({triangle, {{{0, 1}, {1, 2}, {1, 0}}, cell(Shape::segment, 2)}}),
            {"edge 0 and edge 2", "given twice", "(0, 1)"}) == "ok");
  const fp::Mesh points = fp::complexify(mesh_of({triangle, {{{2}, {2}}, cell(Shape::vertex, 1)}}));
  CHECK(refusal<fp::MeshError>([&] { return fp::num_faces(points, 0); },
                               {"vertex 0 and vertex 1"}) == "ok");
}

TEST_CASE("topology takes any mesh that is a face complex, and no other") {
  const fp::Mesh bare = test::mesh_of(test::mixed_solid_cells(1));
  CHECK_FALSE(fp::is_face_complex(bare));
  CHECK(refusal<fp::MeshError>([&] { return fp::topology(bare); }, {"call complexify"}) == "ok");
  CHECK(refusal<fp::MeshError>([&] { return fp::each_face_around(fp::each_face(bare, 3)[0], 2); },
                               {"call complexify"}) == "ok");

  const fp::Mesh by_hand = test::shuffled(fp::complexify(bare), 1);
  CHECK(fp::is_face_complex(by_hand));
  CHECK(test::check_gluing(by_hand, 1, 2).wrong == 0);
  CHECK(fp::face_nodes(fp::complexify(by_hand), 1) == fp::face_nodes(by_hand, 1));

  for (const std::size_t dim : {0U, 1U, 2U}) {
    fp::MeshParts parts = fp::mesh_parts(by_hand);
    fp::FaceBlock& block = parts.faces[dim];
    test::Rows all_but_one = test::rows(block.nodes);
    all_but_one.pop_back();
    block.nodes = all_but_one;
    block.reference_ids.pop_back();
    CHECK_FALSE(fp::is_face_complex(fp::create_mesh(parts)));
  }
}

TEST_CASE("bad dimensions and unrelated faces are refused") {
  const auto T = fp::topology(test::pysofe_example());
  CHECK(refusal<fp::ArgumentError>([&] { return fp::face_incidence(T, 3, 0); }, {"dimension 3"}) ==
        "ok");
  CHECK(refusal([&] { return fp::face_incidence(T, 0, -1); }, {"dimension -1"}) == "ok");
  CHECK(refusal([&] { return fp::face_permutation_ids(T, 1, 2); }, {"higher dimension first"}) ==
        "ok");
  CHECK(refusal([&] { return fp::face_local_faces(T, 2, 1); }, {"lower dimension first"}) == "ok");

  const auto A = fp::each_face(T, 2)[0];
  const auto edges = fp::each_face(T, 1);
  for (const int dim : {-1, 3, 4})
    CHECK(refusal([&] { return fp::each_face_around(A, dim); }, {"0 to 2"}) == "ok");
  CHECK(refusal([&] { return fp::local_face(A, edges[4]); }, {"face 4", "no local face"}) == "ok");
  CHECK(refusal([&] { return fp::local_face(fp::each_face_around(A, 1)[0], A); }, {"no local"}) ==
        "ok");
  CHECK(fp::id(fp::local_face(fp::each_face_around(edges[0], 2)[0], edges[2])) == 1);
  const fp::Mesh other = test::pysofe_example();
  CHECK(refusal([&] { return fp::local_face(A, fp::each_face(other, 1)[0]); },
                {"different meshes"}) == "ok");
}

TEST_CASE("a face in the wrong place is refused") {
  const fp::Mesh mesh = fp::cartesian_mesh({0, 1, 0, 1}, {1, 1});
  const fp::Face cell = fp::each_face(mesh, 2)[0];
  const auto triangle = fp::polygon_space(3);
  CHECK(refusal([&] { return fp::node_permutation(cell, fp::each_local_face(triangle, 1)[0]); },
                {"triangle", "quadrilateral"}) == "ok");
  CHECK(refusal([&] { return fp::local_face(fp::each_face(mesh, 1)[0], cell); },
                {"higher face comes first"}) == "ok");
  CHECK(refusal([&] { return fp::each_face(mesh, 2, "xmin"); }, {"dimension 1 has a group"}) ==
        "ok");
}
