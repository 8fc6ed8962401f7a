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

  /// The gradient of the function of each of the cell's unknowns.
  [[nodiscard]] std::vector<fp::Point> gradients(fp::Face cell, const fp::Point& xi) const {
    const fp::ReferenceSpace space = fp::lagrange_space(fp::shape(cell), order);
    std::vector<fp::Point> by_node(fp::node_coordinates(space).size());
    fp::shape_gradients(space, xi, by_node);
    const fp::Matrix pull_back = fp::transpose(fp::inverse(fp::jacobian(cell, xi)));
    std::vector<fp::Point> result;
    for (const fp::Id node : fp::nodes_by_local_face(space))
      result.push_back(pull_back * by_node[static_cast<std::size_t>(node)]);
    return result;
  }

  [[nodiscard]] fp::Point gradient(const Values& u, fp::Face cell, const fp::Point& xi) const {
    fp::Point sum{};
    for (int i = 0; const fp::Point& each : gradients(cell, xi))
      sum += u[fp::face_dofs(map, 2)[fp::id(cell)][i++]] * each;
    return sum;
  }
};

/// What goes to a hanging unknown is shared out among the free ones that it follows.
Values solve(const Space& space) {
  const auto terms = fp::dof_constraints(space.map);
  const fp::Id size = fp::num_dofs(space.map);
  const std::vector<fp::Point> x = fp::dof_coordinates(space.map);
  const fp::Ids fixed = fp::closure_dofs(space.map, 1, fp::boundary(space.mesh));
  const auto is_fixed = [&](fp::Id dof) { return std::ranges::binary_search(fixed, dof); };
  std::vector<Eigen::Triplet<double>> entries;
  Values b = Values::Zero(size);
  const auto add = [&](fp::Id row, fp::Id column, double value) {
    if (is_fixed(row)) return;
    if (is_fixed(column)) b[row] -= value * exact(x[static_cast<std::size_t>(column)]);
    if (!is_fixed(column)) entries.emplace_back(row, column, value);
  };
  for (const auto cell : fp::each_face(space.mesh, 2)) {
    const auto dofs = fp::face_dofs(space.map, 2)[fp::id(cell)];
    const auto [points, weights] = fp::quadrature(fp::shape(cell), 2 * space.order);
    for (std::size_t q = 0; q < points.size(); ++q) {
      const std::vector<fp::Point> g = space.gradients(cell, points[q]);
      const double dx = weights[q] * fp::determinant(fp::jacobian(cell, points[q]));
      for (std::size_t i = 0; i < g.size(); ++i)
        for (std::size_t j = 0; j < g.size(); ++j)
          for (const fp::DofTerm& row : terms[dofs[i]])
            for (const fp::DofTerm& column : terms[dofs[j]])
              add(row.dof, column.dof, row.weight * column.weight * dx * fp::dot(g[i], g[j]));
    }
  }
  for (const fp::Id dof : fp::hanging_dofs(space.map)) entries.emplace_back(dof, dof, 1);
  for (const fp::Id dof : fixed) {
    entries.emplace_back(dof, dof, 1);
    b[dof] = exact(x[static_cast<std::size_t>(dof)]);
  }
  Eigen::SparseMatrix<double> A(size, size);
  A.setFromTriplets(entries.begin(), entries.end());
  Values u = Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>(A).solve(b);
  for (const fp::Id dof : fp::hanging_dofs(space.map))
    for (const fp::DofTerm& term : terms[dof]) u[dof] += term.weight * u[term.dof];
  return u;
}

/// The cells that hold a third of the estimate, which sums the jumps of the normal derivative.
std::vector<fp::Id> worst_cells(const Space& space, const Values& u) {
  Values estimates = Values::Zero(fp::num_faces(space.mesh, 2));
  const auto [points, weights] = fp::quadrature(fp::Shape::segment, 2 * space.order);
  for (const auto F : fp::skeleton(space.mesh)) {
    const auto cells = fp::each_periodic_face_around(F, 2);
    for (std::size_t q = 0; q < points.size(); ++q) {
      double jump = 0;
      for (const auto A : cells)
        jump += fp::dot(space.gradient(u, A, fp::glue_map(A, F, points[q])),
                        fp::normal(A, F, points[q]));
      for (const auto A : cells) estimates[fp::id(A)] += weights[q] * jump * jump;
    }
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
  for (const auto cell : fp::each_face(space.mesh, 2)) {
    const auto [points, weights] = fp::quadrature(fp::shape(cell), (2 * space.order) + 2);
    for (std::size_t q = 0; q < points.size(); ++q) {
      const fp::Point error =
          space.gradient(u, cell, points[q]) - exact_gradient(fp::map_to_physical(cell, points[q]));
      sum += weights[q] * fp::determinant(fp::jacobian(cell, points[q])) * fp::dot(error, error);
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
