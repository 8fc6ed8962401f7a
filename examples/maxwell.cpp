// The resonances of a box with conducting walls, curl curl E = lambda E, by Nedelec elements. It
// checks the first six eigenvalues, their rates, and that there is no spurious one.
#include <cmath>
#include <cstdio>
#include <numbers>
#include <vector>

#include <Eigen/Eigenvalues>
#include <Eigen/SparseCholesky>

import faceplex;
namespace fp = faceplex;
using Sparse = Eigen::SparseMatrix<double>;

/// The six eigenvalues between 1 and 60; NaN if there are more or fewer.
Eigen::VectorXd eigenvalues(int n, int order) {
  const fp::Mesh mesh = fp::cartesian_mesh({0, 1, 0, 0.8, 0, 0.6}, {n, n, n}, {.simplexify = true});
  const fp::DofMap map = fp::dof_map(mesh, fp::nedelec_layout(order));
  const fp::Table pattern = fp::sparsity(map);
  const fp::Ids walls = fp::closure_dofs(map, 2, "boundary");
  fp::CellValues on(map, 2 * order);
  const auto matrix = [&](const fp::PointTable<fp::Point>& f) -> Sparse {
    std::vector<double> entries(pattern.values().size()), zero(pattern.size());
    for (const fp::Face cell : fp::each_face(mesh, 3)) {
      on.reinit(cell);
      fp::add_to_matrix(entries, pattern, on, on,
                        [&](int q, int i, int j) { return fp::dot(f[q][i], f[q][j]); });
    }
    fp::fix_dofs(entries, pattern, zero, map, walls, zero);
    const fp::Id size = fp::num_dofs(map);
    return Eigen::Map<const Sparse>(size, size, std::ssize(entries),
                                    pattern.stored_offsets().data(), pattern.values().data(),
                                    entries.data());
  };
  const Sparse K = matrix(on.curls), M = matrix(on.vectors);
  // K - 60 M has a negative pivot for each eigenvalue below 60: gradients have 0, and the walls 1.
  const auto gradients = static_cast<long>(std::pow((order * n) - 1, 3));
  Eigen::SimplicialLDLT<Sparse> shifted(K - (60 * M));
  if ((shifted.vectorD().array() < 0).count() != gradients + std::ssize(walls) + 6)
    return Eigen::VectorXd::Constant(6, std::nan(""));
  shifted.factorize(K - (40 * M)); // Inverse iteration finds those nearest to 40.
  Eigen::MatrixXd X = Eigen::MatrixXd::Random(K.rows(), 6);
  Eigen::GeneralizedSelfAdjointEigenSolver<Eigen::MatrixXd> small;
  for (int iteration = 0; iteration < 25; ++iteration) {
    X = shifted.solve(M * X).eval();
    X *= small.compute(X.transpose() * K * X, X.transpose() * M * X).eigenvectors();
  }
  return small.eigenvalues();
}

int main() {
  const auto mode = [](double i, double j, double k) {
    return std::pow(std::numbers::pi, 2) * ((i * i) + (j * j / 0.64) + (k * k / 0.36));
  };
  const Eigen::Vector<double, 6> exact{mode(1, 1, 0), mode(1, 0, 1), mode(0, 1, 1),
                                       mode(1, 1, 1), mode(1, 1, 1), mode(2, 1, 0)};
  for (const int order : {1, 2}) {
    const auto error = [&](int n) { return (eigenvalues(n, order) - exact).norm(); };
    const double rate = std::log2(order == 1 ? error(5) / error(10) : error(3) / error(6));
    std::printf("order %d: rate %.2f\n", order, rate);
    if (!(std::abs(rate - (2 * order)) < 0.3)) return 1;
  }
}
