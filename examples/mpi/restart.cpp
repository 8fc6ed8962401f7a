// Solves Laplace's equation on the L-shaped domain with linear triangles: it adapts, rebalances and
// saves after each solve, and halfway through goes on from the file with one rank fewer.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <numbers>
#include <numeric>
#include <string>
#include <vector>

#include <mpi.h>

import faceplex;
import faceplex.io;
import faceplex.mpi;
namespace fp = faceplex;
using fp::collective;

using Values = std::vector<double>;

double& at(Values& values, fp::Id index) { return values[static_cast<std::size_t>(index)]; }
double at(const Values& values, fp::Id index) { return values[static_cast<std::size_t>(index)]; }

double exact(const fp::Point& x) {
  const double angle = std::atan2(-x[0] - x[1], x[1] - x[0]) + (0.75 * std::numbers::pi);
  return std::pow(fp::norm(x), 2.0 / 3) * std::sin(2 * angle / 3);
}

double over_ranks(double value, MPI_Op operation, const fp::DistributedMesh& mesh) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, operation, fp::communicator(mesh));
  return value;
}

/// Those of the linear functions of a triangle's corners.
std::array<fp::Point, 3> gradients(fp::Face cell) {
  const fp::Matrix pull_back = fp::transpose(fp::inverse(fp::jacobian(cell, {})));
  return {pull_back * fp::Point{-1, -1}, pull_back * fp::Point{1, 0}, pull_back * fp::Point{0, 1}};
}

fp::Point gradient(const Values& u, fp::Face cell) {
  fp::Point sum{};
  for (int i = 0; const fp::Point& each : gradients(cell))
    sum += at(u, fp::nodes(cell)[i++]) * each;
  return sum;
}

/// Conjugate gradients, from the values that `u` has.
void solve(const fp::DistributedMesh& mesh, Values& u) {
  const fp::Numbering nodes = fp::node_numbering(mesh);
  // The owner of a boundary node may have no boundary edge at it, so this closure is collective.
  const fp::Ids fixed = fp::closure(mesh, 1, fp::global_boundary(mesh), collective).nodes;
  const auto apply = [&](const Values& x) {
    Values y(x.size());
    for (const fp::Face cell : fp::each_owned_face(mesh, 2)) {
      const fp::Point flux = fp::measure(cell) * gradient(x, cell);
      for (int i = 0; const fp::Point& each : gradients(cell))
        at(y, fp::nodes(cell)[i++]) += fp::dot(flux, each);
    }
    fp::accumulate_ghosts(nodes, y);
    fp::update_ghosts(nodes, y);
    for (const fp::Id node : fixed) at(y, node) = 0;
    return y;
  };
  const auto dot = [&](const Values& a, const Values& b) {
    double sum = 0;
    for (const fp::Id node : fp::owned_ids(nodes)) sum += at(a, node) * at(b, node);
    return over_ranks(sum, MPI_SUM, mesh);
  };
  for (const fp::Id node : fixed) at(u, node) = exact(fp::node_coordinates(mesh)[node]);
  Values residual = apply(u);
  Values direction = residual;
  for (double size = dot(residual, residual); size > 1e-22;) {
    const Values image = apply(direction);
    const double step = size / dot(direction, image);
    for (std::size_t i = 0; i < u.size(); ++i) {
      u[i] -= step * direction[i];
      residual[i] -= step * image[i];
    }
    const double before = size;
    size = dot(residual, residual);
    for (std::size_t i = 0; i < u.size(); ++i)
      direction[i] = residual[i] + (size / before * direction[i]);
  }
}

/// The cells across whose edges the gradient jumps most. It needs ghosts through facets.
std::vector<bool> worst_cells(const fp::DistributedMesh& mesh, const Values& u) {
  Values jumps(fp::each_face(mesh, 2).size());
  double largest = 0;
  for (const fp::Face cell : fp::each_owned_face(mesh, 2)) {
    for (const fp::Face other : fp::each_neighbor(cell))
      at(jumps, fp::id(cell)) +=
          std::sqrt(fp::measure(cell)) * fp::norm(gradient(u, cell) - gradient(u, other));
    largest = std::max(largest, at(jumps, fp::id(cell)));
  }
  largest = over_ranks(largest, MPI_MAX, mesh);
  std::vector<bool> marks;
  for (const double jump : jumps) marks.push_back(jump > 0.307 * largest);
  return marks;
}

/// Goes on from the file for some steps, and returns the largest error at a node.
double run(const std::string& path, MPI_Comm comm, int steps) {
  auto state = fp::read_mesh_with_arrays(path, comm, {}, {.ghosts = fp::Ghosts::through_facets});
  fp::DistributedMesh mesh = state.mesh;
  Values u = state.node_arrays.at(0).values;
  solve(mesh, u);
  for (int step = 0; step < steps; ++step) {
    mesh = fp::adapt(mesh, {.refine = worst_cells(mesh, u)}, collective);
    u = fp::transfer(mesh, u, collective);
    mesh = fp::redistribute(mesh);
    u = fp::transfer(mesh, u, collective);
    solve(mesh, u);
    fp::write_mesh(path, mesh, {.dimensions = {2}, .node_arrays = {{"u", u}}});
  }
  double error = 0;
  for (fp::Id node = 0; const fp::Point& x : fp::node_coordinates(mesh))
    error = std::max(error, std::abs(at(u, node++) - exact(x)));
  return over_ranks(error, MPI_MAX, mesh);
}

void start(const std::string& path, MPI_Comm comm) {
  const auto square = fp::cartesian_mesh({-1, 1, -1, 1}, {4, 4}, comm, {.simplexify = true});
  const auto mesh = fp::submesh(
      square, 2,
      [](fp::Face cell) { return fp::centroid(cell)[0] < 0 || fp::centroid(cell)[1] > 0; },
      collective);
  fp::write_mesh(path, mesh, {.node_arrays = {{"u", Values(fp::node_coordinates(mesh).size())}}});
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  int size = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  const std::string path = "l-shape-" + std::to_string(size) + ".vtkhdf";
  start(path, MPI_COMM_WORLD);
  const double halfway = run(path, MPI_COMM_WORLD, 3);

  const bool goes_on = rank < std::max(size - 1, 1);
  MPI_Comm fewer = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, goes_on ? 0 : 1, rank, &fewer);
  const double error = goes_on ? run(path, fewer, 3) : 0;
  bool is_right = true;
  if (rank == 0) {
    start(path, MPI_COMM_SELF);
    const double alone = run(path, MPI_COMM_SELF, 6);
    std::printf("error %.6f halfway, %.6f after the restart, and %.6f on one rank\n", halfway,
                error, alone);
    is_right = error < 0.7 * halfway && std::abs(error - alone) < 1e-9;
  }
  MPI_Comm_free(&fewer);
  MPI_Finalize();
  return is_right ? 0 : 1;
}
