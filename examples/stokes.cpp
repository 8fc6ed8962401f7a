// Stokes flow, -laplace(u) + grad(p) = f with div(u) = 0, by Taylor-Hood elements: quadratic
// velocities and linear pressures. It checks that their errors fall with the rates 3 and 2.
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <numbers>
#include <vector>

#include <Eigen/SparseCholesky>

import faceplex;
namespace fp = faceplex;
using Sparse = Eigen::SparseMatrix<double, Eigen::RowMajor>;
using Values = Eigen::VectorXd;
using std::numbers::pi;

/// A vortex that rests on the walls, and a pressure with the mean 0.
fp::Point velocity(const fp::Point& x) {
  return {(1 - std::cos(2 * pi * x[0])) * std::sin(2 * pi * x[1]),
          (std::cos(2 * pi * x[1]) - 1) * std::sin(2 * pi * x[0])};
}
double pressure(const fp::Point& x) { return 40 * std::cos(pi * x[0]); }
fp::Point force(const fp::Point& x) {
  const fp::Point rest{std::sin(2 * pi * x[1]), -std::sin(2 * pi * x[0])};
  return (4 * pi * pi * ((2 * velocity(x)) - rest)) - fp::Point{40 * pi * std::sin(pi * x[0])};
}

Sparse matrix(fp::Table pattern, fp::Id num_columns, const std::vector<double>& entries) {
  return Eigen::Map<const Sparse>(std::ssize(pattern), num_columns, std::ssize(entries),
                                  pattern.stored_offsets().data(), pattern.values().data(),
                                  entries.data());
}

/// Conjugate gradients on the pressure, with a solve for the velocity in each step.
void solve(const Sparse& A, const Sparse& B, const Values& f, Values& u, Values& p) {
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> viscous(A);
  u = viscous.solve(f);
  p = Values::Zero(B.rows());
  Values residual = -(B * u);
  for (Values direction = residual; residual.norm() > 1e-11;) {
    const Values change = viscous.solve(Values(B.transpose() * direction));
    const double before = residual.squaredNorm();
    const double step = before / direction.dot(B * change);
    p += step * direction;
    u += step * change;
    residual = -(B * u);
    direction = residual + (residual.squaredNorm() / before * direction);
  }
}

/// The L2 errors of the velocity and of the pressure.
Eigen::Array2d errors(int n) {
  const fp::Mesh mesh = fp::cartesian_mesh({0, 1, 0, 1}, {n, n}, {.simplexify = true});
  const fp::DofMap V = fp::dof_map(mesh, fp::lagrange_layout(2), {.num_components = 2});
  const fp::DofMap Q = fp::dof_map(mesh, fp::lagrange_layout(1));
  const fp::Table square = fp::sparsity(V);
  const auto wide = fp::sparsity(Q, V);
  std::vector<double> a(square.values().size());
  std::vector<double> b(wide.values().size());
  Values f = Values::Zero(fp::num_dofs(V));
  Values volumes = Values::Zero(fp::num_dofs(Q));
  fp::CellValues v(V, 5);
  fp::CellValues w(Q, 5);
  for (const fp::Face cell : fp::each_face(mesh, 2)) {
    v.reinit(cell);
    w.reinit(cell);
    // Function i is of component i % 2.
    fp::add_to_matrix(a, square, v, v, [&](int q, int i, int j) {
      return i % 2 == j % 2 ? fp::dot(v.gradients[q][i], v.gradients[q][j]) : 0;
    });
    fp::add_to_matrix(b, wide, w, v,
                      [&](int q, int i, int j) { return w.values[q][i] * v.divergences[q][j]; });
    fp::add_to_vector(f, v,
                      [&](int q, int i) { return fp::dot(force(v.points[q]), v.vectors[q][i]); });
    fp::add_to_vector(volumes, w, [&](int q, int i) { return w.values[q][i]; });
  }
  const fp::Ids walls = fp::closure_dofs(V, 1, "boundary");
  fp::fix_dofs(a, square, f, V, walls, fp::interpolate(V, velocity));
  Values moves = Values::Ones(f.size());
  for (const fp::Id dof : walls) moves[dof] = 0;
  Values u;
  Values p;
  solve(matrix(square, fp::num_dofs(V), a), matrix(wide, fp::num_dofs(V), b) * moves.asDiagonal(),
        f, u, p);
  p.array() -= p.dot(volumes);

  Eigen::Array2d sums{0, 0};
  for (const fp::Face cell : fp::each_face(mesh, 2)) {
    v.reinit(cell);
    w.reinit(cell);
    for (std::size_t q = 0; q < v.points.size(); ++q)
      sums += v.weights[q] * Eigen::Array2d{fp::norm(v.vector(u, q) - velocity(v.points[q])),
                                            w.value(p, q) - pressure(w.points[q])}
                                 .square();
  }
  return sums.sqrt();
}

int main() {
  const Eigen::Array2d rates = (errors(12) / errors(24)).log() / std::numbers::ln2;
  std::printf("the velocity has the rate %.2f, and the pressure %.2f\n", rates[0], rates[1]);
  return rates[0] > 2.9 && rates[1] > 1.9 ? 0 : 1;
}
