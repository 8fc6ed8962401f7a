module;
#include <algorithm>
#include <cstddef>
#include <vector>

module faceplex:derived_tables_impl;

import :id;
import :views;
import :jagged_array;
import :reference_space;
import :buffer;
import :parallel;
import :mesh_data;
import :derived_tables;
import :level;

namespace faceplex::detail {

Stored<Id> local_face_pattern(const Chain& chain, int dim) {
  std::vector<std::size_t> counts;
  counts.reserve(chain.spaces.size());
  for (const ReferenceSpace& space : chain.spaces)
    counts.push_back(each_local_face(space, dim).size());
  const std::size_t first = counts.empty() ? 0 : counts[0];
  if (std::ranges::all_of(counts, [&](std::size_t count) { return count == first; })) {
    checked_count(chain.size() * first, "local faces");
    return store_uniform(Buffer<Id>(), static_cast<Id>(chain.size()), static_cast<Id>(first));
  }

  const Buffer<Id> offsets(chain.size() + 1);
  std::size_t total = 0;
  for (std::size_t face = 0; face < chain.size(); ++face) {
    offsets[face] = static_cast<Id>(total);
    total += counts[static_cast<std::size_t>(chain.reference_ids[face])];
  }
  offsets[chain.size()] = checked_count(total, "local faces");
  return store_jagged(Buffer<Id>(), offsets);
}

Stored<Id> identity_table(std::size_t size) {
  const Buffer<Id> ids(size);
  parallel_for(size, [&](std::size_t i) { ids[i] = static_cast<Id>(i); });
  return store_uniform(ids, static_cast<Id>(size), 1);
}

Stored<LocalId> zeros_like(const Stored<Id>& pattern) {
  const Buffer<LocalId> zeros(pattern.rows.values().size());
  std::ranges::fill(zeros.row(), LocalId{0});
  return store_like(zeros, pattern);
}

Stored<Id> vertices_of(const Chain& chain, const Vertices& vertices) {
  const Id* const node_to_vertex = vertices.node_to_vertex.data();
  const bool corners_only = std::ranges::all_of(chain.spaces, [](const ReferenceSpace& space) {
    return num_nodes(space) == num_vertices(space);
  });
  if (corners_only && node_to_vertex == nullptr) return chain.nodes;

  const Stored<Id> pattern = corners_only ? chain.nodes : local_face_pattern(chain, 0);
  const Buffer<Id> values(pattern.rows.values().size());
  parallel_for(chain.size(), [node_to_vertex, from = chain.nodes.rows,
                              to = pattern.rows.with_values(values.data())](std::size_t face) {
    const Id* node = from[face].data();
    for (Id& vertex : to[face]) {
      vertex = node_to_vertex != nullptr ? node_to_vertex[*node] : *node;
      ++node;
    }
  });
  return store_like(values, pattern);
}

Downward edges_of_facets(const Chain& cells, const Level& facets, const Level& edges) {
  const DownwardBuffers result(facets.chain, 1);
  const Downward& given = edges.from_between;
  std::ranges::copy(given.faces.rows.values(), result.faces.data());
  std::ranges::copy(given.permutation_ids.rows.values(), result.permutation_ids.data());

  const std::size_t num_given = given.faces.rows.size();
  parallel_spans(facets.chain.size() - num_given, [&](Span span) {
    constexpr std::size_t lookahead = 16;
    const Id* const first_entry = facets.to_cells.rows.stored_offsets().data() + num_given;
    const Id* const cells_around = facets.to_cells.rows.values().data();
    const LocalId* const local_faces = facets.local_faces_in_cells.rows.values().data();
    const Table cell_to_edges = edges.from_cells.faces.rows;
    const LocalTable cell_to_permutations = edges.from_cells.permutation_ids.rows;
    const Id start = result.pattern.rows.offsets()[num_given + span.first];
    Id* edge = result.faces.data() + start;
    LocalId* permutation = result.permutation_ids.data() + start;

    for (std::size_t face = span.first; face < span.last; ++face) {
      if (face + lookahead < span.last) {
        const Id later = cells_around[first_entry[face + lookahead]];
        prefetch_to_read(&cell_to_edges[later].front());
        prefetch_to_read(&cell_to_edges[later].back());
        prefetch_to_read(cell_to_permutations[later].data());
      }
      const auto cell = static_cast<std::size_t>(cells_around[first_entry[face]]);
      const Row<const Id> cell_edges = cell_to_edges[cell];
      const Row<const LocalId> cell_permutations = cell_to_permutations[cell];
      for (const FaceEdge side : cells.space_of(cell).face_edges[local_faces[first_entry[face]]]) {
        *edge++ = cell_edges[side.edge];
        *permutation++ = static_cast<LocalId>(cell_permutations[side.edge] != side.reversed);
      }
    }
  });
  return result.finish();
}

} // namespace faceplex::detail
