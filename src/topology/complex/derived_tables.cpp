#include <cassert>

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
  return store_uniform(ids_below(size), static_cast<Id>(size), 1);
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
      assert(vertex >= 0 && "every corner is a vertex");
      ++node;
    }
  });
  return store_like(values, pattern);
}

namespace {

/// Those of a tetrahedron or a hexahedron, by the sides of its faces.
template <std::size_t Sides>
constexpr std::size_t edges_of_cell = Sides == 3 ? 6 : 12;

/// For each row of `Size` permutation ids of edges, a word with those as its bits.
template <std::size_t Size>
Buffer<std::uint16_t> as_bits(LocalTable permutation_ids) {
  return list_of<std::uint16_t>(permutation_ids.size(),
                                [all = permutation_ids.values().data()](std::size_t row) {
                                  unsigned bits = 0;
                                  for (std::size_t i = 0; i < Size; ++i)
                                    bits |= static_cast<unsigned>(all[(Size * row) + i]) << i;
                                  return static_cast<std::uint16_t>(bits);
                                });
}

/// Fills the rows of the new 2-faces in `span`. With `Sides` above 0, all cells have one space and
/// all their faces that many sides, so that rows and tables are found without a look-up. If they
/// are `Scattered` too, their edges' permutation ids come from `bits`, which stay in the cache.
template <std::size_t Sides, bool Scattered>
void read_edges_off_cells(const Chain& cells, const Level& facets, const Downward& cell_edges,
                          const std::uint16_t* bits, Span span, const DownwardBuffers& result) {
  assert(span.last <= facets.chain.size());
  constexpr bool uses_bits = Sides > 0 && Scattered;
  constexpr std::size_t lookahead = 32;
  const Id* const first_entry = facets.to_cells.rows.stored_offsets().data();
  const Id* const cells_around = facets.to_cells.rows.values().data();
  const LocalId* const local_faces = facets.local_faces_in_cells.rows.values().data();
  const Id* const edges = cell_edges.faces.rows.values().data();
  const LocalId* const permutations = cell_edges.permutation_ids.rows.values().data();
  const auto row_start = [offsets = cell_edges.faces.rows.offsets()](std::ptrdiff_t cell) {
    return Sides > 0 ? cell * std::ptrdiff_t{edges_of_cell<Sides>} : offsets[cell];
  };
  const FaceEdge* const common_sides = cells.space_of(0).face_edges.values().data();

  Id* edge = result.faces.data() + result.pattern.rows.offsets()[span.first];
  LocalId* permutation = result.permutation_ids.data() + (edge - result.faces.data());
  for (std::size_t face = span.first; face < span.last; ++face) {
    if (Scattered && face + lookahead < span.last) {
      const Id later = cells_around[first_entry[face + lookahead]];
      prefetch_to_read(edges + row_start(later));
      prefetch_to_read(edges + row_start(later + 1) - 1);
      prefetch_to_read(uses_bits ? static_cast<const void*>(bits + later)
                                 : permutations + row_start(later));
    }
    if (Sides == 0 && cells.has_many_spaces() && face + lookahead < span.last) {
      const auto sides_of = [&](std::size_t steps) -> const JaggedArray<FaceEdge>& {
        const Id later = cells_around[first_entry[face + steps]];
        return cells.space_of(static_cast<std::size_t>(later)).face_edges;
      };
      prefetch_to_read(&sides_of(lookahead));
      prefetch_to_read(reinterpret_cast<const char*>(&sides_of(lookahead) + 1) - 1);
      prefetch_to_read(sides_of(lookahead / 2).view().stored_offsets().data());
      prefetch_to_read(
          sides_of(lookahead / 4)[local_faces[first_entry[face + (lookahead / 4)]]].data());
    }
    assert(first_entry[face] < first_entry[face + 1] && "a new 2-face of a solid mesh has a cell");
    const Id cell = cells_around[first_entry[face]];
    const auto local = static_cast<std::size_t>(local_faces[first_entry[face]]);
    const Row<const FaceEdge> sides =
        Sides > 0 ? Row<const FaceEdge>(common_sides + (Sides * local), Sides)
                  : cells.space_of(static_cast<std::size_t>(cell)).face_edges[local];
    const auto copy = [&, own = edges + row_start(cell),
                       turns = permutations + row_start(cell)](FaceEdge side) {
      *edge++ = own[side.edge];
      const int turn = uses_bits ? (bits[cell] >> side.edge) & 1 : turns[side.edge];
      *permutation++ = static_cast<LocalId>(turn ^ side.reversed);
    };
    if constexpr (Sides > 0) {
      for (std::size_t i = 0; i < Sides; ++i) copy(sides[i]);
    } else {
#pragma GCC unroll 1
      for (const FaceEdge side : sides) copy(side);
    }
  }
  assert(edge == result.faces.data() + result.pattern.rows.offsets()[span.last]);
}

template <std::size_t Sides>
void read_all_edges(const Chain& cells, const Level& facets, const Downward& cell_edges,
                    std::size_t num_given, const DownwardBuffers& result) {
  const bool scattered =
      cells.has_many_spaces() || is_scattered(facets.to_cells.rows, cells.size());
  const Buffer<std::uint16_t> bits =
      Sides > 0 && scattered ? as_bits<edges_of_cell<Sides>>(cell_edges.permutation_ids.rows)
                             : Buffer<std::uint16_t>();
  const auto read =
      scattered ? read_edges_off_cells<Sides, true> : read_edges_off_cells<Sides, false>;
  parallel_spans(facets.chain.size() - num_given, [&](Span span) {
    read(cells, facets, cell_edges, bits.data(), {num_given + span.first, num_given + span.last},
         result);
  });
}

} // namespace

Downward edges_of_facets(const Chain& cells, const Level& facets, const Level& edges) {
  const DownwardBuffers result(facets.chain, 1);
  const Downward& given = edges.from_between;
  std::ranges::copy(given.faces.rows.values(), result.faces.data());
  std::ranges::copy(given.permutation_ids.rows.values(), result.permutation_ids.data());

  const Shape common = cells.spaces.size() == 1 ? shape(cells.spaces[0]) : Shape::polyhedron;
  const auto read = common == Shape::tetrahedron  ? read_all_edges<3>
                    : common == Shape::hexahedron ? read_all_edges<4>
                                                  : read_all_edges<0>;
  read(cells, facets, edges.from_cells, given.faces.rows.size(), result);
  return result.finish();
}

} // namespace faceplex::detail
