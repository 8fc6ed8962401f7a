import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.derived_tables;
import faceplex.topology.level;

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

  const auto count = [&](std::size_t face) {
    return counts[static_cast<std::size_t>(chain.reference_ids[face])];
  };
  return store_jagged(Buffer<Id>(), offsets_of(chain.size(), count, "local faces"));
}

bool has_corners_only(const Chain& chain) {
  return std::ranges::all_of(chain.spaces, [](const ReferenceSpace& space) {
    return num_nodes(space) == num_vertices(space);
  });
}

Stored<Id> identity_table(std::size_t size) {
  return store_uniform(ids_up_to(size), static_cast<Id>(size), 1);
}

Stored<LocalId> zeros_like(const Stored<Id>& pattern) {
  return store_like(filled_with<LocalId>(pattern.rows.values().size(), 0), pattern);
}

Stored<Id> vertices_of(const Chain& chain, const Vertices& vertices) {
  const Id* const node_to_vertex = vertices.node_to_vertex.data();
  const bool corners_only = has_corners_only(chain);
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

namespace {

/// Fills the rows of the new 2-faces in `span`. With `Alike`, all cells have one space, so that
/// rows and tables are found without a look-up.
template <bool Alike>
void read_edges_off_cells(const Chain& cells, const Level& facets, const Downward& cell_edges,
                          Span span, const DownwardBuffers& result) {
  constexpr std::size_t lookahead = 24;
  const Id* const first_entry = facets.to_cells.rows.stored_offsets().data();
  const Id* const cells_around = facets.to_cells.rows.values().data();
  const LocalId* const local_faces = facets.local_faces_in_cells.rows.values().data();
  const Id* const edges = cell_edges.faces.rows.values().data();
  const LocalId* const permutations = cell_edges.permutation_ids.rows.values().data();
  const Offsets offsets = cell_edges.faces.rows.offsets();
  const auto row_start = [offsets, size = offsets[1]](Id cell) {
    return Alike ? cell * size : offsets[cell];
  };
  const JaggedView<const FaceEdge> common_sides = cells.space_of(0).face_edges;

  Id* edge = result.faces.data() + result.pattern.rows.offsets()[span.first];
  LocalId* permutation = result.permutation_ids.data() + (edge - result.faces.data());
  for (std::size_t face = span.first; face < span.last; ++face) {
    if (face + lookahead < span.last) {
      const Id later = cells_around[first_entry[face + lookahead]];
      prefetch_to_read(edges + row_start(later));
      prefetch_to_read(edges + row_start(later + 1) - 1);
      prefetch_to_read(permutations + row_start(later));
    }
    const Id cell = cells_around[first_entry[face]];
    const JaggedView<const FaceEdge> sides =
        Alike ? common_sides : cells.space_of(static_cast<std::size_t>(cell)).face_edges.view();
    const Id start = row_start(cell);
#pragma GCC unroll 1
    for (const FaceEdge side : sides[local_faces[first_entry[face]]]) {
      *edge++ = edges[start + side.edge];
      *permutation++ = static_cast<LocalId>(permutations[start + side.edge] ^ side.reversed);
    }
  }
}

} // namespace

Downward edges_of_facets(const Chain& cells, const Level& facets, const Level& edges) {
  const DownwardBuffers result(facets.chain, 1);
  const Downward& given = edges.from_between;
  std::ranges::copy(given.faces.rows.values(), result.faces.data());
  std::ranges::copy(given.permutation_ids.rows.values(), result.permutation_ids.data());

  const std::size_t num_given = given.faces.rows.size();
  const auto read =
      cells.spaces.size() == 1 ? read_edges_off_cells<true> : read_edges_off_cells<false>;
  parallel_spans(facets.chain.size() - num_given, [&](Span span) {
    read(cells, facets, edges.from_cells, {num_given + span.first, num_given + span.last}, result);
  });
  return result.finish();
}

} // namespace faceplex::detail
