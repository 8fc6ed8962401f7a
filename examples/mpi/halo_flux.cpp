// Upwind finite volumes on a periodic box, with a halo exchange in each step. Every rank then
// repeats the run on the whole mesh by itself, to check its part of the result.
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <vector>

#include <mpi.h>

import faceplex;
import faceplex.mpi;
namespace fp = faceplex;

constexpr fp::Point velocity{1, 0.5, -0.25};
constexpr double time_step = 0.005;

/// The field after some steps. `exchange` brings the values of ghost cells up to date.
template <class Cells, class Exchange>
std::vector<double> advect(const fp::Mesh& mesh, const Cells& cells, const Exchange& exchange) {
  std::vector<double> field;
  for (const auto cell : fp::each_face(mesh, 3))
    field.push_back(
        std::exp(-20 * std::pow(fp::norm(fp::centroid(cell) - fp::Point{0.8, 0.5, 0.2}), 2)));

  for (int step = 0; step < 20; ++step) {
    const std::vector<double> old = field;
    const fp::Row<const double> before = old;
    for (const auto cell : cells)
      for (const auto facet : fp::each_face_around(cell, 2)) {
        const auto sides = fp::each_cell_beside(facet);
        const fp::Face other = sides[0] == cell ? sides[1] : sides[0];
        const double rate = fp::dot(velocity, fp::vector_area(cell, fp::local_face(cell, facet)));
        field[static_cast<std::size_t>(fp::id(cell))] -=
            time_step * rate * before[fp::id(rate > 0 ? cell : other)] / fp::measure(cell);
      }
    exchange(field);
  }
  return field;
}

int count_differences() {
  const fp::CartesianOptions grid{.simplexify = true, .periodic = {true, true, true}};
  const auto part = fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {5, 4, 4}, MPI_COMM_WORLD, grid,
                                       {.ghosts = fp::Ghosts::through_facets});
  const auto field = advect(part, fp::each_owned_face(part, 3), [&](std::vector<double>& values) {
    fp::update_ghosts(fp::face_numbering(part, 3), values);
  });

  const auto whole = fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {5, 4, 4}, grid);
  const auto serial = advect(whole, fp::each_face(whole, 3), [](std::vector<double>&) {});
  int count = 0;
  for (std::size_t cell = 0; const fp::GlobalId id : fp::input_cell_ids(part))
    if (field[cell++] != serial[static_cast<std::size_t>(id)]) ++count;
  return count;
}

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const int differences = count_differences();
  std::printf("%d cells differ from the serial run\n", differences);
  MPI_Finalize();
  return differences == 0 ? 0 : 1;
}
