// usage: compare_jacobians tetrahedron|hexahedron BOXES DEGREE
//
// Prints the cells, the points and the largest difference between the two libraries. Then, for
// each line "faceplex" or "intrepid2" that it reads, it prints the seconds that one batch takes.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iostream>
#include <string>
#include <vector>

#include <oneapi/tbb/global_control.h>

#include "intrepid2.hpp"

import faceplex;

namespace fp = faceplex;

namespace {

fp::Mesh curved_box(bool simplexify, int n) {
  fp::MeshParts parts = fp::mesh_parts(
      fp::lagrange_mesh(fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {n, n, n},
                                           {.simplexify = simplexify, .complexify = false}),
                        2));
  for (fp::Point& x : parts.points.coordinates)
    x += 0.1 * fp::Point{std::sin(3 * x[1]), std::sin(3 * x[2]), std::sin(3 * x[0])};
  return fp::create_mesh(parts);
}

/// Intrepid2 is handed each cell's coordinates; faceplex gathers them while it is timed.
Intrepid2Batch same_batch(const fp::Faces& cells, const fp::Tabulation& table) {
  std::vector<double> coordinates;
  for (const auto cell : cells)
    for (const fp::Point& x : fp::node_coordinates(cell))
      coordinates.insert(coordinates.end(), x.begin(), x.end());
  std::vector<double> points;
  for (const fp::Point& xi : table.points) points.insert(points.end(), xi.begin(), xi.end());
  return intrepid2_batch(fp::node_coordinates(table.space).size(), coordinates, points);
}

/// Relative to the size of each Jacobian and determinant.
double largest_difference(const fp::GeometryBuffers& ours, const Intrepid2Batch& theirs,
                          int num_points) {
  double largest = 0;
  const auto note = [&](double difference) {
    largest = std::isnan(difference) ? HUGE_VAL : std::max(largest, std::abs(difference));
  };
  for (int k = 0; k < static_cast<int>(ours.jacobians.size()); ++k) {
    const int cell = k / num_points;
    const int q = k % num_points;
    note((theirs.determinant(cell, q) / ours.determinants[k]) - 1);
    const fp::Matrix& jacobian = ours.jacobians[k];
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j)
        note((theirs.jacobian(cell, q, i, j) - jacobian(i, j)) / fp::norm(jacobian.columns[0]));
  }
  return largest;
}

/// The mean over enough calls to fill 30 ms.
double seconds(const std::function<void()>& call) {
  const auto start = std::chrono::steady_clock::now();
  for (int calls = 1;; ++calls) {
    call();
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    if (elapsed.count() > 0.03) return elapsed.count() / calls;
  }
}

} // namespace

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  // Debian's Kokkos has the serial back end only.
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  const fp::Mesh mesh = curved_box(std::string(argv[1]) == "tetrahedron", std::stoi(argv[2]));
  const fp::Faces cells = fp::each_face(mesh, 3);
  const fp::ReferenceSpace space = fp::reference_space(cells[0]);
  const auto table =
      fp::tabulate(space, fp::quadrature(fp::shape(space), std::stoi(argv[3])).points);

  std::vector<fp::Matrix> jacobians(cells.size() * table.points.size());
  std::vector<double> determinants(jacobians.size());
  const fp::GeometryBuffers buffers{.jacobians = jacobians, .determinants = determinants};
  const std::function<void()> ours = [&] { fp::evaluate_geometry(cells, table, buffers); };
  const Intrepid2Batch theirs = same_batch(cells, table);
  ours();
  theirs.run();
  std::cout << cells.size() << ' ' << table.points.size() << ' '
            << largest_difference(buffers, theirs, static_cast<int>(table.points.size())) << '\n';
  // Reading from std::cin flushes std::cout.
  for (std::string name; std::getline(std::cin, name);)
    std::cout << seconds(name == "faceplex" ? ours : theirs.run) << '\n';
}
