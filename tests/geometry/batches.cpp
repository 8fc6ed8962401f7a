#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <random>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include <catch2/catch_test_macros.hpp>
#include <oneapi/tbb/task_arena.h>

import faceplex;
import test_support;
import geometry_fixtures;

namespace fp = faceplex;
using fp::Point;
using fp::Shape;

namespace {

struct Storage {
  std::vector<Point> points;
  std::vector<fp::Matrix> jacobians;
  std::vector<double> determinants;
  std::vector<fp::Matrix> tangents;
  std::vector<Point> normals;
  std::vector<Point> unit_normals;

  Storage(std::size_t size, bool with_normals)
      : points(size), jacobians(size), determinants(size), tangents(size),
        normals(with_normals ? size : 0), unit_normals(normals.size()) {}

  fp::GeometryBuffers buffers() {
    return {points, jacobians, determinants, tangents, normals, unit_normals};
  }
};

/// Compares the kernel with the pointwise functions, at points of the faces' reference cells.
void compare(const fp::Workset& set, test::Worst& worst) {
  const auto points = fp::quadrature(fp::shape(fp::reference_space(set.local)), 3).points;
  const bool facets = fp::num_dims(set.local) + 1 == fp::num_dims(fp::parent_space(set.local));
  Storage out(set.faces.size() * points.size(), facets);
  fp::evaluate_geometry(set, fp::tabulate(set, points), out.buffers());
  for (std::size_t k = 0; k < out.points.size(); ++k) {
    const fp::Face F = set.faces[k / points.size()];
    const fp::Face A = set.parents[k / points.size()];
    const Point u = points[k % points.size()];
    const fp::Matrix J = fp::jacobian(A, fp::glue_map(A, F, u));
    worst(out.points[k] - fp::map_to_physical(F, u));
    worst(out.jacobians[k], J);
    worst(out.determinants[k] - fp::determinant(J));
    worst(out.tangents[k], J * fp::tangents(set.local));
    if (!facets) continue;
    worst(out.normals[k] - fp::normal(A, F, u));
    worst(out.unit_normals[k] - fp::unit_normal(A, F, u));
  }
}

} // namespace

TEST_CASE("worksets drop no face, and no two of them could be one") {
  for (const fp::Mesh& given : {test::solid_with_attachments(2), test::polyhedron_strip(3)}) {
    const fp::Mesh mesh = fp::complexify(test::shuffled(given, 1));
    for (int dim = 0; dim <= 3; ++dim)
      for (const auto parents : {fp::Parents::first, fp::Parents::last}) {
        std::vector<int> seen(fp::each_face(mesh, dim).size());
        std::set<std::tuple<const void*, int>> kinds;
        bool consistent = true;
        for (const auto& set : fp::worksets(fp::each_face(mesh, dim), {.parents = parents})) {
          consistent &= kinds.emplace(&parent_data_of(set.local), fp::id(set.local)).second;
          for (std::size_t i = 0; i < set.faces.size(); ++i) {
            const fp::Face F = set.faces[i];
            const fp::Face A = set.parents[i];
            ++seen[static_cast<std::size_t>(fp::id(F))];
            const auto around = fp::each_face_around(F, fp::num_dims(A));
            consistent &= A == (parents == fp::Parents::first ? around.front() : around.back());
            consistent &= fp::local_face(A, F) == set.local;
            if (fp::num_dims(A) < 3)
              consistent &= fp::each_face_around(F, fp::num_dims(A) + 1).empty();
          }
        }
        CHECK(consistent);
        CHECK(seen == std::vector(seen.size(), 1));
      }
  }
}

TEST_CASE("worksets keep a temporary mesh alive, and cells need no complex") {
  const auto sets = fp::worksets(fp::each_face(test::mesh_of(test::mixed_solid_cells(1)), 3));
  CHECK(sets.size() == 4);
  double volume = 0;
  for (const auto& set : sets)
    for (const auto cell : set.faces) volume += fp::measure(cell);
  CHECK(std::abs(volume - 6) < 1e-13);
  CHECK(fp::worksets({}).empty());
}

TEST_CASE("the batched kernel gives what the pointwise functions give", "[batches]") {
  auto meshes = test::curved_complexes();
  meshes.push_back(
      fp::complexify(test::curved(test::mesh_of(test::grid_cells(Shape::hexahedron, 1), 5), 3)));
  for (const fp::Mesh& mesh : meshes) {
    INFO(test::describe(mesh));
    test::Worst worst;
    for (int dim = 0; dim <= fp::num_dims(mesh); ++dim) {
      std::size_t pairs = 0;
      for (const auto& set : fp::worksets(fp::each_face(mesh, dim),
                                          {.parents = fp::Parents::all, .by_permutation = true})) {
        compare(set, worst);
        pairs += set.faces.size();
      }
      CHECK(pairs ==
            fp::face_incidence(fp::topology(mesh), fp::num_dims(mesh), dim).values().size());
    }
    CHECK(worst.error < 1e-12);
  }
}

TEST_CASE("any range of faces is a batch, the same on any number of threads", "[batches]") {
  const fp::Mesh mesh =
      test::curved(fp::lagrange_mesh(fp::cartesian_mesh({0, 9, 0, 9, 0, 9}, {9, 9, 9}), 2), 3);
  fp::List<fp::Face> faces = fp::each_face(mesh, 2);
  std::ranges::shuffle(faces, std::mt19937(1));
  faces.resize(2003);
  const auto table =
      fp::tabulate(fp::reference_space(faces[0]), fp::quadrature(Shape::quadrilateral, 7).points);
  const std::size_t size = faces.size() * table.points.size();
  Storage many(size + 1, true);
  Storage one(size + 1, true);
  fp::evaluate_geometry(faces, table, many.buffers());
  double volume = 0;
  tbb::task_arena(1).execute([&] {
    fp::evaluate_geometry(faces, table, one.buffers());
    volume = fp::measure(mesh);
  });
  CHECK(one.determinants == many.determinants);
  CHECK(volume == fp::measure(mesh));
  CHECK(many.determinants.back() == 0);
  test::Worst worst;
  for (std::size_t k = 0; k < size; ++k) {
    const fp::Face face = faces[k / table.points.size()];
    const Point xi = table.points[k % table.points.size()];
    worst(many.points[k] - fp::map_to_physical(face, xi));
    worst(many.normals[k] - fp::normal(face, xi));
    worst(many.unit_normals[k] - fp::unit_normal(face, xi));
  }
  CHECK(worst.error < 1e-12);
}

TEST_CASE("batches that do not fit together are refused", "[batches]") {
  const fp::Mesh mesh =
      fp::complexify(test::shuffled(test::mesh_of(test::mixed_solid_cells(2)), 1));
  const auto cells = fp::each_face(mesh, 3);
  const auto table = fp::tabulate(fp::lagrange_space(Shape::wedge, 1), {Point{}, Point{}});
  Storage enough(2 * cells.size(), false);
  std::vector<Point> few(3);
  const auto refusal = [&](const auto& batch, const fp::Tabulation& used,
                           const fp::GeometryBuffers& out, const char* word) {
    return test::refusal([&] { fp::evaluate_geometry(batch, used, out); }, {word});
  };
  CHECK(refusal(cells, table, enough.buffers(), "worksets") == "ok");
  CHECK(refusal(cells, table, {.points = few}, "points has 3") == "ok");
  CHECK(refusal(cells, table, {.normals = enough.points}, "no normal") == "ok");
  CHECK(refusal(cells, {}, {}, "tabulate") == "ok");
  CHECK(refusal(cells, table, {}, "all buffers are empty") == "ok");
  const auto sets = fp::worksets(fp::each_face(mesh, 2), {.parents = fp::Parents::all});
  CHECK(refusal(sets[0], fp::tabulate(sets[1].local, {Point{}}), {}, "local face 1") == "ok");
  CHECK(test::refusal([&] { return fp::tabulate(sets[0], {}); }, {"by_permutation"}) == "ok");
  CHECK(test::refusal([&] { return fp::worksets(mesh, 2, {0, -1}); }, {"-1"}) == "ok");
  CHECK(test::refusal([&] { return fp::worksets({cells[0], fp::each_face(mesh, 2)[0]}); },
                      {"one dimension"}) == "ok");
}

TEST_CASE("worksets take a group, and view_faces takes ids in any order") {
  const fp::Mesh mesh = fp::cartesian_mesh({0, 1, 0, 1}, {3, 2});
  const auto sets = fp::worksets(mesh, 1, "xmax");
  REQUIRE(sets.size() == 1);
  CHECK(id(sets[0].local) == 1);
  const std::vector<fp::Id> cells{5, 2};
  const auto backwards = fp::view_faces(mesh, 2, cells);
  CHECK((sets[0].parents == std::vector{backwards[1], backwards[0]}));
}

extern "C" double sum_without_headers(const fp::Mesh& mesh);

TEST_CASE("an importer needs no header") {
  // Two triangles of three points: six determinants, three rows of values and one more determinant.
  const fp::Mesh square = fp::cartesian_mesh({0, 1, 0, 1}, {1, 1}, {.simplexify = true});
  CHECK(std::abs(sum_without_headers(square) - 10) < 1e-14);
}
