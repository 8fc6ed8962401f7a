/// One loop over the facets of a mesh and the cells around them, written in three ways.
module;
#include <cstddef>
#include <cstdint>

export module bench_support:loops;

import faceplex;

namespace fp = faceplex;
using fp::Id;

export namespace bench {

/// Sums the nodes of every facet as each cell sees them, weighted by their place in the facet.
[[gnu::noinline]] std::int64_t loop_with_views(const fp::Mesh& mesh) {
  std::int64_t sum = 0;
  for (auto F : fp::each_face(mesh, 2))
    for (auto A : fp::each_face_around(F, 3)) {
      auto a = fp::local_face(A, F);
      auto P = fp::node_permutation(A, a);
      for (int i = 0; i < fp::num_nodes(F); ++i)
        sum += std::int64_t{i + 1} * fp::nodes(A)[fp::nodes(a)[P[i]]];
    }
  return sum;
}

/// The same with the facets' number of nodes compiled in.
[[gnu::noinline]] std::int64_t loop_with_visits(const fp::Mesh& mesh) {
  std::int64_t sum = 0;
  fp::visit_faces(fp::each_face(mesh, 2), [&](auto F) {
    for (auto A : fp::each_face_around(F, 3)) {
      auto a = fp::local_face(A, F);
      auto P = fp::node_permutation(A, a);
      for (int i = 0; i < fp::num_nodes(F); ++i)
        sum += std::int64_t{i + 1} * fp::nodes(A)[fp::nodes(a)[P[i]]];
    }
  });
  return sum;
}

/// The same over raw arrays, for one kind of cell. Sizes that are 0 are read at run time; with
/// others, the loop suits only one cell type and the compiler unrolls it.
template <int CellNodes = 0, int CellFacets = 0, int FacetNodes = 0>
[[gnu::noinline]] std::int64_t loop_by_hand(const fp::Topology& T) {
  const fp::Mesh local = fp::local_faces(fp::reference_spaces(T, 3)[0]);
  const fp::ReferenceSpace facet = fp::reference_spaces(local, 2)[0];
  const std::ptrdiff_t cell_nodes = CellNodes > 0 ? CellNodes : fp::num_nodes(local);
  const std::ptrdiff_t cell_facets = CellFacets > 0 ? CellFacets : fp::num_faces(local, 2);
  const std::ptrdiff_t facet_nodes = FacetNodes > 0 ? FacetNodes : fp::num_nodes(facet);
  const Id* offsets = fp::face_incidence(T, 2, 3).stored_offsets().data();
  const Id* cells = fp::face_incidence(T, 2, 3).values().data();
  const fp::LocalId* local_faces = fp::face_local_faces(T, 2, 3).values().data();
  const fp::LocalId* permutation_ids = fp::face_permutation_ids(T, 3, 2).values().data();
  const Id* nodes = fp::face_nodes(T, 3).values().data();
  const Id* local_nodes = fp::face_nodes(local, 2).values().data();
  const Id* permutations = fp::node_permutations(facet).values().data();
  const Id num_facets = fp::num_faces(T, 2);

  std::int64_t sum = 0;
  for (Id F = 0; F < num_facets; ++F)
    for (Id k = offsets[F]; k < offsets[F + 1]; ++k) {
      const Id* of_cell = nodes + (cells[k] * cell_nodes);
      const Id* of_local = local_nodes + (local_faces[k] * facet_nodes);
      const Id* P =
          permutations + (permutation_ids[(cells[k] * cell_facets) + local_faces[k]] * facet_nodes);
      for (std::ptrdiff_t i = 0; i < facet_nodes; ++i) sum += (i + 1) * of_cell[of_local[P[i]]];
    }
  return sum;
}

} // namespace bench
