#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <numbers>
#include <random>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <catch2/catch_test_macros.hpp>
#include <oneapi/tbb/global_control.h>

import faceplex;
import adaptive_fixtures;
import connectivity_fixtures;
import geometry_fixtures;
import test_support;

namespace fp = faceplex;
using namespace test;
using fp::Id;
using fp::Point;
using fp::Shape;

namespace {

double measure_of(const auto& faces) {
  double sum = 0;
  for (const fp::Face face : faces) sum += fp::measure(face);
  return sum;
}

/// Of the mesh, its boundary and each group.
std::vector<double> measures(const fp::Mesh& mesh) {
  std::vector all{fp::measure(mesh), measure_of(fp::boundary(mesh)),
                  measure_of(fp::boundary(mesh, fp::Periodicity::glued))};
  for (int dim = 0; dim <= fp::num_dims(mesh); ++dim)
    for (const std::string& name : fp::group_names(mesh, dim))
      all.push_back(measure_of(fp::each_face(mesh, dim, name)));
  return all;
}

/// The facets of the skeleton whose cells are not two, or do not agree on a point and its normal.
int count_badly_glued(const fp::Mesh& mesh, double period) {
  const int dim = fp::num_dims(mesh);
  const Point u{dim > 1 ? 0.1 : 0, dim > 2 ? 0.27 : 0, 0};
  int wrong = 0;
  for (const fp::Face F : fp::skeleton(mesh, fp::Periodicity::glued)) {
    const auto cells = fp::each_periodic_face_around(F, dim);
    if (cells.size() != 2) return -1;
    for (const auto A : cells)
      wrong +=
          modulo(period)(fp::map_to_physical(A, fp::glue_map(A, F, u)), fp::map_to_physical(F, u))
              ? 0
              : 1;
    wrong += fp::norm(fp::normal(cells[0], F, u) + fp::normal(cells[1], F, u)) < 1e-9 ? 0 : 1;
  }
  return wrong;
}

/// By positions alone: the most that the levels of two cells differ which hold the middle of one's
/// edge, or of a periodic image of that.
Id greatest_step(const fp::AdaptiveMesh& mesh, double period) {
  const auto cells = fp::each_face(mesh, fp::num_dims(mesh));
  const fp::Ids levels = fp::cell_levels(mesh);
  const bool wraps = !fp::periodic_links(mesh).empty();
  Id greatest = 0;
  for (const fp::Face edge : fp::each_face(mesh, 1)) {
    Id finest = 0;
    for (const fp::Face cell : fp::each_face_around(edge, fp::num_dims(mesh)))
      finest = std::max(finest, levels[id(cell)]);
    if (finest < 2) continue;
    std::vector places{fp::map_to_physical(edge, {})};
    for (std::size_t axis = 0; axis < 3 && wraps; ++axis)
      for (Point x : std::vector(places)) {
        if (std::abs(std::remainder(x[axis], period)) > 1e-9) continue;
        x[axis] = period - x[axis];
        places.push_back(x);
      }
    const Point margin{1e-9, 1e-9, 1e-9};
    for (const Point& x : places)
      for (const Id cell : fp::faces_in_box(mesh, fp::num_dims(mesh), {x - margin, x + margin}))
        if (finest - levels[cell] > greatest && fp::contains(cells[cell], x, 1e-8))
          greatest = finest - levels[cell];
  }
  return greatest;
}

void check_step(const fp::AdaptiveMesh& mesh, const Start& start,
                const std::vector<double>& expected) {
  REQUIRE(distance_between(measures(mesh), expected) < 1e-7);

  REQUIRE(has_valid_cells(mesh));
  REQUIRE(count_badly_glued(mesh, start.period) == 0);
}

void check_sound(const fp::AdaptiveMesh& mesh, const Start& start) {
  CHECK(first_violation(mesh) == "");
  const fp::Diagnosis found = fp::diagnose(mesh);
  const fp::Diagnosis before = fp::diagnose(start.mesh);
  CHECK((found.faults.empty() ? "" : found.faults[0].text).empty());
  CHECK((found.num_components == before.num_components && found.oriented == before.oriented));
  CHECK(found.euler_characteristic == before.euler_characteristic);
  const auto is_simplex = [&](const auto& space) {
    return fp::num_vertices(space) == fp::num_dims(space) + 1;
  };
  if (std::ranges::all_of(fp::reference_spaces(start.mesh, fp::num_dims(mesh)), is_simplex)) {
    CHECK(fp::hanging_nodes(mesh).empty());
  } else {
    CHECK(greatest_step(mesh, start.period) <= 1);
  }
}

void check_same(const fp::Mesh& mesh, const fp::Mesh& first) {
  CHECK((fp::node_coordinates(mesh) == fp::node_coordinates(first)));
  for (int dim = 0; dim <= fp::num_dims(first); ++dim) {
    CHECK((fp::face_nodes(mesh, dim) == fp::face_nodes(first, dim)));
    for (const std::string& name : fp::group_names(first, dim))
      CHECK(list(fp::group_faces(mesh, dim, name)) == list(fp::group_faces(first, dim, name)));
  }
  CHECK(periodic_counts(mesh) == periodic_counts(first));
}

double integral(const fp::Mesh& mesh, const std::vector<double>& values) {
  double sum = 0;
  for (const fp::Face cell : fp::each_face(mesh, fp::num_dims(mesh)))
    sum += fp::measure(cell) * values.at(static_cast<std::size_t>(id(cell)));
  return sum;
}

std::vector<double> coordinates_of(const fp::Mesh& mesh) {
  std::vector<double> values;
  for (const Point& x : fp::node_coordinates(mesh)) values.insert(values.end(), x.begin(), x.end());
  return values;
}

bool any_cell(fp::Face /*cell*/) { return true; }

fp::AdaptiveMesh square(bool simplexify = false) {
  return fp::adaptive_mesh(fp::cartesian_mesh({0, 1, 0, 1}, {2, 2}, {.simplexify = simplexify}));
}

} // namespace

// Under AddressSanitizer a step takes a hundred times as long.
#ifdef __SANITIZE_ADDRESS__
constexpr int num_random_steps = 10;
#else
constexpr int num_random_steps = 30;
#endif

TEST_CASE("random steps keep the mesh sound, and coarsening all gives the first mesh") {
  for (const Start& start : adaptive_starts()) {
    CAPTURE(start.name);
    std::mt19937 random(1);
    fp::AdaptiveMesh mesh = fp::adaptive_mesh(start.mesh);
    const std::vector<double> expected = measures(mesh);
    std::vector<double> x = coordinates_of(mesh);
    std::vector<double> density(fp::each_face(mesh, fp::num_dims(mesh)).size(), 1.0);
    Id deepest = 0;
    for (int step = 0; step < num_random_steps; ++step) {
      CAPTURE(step);
      for (double& value : density) value = static_cast<double>(random() % 9);
      const double mass = integral(mesh, density);
      mesh = random_step(mesh, random);
      check_step(mesh, start, expected);
      x = fp::transfer(mesh, x, 3);
      REQUIRE(distance_between(x, coordinates_of(mesh)) < 1e-12);
      density = fp::transfer_cell_values(mesh, density);
      REQUIRE(std::abs(integral(mesh, density) - mass) < 1e-7);
      deepest = std::max(deepest, std::ranges::max(fp::cell_levels(mesh)));
      if (step % 10 == 9) check_sound(mesh, start);
    }
    CHECK(deepest >= 3);
    for (Id before = 0; std::exchange(before, fp::num_nodes(mesh)) != fp::num_nodes(mesh);)
      mesh = fp::adapt(mesh, {.coarsen = any_cell});
    check_same(mesh, start.mesh);
  }
}

TEST_CASE("cutting every cell gives what refine does") {
  const fp::Mesh first = shuffled(mesh_of(mixed_solid_cells(1), 2), 3);
  const fp::Mesh uniform = fp::refine(first);
  const fp::AdaptiveMesh mesh = fp::adapt(fp::adaptive_mesh(first), {.refine = any_cell});
  REQUIRE((counts(mesh) == counts(uniform) && fp::num_nodes(mesh) == fp::num_nodes(uniform)));
  Worst worst;
  for (const fp::Face cell : fp::each_face(mesh, 3))
    worst(centre(cell) - centre(fp::each_face(uniform, 3)[id(cell)]));
  CHECK(worst.error < 1e-12);
}

TEST_CASE("one cut cell of a square, its levels and its ancestors") {
  const fp::AdaptiveMesh once = fp::adapt(square(), {.refine = {1}});
  CHECK(list(fp::cell_levels(once)) == IdList{0, 1, 1, 1, 1, 0, 0});
  CHECK(list(fp::first_ancestors(once)) == IdList{0, 1, 1, 1, 1, 2, 3});
  CHECK((fp::hanging_nodes(once).size() == 2 && fp::boundary(once).size() == 10));
  CHECK(list(fp::face_neighbors(fp::topology(once), 2)[0]) == IdList{1, 4, 5});

  const fp::AdaptiveMesh twice = fp::adapt(once, {.refine = {1}});
  CHECK(std::ranges::count(fp::cell_levels(twice), 1) == 7);
  CHECK(fp::num_faces(fp::adapt(once, {.coarsen = {1, 2, 3}}), 2) == 7);
  CHECK(fp::num_faces(fp::adapt(once, {.refine = {2}, .coarsen = any_cell}), 2) == 10);
  // The first cell's children must stay while their neighbour's do.
  CHECK(fp::num_faces(fp::adapt(twice, {.coarsen = {0, 1, 2, 3}}), 2) == 13);
  const fp::AdaptiveMesh back = fp::adapt(once, {.coarsen = {1, 2, 3, 4}});
  CHECK(fp::transfer_cell_values(back, {9, 1, 2, 3, 6, 8, 7}) == std::vector<double>{9, 3, 8, 7});
  CHECK(list(fp::parent_faces(back, 2)) == IdList{0, 1, 5, 6});
}

TEST_CASE("groups and coordinates that change on the way are carried") {
  for (const bool simplexify : {false, true}) {
    fp::AdaptiveMesh mesh = fp::with_group(square(simplexify), 1, "middle", at(0, 0.5));
    mesh = fp::with_node_groups(mesh, {{"floor", {0, 1, 2}}, {"corner", {0}}});
    for (int step = 0; step < (simplexify ? 2 : 1); ++step)
      mesh = fp::adapt(mesh, {.refine = any_cell});
    CHECK((fp::group_faces(mesh, 1, "middle").size() == 4 &&
           fp::group_nodes(mesh, "floor").size() == 5));
    CHECK(list(fp::group_nodes(mesh, "corner")) == IdList{0});

    mesh = fp::with_group(mesh, 1, "inlet",
                          [](fp::Face F) { return centre(F) == Point{0.125, 0, 0}; });
    mesh = fp::with_group(mesh, 2, "last", {fp::num_faces(mesh, 2) - 1});
    std::vector<Point> doubled;
    for (const Point& x : fp::node_coordinates(mesh)) doubled.push_back(2 * x);
    mesh = fp::with_node_coordinates(mesh, doubled);
    const std::vector<double> expected = measures(mesh);
    for (int step = 0; step < 3; ++step) mesh = fp::adapt(mesh, {.coarsen = any_cell});
    CHECK(distance_between(measures(mesh), expected) < 1e-12);
    CHECK(fp::num_nodes(mesh) < 25);

    const auto inner = fp::with_group(mesh, 1, "all", any_cell);
    CHECK(distance_between(measures(fp::adapt(inner, {.refine = {0}})), measures(inner)) < 1e-12);
  }
}

TEST_CASE("new boundary nodes go to the true surface, unless they hang") {
  const auto onto_sphere = [](const Point& x) { return x / fp::norm(x); };
  const double side = 1 / std::numbers::sqrt3;
  for (const bool simplexify : {false, true}) {
    const fp::Mesh cube = fp::cartesian_mesh({-side, side, -side, side, -side, side}, {1, 1, 1},
                                             {.simplexify = simplexify});
    fp::AdaptiveMesh mesh = fp::adaptive_mesh(cube);
    std::mt19937 random(2);
    for (int step = 0; step < 12; ++step) {
      mesh = random_step(mesh, random, onto_sphere);
      REQUIRE(count_badly_glued(mesh, 1e9) == 0);
      std::set<Id> hanging;
      for (const fp::HangingNode& each : fp::hanging_nodes(mesh)) hanging.insert(each.node);
      for (const Id node : fp::closure(mesh, 2, fp::boundary(mesh)).nodes)
        REQUIRE((hanging.contains(node) ||
                 std::abs(fp::norm(fp::node_coordinates(mesh)[node]) - 1) < 1e-14));
    }
  }
  const auto sag = [](const Point& x) { return Point{x[0], -x[0] * (0.5 - x[0]), 0}; };
  const auto sagging =
      fp::adapt(square(), {.refine = {0}, .project = sag, .project_group = "ymin"});
  CHECK(std::abs(fp::measure(sagging) - (1 + (1.0 / 64))) < 1e-14);
  CHECK(refusal([&] { return fp::adapt(square(), {.project = sag, .project_group = "a"}); },
                {"\"a\""}) == "ok");
}

TEST_CASE("shells and beams follow the solids that they hang on") {
  const fp::Mesh first = with_thirds(solid_with_attachments(2));
  for (const fp::Mesh& start : {first, fp::Mesh(fp::simplexify(first))}) {
    std::mt19937 random(3);
    fp::AdaptiveMesh mesh = fp::adapt(fp::adaptive_mesh(start), {.refine = any_cell});
    for (int step = 0; step < 6; ++step) mesh = random_step(mesh, random);
    CHECK(distance_between(measures(mesh), measures(start)) < 1e-9);
    CHECK(fp::diagnose(mesh).faults.empty());
    while (std::ranges::max(fp::cell_levels(mesh)) > 0) {
      const Id before = fp::num_faces(mesh, 3);
      mesh = fp::adapt(mesh, {.coarsen = any_cell});
      REQUIRE(fp::num_faces(mesh, 3) < before);
    }
    check_same(mesh, start);
  }
}

TEST_CASE("adapting is the same on any number of threads") {
  for (const bool simplexify : {false, true}) {
    const auto run = [&](std::size_t threads) {
      const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
      const auto first = fp::adaptive_mesh(
          fp::cartesian_mesh({0, 1, 0, 1}, {200, 170}, {.simplexify = simplexify}));
      const auto cut =
          fp::adapt(first, {.refine = [](fp::Face cell) { return id(cell) % 37 == 0; }});
      return fp::adapt(cut, {.coarsen = [](fp::Face cell) { return id(cell) < 20'000; }});
    };
    const fp::Mesh one = run(1);
    const fp::Mesh four = run(4);
    CHECK((fp::face_nodes(one, 2) == fp::face_nodes(four, 2) &&
           fp::node_coordinates(one) == fp::node_coordinates(four)));
  }
}

TEST_CASE("what cannot be adapted is refused by name") {
  const auto start = [](const fp::Mesh& mesh) { return [=] { return fp::adaptive_mesh(mesh); }; };
  CHECK(refusal<fp::MeshError>(start(polygon_strip(2)), {"polygon", "simplexify"}) == "ok");
  CHECK(refusal<fp::MeshError>(start(polyhedron_strip(1)), {"polyhedron"}) == "ok");
  CHECK(refusal<fp::MeshError>(start(single_cell(fp::reference_space(Shape::triangle, 4))),
                               {"lagrange_mesh"}) == "ok");
  const fp::AdaptiveMesh cut = fp::adapt(square(), {.refine = {0}});
  CHECK(refusal<fp::MeshError>([&] { return fp::simplexify(cut); },
                               {"hanging nodes", "adapt afterwards"}) == "ok");
  CHECK(refusal<fp::MeshError>([&] { return fp::refine(cut); },
                               {"refine", "hanging nodes", "adaptive_mesh"}) == "ok");
  CHECK(refusal([&] { return fp::adapt(cut, {.refine = {7}}); }, {"face 7"}) == "ok");
  CHECK(refusal([&] { return fp::parent_faces(cut, 1); }, {"cells only"}) == "ok");
  CHECK(fp::num_nodes(fp::adapt(fp::AdaptiveMesh(), {.refine = any_cell})) == 0);
  const auto none = fp::adaptive_mesh(fp::submesh(cut, 2, IdList()));
  CHECK(fp::num_dims(fp::adapt(none, {.refine = any_cell})) == 2);
}
