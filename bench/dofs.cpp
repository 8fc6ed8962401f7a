// Unknowns, patterns and colours.
#include <cstddef>
#include <vector>

#include <benchmark/benchmark.h>

#include "support/on_boxes.hpp"

import faceplex;
import bench_support;

namespace fp = faceplex;

namespace {

/// Times `job(mesh, order)` on about 100,000 cells whose incidence tables exist.
template <auto Job>
void on_complex(benchmark::State& state) {
  const bool simplexify = state.range(0) == 1;
  const fp::Topology T = bench::full_topology(bench::box(simplexify ? 26 : 46, simplexify));
  for ([[maybe_unused]] auto iteration : state)
    benchmark::DoNotOptimize(Job(fp::with_groups(T, {}), static_cast<int>(state.range(1))));
  state.SetItemsProcessed(state.iterations() * fp::num_faces(T, 3));
}

fp::DofMap lagrange(const fp::Mesh& mesh, int order) {
  return fp::dof_map(mesh, fp::lagrange_layout(order));
}

std::size_t lagrange_dofs(const fp::Mesh& mesh, int order) {
  return fp::face_dofs(lagrange(mesh, order), 3).size();
}

std::size_t nedelec_signs(const fp::Mesh& mesh, int order) {
  return fp::face_dof_signs(fp::dof_map(mesh, fp::nedelec_layout(order)), 3).size();
}

std::size_t boundary_values(const fp::Mesh& mesh, int order) {
  const fp::DofMap map = lagrange(mesh, order);
  return fp::closure_dofs(map, 2, fp::boundary(mesh)).size() + fp::dof_coordinates(map).size();
}

std::size_t node_dofs(const fp::Mesh& mesh, int /*order*/) {
  return fp::node_dofs(lagrange(mesh, 1)).size();
}

std::size_t sparsity(const fp::Mesh& mesh, int order) {
  return fp::sparsity(lagrange(mesh, order)).size();
}

std::size_t sparsity_through_facets(const fp::Mesh& mesh, int order) {
  return fp::sparsity(fp::dof_map(mesh, fp::discontinuous_layout(order - 1)), fp::Coupling::facets)
      .size();
}

fp::DofMap reduce_bandwidth(const fp::Mesh& mesh, int order) {
  return fp::reduce_bandwidth(lagrange(mesh, order));
}

std::size_t color_faces(const fp::Mesh& mesh, int order) {
  return order == 1 ? fp::color_faces(mesh, 3).size()
                    : fp::color_faces(lagrange(mesh, order), 3).size();
}

BENCHMARK(on_complex<lagrange_dofs>)->Name("lagrange_dofs")->Apply(on_boxes);
BENCHMARK(on_complex<nedelec_signs>)->Name("nedelec_signs")->Apply(on_boxes);
BENCHMARK(on_complex<boundary_values>)->Name("boundary_values")->Apply(on_boxes);
BENCHMARK(on_complex<node_dofs>)->Name("node_dofs")->Apply(on_boxes);
BENCHMARK(on_complex<sparsity>)->Name("sparsity")->Apply(on_boxes);
BENCHMARK(on_complex<sparsity_through_facets>)->Name("sparsity_through_facets")->Apply(on_boxes);
BENCHMARK(on_complex<reduce_bandwidth>)->Name("reduce_bandwidth")->Apply(on_boxes);
BENCHMARK(on_complex<color_faces>)->Name("color_faces")->Apply(on_boxes);

} // namespace
