/// Builds the edges or 2-faces of a complex: what packed/ and general/ have in common.
#include <cassert>

#include "base/parallel/dispatch.hpp"

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.parallel;
import faceplex.mesh.mesh_data;
import faceplex.topology.face_spaces;
import faceplex.topology.level;
import faceplex.topology.level_tables;
import faceplex.topology.parents;

namespace faceplex::detail {

void LevelTables::allocate(const Chain& given, Row<const Id> cells_around_given,
                           Row<Extent> extents) {
  assert(cells_around_given.size() == given.size());
  Extent total{
      given.size(), given.nodes.rows.values().size(),
      std::accumulate(cells_around_given.begin(), cells_around_given.end(), std::size_t{0})};
  for (Extent& extent : extents) {
    const Extent size = std::exchange(extent, total);
    total = {total.faces + size.faces, total.nodes + size.nodes,
             total.cells_around + size.cells_around};
  }

  assert(total.cells_around == from_cells.faces.size() && "each local face of a cell is one face");
  assert(spaces->common_size == 0 ||
         total.nodes == total.faces * static_cast<std::size_t>(spaces->common_size));
  checked_count(total.nodes, "nodes of faces");
  nodes = Buffer<Id>(total.nodes);
  std::ranges::copy(given.nodes.rows.values(), nodes.data());
  if (spaces->common_size == 0) {
    node_offsets = Buffer<Id>(total.faces + 1);
    std::ranges::copy(given.nodes.rows.offsets(), node_offsets.data());
    node_offsets[total.faces] = static_cast<Id>(total.nodes);
  }
  if (spaces->list.size() > 1) {
    reference_ids = Buffer<Id>(total.faces);
    std::ranges::copy(IndexView(given.reference_id(), given.size()), reference_ids.data());
  }
  cells = Buffer<Id>(total.cells_around);
  local_faces = Buffer<LocalId>(total.cells_around);
  cell_offsets = Buffer<Id>(total.faces + 1);
  std::exclusive_scan(cells_around_given.begin(), cells_around_given.end(), cell_offsets.data(), 0);
  cell_offsets[total.faces] = static_cast<Id>(total.cells_around);
}

void LevelTables::unpack(unsigned bits) const {
  parallel_spans(from_cells.faces.size(), [&](Span span) {
    run_vectorised([span, bits, faces = from_cells.faces.data(),
                    permutation_ids = from_cells.permutation_ids.data()](auto /*bits*/)
                       __attribute__((always_inline)) {
                         const unsigned shift = bits;
                         for (std::size_t i = span.first; i < span.last; ++i) {
                           const auto both = static_cast<std::uint32_t>(faces[i]);
                           permutation_ids[i] = static_cast<LocalId>(both & ((1U << shift) - 1));
                           faces[i] = static_cast<Id>(both >> shift);
                         }
                       });
  });
}

Level LevelTables::finish() const {
  const auto size = static_cast<Id>(cell_offsets.size() - 1);
  const Stored<Id> to_cells = store_jagged(cells, cell_offsets);
  return {.chain = {spaces->common_size > 0 ? store_uniform(nodes, size, spaces->common_size)
                                            : store_jagged(nodes, node_offsets),
                    spaces->list.all(), reference_ids},
          .from_cells = from_cells.finish(),
          .from_between = from_between.finish(),
          .to_cells = to_cells,
          .local_faces_in_cells = store_like(local_faces, to_cells)};
}

namespace {

/// Whether each face starts, in every cell around it, at the node that its permutation id says.
[[maybe_unused]] bool is_glued_rightly(const Parents& parents, const LevelTables& tables) {
  const Level level = tables.finish();
  const Table around = level.to_cells.rows;
  for (std::size_t face = 0; face < around.size(); ++face)
    for (std::size_t i = 0; i < std::min<std::size_t>(around[face].size(), 2); ++i) {
      const Id cell = around[face][i];
      const LocalId local = level.local_faces_in_cells.rows[face][i];
      const LocalNodes listed = parents.local_face(
          parents.cells.first + static_cast<std::uint32_t>(cell), static_cast<unsigned>(local));
      const LocalId row = level.from_cells.permutation_ids.rows[cell][local];
      if (std::cmp_not_equal(level.from_cells.faces.rows[cell][local], face) ||
          level.chain.nodes.rows[face][0] != listed(listed.space->vertex_permutations[row][0]))
        return false;
    }
  return true;
}

} // namespace

Level build_level(const MeshContent& given, int dim) {
  assert(0 < dim && dim < given.dim);
  const Parents parents(*given.faces, dim, given.dim);
  const FaceSpaces spaces(parents);
  LevelTables tables(parents, spaces);
  if (!fill_packed_level(given.points.size(), parents, tables))
    fill_general_level(given, parents, tables);
  assert(is_glued_rightly(parents, tables));
  return tables.finish();
}

} // namespace faceplex::detail
