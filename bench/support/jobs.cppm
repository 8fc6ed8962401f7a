/// The job "full topology".
module;
#include <utility>

export module bench_support:jobs;

import faceplex;

namespace fp = faceplex;

export namespace bench {

/// Calls `visit` with each table of the job: the nodes of all faces, the incidences between
/// different dimensions, and the permutation ids of edges and 2-faces.
template <class Visit>
void for_each_table(const fp::Topology& T, const Visit& visit) {
  for (int from = fp::num_dims(T); from >= 0; --from) visit(fp::face_nodes(T, from));
  for (int from = fp::num_dims(T); from >= 0; --from)
    for (int to = 0; to <= fp::num_dims(T); ++to) {
      if (from != to) visit(fp::face_incidence(T, from, to));
      if (from > to && to > 0) visit(fp::face_permutation_ids(T, from, to));
    }
}

/// From plain arrays to the facets and their cells, checks included.
fp::Topology facets_only(fp::MeshParts arrays) {
  const auto T = fp::topology(fp::complexify(fp::create_mesh(std::move(arrays))));
  static_cast<void>(fp::face_incidence(T, fp::num_dims(T) - 1, fp::num_dims(T)));
  return T;
}

/// From plain arrays to every table.
fp::Topology full_topology(fp::MeshParts arrays) {
  const auto T = facets_only(std::move(arrays));
  for_each_table(T, [](const auto&) {});
  return T;
}

} // namespace bench
