// The loop over each facet's cells, with face views and by hand over raw arrays.
#include <cstdint>

#include <benchmark/benchmark.h>

import faceplex;
import bench_support;

namespace fp = faceplex;

namespace {

using Loop = std::int64_t (*)(const fp::Topology&);

void each_face_around(benchmark::State& state, Loop loop) {
  fp::MeshParts parts = bench::box(static_cast<fp::Id>(state.range(0)), true);
  const fp::Topology T = bench::facets_only(state.range(1) == 0 ? parts : bench::shuffled(parts));
  if (loop(T) != bench::loop_with_views(T)) state.SkipWithError("the loops disagree");
  for ([[maybe_unused]] auto iteration : state) benchmark::DoNotOptimize(loop(T));
  state.SetItemsProcessed(state.iterations() * fp::num_faces(T, 2));
}

void on_boxes(benchmark::internal::Benchmark* loop) {
  loop->ArgsProduct({{10, 55}, {0, 1}})
      ->ArgNames({"boxes", "shuffled"})
      ->Unit(benchmark::kMicrosecond);
}

constexpr Loop views = [](const fp::Topology& T) { return bench::loop_with_views(T); };
constexpr Loop raw_arrays = bench::loop_by_hand<>;
constexpr Loop raw_arrays_with_fixed_sizes = bench::loop_by_hand<4, 4, 3>;

BENCHMARK_CAPTURE(each_face_around, views, views)->Apply(on_boxes);
BENCHMARK_CAPTURE(each_face_around, raw_arrays, raw_arrays)->Apply(on_boxes);
BENCHMARK_CAPTURE(each_face_around, fixed_sizes, raw_arrays_with_fixed_sizes)->Apply(on_boxes);

} // namespace
