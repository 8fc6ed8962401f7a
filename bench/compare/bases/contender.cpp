// Prints a basis on one of Basix's reference cells: contender SHAPE P|DP|N1E|RT ORDER NUM_POINTS.
// Each line has a point, and then the three coordinates of each function there.
#include <algorithm>
#include <cstddef>
#include <iostream>
#include <random>
#include <string>
#include <string_view>
#include <vector>

import faceplex;

namespace fp = faceplex;

namespace {

/// Basix's cells lie in the unit cube, and its pyramid has the apex above the origin.
fp::Mesh cell_of_basix(fp::Shape shape) {
  const fp::ReferenceSpace space = fp::lagrange_space(shape, 1);
  const fp::Point first = fp::node_coordinates(space)[0];
  std::vector<std::vector<double>> points;
  std::vector<fp::Id> nodes;
  for (const fp::Point& x : fp::node_coordinates(space)) {
    nodes.push_back(static_cast<fp::Id>(points.size()));
    std::vector<double>& point = points.emplace_back();
    for (std::size_t k = 0; k < static_cast<std::size_t>(fp::num_dims(shape)); ++k)
      point.push_back(first[k] < 0 ? std::max(x[k], 0.0) : x[k]);
  }
  return fp::create_chain(points, std::vector<std::vector<fp::Id>>{nodes}, space);
}

} // namespace

int main(int argc, char** argv) {
  if (argc != 5) return 2;
  auto shape = fp::Shape::segment;
  while (shape < fp::Shape::pyramid && fp::name(shape) != std::string_view(argv[1]))
    shape = static_cast<fp::Shape>(static_cast<int>(shape) + 1);
  const std::string_view family = argv[2];
  const int order = std::stoi(argv[3]);
  const fp::Mesh mesh = cell_of_basix(shape);
  const fp::DofMap map = fp::dof_map(mesh, family == "P"     ? fp::lagrange_layout(order)
                                           : family == "DP"  ? fp::discontinuous_layout(order)
                                           : family == "N1E" ? fp::nedelec_layout(order)
                                                             : fp::raviart_thomas_layout(order));
  const fp::Face cell = fp::each_face(mesh, fp::num_dims(shape))[0];
  const fp::ReferenceSpace space = fp::reference_space(cell);
  std::mt19937 random(1);
  std::cout.precision(17);
  for (int count = std::stoi(argv[4]); count > 0; --count) {
    fp::Point xi{};
    double total = 0;
    for (const fp::Point& corner : fp::node_coordinates(space)) {
      const double weight = 1e-3 + std::gamma_distribution(0.3)(random);
      xi += weight * corner;
      total += weight;
    }
    const fp::Basis basis = fp::basis(map, cell, {xi / total});
    std::vector<fp::Point> line{fp::map_to_physical(cell, xi / total)};
    for (const double value : basis.values.values()) line.push_back({value});
    for (const fp::Point& vector : basis.vectors.values()) line.push_back(vector);
    for (const fp::Point& x : line) std::cout << x[0] << ' ' << x[1] << ' ' << x[2] << ' ';
    std::cout << '\n';
  }
}
