// Solves Laplace's equation on the L-shaped domain, refining where an estimate of the error is
// largest, and checks that the error falls at the best rate that its order allows. Given a folder,
// it saves the errors and a mesh of each run there.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <numbers>
#include <numeric>
#include <string>
#include <vector>

#include <Eigen/SparseCholesky>

import faceplex;
import faceplex.io;
namespace fp = faceplex;

using Sparse = Eigen::SparseMatrix<double>;
using Values = Eigen::VectorXd;

/// From 0 on the positive x axis to 270 degrees on the negative y axis.
double angle(const fp::Point& x) {
  return std::atan2(-x[0] - x[1], x[1] - x[0]) + (0.75 * std::numbers::pi);
}

/// Its gradient is infinite at the inner corner.
double exact(const fp::Point& x) {
  return std::pow(fp::norm(x), 2.0 / 3) * std::sin(2 * angle(x) / 3);
}

fp::Point exact_gradient(const fp::Point& x) {
  const double turn = 2 * angle(x) / 3;
  return (2.0 / 3) * std::pow(fp::norm(x), -4.0 / 3) *
         ((std::sin(turn) * x) + (std::cos(turn) * fp::Point{-x[1], x[0]}));
}

struct Space {
  fp::Mesh mesh;
  int order;
  fp::DofMap map = fp::dof_map(mesh, fp::lagrange_layout(order));
};

Values solve(const Space& space) {
  const fp::Table pattern = fp::sparsity(space.map);
  const fp::Id size = fp::num_dofs(space.map);
  std::vector<double> entries(pattern.values().size());
  fp::CellValues on(space.map, 2 * space.order);
  for (const fp::Face cell : fp::each_face(space.mesh, 2)) {
    on.reinit(cell);
    fp::add_to_matrix(entries, pattern, on, on, [&](int q, int i, int j) {
      return fp::dot(on.gradients[q][i], on.gradients[q][j]);
    });
  }
  Values b = Values::Zero(size);
  fp::fix_dofs(entries, pattern, b, space.map,
               fp::closure_dofs(space.map, 1, fp::boundary(space.mesh)),
               fp::interpolate(space.map, exact));
  const Eigen::Map<const Sparse> A(size, size, std::ssize(entries), pattern.stored_offsets().data(),
                                   pattern.values().data(), entries.data());
  Values u = Eigen::SimplicialLDLT<Sparse>(A).solve(b);
  fp::set_hanging_dofs(space.map, u);
  return u;
}

/// The cells that hold a third of the estimate, which sums the jumps of the normal derivative.
std::vector<fp::Id> worst_cells(const Space& space, const Values& u) {
  Values estimates = Values::Zero(fp::num_faces(space.mesh, 2));
  fp::CellValues one(space.map, 2 * space.order);
  fp::CellValues other = one;
  for (const fp::Face F : fp::skeleton(space.mesh)) {
    const auto cells = fp::each_cell_beside(F);
    one.reinit(cells[0], F);
    other.reinit(cells[1], F);
    double sum = 0;
    for (std::size_t q = 0; q < one.points.size(); ++q)
      sum += one.weights[q] *
             std::pow(fp::dot(one.gradient(u, q) - other.gradient(u, q), one.normals[q]), 2);
    for (const auto A : cells) estimates[fp::id(A)] += fp::measure(F) * sum;
  }
  std::vector<fp::Id> cells(static_cast<std::size_t>(estimates.size()));
  std::iota(cells.begin(), cells.end(), 0);
  std::ranges::sort(cells, {}, [&](fp::Id cell) { return -estimates[cell]; });
  std::size_t count = 0;
  for (double rest = estimates.sum() / 3; rest > 0; ++count) rest -= estimates[cells[count]];
  cells.resize(count);
  return cells;
}

double energy_error(const Space& space, const Values& u) {
  double sum = 0;
  fp::CellValues on(space.map, (2 * space.order) + 2);
  for (const fp::Face cell : fp::each_face(space.mesh, 2)) {
    on.reinit(cell);
    for (std::size_t q = 0; q < on.points.size(); ++q) {
      const fp::Point error = on.gradient(u, q) - exact_gradient(on.points[q]);
      sum += on.weights[q] * fp::dot(error, error);
    }
  }
  return std::sqrt(sum);
}

/// The power of the number of unknowns with which the error falls, from 400 of them to 4000.
double run(bool triangles, int order, const std::string& saved_as) {
  const fp::Mesh square = fp::cartesian_mesh({-1, 1, -1, 1}, {2, 2}, {.simplexify = triangles});
  auto mesh = fp::adaptive_mesh(fp::submesh(square, 2, [](fp::Face cell) {
    return fp::centroid(cell)[0] < 0 || fp::centroid(cell)[1] > 0;
  }));
  mesh = fp::adapt(mesh, {.refine = fp::each_face(mesh, 2)});
  std::ofstream errors;
  if (!saved_as.empty()) errors.open(saved_as + ".txt");
  double first_size = 0;
  double first_error = 0;
  for (;;) {
    const Space space{mesh, order};
    const Values u = solve(space);
    const auto size = static_cast<double>(u.size() - std::ssize(fp::hanging_dofs(space.map)));
    const double error = energy_error(space, u);
    errors << size << ' ' << error << '\n';
    if (size >= 4000) return std::log(first_error / error) / std::log(size / first_size);
    if (first_size < 400) {
      first_size = size;
      first_error = error;
      if (!saved_as.empty()) fp::write_mesh(saved_as + ".vtu", mesh, {.dimensions = {2}});
    }
    mesh = fp::adapt(mesh, {.refine = worst_cells(space, u)});
  }
}

int main(int argc, char** argv) {
  for (const std::string shape : {"triangles", "quadrilaterals"})
    for (const int order : {1, 2}) {
      const std::string name = shape + "-" + std::to_string(order);
      const double rate = run(shape == "triangles", order, argc > 1 ? argv[1] + ("/" + name) : "");
      std::printf("%s of order %d: rate %.2f, at best %.1f\n", shape.c_str(), order, rate,
                  order / 2.0);
      if (!(rate > 0.95 * order / 2)) return 1;
    }
}
