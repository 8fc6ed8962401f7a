// The cost of each table alone, given the tables that it follows from.
#include <cstddef>
#include <utility>
#include <vector>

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

/// Checking the cells: all at once where they have one space, and else one by one.
void create_chain(benchmark::State& state) {
  const fp::Mesh& mesh = tetrahedra();
  const fp::List<fp::ReferenceSpace> spaces =
      std::vector(static_cast<std::size_t>(state.range(0)), fp::reference_spaces(mesh, 3)[0]);
  for ([[maybe_unused]] auto iteration : state) {
    state.PauseTiming();
    fp::Points points = fp::node_coordinates(mesh);
    fp::JaggedArray<fp::Id> cells = fp::face_nodes(mesh, 3);
    std::vector<fp::Id> references(cells.size());
    state.ResumeTiming();
    benchmark::DoNotOptimize(
        fp::create_chain(std::move(points), std::move(cells), spaces, std::move(references)));
  }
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

BENCHMARK(create_chain)
    ->Arg(1)
    ->Arg(2)
    ->ArgName("spaces")
    ->Iterations(iterations)
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);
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
