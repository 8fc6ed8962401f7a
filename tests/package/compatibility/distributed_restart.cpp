// Refines, glues, adapts and rebalances a distributed mesh, assembles on it, saves it and starts
// again from the file.
#include <cmath>
#include <iostream>
#include <mpi.h>
#include <vector>
import faceplex;
import faceplex.io;
import faceplex.mpi;
namespace fp = faceplex;
using Values = std::vector<double>;

void check(bool holds, const char* what) {
  if (holds) return;
  std::cerr << "failed: " << what << '\n';
  MPI_Abort(MPI_COMM_WORLD, 1);
}

double sum(double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return value;
}

bool near(double a, double b) { return std::abs(a - b) < 1e-12; }
double exact(fp::Point x) { return 1 + 2 * x[0] - 3 * x[1]; }
double cost(fp::Face cell) { return fp::centroid(cell)[0] < 0.5 ? 4 : 1; }

void verify(const fp::DistributedMesh& mesh, const Values& u, const Values& density, int rank) {
  check(near(fp::measure(mesh, fp::collective), 1), "area");
  double mass = 0;
  for (auto cell : fp::each_owned_face(mesh, 2)) mass += density[fp::id(cell)] * fp::measure(cell);
  check(near(sum(mass), 0.5), "mass");

  // Each rank probes its own points, wherever they lie.
  const std::vector<fp::Point> probes{{0.1, 0.9 / (1 + rank)}, {0.93, 0.07}, {0.5, 0.5}, {2, 2}};
  const auto found = fp::locate(mesh, probes, fp::collective);
  const auto values = fp::evaluate(mesh, u, found, fp::collective);
  for (int i = 0; i < 3; ++i) check(near(values[i], exact(probes[i])), "probe");
  check(!found[3].inside && std::isnan(values[3]), "probe outside");

  // The lumped masses travel while the walls are found.
  const auto map = fp::dof_map(mesh, fp::lagrange_layout(1),
                               {.periodicity = fp::Periodicity::glued}, fp::collective);
  const fp::Numbering unknowns = fp::dof_numbering(map), nodes = fp::node_numbering(mesh);
  Values lumped(fp::num_dofs(map));
  for (auto cell : fp::each_owned_face(mesh, 2))
    for (fp::Id dof : fp::face_dofs(map, 2)[fp::id(cell)]) lumped[dof] += fp::measure(cell) / 3;
  auto exchange = fp::start_accumulate_ghosts(unknowns, lumped);
  const auto seam = fp::closure(mesh, 1, "xmax", fp::collective);
  const auto floor = fp::closure(mesh, 1, "ymin", fp::collective);
  const auto fixed = fp::closure_dofs(map, 1, "ymin", fp::collective);
  fp::finish(exchange);

  double area = 0, moment = 0;
  for (fp::Id dof : fp::owned_ids(unknowns))
    area += lumped[dof], moment += lumped[dof] * fp::dof_coordinates(map)[dof][1];
  check(near(sum(area), 1) && near(sum(moment), 0.5), "lumped masses");
  const auto count = [&](const fp::Numbering& numbering, const auto& ids) {
    double owned = 0;
    for (fp::Id i : ids) owned += fp::owners(numbering)[i] == rank;
    return sum(owned);
  };
  check(static_cast<double>(fp::global_count(unknowns)) ==
            static_cast<double>(fp::global_count(nodes)) - count(nodes, seam.nodes),
        "the seam is glued");
  check(count(unknowns, fixed) == count(nodes, floor.nodes) - 1, "unknowns on the floor");
}

void run(int rank, int ranks) {
  auto mesh = fp::cartesian_mesh({0, 1, 0, 1}, {4, 4}, MPI_COMM_WORLD, {.simplexify = true},
                                 {.ghosts = fp::Ghosts::through_vertices});
  mesh = fp::with_periodic_facets(
      mesh, "xmax", "xmin", [](fp::Point x) { return x + fp::Point{1, 0, 0}; }, fp::collective);
  Values u, density;
  for (const fp::Point& x : fp::node_coordinates(mesh)) u.push_back(exact(x));
  for (auto cell : fp::each_face(mesh, 2)) density.push_back(fp::centroid(cell)[0]);
  const auto move_to = [&](const auto& next) {
    u = fp::transfer(next, u, fp::collective);
    density = fp::transfer_cell_values(next, density, fp::collective);
    mesh = next;
  };

  move_to(fp::refine(mesh, fp::collective));
  for (int step = 0; step < 2; ++step)
    move_to(fp::adapt(mesh, {.refine = [](fp::Face cell) { return fp::centroid(cell)[0] < 0.2; }},
                      fp::collective));
  verify(mesh, u, density, rank);

  Values weights;
  for (auto cell : fp::each_face(mesh, 2)) weights.push_back(cost(cell));
  move_to(fp::redistribute(mesh, {.weights = weights}));
  double load = 0;
  for (auto cell : fp::each_owned_face(mesh, 2)) load += cost(cell);
  check(std::abs(load - sum(load) / ranks) <= 8, "balance");
  verify(mesh, u, density, rank);

  fp::write_mesh("restart.vtkhdf", mesh,
                 {.node_arrays = {{"u", u}}, .face_arrays = {{2, "density", density}}});
  const auto saved = fp::read_mesh_with_arrays("restart.vtkhdf", MPI_COMM_WORLD, {},
                                               {.ghosts = fp::Ghosts::through_facets});
  const auto cells = fp::global_count(fp::face_numbering(mesh, 2));
  check(fp::global_count(fp::face_numbering(saved.mesh, 2)) == cells, "cells after the restart");
  verify(saved.mesh, saved.node_arrays.at(0).values, saved.face_arrays.at(0).values, rank);

  // One rank alone starts from the same file.
  if (rank != 0) return;
  const auto alone = fp::read_mesh_with_arrays("restart.vtkhdf", MPI_COMM_SELF);
  check(fp::num_faces(alone.mesh, 2) == cells, "cells on one rank");
  for (int i = 0; const fp::Point& x : fp::node_coordinates(alone.mesh))
    check(near(alone.node_arrays.at(0).values[i++], exact(x)), "values on one rank");
  std::cout << cells << " cells on " << ranks << " ranks\n";
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank, ranks;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  run(rank, ranks);
  MPI_Finalize();
}
