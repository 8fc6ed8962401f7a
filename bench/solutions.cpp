// Assembling, and making, reading and moving solutions.
#include <cstddef>
#include <vector>

#include <benchmark/benchmark.h>

#include "support/on_boxes.hpp"

import faceplex;
import bench_support;

namespace fp = faceplex;

namespace {

/// About 25,000 cells, with a map of each continuous kind.
struct Spaces {
  explicit Spaces(const benchmark::State& state)
      : order(static_cast<int>(state.range(1))),
        mesh(bench::full_topology(bench::box(state.range(0) == 1 ? 16 : 29, state.range(0) == 1))) {
  }

  int order;
  fp::Mesh mesh;
  fp::DofMap nodal = fp::dof_map(mesh, fp::lagrange_layout(order));
  fp::DofMap edges = fp::dof_map(mesh, fp::nedelec_layout(order));
};

fp::Point swirl(const fp::Point& x) { return {x[1], -x[0], x[0] * x[2]}; }

template <class Job>
void time_cells(benchmark::State& state, const fp::Mesh& mesh, const Job& job) {
  for ([[maybe_unused]] auto iteration : state) benchmark::DoNotOptimize(job());
  state.SetItemsProcessed(state.iterations() * fp::num_faces(mesh, 3));
}

template <bool OfCurls>
void assemble(benchmark::State& state) {
  const Spaces spaces(state);
  const fp::DofMap& map = OfCurls ? spaces.edges : spaces.nodal;
  const fp::Table pattern = fp::sparsity(map);
  std::vector<double> entries(pattern.values().size());
  fp::CellValues on(map, spaces.order + (state.range(0) == 1 ? 0 : 2));
  const fp::PointTable<fp::Point>& slopes = OfCurls ? on.curls : on.gradients;
  time_cells(state, spaces.mesh, [&] {
    for (const fp::Face cell : fp::each_face(spaces.mesh, 3)) {
      on.reinit(cell);
      fp::add_to_matrix(entries, pattern, on, on,
                        [&](int q, int i, int j) { return fp::dot(slopes[q][i], slopes[q][j]); });
    }
    return entries.data();
  });
}

void interpolate_and_evaluate(benchmark::State& state) {
  const Spaces spaces(state);
  std::vector<fp::Location> locations;
  for (const fp::Face cell : fp::each_face(spaces.mesh, 3))
    locations.push_back({fp::id(cell), {0.1, 0.2, 0.3}});
  time_cells(state, spaces.mesh, [&] {
    return fp::evaluate(spaces.edges, fp::interpolate(spaces.edges, swirl), locations);
  });
}

void prolongation(benchmark::State& state) {
  const Spaces spaces(state);
  const fp::DerivedMesh fine = fp::refine(spaces.mesh);
  const fp::DofMap to = fp::dof_map(fine, fp::lagrange_layout(spaces.order));
  time_cells(state, fine, [&] { return fp::transfer_matrix(fine, spaces.nodal, to).size(); });
}

void transfer_to_merged_cells(benchmark::State& state) {
  const Spaces spaces(state);
  const fp::AdaptiveMesh fine =
      fp::adapt(fp::adaptive_mesh(spaces.mesh), {.refine = fp::each_face(spaces.mesh, 3)});
  const fp::AdaptiveMesh coarse = fp::adapt(fine, {.coarsen = fp::each_face(fine, 3)});
  const fp::DofMap from = fp::dof_map(fine, fp::discontinuous_layout(spaces.order));
  const fp::DofMap to = fp::dof_map(coarse, fp::discontinuous_layout(spaces.order));
  const std::vector<double> u(static_cast<std::size_t>(fp::num_dofs(from)), 1.0);
  time_cells(state, fine, [&] { return fp::transfer(coarse, from, u, to); });
}

BENCHMARK(assemble<false>)->Name("assemble_gradients")->Apply(on_boxes);
BENCHMARK(assemble<true>)->Name("assemble_curls")->Apply(on_boxes);
BENCHMARK(interpolate_and_evaluate)->Apply(on_boxes);
BENCHMARK(prolongation)->Apply(on_boxes);
BENCHMARK(transfer_to_merged_cells)->Apply(on_boxes);

} // namespace
