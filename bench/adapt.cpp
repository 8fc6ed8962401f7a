// Local refinement and coarsening, and hanging unknowns.
#include <cstddef>
#include <vector>

#include <benchmark/benchmark.h>

#include "support/on_boxes.hpp"

import faceplex;
import bench_support;

namespace fp = faceplex;

namespace {

bool is_marked(fp::Face cell) { return id(cell) % 25 == 0; }

/// Times `job` on about 100,000 cells of the second argument's order, of which one in 25 has been
/// cut.
template <auto Job>
void on_adapted(benchmark::State& state) {
  const bool simplexify = state.range(0) == 1;
  const fp::Mesh first =
      fp::lagrange_mesh(fp::create_mesh(bench::box(simplexify ? 26 : 46, simplexify)),
                        static_cast<int>(state.range(1)));
  const fp::AdaptiveMesh mesh = fp::adapt(fp::adaptive_mesh(first), {.refine = is_marked});
  for ([[maybe_unused]] auto iteration : state) benchmark::DoNotOptimize(Job(mesh));
  state.SetItemsProcessed(state.iterations() * fp::num_faces(mesh, 3));
}

fp::AdaptiveMesh refine_some(const fp::AdaptiveMesh& mesh) {
  return fp::adapt(mesh, {.refine = is_marked});
}

fp::AdaptiveMesh coarsen_all(const fp::AdaptiveMesh& mesh) {
  return fp::adapt(mesh, {.coarsen = [](fp::Face) { return true; }});
}

std::size_t transfer_both(const fp::AdaptiveMesh& mesh) {
  return fp::transfer(mesh, std::vector<double>(fp::child_nodes(mesh).size())).size() +
         fp::cell_levels(mesh).size();
}

/// The faces of a new step, and then the cells beside each inner facet.
std::size_t cells_beside(const fp::AdaptiveMesh& mesh) {
  const fp::Mesh next = fp::adapt(mesh, {});
  std::size_t count = 0;
  for (const fp::Face facet : fp::skeleton(next)) count += fp::each_cell_beside(facet).size();
  return count;
}

std::size_t dof_constraints(const fp::AdaptiveMesh& mesh) {
  return fp::dof_constraints(fp::dof_map(mesh, fp::lagrange_layout(2))).size();
}

BENCHMARK(on_adapted<refine_some>)->Name("adapt_refine")->Apply(on_boxes);
BENCHMARK(on_adapted<coarsen_all>)->Name("adapt_coarsen")->Apply(on_boxes);
BENCHMARK(on_adapted<transfer_both>)->Name("transfer_and_levels")->Apply(on_boxes);
BENCHMARK(on_adapted<cells_beside>)->Name("adapt_and_cells_beside")->Apply(on_boxes);
BENCHMARK(on_adapted<dof_constraints>)->Name("dof_constraints")->Apply(on_boxes);

} // namespace
