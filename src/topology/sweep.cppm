/// The last step of building faces: one pass over the sorted records that writes every table.
module;
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include <boost/container/small_vector.hpp>

module faceplex:sweep;

import :id;
import :views;
import :jagged_array;
import :reference_space;
import :buffer;
import :mesh_data;
import :face_spaces;
import :faults;
import :level;
import :parents;
import :records;

namespace faceplex::detail {

/// What the new faces of a block take up in each table; once accumulated, where they start.
struct Extent {
  std::size_t faces = 0;
  std::size_t nodes = 0;
  std::size_t cells_around = 0;
};

/// Where the entries of one downward table go.
///
/// These writes are scattered, and each costs a cache miss. So, where the bits suffice, a
/// permutation id travels in the low `packed_bits` of its face's id, until `unpack`.
struct DownwardWriter {
  std::uint32_t first_parent = 0;
  std::uint32_t num_parents = 0;
  RowStart row_start;
  Id* faces = nullptr;
  LocalId* permutation_ids = nullptr;
  unsigned packed_bits = 0;

  inline DownwardWriter(const ParentSet& set, const DownwardBuffers& table, unsigned bits)
      : first_parent(set.first), num_parents(set.last - set.first),
        row_start{table.pattern.rows.stored_offsets().data(),
                  num_parents > 0 ? table.pattern.rows.offsets()[1] : 0},
        faces(table.faces.data()), permutation_ids(table.permutation_ids.data()),
        packed_bits(bits) {}

  [[nodiscard]] constexpr bool has(std::uint32_t parent) const noexcept {
    return parent - first_parent < num_parents;
  }
  [[nodiscard]] constexpr Id* place(std::uint32_t parent, unsigned local) const noexcept {
    return faces + row_start(parent - first_parent) + local;
  }
  constexpr void write(Id* place, std::uint32_t face, unsigned permutation) const noexcept {
    if (packed_bits > 0) [[likely]] {
      *place = static_cast<Id>((face << packed_bits) | permutation);
    } else {
      *place = static_cast<Id>(face);
      permutation_ids[place - faces] = static_cast<LocalId>(permutation);
    }
  }
  constexpr void unpack(std::size_t first, std::size_t last) const noexcept {
    const unsigned bits = packed_bits;
    for (std::size_t i = first; i < last; ++i) {
      const auto both = static_cast<std::uint32_t>(faces[i]);
      permutation_ids[i] = static_cast<LocalId>(both & ((1U << bits) - 1));
      faces[i] = static_cast<Id>(both >> bits);
    }
  }
};

/// `K` is the most corners in a record. `Linear` says that those are all the nodes of a face, so
/// that its parents' nodes need not be read again.
template <int K, bool Linear>
struct Sweep {
  const Names* names;
  const Parents* parents;
  const FaceSpaces* spaces;
  DownwardWriter from_cells;
  DownwardWriter from_between;
  Id* nodes;
  /// Each of these two is null if the faces do not differ in it.
  Id* node_offsets;
  Id* reference_ids;
  /// The upward table. The offsets of the given faces are already written.
  Id* cell_offsets;
  Id* cells;
  LocalId* local_faces;

  static constexpr std::ptrdiff_t lookahead = 32;

  [[nodiscard]] bool is_given(const Record<K>& record) const noexcept {
    return record.parent < from_cells.first_parent;
  }
  [[nodiscard]] LocalNodes nodes_of(const Record<K>& record) const noexcept {
    return parents->local_face(record.parent, record.local());
  }

  /// Writes a new face as its owner lists it, and returns the number of its nodes.
  [[gnu::always_inline]] std::size_t write_face(std::size_t face, const Record<K>& owner,
                                                const LocalNodes& listed, Id base,
                                                std::size_t at) const {
    const int size = Linear ? owner.num_corners() : listed.space->num_nodes;
    Id* const out = nodes + at;
    if constexpr (Linear) {
      const auto& position = order_tables.position[owner.code()];
      out[position[0]] = base + static_cast<Id>(owner.low_bits());
      for (std::size_t i = 1; i < K; ++i)
        if (i < 3 || size == 4) out[position[i]] = owner.others[i - 1];
    } else {
      for (int i = 0; i < size; ++i) out[i] = listed(i);
    }
    if (reference_ids != nullptr) {
      reference_ids[face] = Linear ? spaces->by_corners[static_cast<std::size_t>(size)]
                                   : spaces->reference_id(*listed.space);
      if (node_offsets != nullptr) node_offsets[face] = static_cast<Id>(at);
    }
    return static_cast<std::size_t>(size);
  }

  [[nodiscard]] static bool same_other_nodes(const LocalNodes& face, const LocalNodes& local,
                                             int row) noexcept {
    if (face.space != local.space) return false;
    const Id* const permutation = face.space->node_permutations[row].data();
    bool same = true;
    for (int i = face.space->num_vertices; i < face.space->num_nodes; ++i)
      same &= face(i) == local(permutation[i]);
    return same;
  }

  /// The permutation that glues a record to its owner's face; throws if none does.
  [[gnu::always_inline]] [[nodiscard]] unsigned
  permutation(const Record<K>& owner, const LocalNodes& listed, const Record<K>& record) const {
    const auto kind = static_cast<std::size_t>(owner.num_corners() - 2);
    int row = +order_tables.permutation[kind][owner.code()][record.code()];
    bool conforms = K < 4 || row >= 0;
    if constexpr (!Linear) {
      const LocalNodes local = nodes_of(record);
      if (owner.is_polygon()) row = find_permutation(listed.space->num_vertices, listed, local);
      conforms = row >= 0 && same_other_nodes(listed, local, row);
    }
    if (!conforms) [[unlikely]]
      throw_not_conforming(*names, *parents, {owner.parent, owner.local()},
                           {record.parent, record.local()}, row < 0);
    return static_cast<unsigned>(row);
  }

  /// Enters a face in its parent's row and, if that is a cell, the cell at `entry` in the face's.
  [[gnu::always_inline]] void link(const Record<K>& record, std::uint32_t face, unsigned row,
                                   std::size_t& entry) const noexcept {
    if (from_cells.has(record.parent)) [[likely]] {
      from_cells.write(from_cells.place(record.parent, record.local()), face, row);
      cells[entry] = static_cast<Id>(record.parent - from_cells.first_parent);
      local_faces[entry++] = static_cast<LocalId>(record.local());
    } else if (from_between.has(record.parent)) {
      from_between.write(from_between.place(record.parent, record.local()), face, row);
    }
  }

  [[gnu::always_inline]] void prefetch(const Record<K>& record) const noexcept {
    if (!from_cells.has(record.parent)) [[unlikely]]
      return;
    prefetch_to_write(from_cells.place(record.parent, record.local()));
    if constexpr (!Linear) {
      const auto row = parents->cells.chain->nodes.rows[record.parent - from_cells.first_parent];
      prefetch_to_read(&row.front());
      prefetch_to_read(&row.back());
    }
  }
};

/// Sweeps one sorted block, whose smallest corners start at `base` and whose new faces at `next`.
/// The first record of a run owns its face.
template <int K, bool Linear>
void number_faces(const Sweep<K, Linear>& tables, Row<const Record<K>> block, Id base,
                  Extent next) {
  // A copy on the stack, which the writes cannot alias, stays in registers.
  const Sweep<K, Linear> sweep = tables;
  for (const Record<K>* record = block.begin(); record != block.end();) {
    const Record<K>& owner = *record;
    const LocalNodes listed = Linear ? LocalNodes{} : sweep.nodes_of(owner);
    const bool given = sweep.is_given(owner);
    const auto face = static_cast<std::uint32_t>(given ? owner.parent : next.faces++);
    std::size_t entry = next.cells_around;
    if (given) [[unlikely]] {
      entry = static_cast<std::size_t>(sweep.cell_offsets[face]);
    } else {
      sweep.cell_offsets[face] = static_cast<Id>(entry);
      next.nodes += sweep.write_face(face, owner, listed, base, next.nodes);
    }
    for (unsigned row = 0;; row = sweep.permutation(owner, listed, *record)) {
      if (block.end() - record > sweep.lookahead) sweep.prefetch(record[sweep.lookahead]);
      sweep.link(*record, face, row, entry);
      if (++record == block.end() || record->starts_face()) break;
    }
    if (!given) next.cells_around = entry;
  }
}

} // namespace faceplex::detail
