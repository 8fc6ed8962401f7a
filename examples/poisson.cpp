// Solves -laplace(u) = f on a Gmsh mesh of all four solid shapes, assembling in parallel, and
// checks that the error falls with the order. Given a file name, it saves the quadratic solution.
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <vector>

#include <Eigen/IterativeLinearSolvers>
#include <oneapi/tbb/enumerable_thread_specific.h>
#include <oneapi/tbb/parallel_for.h>

import faceplex;
import faceplex.io;
namespace fp = faceplex;
using Sparse = Eigen::SparseMatrix<double, Eigen::RowMajor>;

double exact(const fp::Point& x) { return std::sin(x[0] + 0.3) * std::cos(x[1]) * std::exp(x[2]); }
double source(const fp::Point& x) { return exact(x); }

/// The solution that equals `exact` on the boundary.
Eigen::VectorXd solve(const fp::Mesh& mesh, const fp::DofMap& map, int order) {
  const fp::Table pattern = fp::sparsity(map);
  const fp::Id size = fp::num_dofs(map);
  std::vector<double> entries(pattern.values().size());
  Eigen::VectorXd b = Eigen::VectorXd::Zero(size);
  // The cells of one colour share no unknown, and each thread has its own CellValues.
  tbb::enumerable_thread_specific<fp::CellValues> values(fp::CellValues(map, 2 * order));
  for (const auto color : fp::color_faces(map, 3))
    tbb::parallel_for(std::size_t{0}, color.size(), [&](std::size_t k) {
      fp::CellValues& on = values.local();
      on.reinit(fp::each_face(mesh, 3)[color[k]]);
      fp::add_to_matrix(entries, pattern, on, on, [&](int q, int i, int j) {
        return fp::dot(on.gradients[q][i], on.gradients[q][j]);
      });
      fp::add_to_vector(b, on,
                        [&](int q, int i) { return source(on.points[q]) * on.values[q][i]; });
    });
  fp::fix_dofs(entries, pattern, b, map, fp::closure_dofs(map, 2, fp::boundary(mesh)),
               fp::interpolate(map, exact));
  const Eigen::Map<const Sparse> A(size, size, std::ssize(entries), pattern.stored_offsets().data(),
                                   pattern.values().data(), entries.data());
  return Eigen::ConjugateGradient<Sparse>(A).setTolerance(1e-12).solve(b);
}

int main(int argc, char** argv) {
  const fp::Mesh mesh = fp::complexify(fp::read_mesh("meshes/bracket.msh"));
  double last_error = INFINITY;
  for (int order = 1; order <= 3; ++order) {
    const fp::DofMap map = fp::dof_map(mesh, fp::lagrange_layout(order));
    const Eigen::VectorXd u = solve(mesh, map, order);
    fp::CellValues on(map, (2 * order) + 2);
    double sum = 0;
    for (const fp::Face cell : fp::each_face(mesh, 3)) {
      on.reinit(cell);
      for (std::size_t q = 0; q < on.points.size(); ++q)
        sum += on.weights[q] * std::pow(on.value(u, q) - exact(on.points[q]), 2);
    }
    std::printf("order %d: %d unknowns, error %.1e\n", order, fp::num_dofs(map), std::sqrt(sum));
    if (!(std::sqrt(sum) < last_error / 10)) return 1;
    last_error = std::sqrt(sum);
    if (argc > 1 && order == 2) fp::write_solutions(argv[1], {{"u", map, u}});
  }
}
