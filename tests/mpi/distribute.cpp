#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <map>
#include <set>
#include <string>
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
using fp::Ghosts;
using namespace test;

TEST_CASE("randomly dealt meshes agree with the serial ones") {
  for (unsigned seed = 0; const auto& [name, mesh] : meshes())
    for (const Ghosts ghosts : all_ghosts) {
      CAPTURE(name, ghosts, own_rank());
      const auto local = fp::create_mesh(dealt(mesh, ++seed), MPI_COMM_WORLD, {.ghosts = ghosts});
      CHECK(Comparison(local, mesh, sparse).faults(ghosts).c_str() == std::string());
    }
}

TEST_CASE("meshes distributed from one rank agree with the serial ones") {
  for (std::size_t round = 0; const auto& [name, given] : meshes()) {
    const Ghosts ghosts = all_ghosts[round++ % 3];
    const fp::Mesh mesh = round % 2 == 0 ? given : fp::complexify(given);
    CAPTURE(name, ghosts, own_rank());
    const auto local =
        fp::distribute(own_rank() == 0 ? mesh : fp::Mesh(), MPI_COMM_WORLD, {.ghosts = ghosts});
    CHECK(Comparison(local, mesh).faults(ghosts).c_str() == std::string());
  }
}

TEST_CASE("cells go to the ranks named, and a face to the owner of its lowest cell") {
  const fp::Topology whole = fp::topology(fp::cartesian_mesh({0, 1, 0, 1}, {4, 3}));
  fp::List<int> ranks;
  for (int cell = 0; cell < 12; ++cell) ranks.push_back((100 - (5 * cell)) % num_ranks());
  const auto rank_of = [&](fp::GlobalId cell) { return ranks[static_cast<std::size_t>(cell)]; };
  const auto local = fp::distribute(whole, ranks, MPI_COMM_WORLD);
  CHECK(fp::num_faces(local, 2) == std::ranges::count(ranks, own_rank()));
  for (const fp::GlobalId cell : fp::input_cell_ids(local)) CHECK(rank_of(cell) == own_rank());
  for (const fp::Face vertex : fp::each_face(local, 0)) {
    const fp::GlobalId node = fp::input_node_ids(local)[fp::nodes(vertex)[0]];
    CHECK(fp::owners(fp::face_numbering(local, 0))[id(vertex)] ==
          rank_of(fp::node_faces(whole, 2)[node][0]));
    CHECK(fp::is_owned(local, vertex) ==
          (rank_of(fp::node_faces(whole, 2)[node][0]) == own_rank()));
  }
}

TEST_CASE("a distributed grid is the serial one") {
  const std::vector<fp::List<fp::Id>> grids{{9}, {1, 1}, {5, 3}, {3, 2, 4}};
  for (std::size_t round = 0; const auto& cells : grids)
    for (const bool simplexify : {false, true}) {
      fp::List<double> domain{0, 1, -1, 0.3, 2, 7};
      domain.resize(2 * cells.size());
      const fp::CartesianOptions grid{simplexify, {simplexify, false, cells.size() == 3}};
      const Ghosts ghosts = all_ghosts[round++ % 3];
      CAPTURE(round, own_rank());
      const auto local =
          fp::cartesian_mesh(domain, cells, MPI_COMM_WORLD, grid, {.ghosts = ghosts});
      CHECK(Comparison(local, fp::cartesian_mesh(domain, cells, grid)).faults(ghosts).c_str() ==
            std::string());
    }
}

TEST_CASE("rebalancing gives every rank an equal, compact share") {
  const fp::Mesh mesh = fp::cartesian_mesh({0, 1, 0, 1}, {24, 24}, {.complexify = false});
  const auto local = fp::create_mesh(dealt(mesh, 1, std::min(num_ranks(), 2)), MPI_COMM_WORLD,
                                     {.rebalance = true});
  CHECK(std::abs(fp::num_faces(local, 2) - (24 * 24 / num_ranks())) <= 1);
  CHECK(fp::cut_facets(local).size() < 60);
  for (int dim = 0; dim <= 2; ++dim)
    CHECK(fp::global_count(fp::face_numbering(local, dim)) ==
          fp::num_faces(fp::complexify(mesh), dim));
  const fp::Ids left = fp::select_faces(local, 1, "xmin");
  CHECK(over_ranks({std::ssize(left)}, MPI_SUM)[0] == 24);
  CHECK(fp::global_count(fp::face_numbering(fp::with_group(local, 1, "left", left), 2)) == 576);
}

TEST_CASE("partition balances the parts and cuts few facets") {
  const fp::Mesh mesh = fp::cartesian_mesh({0, 1, 0, 1}, {40, 40});
  const std::vector<int> parts = fp::partition(mesh, 4);
  for (int part = 0; part < 4; ++part) CHECK(std::abs(std::ranges::count(parts, part) - 400) <= 20);
  const auto part_of = [&](fp::Face cell) { return parts[static_cast<std::size_t>(id(cell))]; };
  const auto is_cut = [&](fp::Face edge) {
    const auto cells = fp::each_face_around(edge, 2);
    return part_of(cells.front()) != part_of(cells.back());
  };
  CHECK(fp::select_faces(mesh, 1, is_cut).size() <= 120);
  CHECK(fp::partition(fp::cartesian_mesh({0, 1}, {2}), 4) == std::vector{0, 2});
}

TEST_CASE("ids that are not given follow the order of the ranks") {
  const fp::GlobalId first = own_rank();
  fp::MeshSlice slice{.points = {{double(first)}}};
  if (first > 0)
    slice.faces = {{{{first - 1, first}}, {fp::lagrange_space(fp::Shape::segment, 1)}}};
  const auto local = fp::create_mesh(slice, MPI_COMM_WORLD);
  CHECK(fp::global_count(fp::node_numbering(local)) == num_ranks());
  if (first > 0) CHECK(fp::input_cell_ids(local) == std::vector{first - 1});

  std::vector<int> highest(fp::node_coordinates(local).size(), own_rank());
  fp::accumulate_ghosts(fp::node_numbering(local), highest, 1,
                        [](int a, int b) { return std::max(a, b); });
  if (first > 0) CHECK(highest[1] == std::min(own_rank() + 1, num_ranks() - 1));
  CHECK(fp::global_count(fp::node_numbering(fp::create_mesh({}, MPI_COMM_WORLD))) == 0);
}

// files.py has VTK read this.
TEST_CASE("write a mesh as PVTU", "[.pvtu]") {
  const auto local = fp::cartesian_mesh({0, 1, 0, 2, 0, 3}, {2, 1, 1}, MPI_COMM_WORLD, {},
                                        {.ghosts = Ghosts::through_facets});
  fp::List<double> x;
  for (const fp::Point& point : fp::node_coordinates(local)) x.push_back(point[0]);
  fp::List<double> centres;
  for (const fp::Face cell : fp::each_face(local, 3)) centres.push_back(fp::centroid(cell)[0]);
  CHECK_NOTHROW(fp::write_mesh("a & b.pvtu", local,
                               {.dimensions = {2, 3},
                                .node_arrays = {{"x <&>", x}},
                                .face_arrays = {{3, "centre", centres}}}));
}
