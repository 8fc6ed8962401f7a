#include <algorithm>
#include <cstddef>
#include <map>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import test_support;

namespace fp = faceplex;
using fp::Id;
using fp::Shape;
using test::rows;

namespace {

/// Counts the places where tables, searches and remembered ways disagree about a local face.
std::size_t count_inconsistent(const fp::Topology& T, int low, int high) {
  const auto local_faces = fp::face_local_faces(T, low, high);
  std::size_t wrong = 0;
  for (const auto F : fp::each_face(T, low)) {
    std::size_t k = 0;
    for (const auto A : fp::each_face_around(F, high)) {
      const int a = local_faces[fp::id(F)].at(k);
      const fp::Face plain = A;
      const bool right =
          fp::id(A) == fp::face_incidence(T, low, high)[fp::id(F)].at(k++) &&
          fp::each_face_around(A, low).at(a) == F && fp::id(fp::local_face(A, F)) == a &&
          fp::local_face(plain, F) == fp::local_face(A, F) &&
          fp::node_permutation(plain, fp::each_local_face(A, low)[a]) ==
              fp::node_permutations(
                  fp::reference_space(F))[fp::face_permutation_ids(T, high, low)[fp::id(A)].at(a)];
      wrong += right ? 0 : 1;
    }
  }
  return wrong;
}

void check_against_oracle(const fp::Mesh& given) {
  const test::Oracle oracle(given);
  const auto T = fp::topology(fp::complexify(given));
  for (int from = 0; from <= fp::num_dims(T); ++from) {
    INFO("from dimension " << from);
    REQUIRE(rows(fp::face_nodes(T, from)) == oracle.face_nodes(from));
    CHECK(std::ranges::all_of(fp::each_face(T, from), [&](fp::Face face) {
      return fp::reference_space(face) == oracle.space(from, fp::id(face));
    }));
    for (int to = 0; to <= fp::num_dims(T); ++to) {
      INFO("to dimension " << to);
      REQUIRE(rows(fp::face_incidence(T, from, to)) == oracle.incidence(from, to));
      if (from > to) continue;
      CHECK(test::check_gluing(T, from, to).wrong == 0);
      CHECK(count_inconsistent(T, from, to) == 0);
    }
  }
  CHECK(fp::is_face_complex(fp::create_mesh(fp::mesh_parts(T))));
}

void check_shuffles(const fp::Mesh& mesh, unsigned seed) {
  check_against_oracle(test::shuffled(mesh, seed));
  check_against_oracle(test::shuffled(test::with_some_lower_faces(mesh, 3), seed + 1));
}

/// The same cells with their node ids spread over a range `spread` times as wide.
fp::Mesh with_spread_nodes(const fp::Mesh& mesh, Id spread) {
  fp::MeshParts parts = fp::mesh_parts(mesh);
  parts.points.coordinates.resize(parts.points.coordinates.size() *
                                  static_cast<std::size_t>(spread));
  // Clusters of neighbouring ids far apart are what a short sort key cannot tell apart.
  for (fp::FaceBlock& block : parts.faces)
    for (Id& node : block.nodes.values()) node = (node / 16 * 16 * spread) + (node % 16);
  return fp::create_mesh(std::move(parts));
}

} // namespace

TEST_CASE("every shape and mixed meshes of orders 1 to 4 agree with the oracle") {
  for (const int order : {1, 2, 3, 4})
    for (const auto& [name, mesh] : test::collection(order)) {
      INFO(name << " of order " << order);
      check_shuffles(mesh, 10U * static_cast<unsigned>(order));
    }
}

TEST_CASE("the shuffled meshes can tell a permutation from its inverse") {
  for (const auto& [name, mesh] : test::collection(1))
    if (fp::num_dims(mesh) == 3)
      CHECK(test::check_gluing(fp::complexify(test::shuffled(mesh, 10)), 2, 3).telling > 0);
}

TEST_CASE("serendipity and bubble cells agree with the oracle") {
  for (const int order : {2, 3})
    check_shuffles(test::mesh_in_spaces(test::mixed_solid_cells(1),
                                        [&](Shape s) { return fp::serendipity_space(s, order); }),
                   1);
  check_shuffles(test::mesh_in_spaces(test::grid_cells(Shape::tetrahedron, 2),
                                      [](Shape shape) { return fp::reference_space(shape, 8); }),
                 2);
}

TEST_CASE("shells, beams and points that bound no cell agree with the oracle") {
  for (const int order : {1, 2, 3}) {
    check_against_oracle(test::solid_with_attachments(order));
    check_against_oracle(test::shuffled(test::solid_with_attachments(order), 3));
  }
}

TEST_CASE("polygons and polyhedra beside standard cells agree with the oracle") {
  for (unsigned seed = 0; seed < 8; seed += 2) {
    check_shuffles(test::polygon_strip(5), seed);
    check_shuffles(test::polyhedron_strip(5), seed);
  }
}

TEST_CASE("faces that share all but their highest corner are told apart") {
  for (const int size : {3, 4, 5, 7}) {
    // Pyramids over polygons that have all their corners but one in common.

    fp::JaggedArray<Id> outline;
    outline.push_back(fp::node_permutations(fp::polygon_space(size)).back());
    for (Id i = 0; i < size; ++i) outline.push_back({i, (i + 1) % size, size});
    fp::JaggedArray<Id> cells;
    std::mt19937 random(5);
    for (int cell = 0; cell < 200; ++cell) {
      std::vector<Id> nodes = fp::List<Id>(fp::node_permutations(fp::polygon_space(size))[0]);
      nodes.back() = size + static_cast<Id>(random() % 40);
      nodes.push_back(100 + cell);
      cells.push_back(nodes);
    }
    check_against_oracle(
        fp::create_chain(std::vector<fp::Point>(300), cells, fp::polyhedron_space(outline)));
  }
}

TEST_CASE("standard faces that share three corners are told apart") {
  const std::vector<fp::Point> points(9);
  const auto linear = [](Shape shape) { return fp::lagrange_space(shape, 1); };
  check_against_oracle(
      fp::create_chain(points, {{0, 1, 2, 4, 7}, {0, 1, 2, 3, 8}}, linear(Shape::pyramid)));
  check_against_oracle(fp::create_mesh(points, {{{{0, 1, 2, 3, 7}}, linear(Shape::pyramid)},
                                                {{{0, 1, 2, 8}}, linear(Shape::tetrahedron)}}));
}

TEST_CASE("meshes of many blocks and wide ids agree with the oracle") {
  check_against_oracle(test::shuffled(test::mesh_of(test::mixed_solid_cells(8)), 4));
  const fp::Mesh tetrahedra =
      test::shuffled(test::mesh_of(test::grid_cells(Shape::tetrahedron, 5)), 5);
  check_against_oracle(with_spread_nodes(tetrahedra, 10000));
}

TEST_CASE("a few given faces among many cells agree with the oracle") {
  for (const auto& cells : {test::mixed_solid_cells(3), test::grid_cells(Shape::tetrahedron, 4),
                            test::grid_cells(Shape::hexahedron, 6), test::mixed_plane_cells(20)})
    check_against_oracle(test::shuffled(test::with_some_lower_faces(test::mesh_of(cells), 29), 6));
}

TEST_CASE("hubs with more faces than are ranked at once agree with the oracle") {
  fp::JaggedArray<Id> cells;
  for (Id i = 0; i < 700; ++i)
    cells.push_back({2 + (i * 37 % 700), 0, 2 + (((i * 37) + 1) % 700), 1});
  check_against_oracle(fp::create_chain(std::vector<fp::Point>(702), cells,
                                        fp::lagrange_space(Shape::tetrahedron, 1)));
}

TEST_CASE("polyhedra in hundreds of spaces agree with the oracle") {
  fp::MeshParts parts = fp::mesh_parts(test::shuffled(test::polyhedron_strip(100), 7));
  fp::FaceBlock& cells = parts.faces[3];
  const std::vector<fp::ReferenceSpace> spaces = std::exchange(cells.spaces, {});
  for (Id& reference : cells.reference_ids) {
    cells.spaces.push_back(spaces[static_cast<std::size_t>(reference)]);
    reference = static_cast<Id>(cells.spaces.size()) - 1;
  }
  REQUIRE(cells.spaces.size() > 256);
  check_against_oracle(fp::create_mesh(std::move(parts)));
}

TEST_CASE("cells given twice, unused nodes and meshes of points are ordinary") {
  const auto triangle = fp::lagrange_space(Shape::triangle, 1);
  const std::vector<fp::Point> points(6);
  check_against_oracle(fp::create_chain(points, {{5, 1, 2}, {2, 1, 5}, {1, 2, 4}}, triangle));
  check_against_oracle(fp::create_chain(points, {{4}, {2}}, fp::ReferenceSpace()));
  check_against_oracle(fp::create_chain(points, {}, fp::lagrange_space(Shape::wedge, 2)));
  check_against_oracle(fp::create_chain({}, {}, triangle));
  check_against_oracle(fp::Mesh());
}

TEST_CASE("with incidence signs, the boundary of a boundary is empty") {
  auto meshes = test::collection(2);
  meshes.push_back({"polyhedra", test::polyhedron_strip(3)});
  for (const auto& [name, given] : meshes) {
    INFO(name);
    const fp::Mesh mesh = fp::complexify(test::shuffled(given, 4));
    for (int dim = 2; dim <= fp::num_dims(mesh); ++dim)
      for (const auto A : fp::each_face(mesh, dim)) {
        std::map<fp::Face, int> sums;
        for (const auto F : fp::each_face_around(A, dim - 1))
          for (const auto E : fp::each_face_around(F, dim - 2))
            sums[E] += fp::incidence_sign(A, fp::local_face(A, F)) *
                       fp::incidence_sign(F, fp::local_face(F, E));
        REQUIRE(std::ranges::all_of(sums, [](const auto& sum) { return sum.second == 0; }));
      }
    const fp::Face edge = fp::each_face(mesh, 1)[0];
    CHECK(fp::incidence_sign(edge, fp::each_local_face(edge, 0)[1]) == 1);
    CHECK(fp::incidence_sign(edge, fp::each_local_face(edge, 1)[0]) == 1);
  }
}
