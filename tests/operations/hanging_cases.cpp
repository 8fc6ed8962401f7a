/// Meshes in which hanging faces meet other calls in ways of their own.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <random>
#include <set>
#include <string>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import chains;
import connectivity_fixtures;
import test_support;
import whole_mesh;

namespace fp = faceplex;
using namespace test;
using fp::Id;
using fp::Point;
using fp::Shape;

namespace {

fp::ReferenceSpace linear(Shape shape) { return fp::lagrange_space(shape, 1); }
bool all(fp::Face /*face*/) { return true; }
bool is_near(double a, double b) { return std::abs(a - b) < 1e-9; }

fp::AdaptiveMesh cut(const fp::Mesh& mesh, const fp::Selection& cells) {
  return fp::adapt(fp::adaptive_mesh(mesh), {.refine = cells});
}

/// Two unit boxes side by side.
fp::Mesh pair_of_boxes(int dim) {
  return dim == 2 ? fp::cartesian_mesh({0, 2, 0, 1}, {2, 1})
                  : fp::cartesian_mesh({0, 2, 0, 1, 0, 1}, {2, 1, 1});
}

template <class Mesh>
Mesh with_node_moved(const Mesh& mesh, const Point& from, const Point& to) {
  std::vector<Point> points = fp::List<Point>(fp::node_coordinates(mesh));
  std::ranges::replace(points, from, to);
  return fp::with_node_coordinates(mesh, points);
}

double measure_of(const auto& faces) {
  double sum = 0;
  for (const fp::Face face : faces) sum += fp::measure(face);
  return sum;
}

bool has_fault(const fp::Mesh& mesh, const std::string& words) {
  const fp::Diagnosis found = fp::diagnose(mesh);
  return std::ranges::any_of(found.faults, [&](const fp::Fault& fault) {
    return fault.text.find(words) != std::string::npos;
  });
}

/// Two small cells beside a large one, drawn out along z: the large side is split in two.
fp::MeshParts extruded() {
  std::vector<Point> points;
  for (const double z : {0, 1})
    for (const Point& x : {Point{0, 0}, Point{1, 0}, Point{2, 0}, Point{0, 1}, Point{1, 1},
                           Point{0, 2}, Point{1, 2}, Point{2, 2}})
      points.push_back(x + Point{0, 0, z});
  return {.points = points,
          .faces = {{{{0, 1, 4, 3, 8, 9, 12, 11},
                      {3, 4, 6, 5, 11, 12, 14, 13},
                      {1, 2, 7, 6, 9, 10, 15, 14}},
                     linear(Shape::hexahedron)}},
          .hanging_nodes = {{4, {1, 6}}, {12, {9, 14}}}};
}

} // namespace

TEST_CASE("each_cell_beside gives a facet's own cell first, and none for a covered one") {
  const auto mesh = cut(fp::cartesian_mesh({0, 2, 0, 1}, {2, 1}, {.periodic = {false, true}}), {1});
  const auto beside = [&](const Point& middle) {
    for (const fp::Face F : fp::each_face(mesh, 1))
      if (centre(F) == middle) return ids(fp::each_cell_beside(F));
    return IdList{-1};
  };
  CHECK(beside({1, 0.25, 0}) == IdList{1, 0});
  CHECK(beside({1, 0.5, 0}) == IdList{});
  CHECK(beside({0, 0.5, 0}) == IdList{0});
  CHECK(beside({0.5, 1, 0}) == IdList{0, 0});
  CHECK(beside({1.25, 0, 0}) == IdList{1, 4});
  CHECK(beside({1.25, 1, 0}) == IdList{4, 1});
  CHECK(refusal([&] { return fp::each_cell_beside(fp::each_face(mesh, 0)[0]); },
                {"facet", "dimension 0"}) == "ok");

  // The large cell need not remember how it was reached.
  const auto small =
      fp::each_face(mesh, 1, [](fp::Face F) { return centre(F) == Point{1, 0.25, 0}; });
  const fp::Face large = fp::each_face(mesh, 2)[0];
  CHECK(fp::glue_map(large, small[0], {}) == Point{1, -0.5, 0});
  CHECK(fp::norm(fp::vector_area(large, small[0]) - Point{0.5, 0, 0}) < 1e-15);
}

TEST_CASE("a submesh with a large cell and some of its small neighbours stays whole") {
  for (const int dim : {2, 3})
    for (const int order : {1, 2}) {
      const auto mesh = cut(fp::lagrange_mesh(pair_of_boxes(dim), order), {0});
      const auto part = fp::submesh(mesh, dim, [](fp::Face cell) { return centre(cell)[1] < 0.6; });
      CHECK(fp::connected_components(fp::topology(part)).count == 1);
      CHECK(is_near(measure_of(fp::boundary(part)), dim == 2 ? 6 : 9));
      CHECK(first_flaw(part) == "");
      CHECK(fp::diagnose(part).faults.empty());
      CHECK(fp::diagnose(part).euler_characteristic == 1);
      CHECK(first_flaw(cut(part, all)) == "");
    }
}

TEST_CASE("a listed node joins cells though a piece of the large facet is missing") {
  const auto mesh = fp::complexify(
      fp::create_mesh({.points = {{0, 0}, {1, 0}, {2, 0}, {0, 1}, {1, 1}, {1, 2}, {2, 2}},
                       .faces = {{{{0, 1, 4, 3}, {1, 2, 6, 5}}, linear(Shape::quadrilateral)}},
                       .hanging_nodes = {{4, {1, 5}}}}));
  CHECK(fp::skeleton(mesh).size() == 1);
  CHECK(fp::hanging_dofs(fp::dof_map(mesh, fp::lagrange_layout(2))).size() == 2);
  CHECK(has_fault(mesh, "only a part"));
}

TEST_CASE("a face may be split in two") {
  for (unsigned seed = 0; seed < 4; ++seed) {
    fp::MeshParts parts = extruded();
    std::mt19937 random(seed);
    for (const auto row : parts.faces[0].nodes) {
      const std::vector<Id> old(row.begin(), row.end());
      const auto turn = fp::node_permutations(linear(Shape::hexahedron))[random() % 48];
      std::ranges::transform(turn, row.begin(),
                             [&](Id i) { return old[static_cast<std::size_t>(i)]; });
    }
    const fp::Mesh mesh = fp::complexify(fp::create_mesh(parts));
    CHECK((fp::boundary(mesh).size() == 13 && fp::skeleton(mesh).size() == 3));
    CHECK(first_flaw(mesh, 3) == "");
    CHECK(fp::diagnose(fp::orient(mesh)).faults.empty());
    for (const fp::Workset& set :
         fp::worksets(fp::skeleton(mesh), {.parents = fp::Parents::all, .by_permutation = true})) {
      std::vector<Point> normals(set.faces.size());
      fp::evaluate_geometry(set, fp::tabulate(set, {Point{}}), {.normals = normals});
      CHECK(is_near(fp::norm(normals[0]), 0.25));
    }
  }
  CHECK(refusal<fp::MeshError>([] { return fp::adaptive_mesh(fp::create_mesh(extruded())); },
                               {"split in two"}) == "ok");

  const fp::Mesh halved = fp::complexify(fp::create_mesh(
      {.points = {{0, 0, 0}, {2, 0, 0}, {0, 2, 0}, {0, 0, 1}, {0, 0, -1}, {1, 1, 0}},
       .faces = {{{{0, 1, 2, 3}, {0, 5, 1, 4}, {5, 0, 2, 4}}, linear(Shape::tetrahedron)}},
       .hanging_nodes = {{5, {1, 2}}}}));
  CHECK(fp::skeleton(halved).size() == 3);
  CHECK(first_flaw(halved, 3) == "");
}

TEST_CASE("no call leaves a gap at a hanging node") {
  const fp::Mesh two = pair_of_boxes(2);
  const Point middle{1, 0.5, 0};
  const Point aside{0.8, 0.5, 0};
  CHECK(is_near(fp::measure(fp::adapt(with_node_moved(cut(two, all), middle, aside),
                                      {.coarsen = {4, 5, 6, 7}})),
                2));
  CHECK(
      is_near(fp::measure(fp::lagrange_mesh(
                  cut(with_node_moved(fp::lagrange_mesh(two, 2), middle, {0.9, 0.5, 0}), {0}), 1)),
              2));
  const fp::AdaptiveMesh torn = with_node_moved(cut(two, {0}), middle, aside);
  CHECK(has_fault(torn, "lies 0.1999"));
  CHECK(fp::diagnose(fp::adapt(torn, {})).faults.empty());
}

TEST_CASE("a T-beam of shells stays orientable through adapt") {
  for (const IdList& cells : {IdList{0}, IdList{0, 1}, IdList{0, 4, 8}}) {
    const fp::Mesh mesh = cut(tee(3), cells);
    CHECK((fp::is_orientable(mesh) && fp::diagnose(fp::orient(mesh)).oriented));
  }
}

TEST_CASE("a group of edges on a periodic side does not become beams") {
  const fp::Mesh wedges = fp::complexify(mesh_of(grid_cells(Shape::wedge, 1), 2));
  const auto linked = fp::with_periodic_facets(wedges, at(0, 1), at(0, 0),
                                               [](const Point& x) { return x + Point{1, 0, 0}; });
  const fp::AdaptiveMesh once = cut(fp::with_group(linked, 1, "edges", all), {0});
  for (Id cell = 0; cell < fp::num_faces(once, 3); ++cell) {
    const fp::Mesh mesh = fp::adapt(once, {.refine = {cell}});
    CHECK(std::ranges::none_of(fp::each_face(mesh, 1), [](fp::Face edge) {
      return fp::each_face_around(edge, 3).empty();
    }));
    CHECK(first_violation(mesh) == "");
  }
}

TEST_CASE("edges that only a chain of links joins keep their own middle nodes") {
  const auto box = fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {2, 2, 2},
                                      {.simplexify = true, .periodic = {true, true, true}});
  for (const int order : {1, 2, 4})
    CHECK(first_flaw(
              cut(fp::lagrange_mesh(fp::submesh(box, 3, {7, 11, 19, 34, 36, 42}), order), {0, 3}),
              1, 1) == "");
}

TEST_CASE("a field is continuous where small faces are glued and their hosts are not") {
  const fp::Mesh wedges = torus(mesh_of(grid_cells(Shape::wedge, 1)), 1);
  int num_cuts = 0;
  for (const Id cell : {0, 1}) {
    const fp::AdaptiveMesh once = cut(wedges, {cell});
    for (Id next = 0; next < fp::num_faces(once, 3); next += 3, ++num_cuts) {
      const fp::Mesh part = fp::submesh(fp::adapt(once, {.refine = {next}}), 3, [](fp::Face A) {
        return centre(A)[0] < 0.6 || centre(A)[1] < 0.6;
      });
      CHECK(first_flaw(part, 2, 1) == "");
    }
  }
  CHECK(num_cuts >= 6);
}

TEST_CASE("a node that hangs on one periodic side takes its partners along") {
  const fp::AdaptiveMesh once = cut(torus(mesh_of(grid_cells(Shape::wedge, 1)), 1), {0});
  for (Id cell = 0; cell < fp::num_faces(once, 3); cell += 3) {
    const fp::AdaptiveMesh mesh = fp::adapt(once, {.refine = {cell}});
    std::vector<Point> points = fp::List<Point>(fp::node_coordinates(mesh));
    for (Point& x : points) x[0] += 0.01 * std::sin(2 * std::numbers::pi * (x[2] + 0.1));
    CHECK(first_flaw(fp::adapt(fp::with_node_coordinates(mesh, points), {}), 1, 1) == "");
  }
}

TEST_CASE("a space that no cell has does not decide how cells are cut") {
  const auto mesh = fp::create_chain(
      {{0, 0}, {1, 0}, {0, 1}, {1, 1}}, {{0, 1, 2}, {1, 3, 2}},
      {fp::polygon_space(5), linear(Shape::triangle), linear(Shape::quadrilateral)}, {1, 1});
  CHECK(fp::num_faces(cut(mesh, {0}), 2) == 4);
}

TEST_CASE("colours and the node graph couple a small cell with the large one") {
  const fp::Mesh first = mesh_of(grid_cells(Shape::wedge, 2));
  for (const Id cell : {0, 5}) {
    const fp::Topology T = fp::topology(cut(first, {cell}));
    std::size_t clashes = 0;
    for (const auto color : fp::color_faces(T, 3))
      for (const Id a : color)
        for (const Id b : fp::face_neighbors(T, 3)[a])
          clashes += std::ranges::binary_search(color, b) ? 1U : 0U;
    CHECK(clashes == 0);

    const fp::DofMap map = fp::dof_map(T, fp::lagrange_layout(1));
    const fp::Ids dofs = fp::node_dofs(map);
    for (Id node = 0; node < fp::num_nodes(T); ++node) {
      std::set<Id> coupled;
      for (const Id other : fp::node_graph(T)[node]) coupled.insert(dofs[other]);
      CHECK(list(coupled) == list(fp::sparsity(map)[dofs[node]]));
    }
  }
}

TEST_CASE("a predicate counts an interface once") {
  for (const int dim : {2, 3}) {
    const auto mesh = cut(pair_of_boxes(dim), {0});
    CHECK(is_near(measure_of(fp::each_face(mesh, dim - 1, at(0, 1))), 1));
    CHECK(is_near(
        measure_of(fp::each_face(fp::create_mesh(fp::mesh_parts(mesh)), dim - 1, at(0, 1))), 1));
  }
  // Half of this edge has lost its small cell.
  const auto part =
      fp::submesh(cut(pair_of_boxes(3), {0}), 3, [](fp::Face A) { return centre(A)[1] < 0.6; });
  CHECK(is_near(measure_of(fp::each_face(
                    part, 1, [](fp::Face E) { return centre(E)[0] == 1 && centre(E)[2] == 0; })),
                1));
}

TEST_CASE("a group of inner faces may be made at any time") {
  for (const bool simplexify : {false, true}) {
    fp::AdaptiveMesh mesh = fp::adaptive_mesh(
        fp::cartesian_mesh({0, 2, 0, 1, 0, 1}, {2, 1, 1}, {.simplexify = simplexify}));
    const auto refine = [&](const fp::Selection& cells) {
      for (int step = 0; step < (simplexify ? 3 : 1); ++step)
        mesh = fp::adapt(mesh, {.refine = cells});
    };
    const auto lies_at = [](double x) {
      return [=](fp::Face F) {
        return std::ranges::all_of(fp::node_coordinates(F),
                                   [=](const Point& p) { return p[0] == x; });
      };
    };
    const auto coarsen = [&] {
      for (int step = 0; step < 12; ++step) mesh = fp::adapt(mesh, {.coarsen = all});
    };
    const auto holds = [&](const char* name, double x) {
      return list(fp::group_faces(mesh, 2, name)) == list(fp::select_faces(mesh, 2, lies_at(x))) &&
             is_near(measure_of(fp::each_face(mesh, 2, name)), 1);
    };
    refine([](fp::Face cell) { return centre(cell)[0] < 1; });
    mesh = fp::with_group(fp::with_group(mesh, 2, "old", lies_at(1)), 2, "new", lies_at(0.5));
    refine([](fp::Face cell) { return centre(cell)[1] < 0.5; });
    CHECK((holds("old", 1) && holds("new", 0.5)));
    coarsen();
    CHECK((holds("old", 1) && holds("new", 0.5)));

    mesh = fp::with_groups(mesh, {{2, "new", {}}});
    coarsen();
    CHECK((holds("old", 1) && fp::num_faces(mesh, 3) == (simplexify ? 12 : 2)));
  }
}

TEST_CASE("coarsening beside a group that holds half of a boundary edge merges nothing") {
  auto mesh = cut(fp::cartesian_mesh({0, 2, 0, 1}, {1, 1}, {.simplexify = true}), {0});
  mesh = fp::adapt(mesh, {.refine = {fp::locate(mesh, Point{1, 0.1}).cell}});
  mesh = fp::with_group(mesh, 1, "inlet", [](fp::Face F) { return centre(F) == Point{0.5, 0}; });
  CHECK(fp::num_faces(fp::adapt(mesh, {.coarsen = {0}}), 2) == 5);
}

TEST_CASE("a mesh with hanging faces can be a first mesh") {
  for (const int order : {1, 2, 3}) {
    const fp::Mesh hanging = fp::lagrange_mesh(fp::renumber(cut(pair_of_boxes(3), {0})), order);
    const fp::AdaptiveMesh first = fp::adaptive_mesh(hanging);
    // A small cell at the interface takes the large one with it.
    const fp::AdaptiveMesh finer =
        fp::adapt(first, {.refine = {fp::locate(first, Point{0.9, 0.1, 0.1}).cell}});
    CHECK(fp::num_faces(finer, 3) == 23);
    CHECK((first_flaw(finer, 1) == "" && fp::diagnose(finer).faults.empty()));
    const fp::Mesh back = fp::adapt(finer, {.coarsen = all});
    CHECK((fp::face_nodes(back, 3) == fp::face_nodes(first, 3) && fp::boundary(back).size() == 25));
  }
}
