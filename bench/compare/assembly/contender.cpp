// The Laplacian of order 2 on tetrahedra, on one thread: contender MESH_STEM. It prints the seconds
// of the pattern, of CellValues and of two loops for this element alone, and then the three traces.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <iostream>
#include <string>
#include <vector>

#include <oneapi/tbb/global_control.h>

import faceplex;
import bench_support;

namespace fp = faceplex;
using fp::Id;
using fp::Point;

namespace {

using LocalMatrix = std::array<std::array<double, 10>, 10>;

void with_cell_values(const fp::Mesh& mesh, const fp::DofMap& map, std::vector<double>& entries) {
  const fp::Table pattern = fp::sparsity(map);
  fp::CellValues on(map, 2);
  for (const fp::Face cell : fp::each_face(mesh, 3)) {
    on.reinit(cell);
    fp::add_to_matrix(entries, pattern, on, on, [&](int q, int i, int j) {
      return fp::dot(on.gradients[q][i], on.gradients[q][j]);
    });
  }
}

/// All sizes are constants, and the symmetry halves the products. `add_row(dofs, i, values)` adds
/// one row of the local matrix.
template <class AddRow>
void by_hand(const fp::Mesh& mesh, const fp::DofMap& map, const AddRow& add_row) {
  const fp::Tabulation table = fp::tabulate(fp::lagrange_space(fp::Shape::tetrahedron, 2),
                                            fp::quadrature(fp::Shape::tetrahedron, 2).points);
  const fp::Row<const Point> reference = table.gradients.values();
  const fp::Row<const Point> x = fp::node_coordinates(mesh);
  const fp::Table cells = fp::face_nodes(mesh, 3);
  const fp::Table dofs = fp::face_dofs(map, 3);
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    const fp::Row<const Id> n = cells[cell];
    const Point a = x[n[1]] - x[n[0]];
    const Point b = x[n[2]] - x[n[0]];
    const Point c = x[n[3]] - x[n[0]];
    const fp::Matrix adjugate{{fp::cross(b, c), fp::cross(c, a), fp::cross(a, b)}, 3, 3};
    const double scale = 1 / (24 * std::abs(fp::dot(a, adjugate.columns[0])));
    std::array<Point, 40> g;
    for (std::size_t k = 0; k < g.size(); ++k) g[k] = adjugate * reference[k];
    LocalMatrix local;
    for (std::size_t i = 0; i < 10; ++i)
      for (std::size_t j = 0; j <= i; ++j) {
        double sum = 0;
        for (std::size_t q = 0; q < g.size(); q += 10) sum += fp::dot(g[q + i], g[q + j]);
        local[i][j] = local[j][i] = scale * sum;
      }
    for (std::size_t i = 0; i < 10; ++i) add_row(dofs[cell], i, local[i]);
  }
}

double take_trace(fp::Table pattern, std::vector<double>& entries) {
  double sum = 0;
  std::size_t k = 0;
  for (Id i = 0; const fp::Row<const Id> row : pattern) {
    sum += entries[k + static_cast<std::size_t>(std::ranges::find(row, i) - row.begin())];
    k += row.size();
    ++i;
  }
  std::ranges::fill(entries, 0);
  return sum;
}

std::vector<double> time_job(const fp::Mesh& mesh) {
  const fp::DofMap map = fp::dof_map(mesh, fp::lagrange_layout(2));
  fp::Table pattern;
  std::vector<double> entries;
  std::vector<double> results{bench::seconds([&] {
    pattern = fp::sparsity(map);
    entries.resize(pattern.values().size());
  })};
  std::vector<double> traces;
  const auto time = [&](const auto& job) {
    results.push_back(bench::seconds(job));
    traces.push_back(take_trace(pattern, entries));
  };
  time([&] { with_cell_values(mesh, map, entries); });
  time([&] {
    by_hand(mesh, map, [&](fp::Row<const Id> dofs, std::size_t i, const auto& values) {
      const fp::Row<const Id> row = pattern[dofs[i]];
      double* const out = entries.data() + pattern.offsets()[dofs[i]];
      for (std::size_t j = 0; j < 10; ++j)
        out[std::ranges::lower_bound(row, dofs[j]) - row.begin()] += values[j];
    });
  });
  std::vector<Id> storage(pattern.size());
  time([&, places = fp::Row<Id>(storage)] {
    by_hand(mesh, map, [&](fp::Row<const Id> dofs, std::size_t i, const auto& values) {
      for (Id k = pattern.offsets()[dofs[i]]; const Id column : pattern[dofs[i]])
        places[column] = k++;
      for (std::size_t j = 0; j < 10; ++j) entries.data()[places[dofs[j]]] += values[j];
    });
  });
  results.insert(results.end(), traces.begin(), traces.end());
  return results;
}

} // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 1);
  const fp::Mesh mesh = fp::complexify(fp::create_mesh(bench::load_arrays(argv[1])));
  std::cout.precision(12);
  time_job(mesh);
  for (const double value : time_job(mesh)) std::cout << value << ' ';
}
