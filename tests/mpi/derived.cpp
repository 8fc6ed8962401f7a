// Collective calls that make a mesh, against their serial forms.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <catch2/catch_test_macros.hpp>
#include <mpi.h>

import faceplex;
import faceplex.io;
import faceplex.mpi;
import test_support;
import against_serial;
import mpi_fixtures;

namespace fp = faceplex;
using fp::collective;
using namespace test;

namespace {

/// The coordinates, with nonsense on the ghosts, come out as the new coordinates.
bool transfers_coordinates(const fp::DistributedMesh& parent, const fp::DistributedMesh& mesh) {
  std::vector<fp::Point> points = fp::List<fp::Point>(fp::node_coordinates(parent));
  for (std::size_t node = 0; node < points.size(); ++node)
    if (fp::owners(fp::node_numbering(parent))[node] != own_rank()) points[node] = {99, 99, 99};
  return std::ranges::equal(fp::transfer(mesh, fp::flatten(points), 3, collective),
                            fp::flatten(fp::node_coordinates(mesh)),
                            [](double a, double b) { return std::abs(a - b) < 1e-11; });
}

std::vector<double> stamps_of(const fp::Mesh& mesh, int dim) {
  std::vector<double> stamps;
  for (const fp::Face face : fp::each_face(mesh, dim))
    stamps.push_back(static_cast<double>(stamp(face)));
  return stamps;
}

/// Each cell gets the value that the serial cell at its place gets.
bool transfers_cells(const fp::DistributedMesh& parent, const fp::DistributedMesh& mesh,
                     const fp::Mesh& whole, const fp::DerivedMesh& serial) {
  const int dim = fp::num_dims(mesh);
  const std::vector<double> expected = fp::transfer_cell_values(serial, stamps_of(whole, dim));
  std::set<std::pair<double, double>> pairs;
  for (std::size_t cell = 0; const double place : stamps_of(serial, dim))
    pairs.emplace(place, expected[cell++]);
  const std::vector<double> found =
      fp::transfer_cell_values(mesh, stamps_of(parent, dim), collective);
  return std::ranges::all_of(fp::each_face(mesh, dim), [&](const fp::Face& cell) {
    return pairs.contains(
        {static_cast<double>(stamp(cell)), found[static_cast<std::size_t>(id(cell))]});
  });
}

bool is_chosen(fp::Face face) { return stamp(face) % 3 == 0; }

} // namespace

TEST_CASE("refine, lagrange_mesh and submesh agree with their serial forms") {
  for (unsigned seed = 0; const auto& [name, given] : meshes()) {
    const auto [whole, part] = whole_and_part(given, ++seed);
    CAPTURE(name, own_rank());
    for (int dim = fp::num_dims(whole) - 1; dim <= fp::num_dims(whole); ++dim) {
      const fp::DistributedMesh some = fp::submesh(part, dim, is_chosen, collective);
      CHECK(differences(some, fp::submesh(whole, dim, is_chosen)).c_str() == std::string());
      CHECK(transfers_coordinates(part, some));
      CHECK(transfers_cells(part, some, whole, fp::submesh(whole, dim, is_chosen)));
    }
    if (name == "polyhedra") {
      CHECK(refusal<fp::Error>([&] { return fp::refine(part, collective); }, {"polyhedr"}) == "ok");
      continue;
    }
    const fp::DistributedMesh fine = fp::refine(part, collective);
    const fp::DerivedMesh serial = fp::refine(whole);
    CHECK(differences(fine, serial).c_str() == std::string());
    CHECK(transfers_coordinates(part, fine));
    CHECK(transfers_cells(part, fine, whole, serial));
    CHECK(std::ranges::equal(fp::input_cell_ids(fine), fp::each_face(fine, fp::num_dims(fine)),
                             [&](fp::GlobalId cell, const fp::Face& face) {
                               return stamp(fp::each_face(serial, fp::num_dims(serial))[cell]) ==
                                      stamp(face);
                             }));
    const int order = 1 + static_cast<int>(seed % 3);
    const fp::DistributedMesh raised = fp::lagrange_mesh(part, order, collective);
    CHECK(differences(raised, fp::lagrange_mesh(whole, order)).c_str() == std::string());
    CHECK(transfers_coordinates(part, raised));
  }
}

TEST_CASE("the ids of new nodes do not depend on the ranks") {
  const fp::Mesh whole = mesh_of(mixed_solid_cells(1));
  const auto alone = fp::refine(fp::distribute(whole, MPI_COMM_SELF), collective);
  const auto shared = fp::refine(fp::distribute(whole, MPI_COMM_WORLD), collective);
  CHECK(std::ranges::equal(fp::input_node_ids(shared), fp::node_coordinates(shared),
                           [&](fp::GlobalId id, const fp::Point& x) {
                             return fp::node_coordinates(alone).at(id) == x;
                           }));
}

TEST_CASE("adapt agrees with its serial form, step after step") {
  for (unsigned seed = 0;
       const fp::Mesh& given :
       {periodic_cells(fp::Shape::tetrahedron, 2, 1), periodic_cells(fp::Shape::triangle, 4, 2),
        with_odd_groups(
            fp::complexify(shuffled(mesh_of(grid_cells(fp::Shape::tetrahedron, 2), 2), 1))),
        mesh_of(grid_cells(fp::Shape::segment, 9)),
        // Each row of cells is wider than the one before, so one cut leads to a chain of others.
        moved(mesh_of(grid_cells(fp::Shape::triangle, 7)), 2, [](const fp::Point& p) {
          return fp::Point{p[0] * (1 + (0.3 * p[1])), 0.2 * p[1] * (1 + p[0]), 0};
        })}) {
    auto [whole, part] = whole_and_part(given, ++seed);
    for (int step = 0; step < 3; ++step) {
      CAPTURE(seed, step, own_rank());
      const auto is_marked = [&](fp::Face cell) { return stamp(cell) % 7 == step; };
      const fp::AdaptiveMesh serial = fp::adapt(fp::adaptive_mesh(whole), {.refine = is_marked});
      const fp::DistributedMesh fine = fp::adapt(part, {.refine = is_marked}, collective);
      CHECK(differences(fine, serial).c_str() == std::string());
      CHECK(transfers_coordinates(part, fine));
      CHECK(transfers_cells(part, fine, whole, serial));
      // Ties between edges go by the ids of nodes, so both start again from the same ones.
      std::tie(whole, part) = whole_and_part(serial, seed + static_cast<unsigned>(step));
    }
  }
}

TEST_CASE("adapt cuts a shell whose cells lie on another rank") {
  std::vector<Cell> cells = grid_cells(fp::Shape::tetrahedron, 2);
  for (const double y : {0.0, 1.0})
    cells.push_back({fp::Shape::triangle, {{2, y, 2}, {2, y + 1, 2}, {2.4, y + 0.5, 2.4}}});
  auto [whole, part] = whole_and_part(mesh_of(cells), 1);
  const auto all = [](fp::Face /*cell*/) { return true; };
  for (unsigned step = 0; step < 3; ++step) {
    CAPTURE(step, own_rank());
    fp::RedistributeOptions away{.ghosts = fp::Ghosts::none};
    away.cell_ranks.assign(fp::each_face(part, 3).size(), num_ranks() - 1);
    const fp::AdaptiveMesh serial = fp::adapt(fp::adaptive_mesh(whole), {.refine = all});
    for (const fp::DistributedMesh& mesh : {part, fp::redistribute(part, away)})
      CHECK(fp::global_count(fp::face_numbering(fp::adapt(mesh, {.refine = all}, collective), 2)) ==
            fp::num_faces(serial, 2));
    std::tie(whole, part) = whole_and_part(serial, step);
  }
}

TEST_CASE("an exception of any type on one rank is thrown on all") {
  const auto mesh = fp::cartesian_mesh({0, 1}, {14}, MPI_COMM_WORLD);
  struct Stop {};
  const auto stops = [](fp::Face /*cell*/) { return own_rank() == 0 ? throw Stop{} : true; };
  CHECK_THROWS(fp::submesh(mesh, 1, stops, collective));
}

TEST_CASE("the ends of an interval are linked only if they meet") {
  const auto mesh = fp::cartesian_mesh({0, 1}, {5}, MPI_COMM_WORLD);
  const auto linked = [&](double by) {
    const auto shift = [by](const fp::Point& x) { return x + fp::Point{by, 0, 0}; };
    return fp::with_periodic_facets(mesh, "xmax", "xmin", shift, collective);
  };
  CHECK_NOTHROW(linked(1.00001));
  CHECK(refusal<fp::MeshError>([&] { return linked(7); }, {"no node within"}) == "ok");
}

TEST_CASE("adapt projects the boundary of the whole mesh, and refuses by name") {
  const auto [whole, part] = whole_and_part(mesh_of(grid_cells(fp::Shape::tetrahedron, 2)), 1);
  const fp::AdaptOptions options{.refine = is_chosen, .project = [](const fp::Point& x) {
                                   return x + (0.03 * (x - fp::Point{1, 1, 1}));
                                 }};
  CHECK(differences(fp::adapt(part, options, collective),
                    fp::adapt(fp::adaptive_mesh(whole), options))
            .c_str() == std::string());
  CHECK(refusal([&] { return fp::adapt(part, {.coarsen = is_chosen}, collective); },
                {"does not coarsen"}) == "ok");
  const auto plate = fp::cartesian_mesh({0, 1, 0, 1}, {1, 1}, MPI_COMM_WORLD);
  CHECK(refusal<fp::MeshError>([&] { return fp::adapt(plate, {}, collective); },
                               {"quadrilateral"}) == "ok");
  CHECK(refusal([&] { return fp::transfer(plate, {}, collective); }, {"not made from another"}) ==
        "ok");
}

TEST_CASE("with_periodic_facets links facets that lie on different ranks") {
  const auto [whole, part] = whole_and_part(
      fp::lagrange_mesh(fp::cartesian_mesh({0, 2, 0, 1, 0, 1}, {3, 2, 2}, {.simplexify = true}), 2),
      1);
  const auto shift = [](double by) {
    return [by](const fp::Point& x) { return x + fp::Point{by, 0, 0}; };
  };
  const fp::DistributedMesh linked =
      fp::with_periodic_facets(part, "xmax", "xmin", shift(2), collective);
  CHECK(differences(linked, fp::with_periodic_facets(whole, "xmax", "xmin", shift(2))).c_str() ==
        std::string());
  CHECK(transfers_coordinates(part, linked));
  CHECK(refusal<fp::MeshError>(
            [&] { return fp::with_periodic_facets(part, "xmax", "xmin", shift(1.5), collective); },
            {"node"}) == "ok");
}

TEST_CASE("redistribute keeps the mesh, and takes values along") {
  for (unsigned seed = 0; const auto& [name, given] : meshes()) {
    const auto [whole, part] = whole_and_part(given, ++seed);
    CAPTURE(name, own_rank());
    const int top = fp::num_dims(whole);
    fp::RedistributeOptions options{.ghosts = all_ghosts[seed % 3]};
    for (const fp::GlobalId cell : fp::input_cell_ids(part))
      options.cell_ranks.push_back(static_cast<int>(cell * 5 % num_ranks()));
    const fp::DistributedMesh moved = fp::redistribute(part, options);
    // The ranks agree on the node order of a face, but it need not be the serial one.
    const std::string faults = Comparison(moved, given, sparse).faults(all_ghosts[seed % 3]);
    CAPTURE(faults);
    CHECK((faults.empty() || faults == "node order; "));
    CHECK(differences(moved, whole).c_str() == std::string());
    for (const fp::Face cell : fp::each_owned_face(moved, top))
      CHECK(fp::input_cell_ids(moved)[id(cell)] * 5 % num_ranks() == own_rank());
    CHECK(transfers_coordinates(part, moved));
    CHECK(fp::transfer_cell_values(moved, stamps_of(part, top), collective) ==
          stamps_of(moved, top));
  }
}

TEST_CASE("redistribute gives equal shares of the weights, and checks them") {
  const auto mesh = fp::cartesian_mesh({0, 1, 0, 1}, {20, 20}, MPI_COMM_WORLD);
  const auto weight = [](const fp::Face& cell) { return fp::centroid(cell)[0] < 0.25 ? 9.0 : 1.0; };
  fp::RedistributeOptions options;
  for (const fp::Face cell : fp::each_face(mesh, 2)) options.weights.push_back(weight(cell));
  double share = 0;
  for (const fp::Face cell : fp::each_owned_face(fp::redistribute(mesh, options), 2))
    share += weight(cell);
  CHECK(std::abs(share - (1200.0 / num_ranks())) <= 9.01);
  if (own_rank() == 0) options.weights[0] = -1;
  CHECK(refusal([&] { return fp::redistribute(mesh, options); }, {"weight -1"}) == "ok");
  if (own_rank() == 0) options.weights.pop_back();
  CHECK(refusal([&] { return fp::redistribute(mesh, options); }, {"weights for"}) == "ok");
}

TEST_CASE("each layer of ghosts lies around the one before") {
  const fp::Topology whole =
      fp::topology(fp::cartesian_mesh({0, 1, 0, 1}, {14, 9}, {.periodic = {true, false}}));
  for (const int via : {0, 1})
    for (const int layers : {0, 2, 3}) {
      const auto part = fp::distribute(
          whole, MPI_COMM_WORLD,
          {.ghosts = all_ghosts[static_cast<std::size_t>(2 - via)], .ghost_layers = layers});
      std::vector<fp::GlobalId> ids = fp::List<fp::GlobalId>(fp::input_cell_ids(part));
      std::set<fp::GlobalId> expected(ids.begin(),
                                      ids.begin() + std::ssize(fp::each_owned_face(part, 2)));
      for (int layer = 0; layer < layers; ++layer)
        for (const fp::GlobalId cell : std::set(expected))
          for (const fp::Id other : fp::face_neighbors(whole, 2, via, fp::Periodicity::glued)[cell])
            expected.insert(other);
      CHECK(std::ranges::is_permutation(ids, expected));
      std::fill(ids.begin() + std::ssize(fp::each_owned_face(part, 2)), ids.end(), -1);
      fp::update_ghosts(fp::face_numbering(part, 2), ids);
      CHECK(fp::input_cell_ids(part) == ids);
    }
}
