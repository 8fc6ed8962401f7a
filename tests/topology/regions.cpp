#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import test_support;
import connectivity_fixtures;

namespace fp = faceplex;
using fp::Id;
using test::IdList;
using test::ids;
using test::list;
using test::refusal;
using test::Rows;

namespace {

template <class Keep>
IdList rows_where(const Rows& table, Keep keep) {
  IdList result;
  for (std::size_t row = 0; row < table.size(); ++row)
    if (keep(table[row])) result.push_back(static_cast<Id>(row));
  return result;
}

bool is_even(Id id) { return id % 2 == 0; }
bool is_even_face(fp::Face face) { return is_even(id(face)); }

IdList values_in_even_rows(const Rows& table) {
  std::set<Id> values;
  for (std::size_t row = 0; row < table.size(); row += 2)
    values.insert(table[row].begin(), table[row].end());
  return list(values);
}

} // namespace

TEST_CASE("boundaries, skeletons and interfaces agree with the oracle") {
  for (const auto& [name, given] : test::shuffled_meshes()) {
    CAPTURE(name);
    const int D = fp::num_dims(given);
    const fp::Mesh mesh = fp::complexify(given);
    const Rows cells = test::Oracle(given).incidence(D - 1, D);
    CHECK(ids(fp::boundary(mesh)) == rows_where(cells, [](auto& c) { return c.size() == 1; }));
    CHECK(ids(fp::skeleton(mesh)) == rows_where(cells, [](auto& c) { return c.size() > 1; }));
    CHECK(ids(fp::boundary(mesh, is_even_face)) ==
          rows_where(cells, [](auto& c) { return std::ranges::count_if(c, is_even) == 1; }));

    // The two sets overlap in the multiples of 2 that are no multiples of 3.
    const auto only_second = [](Id cell) { return cell % 3 != 0 && !is_even(cell); };
    IdList facets;
    for (const auto& [F, A, B] :
         fp::interface_between(mesh, is_even_face, [](fp::Face C) { return id(C) % 3 != 0; })) {
      facets.push_back(id(F));
      CHECK((is_even(id(A)) && only_second(id(B))));
      CHECK(fp::each_face_around(B, D - 1)[id(fp::local_face(B, F))] == F);
    }
    CHECK(facets == rows_where(cells, [&](auto& c) {
            return std::ranges::any_of(c, is_even) && std::ranges::any_of(c, only_second);
          }));
  }
}

TEST_CASE("closures and sub-meshes of any dimension agree with the oracle") {
  for (const auto& [name, given] : test::shuffled_meshes()) {
    const test::Oracle oracle(given);
    const fp::Mesh mesh = test::with_thirds(given);

    for (int dim = 0; dim <= fp::num_dims(mesh); ++dim) {
      CAPTURE(name, dim);
      const fp::Closure closure = fp::closure(mesh, dim, is_even_face);
      const fp::DerivedMesh part = fp::submesh(mesh, dim, is_even_face);
      const fp::Ids parent_nodes = fp::parent_nodes(part);
      REQUIRE(fp::num_dims(part) == dim);
      CHECK(fp::is_face_complex(part));
      CHECK(list(closure.nodes) == values_in_even_rows(oracle.face_nodes(dim)));
      CHECK(parent_nodes == closure.nodes);
      for (Id node = 0; node < fp::num_nodes(part); ++node) {
        REQUIRE(fp::node_coordinates(part)[node] == fp::node_coordinates(mesh)[parent_nodes[node]]);
        REQUIRE(fp::child_nodes(part)[parent_nodes[node]] == node);
      }
      for (int low = 0; low <= dim; ++low) {
        const fp::Ids parents = fp::parent_faces(part, low);
        CHECK(list(parents) == values_in_even_rows(oracle.incidence(dim, low)));
        CHECK(parents == closure.faces.at(static_cast<std::size_t>(low)));
        CHECK(fp::group_faces(part, low, "thirds") ==
              fp::select_faces(part, low, [&](fp::Face F) { return parents[id(F)] % 3 == 0; }));
        for (const fp::Face F : fp::each_face(part, low))
          REQUIRE(std::ranges::equal(fp::nodes(F), fp::face_nodes(mesh, low)[parents[id(F)]], {},
                                     [&](Id node) { return parent_nodes[node]; }));
      }
    }
  }
}

TEST_CASE("the boundary of a box is a closed surface with the box's groups") {
  const fp::Mesh box = fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {2, 2, 2});
  const fp::Mesh surface = fp::submesh(box, 2, fp::boundary(box));
  CHECK(test::counts(surface) == IdList{26, 48, 24});
  CHECK(fp::num_ambient_dims(surface) == 3);
  CHECK(fp::boundary(surface).empty());
  CHECK(fp::boundary(surface, "zmax").size() == 8);
  CHECK(fp::interface_between(surface, "zmax", "xmin").size() == 2);
  CHECK(test::counts(fp::submesh(box, 3, {})) == IdList{0, 0, 0, 0});
}

TEST_CASE("a sub-mesh keeps file numbers, and its parent need not be a complex") {
  fp::MeshParts parts = fp::mesh_parts(fp::cartesian_mesh({0, 1}, {3}, {.complexify = false}));
  parts.file_numbers = {"rod.msh", {10, 20, 30, 40}, {{{}, {7, 8, 9}}}};
  const fp::Mesh part = fp::submesh(fp::create_mesh(std::move(parts)), 1, {2, 1});
  CHECK(fp::node_file_numbers(part) == std::vector<std::int64_t>{20, 30, 40});
  CHECK(fp::face_file_numbers(part, 1) == std::vector<std::int64_t>{8, 9});
  CHECK(fp::group_faces(part, 0, "xmin").empty());
  CHECK(fp::group_faces(part, 0, "xmax").size() == 1);
}

TEST_CASE("every way to select faces") {
  const fp::Mesh mesh = fp::cartesian_mesh({0, 1, 0, 1}, {2, 2});
  const auto selected = [&](const fp::Selection& s) { return list(fp::select_faces(mesh, 1, s)); };
  const IdList xmin{0, 1};
  CHECK(selected("xmin") == xmin);
  CHECK(selected(std::string("xmin")) == xmin);
  CHECK(selected(std::string_view("xmin")) == xmin);
  CHECK(selected({0, 1}) == xmin);
  CHECK(selected({0}) == IdList{0});
  CHECK(selected(std::vector<std::size_t>{1, 0, 1}) == xmin);
  CHECK(selected(fp::each_face(mesh, 1, "xmin")) == xmin);
  CHECK(selected(test::at(0, 0)) == xmin);
  CHECK(refusal([&] { return selected("left"); }, {"\"left\"", "xmin"}) == "ok");
  CHECK(refusal([&] { return selected({12}); }, {"face 12", "12 faces"}) == "ok");
  CHECK(refusal([&] { return selected(fp::each_face(mesh, 2)); }, {"dimension 2"}) == "ok");
  const fp::Mesh cells = test::mesh_of(test::mixed_plane_cells(2));
  CHECK(refusal<fp::MeshError>([&] { return fp::boundary(cells); }, {"complexify"}) == "ok");
}

extern "C" int count_without_headers();

TEST_CASE("results work without headers") { CHECK(count_without_headers() == 4 + 1 + 3 + 2 + 2); }

TEST_CASE("each_face takes any selection, and keeps it alive") {
  const fp::Mesh mesh = fp::cartesian_mesh({0, 1, 0, 1}, {2, 2});
  CHECK(test::ids(fp::each_face(mesh, 2, {3, 1})) == IdList{1, 3});
  CHECK(test::ids(fp::each_face(mesh, 2, std::vector{true, false, true, true})) == IdList{0, 2, 3});
  const auto corners = fp::each_face(mesh, 0, fp::closure(mesh, 1, "xmin").faces[0]);
  CHECK(test::ids(corners) == IdList{0, 3, 6});
  CHECK(test::refusal([&] { return fp::each_face(mesh, 2, std::vector{true}); },
                      {"1 flags", "4 faces"}) == "ok");
}
