// Checkpoints and solutions, beside the plain file of the same mesh.
#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include <benchmark/benchmark.h>
#include <unistd.h>

#include "support/on_boxes.hpp"

import faceplex;
import faceplex.io;
import bench_support;

namespace fp = faceplex;

namespace {

struct Run {
  fp::AdaptiveMesh mesh;
  std::vector<fp::NamedSolution> solutions;
  std::filesystem::path path;
};

/// Times `Job` on about 100,000 cells, of which one in 25 has been cut, with a solution of the
/// second argument's order. `Before` makes the file.
template <auto Before, auto Job>
void on_run(benchmark::State& state) {
  const bool simplexify = state.range(0) == 1;
  const fp::AdaptiveMesh mesh =
      fp::adapt(fp::adaptive_mesh(fp::create_mesh(bench::box(simplexify ? 26 : 46, simplexify))),
                {.refine = [](fp::Face cell) { return id(cell) % 25 == 0; }});
  const fp::DofMap map = fp::dof_map(mesh, fp::lagrange_layout(static_cast<int>(state.range(1))));
  const Run run{mesh,
                {{"u", map, std::vector<double>(static_cast<std::size_t>(fp::num_dofs(map)), 1)}},
                std::filesystem::temp_directory_path() /
                    ("faceplex-" + std::to_string(getpid()) + ".vtkhdf")};
  Before(run);
  for ([[maybe_unused]] auto iteration : state) Job(run);
  state.SetItemsProcessed(state.iterations() * fp::num_faces(mesh, 3));
  std::filesystem::remove(run.path);
}

void write_plain(const Run& run) { fp::write_mesh(run.path, run.mesh, {.dimensions = {3}}); }

void read_plain(const Run& run) {
  benchmark::DoNotOptimize(fp::complexify(fp::read_mesh(run.path)));
}

void save(const Run& run) { fp::write_checkpoint(run.path, run.mesh, run.solutions); }

void show(const Run& run) { fp::write_solutions(run.path, run.solutions); }

void restart(const Run& run) {
  benchmark::DoNotOptimize(fp::adaptive_mesh(fp::read_checkpoint(run.path)));
}

BENCHMARK(on_run<write_plain, write_plain>)->Name("write_cells")->Apply(on_boxes);
BENCHMARK(on_run<write_plain, read_plain>)->Name("read_cells")->Apply(on_boxes);
BENCHMARK(on_run<save, save>)->Name("write_checkpoint")->Apply(on_boxes);
BENCHMARK(on_run<save, restart>)->Name("restart")->Apply(on_boxes);
BENCHMARK(on_run<show, show>)->Name("write_solutions")->Apply(on_boxes);

} // namespace
