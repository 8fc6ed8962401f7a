// The cost of each table alone, given the tables that it follows from.
#include <cstddef>

#include <benchmark/benchmark.h>

import faceplex;
import bench_support;

namespace fp = faceplex;

namespace {

/// 384,000 tetrahedra in no useful order.
const fp::Mesh& tetrahedra() {
  static const fp::Mesh mesh = fp::create_mesh(bench::shuffled(bench::box(40, true)));
  return mesh;
}

/// Times `measured` on a new topology that has been through `prepare`.
template <class Prepare, class Measured>
void time_first_use(benchmark::State& state, Prepare prepare, Measured measured) {
  fp::Topology topology;
  for ([[maybe_unused]] auto iteration : state) {
    state.PauseTiming();
    topology = fp::topology(fp::complexify(tetrahedra()));
    prepare(topology);
    state.ResumeTiming();
    benchmark::DoNotOptimize(measured(topology));
  }
  state.SetItemsProcessed(state.iterations() * fp::num_faces(tetrahedra(), 3));
}

void complexify(benchmark::State& state) {
  const fp::Mesh& mesh = tetrahedra();
  for ([[maybe_unused]] auto iteration : state) benchmark::DoNotOptimize(fp::complexify(mesh));
  state.SetItemsProcessed(state.iterations() * fp::num_faces(mesh, 3));
}

/// Tables that come with the facets or edges cost nothing more, so those are timed with the edges.
void face_incidence(benchmark::State& state) {
  const auto from = static_cast<int>(state.range(0));
  const auto to = static_cast<int>(state.range(1));
  time_first_use(
      state,
      [&](const fp::Topology& T) {
        if (from + to != 4) benchmark::DoNotOptimize(fp::num_faces(T, 1));
        if (from < to && from + to != 4) benchmark::DoNotOptimize(fp::face_incidence(T, to, from));
      },
      [&](const fp::Topology& T) { return fp::face_incidence(T, from, to); });
}

void face_permutation_ids(benchmark::State& state) {
  const auto high = static_cast<int>(state.range(0));
  const auto low = static_cast<int>(state.range(1));
  time_first_use(
      state, [](const fp::Topology&) {},
      [&](const fp::Topology& T) { return fp::face_permutation_ids(T, high, low); });
}

// Preparing takes far longer than some of these, so the iterations are fixed.
constexpr int iterations = 8;

BENCHMARK(complexify)->UseRealTime()->Unit(benchmark::kMillisecond);
BENCHMARK(face_incidence)
    ->ArgsProduct({{0, 1, 2, 3}, {0, 1, 2, 3}})
    ->ArgNames({"from", "to"})
    ->Iterations(iterations)
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK(face_permutation_ids)
    ->Args({3, 2})
    ->Args({3, 1})
    ->Args({2, 1})
    ->ArgNames({"high", "low"})
    ->Iterations(iterations)
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);

} // namespace
