import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.base.transposition;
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

/// Fills the rows of the new 2-faces in `span`. With `Sides` above 0, all cells have one space and
/// all their faces that many sides, so that rows and tables are found without a look-up.
template <std::size_t Sides, bool Scattered>
void read_edges_off_cells(const Chain& cells, const Level& facets, const Downward& cell_edges,
                          Span span, const DownwardBuffers& result) {
  constexpr std::size_t lookahead = 32;
  const Id* const first_entry = facets.to_cells.rows.stored_offsets().data();
  const Id* const cells_around = facets.to_cells.rows.values().data();
  const LocalId* const local_faces = facets.local_faces_in_cells.rows.values().data();
  const Id* const edges = cell_edges.faces.rows.values().data();
  const LocalId* const permutations = cell_edges.permutation_ids.rows.values().data();
  const auto row_start = [offsets = cell_edges.faces.rows.offsets()](std::ptrdiff_t cell) {
    return Sides > 0 ? cell * (Sides == 3 ? 6 : 12) : offsets[cell];
  };
  const FaceEdge* const common_sides = cells.space_of(0).face_edges.values().data();

  Id* edge = result.faces.data() + result.pattern.rows.offsets()[span.first];
  LocalId* permutation = result.permutation_ids.data() + (edge - result.faces.data());
  for (std::size_t face = span.first; face < span.last; ++face) {
    if (Scattered && face + lookahead < span.last) {
      const Id later = cells_around[first_entry[face + lookahead]];
      prefetch_to_read(edges + row_start(later));
      prefetch_to_read(edges + row_start(later + 1) - 1);
      prefetch_to_read(permutations + row_start(later));
      if (Sides == 0) prefetch_to_read(&cells.space_of(static_cast<std::size_t>(later)).face_edges);
    }
    const Id cell = cells_around[first_entry[face]];
    const auto local = static_cast<std::size_t>(local_faces[first_entry[face]]);
    const Row<const FaceEdge> sides =
        Sides > 0 ? Row<const FaceEdge>(common_sides + (Sides * local), Sides)
                  : cells.space_of(static_cast<std::size_t>(cell)).face_edges[local];
    const auto copy = [&, own = edges + row_start(cell),
                       turns = permutations + row_start(cell)](FaceEdge side) {
      *edge++ = own[side.edge];
      *permutation++ = static_cast<LocalId>(turns[side.edge] ^ side.reversed);
    };
    if constexpr (Sides > 0) {
      for (std::size_t i = 0; i < Sides; ++i) copy(sides[i]);
    } else {
#pragma GCC unroll 1
      for (const FaceEdge side : sides) copy(side);
    }
  }
}

template <bool Scattered>
auto edge_reader_for(const Chain& cells) {
  const Shape common = cells.spaces.size() == 1 ? shape(cells.spaces[0]) : Shape::polyhedron;
  if (common == Shape::tetrahedron) return &read_edges_off_cells<3, Scattered>;
  return common == Shape::hexahedron ? &read_edges_off_cells<4, Scattered>
                                     : &read_edges_off_cells<0, Scattered>;
}

} // namespace

Downward edges_of_facets(const Chain& cells, const Level& facets, const Level& edges) {
  const DownwardBuffers result(facets.chain, 1);
  const Downward& given = edges.from_between;
  std::ranges::copy(given.faces.rows.values(), result.faces.data());
  std::ranges::copy(given.permutation_ids.rows.values(), result.permutation_ids.data());

  const std::size_t num_given = given.faces.rows.size();
  const auto read = is_scattered(facets.to_cells.rows, cells.size()) ? edge_reader_for<true>(cells)
                                                                     : edge_reader_for<false>(cells);
  parallel_spans(facets.chain.size() - num_given, [&](Span span) {
    read(cells, facets, edges.from_cells, {num_given + span.first, num_given + span.last}, result);
  });
  return result.finish();
}

} // namespace faceplex::detail
