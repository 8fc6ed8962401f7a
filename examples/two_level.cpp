// A two-level solver for -laplace(u) = 1: Gauss-Seidel sweeps with quadratic elements on a refined
// mesh, and an exact solve with linear ones on its parent. It checks that the number of cycles does
// not grow with the mesh.
#include <cstdio>
#include <vector>

#include <Eigen/SparseCholesky>

import faceplex;
namespace fp = faceplex;
using Sparse = Eigen::SparseMatrix<double, Eigen::RowMajor>;
using Values = Eigen::VectorXd;

struct Level {
  fp::DofMap map;
  fp::Ids walls;
  Sparse A;
  Values b;
};

Level assemble(const fp::Mesh& mesh, int order) {
  const fp::DofMap map = fp::dof_map(mesh, fp::lagrange_layout(order));
  const fp::Ids walls = fp::closure_dofs(map, 2, "boundary");
  const fp::Table pattern = fp::sparsity(map);
  const fp::Id size = fp::num_dofs(map);
  std::vector<double> entries(pattern.values().size());
  Values b = Values::Zero(size);
  fp::CellValues on(map, order);
  for (const fp::Face cell : fp::each_face(mesh, 3)) {
    on.reinit(cell);
    fp::add_to_matrix(entries, pattern, on, on, [&](int q, int i, int j) {
      return fp::dot(on.gradients[q][i], on.gradients[q][j]);
    });
    fp::add_to_vector(b, on, [&](int q, int i) { return on.values[q][i]; });
  }
  fp::fix_dofs(entries, pattern, b, map, walls, std::vector<double>(pattern.size()));
  return {map, walls,
          Eigen::Map<const Sparse>(size, size, std::ssize(entries), pattern.stored_offsets().data(),
                                   pattern.values().data(), entries.data()),
          b};
}

/// How many cycles take the residual to 1e-8 of the right-hand side.
int count_cycles(int n) {
  const fp::Mesh mesh = fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {n, n, n}, {.simplexify = true});
  const fp::DerivedMesh refined = fp::refine(mesh);
  const Level coarse = assemble(mesh, 1);
  const Level fine = assemble(refined, 2);

  std::vector<Eigen::Triplet<double>> terms;
  for (int i = 0; const auto row : fp::transfer_matrix(refined, coarse.map, fine.map)) {
    for (const fp::DofTerm& term : row) terms.emplace_back(i, term.dof, term.weight);
    ++i;
  }
  Sparse prolongation(fine.b.size(), coarse.b.size());
  prolongation.setFromTriplets(terms.begin(), terms.end());

  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> exact(coarse.A);
  Values u = Values::Zero(fine.b.size());
  const auto residual = [&]() -> Values { return fine.b - (fine.A * u); };
  int cycles = 0;
  for (; residual().norm() > 1e-8 * fine.b.norm() && cycles < 100; ++cycles) {
    for (int sweep = 0; sweep < 4; ++sweep)
      u += fine.A.triangularView<Eigen::Lower>().solve(residual());
    Values restricted = prolongation.transpose() * residual();
    for (const fp::Id dof : coarse.walls) restricted[dof] = 0;
    u += prolongation * Values(exact.solve(restricted));
    for (int sweep = 0; sweep < 4; ++sweep)
      u += fine.A.triangularView<Eigen::Upper>().solve(residual());
  }
  std::printf("%d unknowns: %d cycles\n", fp::num_dofs(fine.map), cycles);
  return cycles;
}

int main() {
  const int few = count_cycles(4);
  return few < 30 && count_cycles(8) <= few + 3 ? 0 : 1;
}
