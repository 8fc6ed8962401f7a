// Opening a crack, beside the sub-mesh of all cells, which copies as much.
#include <vector>

#include <benchmark/benchmark.h>

#include "support/on_boxes.hpp"

import faceplex;
import bench_support;

namespace fp = faceplex;

namespace {

/// Times `Job` on about 100,000 cells, with the facets between the first half and the second.
template <auto Job>
void on_halves(benchmark::State& state) {
  const bool simplexify = state.range(0) == 1;
  const fp::Mesh mesh = fp::complexify(
      fp::lagrange_mesh(fp::create_mesh(bench::box(simplexify ? 26 : 46, simplexify)),
                        static_cast<int>(state.range(1))));
  const fp::Id half = fp::num_faces(mesh, 3) / 2;
  std::vector<fp::Id> facets;
  for (const fp::Face facet : fp::skeleton(mesh))
    if (const auto cells = fp::each_cell_beside(facet);
        (id(cells[0]) < half) != (id(cells[1]) < half))
      facets.push_back(id(facet));
  for ([[maybe_unused]] auto iteration : state) benchmark::DoNotOptimize(Job(mesh, facets));
  state.SetItemsProcessed(state.iterations() * fp::num_faces(mesh, 3));
}

fp::Mesh split(const fp::Mesh& mesh, const std::vector<fp::Id>& facets) {
  return fp::split_along(mesh, facets);
}

fp::Mesh whole(const fp::Mesh& mesh, const std::vector<fp::Id>& /*facets*/) {
  return fp::submesh(mesh, 3, [](fp::Face) { return true; });
}

BENCHMARK(on_halves<split>)->Name("split_along")->Apply(on_boxes);
BENCHMARK(on_halves<whole>)->Name("submesh_of_all")->Apply(on_boxes);

} // namespace
