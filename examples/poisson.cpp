// Solves -laplace(u) = f with continuous elements of orders 1 to 4, and checks that the error in L2
// falls as h^(order + 1). The nodes of lagrange_mesh are the degrees of freedom.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <random>
#include <vector>

#include <Eigen/SparseCholesky>

import faceplex;
namespace fp = faceplex;

double exact(const fp::Point& x) { return std::sin(x[0] + 0.3) * std::cos(x[1]) * std::exp(x[2]); }
double source(const fp::Point& x) { return exact(x); }

/// The solution at each node, for a mesh with one kind of cell and u = exact on its "boundary".
Eigen::VectorXd solve(const fp::Mesh& mesh) {
  const fp::Id size = fp::num_nodes(mesh);
  Eigen::VectorXd given = Eigen::VectorXd::Zero(size);
  Eigen::VectorXd is_free = Eigen::VectorXd::Ones(size);
  for (const auto facet : fp::each_face(mesh, 2, "boundary"))
    for (const fp::Id node : fp::nodes(facet)) {
      given[node] = exact(fp::node_coordinates(mesh)[node]);
      is_free[node] = 0;
    }

  const fp::ReferenceSpace space = fp::reference_spaces(mesh, 3)[0];
  const auto [points, weights] = fp::quadrature(fp::shape(space), 2 * fp::order(space));
  const fp::Tabulation table = fp::tabulate(space, points);
  const std::size_t n = fp::node_coordinates(space).size();
  std::vector<Eigen::Triplet<double>> entries;
  Eigen::VectorXd load = Eigen::VectorXd::Zero(size);
  for (const auto cell : fp::each_face(mesh, 3)) {
    const auto nodes = fp::nodes(cell);
    std::vector<fp::Point> gradients(n);
    std::vector<double> stiffness(n * n);
    for (std::size_t q = 0; q < points.size(); ++q) {
      const fp::Matrix J = fp::jacobian(cell, points[q]);
      const fp::Matrix pull_back = fp::transpose(fp::inverse(J));
      const double dx = weights[q] * std::abs(fp::determinant(J));
      const double f = source(fp::map_to_physical(cell, points[q]));
      for (std::size_t i = 0; i < n; ++i) {
        gradients[i] = pull_back * table.gradients[q][i];
        load[nodes[i]] += dx * f * table.values[q][i];
        for (std::size_t j = 0; j <= i; ++j)
          stiffness[(i * n) + j] += dx * fp::dot(gradients[i], gradients[j]);
      }
    }
    for (std::size_t i = 0; i < n; ++i)
      for (std::size_t j = 0; j < n; ++j) {
        const double a = stiffness[(std::max(i, j) * n) + std::min(i, j)];
        load[nodes[i]] -= a * given[nodes[j]];
        if (i == j || is_free[nodes[i]] * is_free[nodes[j]] != 0)
          entries.emplace_back(nodes[i], nodes[j], a);
      }
  }
  Eigen::SparseMatrix<double> matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(matrix);
  return given + factors.solve(load.cwiseProduct(is_free).eval());
}

double l2_error(const fp::Mesh& mesh, const Eigen::VectorXd& u) {
  const fp::ReferenceSpace space = fp::reference_spaces(mesh, 3)[0];
  const auto [points, weights] = fp::quadrature(fp::shape(space), (2 * fp::order(space)) + 2);
  const fp::Tabulation table = fp::tabulate(space, points);
  const auto cells = fp::each_face(mesh, 3);
  std::vector<fp::Point> x(cells.size() * points.size());
  std::vector<double> determinants(x.size());
  fp::evaluate_geometry(cells, table, {.points = x, .determinants = determinants});

  double sum = 0;
  for (std::size_t k = 0; k < x.size(); ++k) {
    const auto nodes = fp::nodes(cells[k / points.size()]);
    const std::size_t q = k % points.size();
    double error = -exact(x[k]);
    for (std::size_t i = 0; i < nodes.size(); ++i) error += u[nodes[i]] * table.values[q][i];
    sum += weights[q] * std::abs(determinants[k]) * error * error;
  }
  return std::sqrt(sum);
}

/// The unit cube, with each cell turned or mirrored at random, as a mesher might leave it.
fp::Mesh cube(int n, bool simplexify) {
  fp::MeshParts parts = fp::mesh_parts(fp::cartesian_mesh(
      {0, 1, 0, 1, 0, 1}, {n, n, n}, {.simplexify = simplexify, .complexify = false}));
  const fp::Table symmetries = fp::node_permutations(parts.faces[3].spaces[0]);
  std::mt19937 random(1);
  for (const auto nodes : parts.faces[3].nodes) {
    const std::vector<fp::Id> old(nodes.begin(), nodes.end());
    const auto symmetry = symmetries[random() % symmetries.size()];
    for (std::size_t i = 0; i < old.size(); ++i) nodes[symmetry[i]] = old[i];
  }
  return fp::create_mesh(parts);
}

int main() {
  bool converges = true;
  for (const bool simplexify : {true, false})
    for (int order = 1; order <= 4; ++order) {
      const auto error = [&](int n) {
        const fp::Mesh mesh = fp::lagrange_mesh(cube(n, simplexify), order);
        return l2_error(mesh, solve(mesh));
      };
      const double fine = error(4);
      const double rate = std::log2(error(2) / fine);
      std::printf("%s of order %d: error %.2e, rate %.2f\n",
                  simplexify ? "tetrahedra" : "hexahedra", order, fine, rate);
      converges = converges && std::abs(rate - (order + 1)) < 0.15;
    }
  return converges ? 0 : 1;
}
