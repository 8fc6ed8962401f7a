// A grid of 64^3 hexahedra is refined within 0.02 of a sphere, and a second step within 0.01 is
// timed against p4est: cutting and balancing, finding neighbours, and constrained unknowns.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <utility>
#include <vector>

#include <oneapi/tbb/global_control.h>
#include <p8est_extended.h>
#include <p8est_lnodes.h>
#include <p8est_mesh.h>

import faceplex;
import bench_support;

namespace fp = faceplex;

namespace {

bool is_near_sphere(const fp::Point& x, double width) {
  return std::abs(fp::norm(x - fp::Point{0.5, 0.5, 0.5}) - 0.3) < width;
}

struct Run {
  std::array<double, 3> seconds{};
  long num_cells = 0;
  long num_free = 0;
};

std::vector<fp::Id> cells_near_sphere(const fp::Mesh& mesh, double width) {
  return fp::List<fp::Id>(fp::select_faces(mesh, 3, [=](fp::Face cell) {
    return is_near_sphere((fp::node_coordinates(cell)[0] + fp::node_coordinates(cell)[6]) / 2,
                          width);
  }));
}

/// Marking is timed, as it is in p4est, and so is the table behind `each_cell_beside`.
Run with_faceplex(const fp::AdaptiveMesh& before, std::size_t threads, fp::AdaptiveMesh& mesh) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  mesh = {};
  Run run;
  fp::DofMap map;
  run.seconds = {
      bench::seconds(
          [&] { mesh = fp::adapt(before, {.refine = cells_near_sphere(before, 0.01)}); }),
      bench::seconds([&] { static_cast<void>(fp::each_cell_beside(fp::skeleton(mesh)[0])); }),
      bench::seconds([&] {
        static_cast<void>(fp::dof_constraints(map = fp::dof_map(mesh, fp::lagrange_layout(1))));
      })};
  run.num_cells = fp::num_faces(mesh, 3);
  run.num_free = fp::num_dofs(map) - std::ssize(fp::hanging_dofs(map));
  return run;
}

/// Refines within `width` of the sphere, and balances across faces and edges.
void refine(p8est_t* forest, double width) {
  forest->user_pointer = &width;
  const p8est_refine_t is_marked = [](p8est_t* own, p4est_topidx_t /*tree*/,
                                      p8est_quadrant_t* cell) {
    const double half = P8EST_QUADRANT_LEN(cell->level) / 2.0;
    const fp::Point x = fp::Point{cell->x + half, cell->y + half, cell->z + half} / P8EST_ROOT_LEN;
    return is_near_sphere(x, *static_cast<double*>(own->user_pointer)) ? 1 : 0;
  };
  p8est_refine(forest, 0, is_marked, nullptr);
  p8est_balance(forest, P8EST_CONNECT_EDGE, nullptr);
  forest->user_pointer = nullptr;
}

/// Its unknowns need balance across corners too, which is not timed.
Run with_p4est(p8est_t* before) {
  p8est_t* const forest = p8est_copy(before, 0);
  Run run;
  run.seconds[0] = bench::seconds([&] { refine(forest, 0.01); });
  run.num_cells = forest->local_num_quadrants;
  p8est_balance(forest, P8EST_CONNECT_FULL, nullptr);
  p8est_ghost_t* const ghosts = p8est_ghost_new(forest, P8EST_CONNECT_FULL);
  p8est_mesh_t* mesh = nullptr;
  p8est_lnodes_t* nodes = nullptr;
  run.seconds[1] =
      bench::seconds([&] { mesh = p8est_mesh_new(forest, ghosts, P8EST_CONNECT_FACE); });
  run.seconds[2] = bench::seconds([&] { nodes = p8est_lnodes_new(forest, ghosts, 1); });
  run.num_free = nodes->num_local_nodes;
  p8est_lnodes_destroy(nodes);
  p8est_mesh_destroy(mesh);
  p8est_ghost_destroy(ghosts);
  p8est_destroy(forest);
  return run;
}

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

/// Prints the medians of all runs but the first, and returns that of their sums.
double report(const char* name, const std::vector<Run>& runs) {
  std::array<std::vector<double>, 4> columns;
  for (std::size_t i = 1; i < runs.size(); ++i) {
    for (std::size_t k = 0; k < 3; ++k) columns[k].push_back(runs[i].seconds[k]);
    columns[3].push_back(runs[i].seconds[0] + runs[i].seconds[1] + runs[i].seconds[2]);
  }
  std::printf("  %-20s", name);
  for (const std::vector<double>& column : columns) std::printf("%11.3f", median(column));
  std::printf("%9ld%9ld\n", runs[0].num_cells, runs[0].num_free);
  return median(columns[3]);
}

void compare_one_cell(const fp::AdaptiveMesh& mesh) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 1);
  const fp::JaggedArray<fp::Id> cells = fp::face_nodes(mesh, 3);
  const fp::Id cell = cells_near_sphere(mesh, 0.002).front();
  std::array<std::vector<double>, 2> times;
  for (int round = 0; round < 7; ++round) {
    fp::Mesh result;
    times[0].push_back(bench::seconds([&] { result = fp::adapt(mesh, {.refine = {cell}}); }));
    result = {};
    fp::MeshParts parts{.points = fp::node_coordinates(mesh),
                        .faces = {{cells, fp::reference_spaces(mesh, 3)[0]}}};
    times[1].push_back(bench::seconds([&] { result = bench::full_topology(std::move(parts)); }));
  }
  std::printf("  adapting one more cell takes %.3f s, %.2f of the full topology\n",
              median(times[0]), median(times[0]) / median(times[1]));
}

} // namespace

int main(int argc, char** argv) {
  sc_MPI_Init(&argc, &argv);
  p4est_init(nullptr, SC_LP_SILENT);
  sc_set_log_defaults(nullptr, nullptr, SC_LP_SILENT);
  p8est_connectivity_t* const cube = p8est_connectivity_new_unitcube();
  p8est_t* const forest = p8est_new_ext(sc_MPI_COMM_SELF, cube, 0, 6, 1, 0, nullptr, nullptr);
  refine(forest, 0.02);
  const auto first = fp::adaptive_mesh(fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {64, 64, 64}));
  const auto before = fp::adapt(first, {.refine = cells_near_sphere(first, 0.02)});

  std::array<std::vector<Run>, 3> runs;
  fp::AdaptiveMesh mesh;
  for (int round = 0; round < 8; ++round) {
    runs[0].push_back(with_p4est(forest));
    for (const std::size_t threads : {1U, 2U})
      runs[threads].push_back(with_faceplex(before, threads, mesh));
  }
  std::printf("  %-20s%11s%11s%11s%11s%9s%9s\n", "seconds", "refine", "neighbours", "unknowns",
              "all", "cells", "free");
  const double theirs = report("p4est", runs[0]);
  const double ours = report("faceplex, 1 thread", runs[1]);
  const double threaded = report("faceplex, 2 threads", runs[2]);
  std::printf("  faceplex takes %.2f of p4est's time, and gains %.2fx from a second thread\n",
              ours / theirs, ours / threaded);
  compare_one_cell(mesh);
  p8est_destroy(forest);
  p8est_connectivity_destroy(cube);
  sc_MPI_Finalize();
  return runs[0][0].num_cells == runs[1][0].num_cells ? 0 : 1;
}
