/// Opening meshes along facets.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <random>
#include <set>
#include <utility>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import test_support;
import connectivity_fixtures;

namespace fp = faceplex;
using fp::Id;
using namespace test;

namespace {

/// The sets of a cell and its corner that uncut facets join, by spreading the lowest label.
std::size_t naive_num_vertices(const fp::Mesh& mesh, const std::vector<bool>& is_cut) {
  const int top = fp::num_dims(mesh);
  std::map<std::pair<Id, Id>, std::size_t> labels;
  for (const fp::Face cell : fp::each_face(mesh, top))
    for (const fp::Face vertex : fp::each_face_around(cell, 0))
      labels.emplace(std::pair(id(cell), id(vertex)), labels.size());
  for (bool changed = true; std::exchange(changed, false);)
    for (const fp::Face facet : fp::each_face(mesh, top - 1)) {
      const auto cells = fp::each_face_around(facet, top);
      if (cells.size() < 2 || is_cut[static_cast<std::size_t>(id(facet))]) continue;
      for (const fp::Face vertex : fp::each_face_around(facet, 0)) {
        std::size_t& a = labels[{id(cells[0]), id(vertex)}];
        std::size_t& b = labels[{id(cells[1]), id(vertex)}];
        changed = changed || a != b;
        a = b = std::min(a, b);
      }
    }
  std::set<std::size_t> different;
  for (const auto& entry : labels) different.insert(entry.second);
  return different.size();
}

/// Each face lies node by node on its parent and is in its groups, and the old ones keep their ids.
bool follows_parent(const fp::DerivedMesh& split, const fp::Mesh& mesh) {
  bool holds = first_violation(split).empty();
  const fp::Ids parent_nodes = fp::parent_nodes(split);
  for (int dim = 0; dim <= fp::num_dims(mesh); ++dim) {
    const fp::Ids parents = fp::parent_faces(split, dim);
    const auto old_group = fp::group_faces(mesh, dim, "thirds");
    const auto new_group = fp::group_faces(split, dim, "thirds");
    for (const fp::Face face : fp::each_face(split, dim)) {
      const fp::Face parent = fp::each_face(mesh, dim)[parents[id(face)]];
      holds = holds && (id(face) >= fp::num_faces(mesh, dim) || id(face) == id(parent)) &&
              std::ranges::equal(fp::node_coordinates(face), fp::node_coordinates(parent)) &&
              std::ranges::equal(fp::nodes(face), fp::nodes(parent), {},
                                 [&](Id node) { return parent_nodes[node]; }) &&
              std::ranges::binary_search(new_group, id(face)) ==
                  std::ranges::binary_search(old_group, id(parent));
    }
  }
  return holds && fp::num_nodes(fp::drop_unused_nodes(split)) == fp::num_nodes(split);
}

/// The facets at `y = height` whose centres have an `x` between two values.
fp::Selection slit(double height, double from, double to) {
  return [=](fp::Face facet) {
    const fp::Point x = centre(facet);
    return std::abs(x[1] - height) < 1e-9 && from < x[0] && x[0] < to;
  };
}

} // namespace

TEST_CASE("random cuts open the vertices that a naive search does, at any order") {
  std::mt19937 random(1);
  for (const int order : {1, 3}) {
    std::vector<NamedMesh> meshes = collection(order);
    if (order == 1) meshes.push_back({"polyhedra", polyhedron_strip(3)});
    if (order == 1) meshes.push_back({"polygons", polygon_strip(4)});
    for (const auto& [name, given] : meshes)
      for (const unsigned percent : {50U, 100U}) {
        CAPTURE(name, order, percent);
        const fp::Mesh mesh = with_thirds(name.starts_with("poly") ? given : shuffled(given, 2));
        const int top = fp::num_dims(mesh);
        std::vector<bool> is_cut;
        for (Id facet = 0; facet < fp::num_faces(mesh, top - 1); ++facet)
          is_cut.push_back(random() % 100 < percent);
        const fp::DerivedMesh split = fp::split_along(mesh, is_cut);
        CHECK(follows_parent(split, mesh));
        CHECK(std::cmp_equal(fp::num_faces(split, 0), naive_num_vertices(mesh, is_cut)));
        for (const fp::Face facet : fp::skeleton(mesh))
          if (!is_cut[static_cast<std::size_t>(id(facet))])
            CHECK(fp::each_cell_beside(fp::each_face(split, top - 1)[id(facet)]).size() == 2);
        if (percent == 100)
          CHECK(std::cmp_equal(fp::num_nodes(split), fp::face_nodes(mesh, top).values().size()));
      }
  }
}

TEST_CASE("a crack stays closed at its tips, and opens at the boundary and where it branches") {
  const fp::Mesh plate = fp::lagrange_mesh(fp::cartesian_mesh({0, 4, 0, 4}, {4, 4}), 2);
  const auto added = [&](const fp::Selection& facets) {
    const fp::DerivedMesh split = fp::split_along(plate, facets);
    return std::vector{fp::num_nodes(split) - 81, static_cast<Id>(fp::boundary(split).size()) - 16};
  };
  CHECK((added(slit(2, 1, 2)) == std::vector{0, 0}));
  CHECK((added(slit(2, 1, 3)) == std::vector{3, 4}));
  CHECK((added(slit(2, 0, 2)) == std::vector{4, 4}));
  CHECK((added(slit(2, 0, 4)) == std::vector{9, 8}));
  CHECK((added("xmin") == std::vector{0, 0}));
  const auto near_middle = [](fp::Face edge) {
    return fp::norm(centre(edge) - fp::Point{2, 2, 0}) < 0.6;
  };
  CHECK((added(near_middle) == std::vector{7, 8}));

  const fp::Mesh held = fp::with_node_groups(plate, {{"all", std::vector<Id>{10, 11, 12}}});
  const fp::DerivedMesh split = fp::split_along(held, slit(2, 0, 2));
  CHECK(fp::group_nodes(split, "all").size() == 5);
  std::vector<double> x;
  for (const fp::Point& point : fp::node_coordinates(plate)) x.push_back(point[0]);
  CHECK(std::ranges::equal(fp::transfer(split, x), fp::node_coordinates(split), {}, {},
                           [](const fp::Point& point) { return point[0]; }));
}

TEST_CASE("a crack may end at hanging faces and periodic ones, but not open them") {
  const fp::Mesh grid = fp::cartesian_mesh({0, 4, 0, 4}, {4, 4});
  for (const Id cell : {0, 12}) {
    // Both cells beside the crack's mouth are cut, and the next edge of the crack is whole.
    const fp::Mesh mesh = with_thirds(fp::adapt(fp::adaptive_mesh(grid), {.refine = {4, 8, cell}}));
    const fp::DerivedMesh split = fp::split_along(mesh, slit(2, 0, 2));
    CHECK(follows_parent(split, mesh));
    CHECK(fp::boundary(split).size() == fp::boundary(mesh).size() + 6);
    CHECK(fp::skeleton(split).size() == fp::skeleton(mesh).size() - 3);
    CHECK(refusal<fp::MeshError>([&] { return fp::split_along(mesh, at(0, 1)); }, {"hangs"}) ==
          "ok");
  }
  const fp::Mesh tube = fp::cartesian_mesh({0, 4, 0, 4}, {4, 4}, {.periodic = {true, false}});
  CHECK(fp::boundary(fp::split_along(tube, slit(2, 1, 3)), fp::Periodicity::glued).size() == 12);
  for (const fp::Selection& facets : {slit(2, 0, 2), at(0, 0)})
    CHECK(refusal<fp::MeshError>([&] { return fp::split_along(tube, facets); }, {"periodic"}) ==
          "ok");
}

TEST_CASE("a beam at a crack stays on one lip, and one along it that bounds no cell is refused") {
  fp::MeshParts parts = fp::mesh_parts(fp::cartesian_mesh({0, 2, 0, 2}, {2, 2}));
  const fp::ReferenceSpace segment = fp::lagrange_space(fp::Shape::segment, 1);
  parts.faces.emplace_back(fp::JaggedArray<Id>{{3, 8}}, segment);
  const fp::Mesh tied = with_thirds(fp::create_mesh(parts));
  CHECK(follows_parent(fp::split_along(tied, at(1, 1)), tied));
  parts.faces.emplace_back(fp::JaggedArray<Id>{{3, 5}}, segment);
  CHECK(refusal<fp::MeshError>([&] { return fp::split_along(fp::create_mesh(parts), at(1, 1)); },
                               {"neither lip"}) == "ok");
  CHECK(refusal([] { return fp::split_along(fp::Mesh(), {0}); }, {"needs facets"}) == "ok");
}
