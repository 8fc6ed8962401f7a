// A fault on one rank is the same error on all.
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <limits>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include <catch2/catch_test_macros.hpp>
#include <mpi.h>

import faceplex;
import faceplex.io;
import faceplex.mpi;
import test_support;
import against_serial;

namespace fp = faceplex;
using namespace test;

namespace {

bool is_last() { return own_rank() == num_ranks() - 1; }

fp::GlobalFaceBlock triangle(std::initializer_list<fp::GlobalId> nodes, int order = 1) {
  return {{nodes}, {fp::lagrange_space(fp::Shape::triangle, order)}};
}

/// Rank 0 passes eight points and a triangle, and the last rank what `spoil` adds.
std::string refused(const std::function<void(fp::MeshSlice&)>& spoil,
                    std::initializer_list<std::string_view> words) {
  fp::MeshSlice slice;
  if (own_rank() == 0) {
    slice.points = {{0, 0}, {1, 0}, {0, 1}, {1, 1}, {2, 2}, {3, 3}, {4, 4}, {5, 5}};
    slice.point_ids = {0, 1, 2, 3, 4, 5, 6, 7};
    slice.faces = {triangle({0, 1, 2})};
  }
  if (is_last()) spoil(slice);
  return refusal<fp::MeshError>([&] { return fp::create_mesh(slice, MPI_COMM_WORLD); }, words);
}

auto adding(const fp::GlobalFaceBlock& block) {
  return [block](fp::MeshSlice& slice) { slice.faces.push_back(block); };
}

auto adding_point(fp::GlobalId id, double x) {
  return [=](fp::MeshSlice& slice) {
    slice.points.coordinates.push_back({x, 0, 0});
    slice.point_ids.push_back(id);
  };
}

} // namespace

TEST_CASE("a bad slice is refused on all ranks") {
  CHECK(refused(adding(triangle({1, 3, 2})), {}) == "nothing was thrown");
  CHECK(refused(adding(triangle({1, 3, 99})), {"node 99"}) == "ok");
  CHECK(refused(adding(triangle({1, 3, -4})), {"id -4"}) == "ok");
  CHECK(refused(adding(triangle({1, 3})), {"(1, 3)", "expected 3"}) == "ok");
  CHECK(refused(adding(triangle({3, 4, 3})), {"repeats", "(3, 4, 3)"}) == "ok");
  CHECK(refused(adding(triangle({1, 3, 2, 4, 5, 6}, 2)), {"not conforming", "(1, 2)"}) == "ok");
  CHECK(refused(adding_point(1, 0.5), {"node 1", "twice"}) == "ok");
  CHECK(refused(adding_point(8, std::numeric_limits<double>::infinity()), {"node 8", "finite"}) ==
        "ok");
  CHECK(refused([](fp::MeshSlice& s) { s.point_ids.push_back(9); }, {"ids for"}) == "ok");
  CHECK(refused([](fp::MeshSlice& s) { s.groups = {{2, "far", {5}}}; }, {"far", "face 5"}) == "ok");
  CHECK(refused([](fp::MeshSlice& s) { s.groups = {{3, "high", {}}}; }, {"high", "dimension 3"}) ==
        "ok");
  CHECK(refused([](fp::MeshSlice& s) { s.periodic_links = {{{1, 2}, {0, 0}}}; },
                {"both 1 and 2"}) == "ok");
  CHECK(refused([](fp::MeshSlice& s) { s.periodic_links = {{{1}, {77}}}; }, {"node 77"}) == "ok");
  CHECK(refused([](fp::MeshSlice& s) { s.periodic_links = {{{0, 1}, {1, 0}}}; }, {"to itself"}) ==
        "ok");
}

TEST_CASE("facets on two ranks that differ in their edges are refused, and so are repeated ids") {
  const fp::Mesh twisted = fp::create_chain(std::vector<fp::Point>(12),
                                            {{0, 1, 2, 3, 4, 5, 6, 7}, {4, 6, 5, 7, 8, 9, 10, 11}},
                                            fp::lagrange_space(fp::Shape::hexahedron, 1));
  for (unsigned seed = 0; seed < 4; ++seed)
    CHECK(refusal<fp::MeshError>(
              [&] { return fp::create_mesh(dealt(twisted, seed), MPI_COMM_WORLD); },
              {"different edges"}) == "ok");
  fp::MeshSlice slice = dealt(fp::cartesian_mesh({0, 1}, {9}), 1);
  for (fp::GlobalId& id : slice.cell_ids) id -= id == 8 ? 5 : 0;
  CHECK(refusal<fp::MeshError>([&] { return fp::create_mesh(slice, MPI_COMM_WORLD); },
                               {"two cells", "id 3"}) == "ok");
}

TEST_CASE("bad arguments are refused on all ranks, and the mesh stays usable") {
  const fp::Mesh line = fp::cartesian_mesh({0, 1}, {2});
  CHECK(refusal([&] { return fp::distribute(line, {0, 9}, MPI_COMM_WORLD); }, {"rank 9"}) == "ok");
  CHECK(refusal([&] { return fp::distribute(line, MPI_COMM_NULL); }, {"MPI_COMM_NULL"}) == "ok");
  CHECK(refusal([] { return fp::cartesian_mesh({0, 1}, {0}, MPI_COMM_WORLD); }, {"0 cells"}) ==
        "ok");
  CHECK(refusal<fp::FileError>([] { return fp::read_mesh("none.msh", MPI_COMM_WORLD); },
                               {"none.msh"}) == "ok");

  const auto mesh = fp::cartesian_mesh({0, 1}, {14}, MPI_COMM_WORLD);
  const fp::Numbering nodes = fp::node_numbering(mesh);
  std::vector<double> values(fp::owners(nodes).size() + (is_last() ? 1 : 0));
  CHECK(refusal([&] { fp::update_ghosts(nodes, values); }, {"expected 1 for each"}) == "ok");
  CHECK(refusal([&] { fp::write_mesh("a.pvtu", mesh, {.node_arrays = {{"u", values}}}); },
                {"\"u\""}) == "ok");
  CHECK(refusal<fp::FileError>([&] { fp::write_mesh("a.vtu", mesh); }, {".pvtu"}) == "ok");
  CHECK(!std::filesystem::exists("a_0.vtu"));
  CHECK(refusal([&] { return fp::face_numbering(mesh, 2); }, {"dimension is 2"}) == "ok");
  values.resize(fp::owners(nodes).size());
  CHECK_NOTHROW(fp::update_ghosts(nodes, values));
  if (num_ranks() == 1) return;

  CHECK(refusal(
            [&] {
              is_last() ? fp::update_ghosts(nodes, values) : fp::accumulate_ghosts(nodes, values);
            },
            {"different directions"}) == "ok");
  CHECK(refusal([&] { return fp::distribute(line, MPI_COMM_WORLD, {.rebalance = is_last()}); },
                {"different options"}) == "ok");
  CHECK(refusal([] { return fp::cartesian_mesh({0, 1}, {is_last() ? 3 : 4}, MPI_COMM_WORLD); },
                {"different grids"}) == "ok");
}

TEST_CASE("another mesh that is assigned through a base is refused, and no rank waits") {
  const auto made =
      fp::refine(fp::cartesian_mesh({0, 1, 0, 1}, {4, 3}, MPI_COMM_WORLD, {.simplexify = true}),
                 fp::collective);
  const fp::Mesh plain = fp::cartesian_mesh({0, 1, 0, 1}, {9, 9});
  const auto other = fp::cartesian_mesh({0, 1}, {20}, MPI_COMM_WORLD);
  const std::vector<std::function<void(fp::DistributedMesh&)>> assignments{
      [&](fp::Mesh& base) { base = plain; }, [&](fp::Mesh& base) { base = fp::Mesh(); },
      [&](fp::Topology& base) { base = other; },
      [&](fp::Mesh& base) { base = fp::with_periodic_nodes(base, {}, {}); }};
  const auto same = [](const fp::Point& x) { return x; };
  const auto all = [](fp::Face) { return true; };
  for (const auto& assign : assignments) {
    fp::DistributedMesh mesh = made;
    if (is_last()) assign(mesh);
    const auto check = [](const auto& call) {
      CHECK(refusal(call, {"another mesh was assigned"}) == "ok");
    };
    check([&] { return fp::measure(mesh, fp::collective); });
    check([&] { return fp::closure(mesh, 0, all, fp::collective); });
    check([&] { return fp::diagnose(mesh, fp::collective); });
    check([&] { return fp::locate(mesh, {fp::Point{}}, fp::collective); });
    check([&] { return fp::evaluate(mesh, {}, {}, fp::collective); });
    check([&] { return fp::dof_map(mesh, {{fp::Shape::vertex, 1}}, fp::collective); });
    check([&] { return fp::refine(mesh, fp::collective); });
    check([&] { return fp::lagrange_mesh(mesh, 2, fp::collective); });
    check([&] { return fp::submesh(mesh, 0, all, fp::collective); });
    check([&] { return fp::adapt(mesh, {}, fp::collective); });
    check([&] { return fp::with_periodic_facets(mesh, all, all, same, fp::collective); });
    check([&] { return fp::redistribute(mesh); });
    check([&] { return fp::transfer(mesh, {}, fp::collective); });
    check([&] { return fp::transfer_cell_values(mesh, {}, fp::collective); });
    check([&] { fp::write_mesh("a.pvtu", mesh); });
    check([&] { fp::write_step("a.pvd", 0, mesh); });
    CHECK(fp::communicator(mesh) == fp::communicator(made));
    if (!is_last()) continue;
    check([&] { return fp::node_numbering(mesh); });
    check([&] { return fp::face_numbering(mesh, 0); });
    check([&] { return fp::input_node_ids(mesh); });
    check([&] { return fp::input_cell_ids(mesh); });
    check([&] { return fp::each_owned_face(mesh, 0); });
    check([&] { return fp::global_boundary(mesh); });
    check([&] { return fp::cut_facets(mesh); });
    check([&] { return fp::global_periodic_faces(mesh, 0); });
    check([&] { return fp::global_periodic_faces_permutation_id(mesh, 0); });
  }

  fp::DistributedDofMap map = fp::dof_map(made, {{fp::Shape::vertex, 1}}, fp::collective);
  fp::DofMap& base = map;
  if (is_last()) base = fp::dof_map(plain, {{fp::Shape::vertex, 1}});
  CHECK(refusal([&] { return fp::closure_dofs(map, 0, all, fp::collective); },
                {"another map was assigned"}) == "ok");
}

TEST_CASE("a distributed mesh stays one with other groups and coordinates") {
  const auto made = fp::cartesian_mesh({0, 1}, {16}, MPI_COMM_WORLD);
  std::vector<fp::Point> points;
  for (const fp::Point& x : fp::node_coordinates(made)) points.push_back(2 * x);
  fp::DistributedMesh mesh = fp::with_node_groups(
      fp::with_groups(fp::with_node_coordinates(made, points), {{1, "first", {0}}}),
      {{"held", {0}}});
  fp::Mesh& base = mesh;
  base = fp::complexify(base);
  CHECK(fp::measure(mesh, fp::collective) == 2);
  CHECK(fp::input_cell_ids(mesh) == fp::input_cell_ids(made));
  CHECK(fp::global_count(fp::node_numbering(fp::refine(mesh, fp::collective))) == 33);
}
