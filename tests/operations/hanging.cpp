/// What the other calls make of hanging faces.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <random>
#include <set>
#include <vector>

#include <catch2/catch_test_macros.hpp>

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

fp::AdaptiveMesh after_steps(const fp::Mesh& first, int steps) {
  std::mt19937 random(4);
  fp::AdaptiveMesh mesh = fp::adaptive_mesh(first);
  for (int step = 0; step < steps; ++step) mesh = random_step(mesh, random);
  return mesh;
}

/// Curved, with cells of either winding.
std::vector<fp::AdaptiveMesh> hanging_meshes() {
  return {after_steps(shuffled(curved(mesh_of(mixed_solid_cells(1), 2), 3), 2), 3),
          after_steps(shuffled(curved(mesh_of(mixed_plane_cells(3), 2), 2), 2), 5),
          after_steps(shuffled(curved(mesh_of(mixed_plane_cells(3), 2), 3), 2), 5)};
}

/// One component of a Lagrange field at a point of a cell.
double field_at(const fp::DofMap& map, int order, const std::vector<double>& values, fp::Face cell,
                const Point& xi) {
  const fp::ReferenceSpace space = fp::lagrange_space(fp::shape(cell), order);
  std::vector<double> functions(fp::node_coordinates(space).size());
  fp::shape_values(space, xi, functions);
  const auto dofs = fp::face_dofs(map, fp::num_dims(cell))[id(cell)];
  double sum = 0;
  for (std::size_t i = 0; i < functions.size(); ++i)
    sum += fp::Row<const double>(functions)[fp::nodes_by_local_face(space)[i]] *
           fp::Row<const double>(values)[dofs[(2 * i) + 1]];
  return sum;
}

double greatest_jump(const fp::Mesh& mesh, const fp::DofMap& map, int order,
                     const std::vector<double>& values) {
  const int dim = fp::num_dims(mesh);
  const Point u{0.13, dim > 2 ? 0.29 : 0, 0};
  Worst worst;
  for (const fp::Face F : fp::skeleton(mesh, fp::Periodicity::glued)) {
    const auto cells = fp::each_periodic_face_around(F, dim);
    worst(field_at(map, order, values, cells[0], fp::glue_map(cells[0], F, u)) -
          field_at(map, order, values, cells[1], fp::glue_map(cells[1], F, u)));
  }
  return worst.error;
}

} // namespace

TEST_CASE("a constrained field is continuous across hanging faces") {
  std::vector<fp::AdaptiveMesh> meshes = hanging_meshes();
  for (const Shape shape : {Shape::hexahedron, Shape::pyramid})
    meshes.push_back(after_steps(torus(shuffled(mesh_of(grid_cells(shape, 2)), 1), 2), 3));
  std::mt19937 random(1);
  for (const fp::Mesh& mesh : meshes)
    for (int order = 1; order <= 3; ++order) {
      CAPTURE(describe(mesh), order);
      const fp::DofMap map = fp::reduce_bandwidth(
          fp::dof_map(mesh, fp::lagrange_layout(order),
                      {.periodicity = fp::Periodicity::glued, .num_components = 2}));
      std::vector<double> loose(fp::dof_constraints(map).size());
      for (double& value : loose) value = std::uniform_real_distribution()(random);
      std::vector<double> tied;
      std::size_t still_hanging = 0;
      for (const auto terms : fp::dof_constraints(map)) {
        double& value = tied.emplace_back(0);
        for (const auto [dof, weight] : terms) {
          value += weight * loose[static_cast<std::size_t>(dof)];
          still_hanging += std::ranges::binary_search(fp::hanging_dofs(map), dof) ? 1U : 0U;
        }
      }
      CHECK(still_hanging == 0);
      CHECK(greatest_jump(mesh, map, order, loose) > 0.01);
      CHECK(greatest_jump(mesh, map, order, tied) < 1e-12);
    }
}

TEST_CASE("the constraints leave every polynomial of the order free") {
  const fp::Mesh mesh = after_steps(shuffled(mesh_of(mixed_solid_cells(1)), 2), 3);
  for (int order = 1; order <= 3; ++order) {
    const fp::DofMap map = fp::dof_map(mesh, fp::lagrange_layout(order));
    const std::vector<Point> x = fp::dof_coordinates(map);
    const auto value = [&](Id dof) { return Polynomial{order}(x[static_cast<std::size_t>(dof)]); };
    Worst worst;
    for (const Id dof : fp::hanging_dofs(map)) {
      double sum = 0;
      for (const auto [other, weight] : fp::dof_constraints(map)[dof]) sum += weight * value(other);
      worst(sum - value(dof));
    }
    CHECK((!fp::hanging_dofs(map).empty() && worst.error < 1e-13));
  }
}

TEST_CASE("patterns, colours and closures have the free unknowns that hanging ones follow") {
  const fp::Mesh mesh = after_steps(mesh_of(mixed_solid_cells(1)), 2);
  const fp::DofMap map = fp::dof_map(mesh, fp::lagrange_layout(2));
  const auto free_of = [&](const auto& dofs) {
    std::set<Id> found;
    for (const Id dof : dofs)
      for (const fp::DofTerm& term : fp::dof_constraints(map)[dof]) found.insert(term.dof);
    return found;
  };
  std::size_t wrong = 0;
  for (const auto color : fp::color_faces(map, 3)) {
    std::set<Id> taken;
    for (const Id cell : color) {
      const std::set<Id> dofs = free_of(fp::face_dofs(map, 3)[cell]);
      for (const Id dof : dofs)
        wrong += taken.insert(dof).second && std::ranges::includes(fp::sparsity(map)[dof], dofs)
                     ? 0U
                     : 1U;
    }
  }
  CHECK(wrong == 0);
  const fp::Ids fixed = fp::closure_dofs(map, 2, fp::boundary(mesh));
  CHECK(std::ranges::includes(fixed, free_of(fixed)));

  CHECK(fp::hanging_dofs(fp::dof_map(mesh, fp::discontinuous_layout(1))).empty());
  CHECK(fp::hanging_dofs(fp::dof_map(mesh, {{Shape::vertex, 1}, {Shape::tetrahedron, 1}})).size() ==
        fp::hanging_dofs(fp::dof_map(mesh, fp::lagrange_layout(1))).size());
  CHECK(refusal([&] { return fp::dof_map(mesh, {{Shape::segment, 1}}); },
                {"hanging", "lagrange_layout"}) == "ok");
}

TEST_CASE("the facets against each cell close it") {
  for (const fp::Mesh& mesh : hanging_meshes()) {
    const int dim = fp::num_dims(mesh);
    std::map<Id, Point> sums;
    for (const fp::Face cell : fp::each_face(mesh, dim))
      for (const auto local : fp::each_local_face(cell, dim - 1))
        sums[id(cell)] += fp::vector_area(cell, local);
    std::set<std::pair<Id, Id>> pairs;
    for (const auto facets : {fp::skeleton(mesh), fp::boundary(mesh)})
      for (const fp::Face F : facets)
        for (const auto A : fp::each_periodic_face_around(F, dim)) {
          sums[id(A)] -= fp::vector_area(A, F);
          for (const auto B : fp::each_periodic_face_around(F, dim))
            if (A != B) pairs.emplace(id(A), id(B));
        }
    Worst worst;
    for (const auto& entry : sums) worst(entry.second);
    CHECK(worst.error < 1e-10);

    std::set<std::pair<Id, Id>> neighbors;
    for (const fp::Face cell : fp::each_face(mesh, dim))
      for (const fp::Face other : fp::each_neighbor(cell)) neighbors.emplace(id(cell), id(other));
    CHECK((neighbors == pairs));
    const auto is_even = [](fp::Face cell) { return id(cell) % 2 == 0; };
    const auto is_odd = [](fp::Face cell) { return id(cell) % 2 == 1; };
    CHECK(std::ssize(fp::interface_between(mesh, is_even, is_odd)) ==
          std::ranges::count_if(pairs, [](auto pair) { return pair.first % 2 < pair.second % 2; }));
  }
}

TEST_CASE("worksets give the same points and normals from both sides of a hanging facet") {
  for (const fp::Mesh& mesh : hanging_meshes()) {
    const int dim = fp::num_dims(mesh);
    const Point u{0.2, dim > 2 ? 0.1 : 0, 0};
    const auto facets = fp::skeleton(mesh);
    std::size_t sides = 0;
    Worst worst;
    for (const fp::Workset& set :
         fp::worksets(facets, {.parents = fp::Parents::all, .by_permutation = true})) {
      std::vector<Point> points(set.faces.size());
      std::vector<Point> normals(set.faces.size());
      fp::evaluate_geometry(set, fp::tabulate(set, {u}), {.points = points, .normals = normals});
      for (std::size_t i = 0; i < points.size(); ++i, ++sides) {
        worst(points[i] - fp::map_to_physical(set.faces[i], u));
        worst(fp::norm(normals[i]) - fp::determinant(fp::jacobian(set.faces[i], u)));
      }
    }
    CHECK((sides == 2 * facets.size() && worst.error < 1e-12));
  }
}

TEST_CASE("a hanging facet has no node permutation, and no tabulation of a whole side") {
  const auto mesh =
      fp::adapt(fp::adaptive_mesh(fp::cartesian_mesh({0, 2, 0, 1}, {2, 1})), {.refine = {0}});
  const auto small =
      fp::each_face(mesh, 1, [](fp::Face F) { return centre(F) == Point{1, 0.25, 0}; });
  const auto large = fp::each_periodic_face_around(small[0], 2)[1];
  CHECK(refusal([&] { return fp::node_permutation(large, fp::local_face(large, small[0])); },
                {"glue_map"}) == "ok");
  const auto sets = fp::worksets(small, {.parents = fp::Parents::last});
  std::vector<Point> points(1);
  CHECK(refusal(
            [&] {
              fp::evaluate_geometry(sets[0], fp::tabulate(sets[0].local, {Point{}}),
                                    {.points = points});
            },
            {"tabulate(workset"}) == "ok");
}

TEST_CASE("derived meshes keep their hanging nodes") {
  for (const fp::Mesh& mesh : hanging_meshes()) {
    const int dim = fp::num_dims(mesh);
    const fp::Mesh oriented = fp::orient(mesh);
    CHECK(fp::diagnose(oriented).oriented);
    for (const fp::Mesh& other : std::vector<fp::Mesh>{
             fp::renumber(oriented), fp::lagrange_mesh(oriented, 3),
             fp::drop_unused_nodes(oriented), fp::create_mesh(fp::mesh_parts(oriented)),
             fp::submesh(oriented, dim, fp::each_face(oriented, dim))}) {
      CHECK(fp::boundary(other).size() == fp::boundary(mesh).size());
      CHECK(fp::diagnose(other).faults.empty());
    }
    fp::MeshParts parts = fp::mesh_parts(oriented);
    parts.hanging_nodes.clear();
    CHECK(fp::diagnose(fp::create_mesh(parts)).faults.at(0).kind == fp::FaultKind::hanging_node);
    parts.hanging_nodes = {{0, {0, 1}}};
    CHECK(refusal<fp::MeshError>([&] { return fp::create_mesh(parts); },
                                 {"node 0 is said to hang"}) == "ok");
  }
}

TEST_CASE("a submesh has hanging nodes only if it has both sides of one") {
  for (const int order : {1, 2}) {
    const auto pair = fp::lagrange_mesh(fp::cartesian_mesh({0, 2, 0, 1}, {2, 1}), order);
    const fp::Mesh mesh = fp::adapt(fp::adaptive_mesh(pair), {.refine = {1}});
    for (const bool is_left : {false, true}) {
      const fp::Mesh side = fp::submesh(
          mesh, 2, [&](fp::Face cell) { return (fp::centroid(cell)[0] < 1) == is_left; });
      CHECK(fp::hanging_nodes(side).empty());
      CHECK(fp::num_faces(fp::refine(side), 2) == (is_left ? 4 : 16));
    }
    CHECK(fp::hanging_nodes(fp::submesh(mesh, 2, {0, 1, 2, 3, 4})).size() ==
          fp::hanging_nodes(mesh).size());
  }
}
