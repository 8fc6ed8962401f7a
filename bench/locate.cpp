// Locating points, and fields.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <random>
#include <vector>

#include <benchmark/benchmark.h>

#include "support/on_boxes.hpp"

import faceplex;
import bench_support;

namespace fp = faceplex;

namespace {

constexpr std::size_t num_points = 100'000;

/// About 100,000 linear cells, or an eighth as many quadratic ones.
fp::Mesh box(const benchmark::State& state) {
  const bool simplexify = state.range(0) == 1;
  const auto order = static_cast<int>(state.range(1));
  return fp::complexify(fp::lagrange_mesh(
      fp::create_mesh(bench::box((simplexify ? 26 : 46) / order, simplexify)), order));
}

/// In the unit cube, moved along x.
std::vector<fp::Point> random_points(double shift = 0) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform;
  std::vector<fp::Point> points(num_points);
  for (fp::Point& x : points) x = {shift + uniform(random), uniform(random), uniform(random)};
  return points;
}

template <class Measured>
void time_items(benchmark::State& state, std::size_t items, const Measured& measured) {
  for ([[maybe_unused]] auto iteration : state) benchmark::DoNotOptimize(measured());
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(items));
}

void locate_with_new_tree(benchmark::State& state) {
  const fp::Mesh mesh = box(state);
  const std::vector<fp::Point> points = random_points();
  time_items(state, num_points, [&] { return fp::locate(fp::with_groups(mesh, {}), points); });
}

void locate_from_hints(benchmark::State& state) {
  const fp::Mesh mesh = box(state);
  std::vector<fp::Id> hints;
  for (const fp::Location& before : fp::locate(mesh, random_points())) hints.push_back(before.cell);
  const std::vector<fp::Point> points = random_points(0.005);
  time_items(state, num_points, [&] { return fp::locate(mesh, points, {.hints = hints}); });
}

void distance_to_wall(benchmark::State& state) {
  const fp::Mesh mesh = box(state);
  std::vector<fp::Point> points = random_points();
  points.resize(num_points / 10);
  const fp::LocateOptions anywhere{.max_distance = std::numeric_limits<double>::infinity()};
  time_items(state, points.size(),
             [&] { return fp::locate(mesh, 2, fp::boundary(mesh), points, anywhere); });
}

template <bool Gradients>
void evaluate(benchmark::State& state) {
  const fp::Mesh mesh = box(state);
  const std::vector<double> values(fp::node_coordinates(mesh).size(), 1.0);
  const std::vector<fp::Location> locations = fp::locate(mesh, random_points());
  time_items(state, num_points, [&] {
    return Gradients ? fp::evaluate_gradients(mesh, values, locations).size()
                     : fp::evaluate(mesh, values, locations).size();
  });
}

void interpolate(benchmark::State& state) {
  const fp::Mesh mesh = box(state);
  const fp::Mesh to = fp::create_mesh(bench::box(45, false));
  const std::vector<double> values(fp::node_coordinates(mesh).size(), 1.0);
  time_items(state, fp::node_coordinates(to).size(),
             [&] { return fp::interpolate(mesh, values, to); });
}

void transfer(benchmark::State& state) {
  const fp::Mesh mesh = box(state);
  const fp::DerivedMesh finer = fp::refine(mesh);
  const std::vector<double> on_nodes(fp::node_coordinates(mesh).size(), 1.0);
  const std::vector<double> on_cells(fp::each_face(mesh, 3).size(), 1.0);
  time_items(state, fp::node_coordinates(finer).size(), [&] {
    return fp::transfer(finer, on_nodes).size() + fp::transfer_cell_values(finer, on_cells).size();
  });
}

void boxes(benchmark::State& state) {
  const fp::Mesh mesh = box(state);
  time_items(state, fp::each_face(mesh, 3).size(), [&] {
    const fp::Mesh fresh = fp::with_groups(mesh, {});
    const fp::Box all = fp::bounding_box(fresh);
    return fp::faces_in_box(fresh, 3, {all.low, 0.7 * all.high});
  });
}

/// A boundary layer, 0.001 thick, on a wall of 8 by 4 cells or in 2D of 8. It is upright, turned
/// askew, or bent round a quarter of a cylinder.
enum class Wall : std::uint8_t { upright, askew, cylinder };

fp::Mesh boundary_layer(const benchmark::State& state, Wall wall) {
  const auto layers = static_cast<fp::Id>(state.range(3));
  const bool simplexify = state.range(1) == 1;
  const fp::Mesh flat = fp::lagrange_mesh(
      state.range(0) == 2
          ? fp::cartesian_mesh({0, 1.5, 0, 1e-3}, {8, layers}, {.simplexify = simplexify})
          : fp::cartesian_mesh({0, 1.5, 0, 1e-3, 0, 1}, {8, layers, 4}, {.simplexify = simplexify}),
      static_cast<int>(state.range(2)));
  std::vector<fp::Point> points;
  for (fp::Point x : fp::node_coordinates(flat)) {
    if (wall == Wall::cylinder)
      x = {(1 + x[1]) * std::sin(x[0]), (1 + x[1]) * std::cos(x[0]), x[2]};
    if (wall == Wall::askew) x = {(0.8 * x[0]) - (0.6 * x[1]), (0.6 * x[0]) + (0.8 * x[1]), x[2]};
    points.push_back(x);
  }
  return fp::with_node_coordinates(flat, points);
}

/// The seconds that it takes to build the tree and find a point in each cell.
double seconds_in_layer(const fp::Mesh& mesh) {
  std::vector<fp::Point> points;
  for (const fp::Face cell : fp::each_face(mesh, fp::num_dims(mesh)))
    points.push_back(fp::map_to_physical(cell, {0.1, 0.3, fp::num_dims(mesh) == 3 ? 0.2 : 0}));
  double least = std::numeric_limits<double>::infinity();
  for (int turn = 0; turn < 3; ++turn)
    least = std::min(least, bench::seconds([&] {
                       benchmark::DoNotOptimize(fp::locate(fp::with_groups(mesh, {}), points));
                     }));
  return least;
}

/// Its counters are the times over that of the upright layer. They must not grow with the layers.
void locate_in_boundary_layer(benchmark::State& state) {
  for ([[maybe_unused]] auto iteration : state) {
    const double upright = seconds_in_layer(boundary_layer(state, Wall::upright));
    state.SetIterationTime(upright);
    state.counters["askew"] = seconds_in_layer(boundary_layer(state, Wall::askew)) / upright;
    state.counters["cylinder"] = seconds_in_layer(boundary_layer(state, Wall::cylinder)) / upright;
  }
}

BENCHMARK(locate_in_boundary_layer)
    ->ArgsProduct({{2, 3}, {0, 1}, {1, 2}, {30, 500}})
    ->ArgNames({"dims", "simplices", "order", "layers"})
    ->Iterations(1)
    ->UseManualTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK(locate_with_new_tree)->Apply(on_boxes);
BENCHMARK(locate_from_hints)->Apply(on_boxes);
BENCHMARK(distance_to_wall)->Apply(on_boxes);
BENCHMARK(evaluate<false>)->Name("evaluate")->Apply(on_boxes);
BENCHMARK(evaluate<true>)->Name("evaluate_gradients")->Apply(on_boxes);
BENCHMARK(interpolate)->Apply(on_boxes);
BENCHMARK(transfer)->Apply(on_boxes);
BENCHMARK(boxes)->Apply(on_boxes);

} // namespace
