#include <algorithm>
#include <cmath>
#include <cstddef>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include <catch2/catch_test_macros.hpp>
#include <oneapi/tbb/global_control.h>

import faceplex;
import test_support;
import geometry_fixtures;
import adaptive_fixtures;
import solution_fixtures;

namespace fp = faceplex;
using namespace test;
using fp::Id;
using fp::Point;
using fp::Shape;

namespace {

std::vector<double> applied(const fp::Owning<fp::JaggedView<const fp::DofTerm>>& matrix,
                            fp::Row<const double> u) {
  std::vector<double> result;
  for (const fp::Row<const fp::DofTerm> row : matrix) {
    double& sum = result.emplace_back(0);
    for (const fp::DofTerm& term : row) sum += term.weight * u[term.dof];
  }
  return result;
}

/// How far two solutions are apart inside the cells of the second, by a search in the first mesh.
double field_distance(const fp::Mesh& old, const fp::DofMap& from, const std::vector<double>& u,
                      const fp::Mesh& mesh, const fp::DofMap& to, const std::vector<double>& v) {
  std::mt19937 random(4);
  std::vector<fp::Location> here;
  std::vector<Point> points;
  for (const fp::Face cell : fp::each_face(mesh, fp::num_dims(mesh))) {
    here.push_back({fp::id(cell), random_point(fp::reference_space(cell), random)});
    points.push_back(fp::map_to_physical(cell, here.back().xi));
  }
  return distance_between(fp::evaluate(to, v, here),
                          fp::evaluate(from, u, fp::locate(old, points, {.max_distance = 1e-6})));
}

double integral(const fp::Mesh& mesh, const fp::DofMap& map, const std::vector<double>& u) {
  fp::CellValues on(map, 7);
  double sum = 0;
  for (const fp::Face cell : fp::each_face(mesh, fp::num_dims(mesh))) {
    on.reinit(cell);
    for (std::size_t q = 0; q < on.weights.size(); ++q) sum += on.weights[q] * on.value(u, q);
  }
  return sum;
}

fp::AdaptiveMesh coarsened(const fp::AdaptiveMesh& mesh) {
  return fp::adapt(mesh, {.coarsen = fp::each_face(mesh, fp::num_dims(mesh))});
}

} // namespace

TEST_CASE("a higher order holds any solution, and gives it back") {
  for (const fp::Mesh& mesh :
       curved_complexes([](Shape shape) { return fp::lagrange_space(shape, 2); }))
    for (const Kind kind : all_kinds) {
      if (!has_basis(mesh, kind, 3)) continue;
      CAPTURE(describe(mesh), kind);
      const fp::DofMap low = map_of(mesh, kind, 2);
      const fp::DofMap high = fp::reduce_bandwidth(map_of(mesh, kind, 3));
      const std::vector<double> u = random_solution(low);
      const std::vector<double> v = fp::transfer(low, u, high);
      CHECK(field_distance(mesh, low, u, mesh, high, v) < 1e-8);
      CHECK(distance_between(fp::transfer(high, v, low), u) < 1e-11);
    }
}

TEST_CASE("every derived mesh takes polynomials in every layout") {
  for (const fp::Mesh& mesh : affine_meshes()) {
    const int dim = fp::num_dims(mesh);
    const fp::Selection even = [](fp::Face cell) { return fp::id(cell) % 2 == 0; };
    const std::vector<fp::DerivedMesh> all{fp::refine(mesh),
                                           fp::simplexify(mesh),
                                           fp::renumber(mesh),
                                           fp::submesh(mesh, dim, even),
                                           fp::merge_nodes(mesh, 1e-9),
                                           fp::adaptive_mesh(mesh)};
    for (std::size_t way = 0; way < all.size(); ++way)
      for (const Kind kind : all_kinds) {
        const int order = has_basis(mesh, kind, 2) ? 2 : 1;
        CAPTURE(describe(mesh), kind, way);
        const fp::DofMap from = map_of(mesh, kind, order);
        const fp::DofMap to = map_of(all[way], kind, order);
        CHECK(distance_between(
                  fp::transfer(all[way], from, interpolated(from, kind, order - 1, dim), to),
                  interpolated(to, kind, order - 1, dim)) < 1e-12);
      }
  }
}

TEST_CASE("adapting keeps any solution, and coarsening gives it back") {
  std::vector<fp::Mesh> meshes{curved(turned(mixed_plane_cells(2), 2), 3),
                               curved(turned(grid_cells(Shape::triangle, 2), 3), 2),
                               turned(grid_cells(Shape::segment, 3))};
  for (const Shape shape : {Shape::tetrahedron, Shape::wedge})
    meshes.push_back(turned(grid_cells(shape, 1)));
  meshes.push_back(fp::cartesian_mesh({0, 2, 0, 1, 0, 1}, {2, 1, 1}));
  for (const fp::Mesh& first : meshes) {
    fp::AdaptiveMesh mesh = fp::adaptive_mesh(first);
    for (int step = 0; step < 3; ++step) {
      const fp::Ids levels = fp::cell_levels(mesh);
      const auto finest = static_cast<Id>(std::ranges::max_element(levels) - levels.begin());
      const auto coarsest = static_cast<Id>(std::ranges::min_element(levels) - levels.begin());
      const fp::AdaptiveMesh fine = fp::adapt(mesh, {.refine = {step == 2 ? coarsest : finest}});
      const fp::AdaptiveMesh coarse = coarsened(fine);
      for (const Kind kind : all_kinds) {
        CAPTURE(describe(first), step, kind);
        const fp::DofMap from = map_of(mesh, kind, 2);
        const fp::DofMap to = map_of(fine, kind, 2);
        const std::vector<double> u = random_solution(from);
        const std::vector<double> v = fp::transfer(fine, from, u, to);
        CHECK(field_distance(mesh, from, u, fine, to, v) < 1e-7);
        std::vector<double> spoilt = u;
        for (const Id dof : fp::hanging_dofs(from)) spoilt[static_cast<std::size_t>(dof)] = 9;
        CHECK(distance_between(applied(fp::transfer_matrix(fine, from, to), spoilt), v) < 1e-12);
        if (step > 0) continue;
        CHECK(distance_between(fp::transfer(coarse, to, v, map_of(coarse, kind, 2)), u) < 1e-11);
      }
      mesh = fine;
    }
  }
}

TEST_CASE("merging and lowering the order keep the integral of a discontinuous field") {
  for (const fp::Mesh& first :
       {turned(mixed_solid_cells(1)), turned(grid_cells(Shape::tetrahedron, 1)),
        curved(turned(mixed_plane_cells(2), 2), 2),
        curved(turned(grid_cells(Shape::hexahedron, 1)), 3)})
    for (const int order : {1, 3}) {
      CAPTURE(describe(first), order);
      const fp::AdaptiveMesh fine =
          fp::adapt(fp::adaptive_mesh(first),
                    {.refine = [](fp::Face cell) { return fp::id(cell) % 3 == 0; }});
      const fp::AdaptiveMesh coarse = coarsened(fine);
      const fp::DofMap from = map_of(fine, Kind::discontinuous, order);
      const fp::DofMap to = map_of(coarse, Kind::discontinuous, order);
      const fp::DofMap constants = map_of(fine, Kind::discontinuous, 1);
      const std::vector<double> u = random_solution(from);
      const double mass = integral(fine, from, u);
      CHECK(fp::num_dofs(to) < fp::num_dofs(from));
      CHECK(std::abs(integral(coarse, to, fp::transfer(coarse, from, u, to)) - mass) < 1e-13);
      CHECK(std::abs(integral(fine, constants, fp::transfer(from, u, constants)) - mass) < 1e-13);
      const int degree = fp::num_dims(first) == 3 ? std::min(order - 1, 1) : 0;
      CHECK(distance_between(
                fp::transfer(coarse, from, fp::interpolate(from, Polynomial{degree}), to),
                fp::interpolate(to, Polynomial{degree})) < 1e-11);
    }
}

TEST_CASE("cutting a pyramid keeps the integral of a discontinuous field") {
  const fp::Mesh mesh = single_cell(fp::lagrange_space(Shape::pyramid, 1));
  const fp::DerivedMesh fine = fp::refine(mesh);
  const fp::DofMap from = map_of(mesh, Kind::discontinuous, 3);
  const fp::DofMap to = map_of(fine, Kind::discontinuous, 3);
  const std::vector<double> u = random_solution(from);
  CHECK(std::abs(integral(fine, to, fp::transfer(fine, from, u, to)) - integral(mesh, from, u)) <
        1e-14);
}

TEST_CASE("the coordinates follow random steps that cut and merge at once") {
  std::mt19937 random(5);
  const auto identity = [](const Point& x) { return x; };
  for (const Start& start : adaptive_starts()) {
    // The children of a curved pyramid only approximate it.
    const int order = fp::order(fp::reference_spaces(start.mesh, fp::num_dims(start.mesh))[0]);
    if (order > 1 && has_pyramids(start.mesh)) continue;
    const auto coordinates = [&](const fp::Mesh& mesh) {
      return fp::dof_map(mesh, fp::lagrange_layout(order), {.num_components = 3});
    };
    fp::AdaptiveMesh mesh = fp::adaptive_mesh(start.mesh);
    for (int step = 0; step < 6; ++step) {
      CAPTURE(start.name, step);
      const fp::DofMap from = coordinates(mesh);
      mesh = random_step(mesh, random);
      const fp::DofMap to = coordinates(mesh);
      CHECK(distance_between(fp::transfer(mesh, from, fp::interpolate(from, identity), to),
                             fp::interpolate(to, identity)) < 1e-11);
    }
  }
}

TEST_CASE("a crack takes any solution, and stays open at another order") {
  for (const fp::Mesh& first :
       {curved(turned(mixed_plane_cells(2), 2), 2), turned(mixed_solid_cells(1))}) {
    const fp::Mesh mesh = fp::complexify(first);
    const int dim = fp::num_dims(mesh);
    const fp::DerivedMesh open = fp::split_along(mesh, [](fp::Face) { return true; });
    REQUIRE(fp::num_nodes(open) > fp::num_nodes(mesh));
    for (const Kind kind : all_kinds) {
      CAPTURE(dim, kind);
      const int order = has_basis(mesh, kind, 2) ? 2 : 1;
      const fp::DofMap from = map_of(mesh, kind, order);
      const fp::DofMap to = map_of(open, kind, order);
      const std::vector<double> u = random_solution(from);
      CHECK(field_distance(mesh, from, u, open, to, fp::transfer(open, from, u, to)) < 1e-8);
    }
    const fp::DofMap low = map_of(open, Kind::lagrange, 1);
    const fp::DofMap high = map_of(open, Kind::lagrange, 2);
    const std::vector<double> jumping = random_solution(low);
    CHECK(field_distance(open, low, jumping, open, high, fp::transfer(low, jumping, high)) < 1e-8);
  }
}

TEST_CASE("random chains of calls keep the integral of a discontinuous field") {
  std::mt19937 random(6);
  const auto some = [&](unsigned share) -> fp::Selection {
    return [&random, share](fp::Face) { return random() % 8 < share; };
  };
  for (const fp::Mesh& first :
       {turned(mixed_plane_cells(2)), turned(grid_cells(Shape::triangle, 2), 3),
        turned(grid_cells(Shape::wedge, 1)), turned(grid_cells(Shape::tetrahedron, 1))}) {
    fp::AdaptiveMesh mesh = fp::adaptive_mesh(fp::split_along(fp::complexify(first), some(3)));
    fp::DofMap map = map_of(mesh, Kind::discontinuous, 2);
    std::vector<double> u = random_solution(map);
    const double mass = integral(mesh, map, u);
    const auto move_to = [&](const auto& derived) {
      const fp::DofMap to =
          map_of(derived, Kind::discontinuous, 1 + static_cast<int>(random() % 2));
      u = fp::transfer(derived, map, u, to);
      map = to;
    };
    for (int step = 0; step < 10; ++step) {
      CAPTURE(describe(first), step);
      const fp::Id num_cells = fp::num_faces(mesh, fp::num_dims(mesh));
      if (random() % 4 == 0) {
        const fp::DerivedMesh renumbered = fp::renumber(mesh);
        move_to(renumbered);
        mesh = fp::adaptive_mesh(renumbered);
      } else {
        mesh = fp::adapt(mesh, {.refine = some(num_cells < 20 ? 2 : 0), .coarsen = some(7)});
      }
      move_to(mesh);
      CHECK(std::abs(integral(mesh, map, u) - mass) < 1e-12);
    }
  }
}

TEST_CASE("threads change no bit") {
  const fp::Mesh mesh = fp::cartesian_mesh({0, 1, 0, 1}, {25, 25}, {.simplexify = true});
  const fp::DerivedMesh fine = fp::refine(mesh);
  const fp::DofMap from = map_of(mesh, Kind::discontinuous, 2);
  const fp::DofMap to = map_of(fine, Kind::lagrange, 1);
  const std::vector<double> u = random_solution(from);
  const std::vector<double> v = fp::transfer(fine, from, u, to);
  CHECK(distance_between(applied(fp::transfer_matrix(fine, from, to), u), v) < 1e-14);
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  CHECK(fp::transfer(fine, from, u, to) == v);
}

TEST_CASE("merged faces keep what their own parts had") {
  const fp::Mesh first = turned(mixed_solid_cells(1));
  const fp::AdaptiveMesh fine =
      fp::adapt(fp::adaptive_mesh(first), {.refine = fp::each_face(first, 3)});
  const fp::AdaptiveMesh coarse = coarsened(fine);
  for (const Kind kind : {Kind::lagrange, Kind::nedelec, Kind::raviart_thomas}) {
    CAPTURE(kind);
    const fp::DofMap from = map_of(fine, kind, 1);
    const fp::DofMap to = map_of(coarse, kind, 1);
    CHECK(distance_between(fp::transfer(coarse, from, interpolated(from, kind, 0, 3), to),
                           interpolated(to, kind, 0, 3)) < 1e-12);
    std::vector<double> u = random_solution(from);
    for (const Id dof : fp::closure_dofs(from, 2, fp::boundary(fine)))
      u[static_cast<std::size_t>(dof)] = 0;
    const std::vector<double> v = fp::transfer(coarse, from, u, to);
    Worst worst;
    for (const Id dof : fp::closure_dofs(to, 2, fp::boundary(coarse)))
      worst(v[static_cast<std::size_t>(dof)]);
    CHECK(worst.error < 1e-12);
  }
}

TEST_CASE("vectors move between layouts, and traces to a boundary") {
  const fp::Mesh mesh = turned(grid_cells(Shape::wedge, 1));
  const auto field = [](const Point& x) { return polynomial_field(1, 3, x); };
  const std::vector<fp::DofMap> maps{
      map_of(mesh, Kind::lagrange, 1, 3), map_of(mesh, Kind::nedelec, 2),
      map_of(mesh, Kind::raviart_thomas, 2), map_of(fp::orient(mesh), Kind::raviart_thomas, 2),
      map_of(fp::lagrange_mesh(mesh, 2), Kind::discontinuous, 2, 3)};
  const fp::DerivedMesh surface = fp::submesh(mesh, 2, fp::boundary(mesh));
  const fp::DofMap trace = map_of(surface, Kind::nedelec, 2);
  for (std::size_t i = 0; i < maps.size(); ++i) {
    CAPTURE(i);
    const std::vector<double> u = fp::interpolate(maps[i], field);
    for (const fp::DofMap& to : maps)
      CHECK(distance_between(fp::transfer(maps[i], u, to), fp::interpolate(to, field)) < 1e-12);
    if (i < 3)
      CHECK(distance_between(fp::transfer(surface, maps[i], u, trace),
                             fp::interpolate(trace, field)) < 1e-12);
  }
}

TEST_CASE("a field is 0 outside its cells") {
  const fp::Mesh mesh = fp::cartesian_mesh({0, 3}, {3});
  const fp::DofMap last = fp::dof_map(mesh, {2}, fp::lagrange_layout(1));
  const fp::DofMap all = map_of(mesh, Kind::lagrange, 1);
  const auto ramp = [](const Point& x) { return x[0] > 1.5 ? x[0] : 0; };
  CHECK(fp::transfer(last, fp::interpolate(last, ramp), all) == fp::interpolate(all, ramp));
  const fp::DofMap none = map_of(fp::Mesh(), Kind::nedelec, 1);
  CHECK(fp::transfer(none, {}, none).empty());
  CHECK(fp::transfer_matrix(none, none).empty());
}

TEST_CASE("transfer says which map or solution does not fit") {
  const fp::Mesh mesh = fp::cartesian_mesh({0, 1, 0, 1}, {4, 3});
  const fp::DerivedMesh fine = fp::refine(mesh);
  const fp::DofMap from = map_of(mesh, Kind::lagrange, 1);
  const fp::DofMap to = map_of(fine, Kind::lagrange, 1);
  const fp::DofMap other = map_of(fp::cartesian_mesh({0, 1, 0, 1}, {3, 4}), Kind::lagrange, 1);
  const std::vector<double> u(20);
  CHECK(refusal([&] { return fp::transfer(fine, from, {1.0}, to); }, {"1 values", "20"}) == "ok");
  CHECK(refusal([&] { return fp::transfer(from, u, to); }, {"unrelated", "48", "12"}) == "ok");
  CHECK(refusal([&] { return fp::transfer(from, u, other); }, {"unrelated", "corners"}) == "ok");
  CHECK(refusal([&] { return fp::transfer(fine, from, u, from); }, {"`to`"}) == "ok");
  CHECK(refusal([&] { return fp::transfer_matrix(fine, to, to); }, {"`from`", "parent"}) == "ok");
  CHECK(refusal([&] { return fp::transfer(fine, other, u, to); }, {"`from`", "parent"}) == "ok");
  CHECK(refusal([&] { return fp::transfer(from, u, map_of(mesh, Kind::nedelec, 1)); },
                {"lagrange_layout(1)", "nedelec_layout(1)"}) == "ok");
  const fp::DofMap loose = map_of(solid_with_attachments(1), Kind::lagrange, 1);
  CHECK(refusal([&] { return fp::transfer_matrix(loose, loose); }, {"bounds no cell"}) == "ok");
}
