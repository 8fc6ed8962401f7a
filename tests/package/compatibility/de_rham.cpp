// The discrete de Rham complex of a shuffled mesh of hexahedra, wedges, pyramids and tetrahedra.
#include <algorithm>
#include <cmath>
#include <iostream>
#include <map>
#include <random>
#include <utility>
#include <vector>
import faceplex;
namespace fp = faceplex;

using Sparse = std::vector<std::map<int, int>>;

// A row of three unit cubes: a hexahedron, two wedges, and six pyramids. Each cell is turned at
// random.
fp::Mesh mixed_mesh() {
  std::vector<fp::Point> points;
  for (int i = 0; i < 4; ++i)
    for (auto [y, z] : {std::pair{0., 0.}, {1., 0.}, {1., 1.}, {0., 1.}})
      points.push_back({1. * i, y, z});
  points.push_back({2.5, 0.5, 0.5});
  std::vector<std::vector<int>> cells{
      {0, 1, 2, 3, 4, 5, 6, 7}, {4, 8, 9, 7, 11, 10}, {4, 9, 5, 7, 10, 6},
      {8, 9, 10, 11, 16},       {15, 14, 13, 12, 16}, {8, 12, 13, 9, 16},
      {9, 13, 14, 10, 16},      {10, 14, 15, 11, 16}, {11, 15, 12, 8, 16}};
  std::mt19937 random(1);
  std::ranges::shuffle(cells, random);
  std::vector<fp::ReferenceSpace> spaces;
  for (auto shape : {fp::Shape::hexahedron, fp::Shape::wedge, fp::Shape::pyramid})
    spaces.push_back(fp::lagrange_space(shape, 1));
  std::vector<int> kinds;
  for (auto& cell : cells) {
    kinds.push_back(cell.size() == 8 ? 0 : cell.size() == 6 ? 1 : 2);
    const auto symmetries = fp::node_permutations(spaces[kinds.back()]);
    const auto P = symmetries[random() % (symmetries.size() / 2)];
    const auto old = cell;
    for (std::size_t i = 0; i < cell.size(); ++i) cell[i] = old[P[i]];
  }
  return fp::refine(
      fp::create_chain(points, cells, spaces, kinds)); // the pyramids give tetrahedra too
}

// The coboundary from dimension d - 1 to d.
Sparse coboundary(const fp::Mesh& mesh, int d) {
  Sparse D(fp::num_faces(mesh, d));
  for (auto A : fp::each_face(mesh, d))
    for (auto F : fp::each_face_around(A, d - 1))
      D[fp::id(A)][fp::id(F)] = fp::incidence_sign(A, fp::local_face(A, F));
  return D;
}

bool product_is_zero(const Sparse& A, const Sparse& B) {
  for (const auto& row : A) {
    std::map<int, int> sum;
    for (auto [k, a] : row)
      for (auto [j, b] : B[k]) sum[j] += a * b;
    if (std::ranges::any_of(sum, [](auto entry) { return entry.second != 0; })) return false;
  }
  return true;
}

int main() {
  const auto mesh = mixed_mesh();
  const auto grad = coboundary(mesh, 1), curl = coboundary(mesh, 2), div = coboundary(mesh, 3);
  const bool exact = product_is_zero(curl, grad) && product_is_zero(div, curl);

  // The discrete divergence of the fluxes of x is three times each cell's volume.
  std::vector<double> flux;
  for (auto F : fp::each_face(mesh, 2)) {
    const auto centre = fp::centroid(fp::reference_space(F));
    flux.push_back(fp::measure(F) * fp::dot(fp::centroid(F), fp::unit_normal(F, centre)));
  }
  int num_wrong = 0;
  for (auto cell : fp::each_face(mesh, 3)) {
    double sum = 0;
    for (auto [F, s] : div[fp::id(cell)]) sum += s * flux[F];
    num_wrong += std::abs(sum - 3 * fp::measure(cell)) < 1e-12 ? 0 : 1;
  }
  int euler = 0;
  for (int d = 0; d <= 3; ++d) euler += (d % 2 ? -1 : 1) * fp::num_faces(mesh, d);
  std::cout << div.size() << " cells, d d = 0: " << exact << ", Euler " << euler << ", wrong "
            << num_wrong << '\n';
  return exact && euler == 1 && num_wrong == 0 ? 0 : 1;
}
