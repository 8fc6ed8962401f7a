// The table of edge signs that lowest-order Nedelec elements need. With the right signs, the
// discrete curl of a discrete gradient is 0, and so is the divergence of a curl.
#include <cmath>
#include <vector>

import faceplex;
namespace fp = faceplex;

/// For each face of dimension `high`: +1 where a lower face runs as the local face does, else -1.
fp::JaggedArray<int> signs(const fp::Topology& T, int high, int low) {
  fp::JaggedArray<int> table;
  for (auto A : fp::each_face(T, high)) {
    std::vector<int> row;
    for (auto a : fp::each_local_face(A, low)) {
      const int rotations =
          static_cast<int>(fp::node_permutations(fp::reference_space(a)).size()) / 2;
      row.push_back(fp::permutation_id(A, a) < rotations ? 1 : -1);
    }
    table.push_back(row);
  }
  return table;
}

/// Sums signed values over the boundary of each face.
std::vector<double> derivative(const fp::Topology& T, int high, fp::Row<const double> values) {
  const auto sign = signs(T, high, high - 1);
  std::vector<double> result;
  for (auto A : fp::each_face(T, high)) {
    double sum = 0;
    for (auto F : fp::each_face_around(A, high - 1))
      sum += sign[fp::id(A)][fp::id(fp::local_face(A, F))] * values[fp::id(F)];
    result.push_back(sum);
  }
  return result;
}

int main() {
  const auto T = fp::topology(
      fp::renumber(fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {3, 2, 2}, {.simplexify = true})));
  std::vector<double> gradient;
  std::vector<double> any_field;
  for (auto edge : fp::each_face(T, 1)) {
    gradient.push_back(std::sin(fp::nodes(edge)[1]) - std::sin(fp::nodes(edge)[0]));
    any_field.push_back(std::cos(fp::id(edge)));
  }
  const std::vector<double> curl = derivative(T, 2, any_field);
  double residual = 0;
  for (const double value : derivative(T, 2, gradient)) residual += std::abs(value);
  for (const double value : derivative(T, 3, curl)) residual += std::abs(value);
  return residual < 1e-11 && curl[0] != 0 ? 0 : 1;
}
