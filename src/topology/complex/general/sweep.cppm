/// The last step of building faces: one pass over the sorted records that writes every table.
module;
#include <cassert>

export module faceplex.topology.sweep;

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.mesh.mesh_data;
import faceplex.topology.face_spaces;
import faceplex.topology.faults;
import faceplex.topology.level;
import faceplex.topology.level_tables;
import faceplex.topology.parents;
import faceplex.topology.records;

extern "C++" {
export namespace faceplex::detail {

/// Where the entries of one downward table go. For `packed_bits`, see `LevelTables::unpack`.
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

  constexpr void write(std::uint32_t row, unsigned local, std::uint32_t face,
                       unsigned permutation) const noexcept {
    const std::uint32_t place = static_cast<std::uint32_t>(row_start(row)) + local;
    assert(row < num_parents && (packed_bits == 0 || permutation >> packed_bits == 0));
    if (packed_bits > 0) [[likely]] {
      faces[place] = static_cast<Id>((face << packed_bits) | permutation);
    } else {
      faces[place] = static_cast<Id>(face);
      permutation_ids[place] = static_cast<LocalId>(permutation);
    }
  }
  inline void prefetch(std::uint32_t parent, unsigned local) const noexcept {
    const std::uint32_t row = parent - first_parent;
    if (row < num_parents) [[likely]]
      prefetch_to_write(faces + row_start(row) + local);
  }
};

/// The record that starts a new face, by its index in the block, and where the face's cells start.
struct FaceStart {
  std::uint32_t record;
  Id first_cell;
};

/// `K` is the most corners in a record. `Linear` says that those are all the nodes of a face, so
/// that its parents' nodes need not be read again. The first record of a run, its *leader*,
/// gives the face its node order.
template <int K, bool Linear>
struct Sweep {
  using Records = Row<const Record<K>>;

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

  /// Sweeps a sorted block whose smallest corners start at `base`, and its new faces at `next`.
  /// `scratch` has room for one more than the block's records.
  void sweep_block(Records block, Id base, Extent next, FaceStart* scratch) const {
    const std::size_t count = number_faces(block, next, scratch);
    write_faces(block, base, next, {scratch, count});
    if (!Linear && !spaces->corners_only) check_other_nodes(block);
  }

  [[nodiscard]] LocalNodes nodes_of(const Record<K>& record) const noexcept {
    return parents->local_face(record.parent, record.local());
  }

  [[noreturn]] void refuse(const Record<K>& leader, const Record<K>& record, bool in_edges) const {
    throw_not_conforming(*names, *parents, {leader.parent, leader.local()},
                         {record.parent, record.local()}, in_edges);
  }

  [[nodiscard]] int permutation_of_polygon(const Record<K>& leader, const Record<K>& record) const {
    const LocalNodes face = nodes_of(leader);
    return find_permutation(face.space->num_vertices, face, nodes_of(record));
  }

  /// The permutation that glues a record to its leader's face; throws if their edges differ.
  [[gnu::always_inline]] [[nodiscard]] unsigned permutation(const Record<K>& leader,
                                                            const Record<K>& record) const {
    if constexpr (K == 2) return leader.code() ^ record.code();
    const auto kind = static_cast<std::size_t>(record.num_corners() - 3);
    int row = +order_tables.permutation[kind][leader.code()][record.code()];
    if (!Linear && record.is_polygon()) [[unlikely]]
      row = &leader == &record ? 0 : permutation_of_polygon(leader, record);
    if (K == 4 && row < 0) [[unlikely]]
      refuse(leader, record, true);
    return static_cast<unsigned>(row);
  }

  /// Enters a face in its parent's row and, if that is a cell, the cell at `entry` in the face's.
  [[gnu::always_inline]] void link(const DownwardWriter& down, const Record<K>& record,
                                   std::uint32_t face, unsigned row, Id& entry) const noexcept {
    const std::uint32_t cell = record.parent - down.first_parent;
    const unsigned local = record.local();
    if (cell < down.num_parents) [[likely]] {
      down.write(cell, local, face, row);
      cells[entry] = static_cast<Id>(cell);
      local_faces[entry++] = static_cast<LocalId>(local);
    } else {
      from_between.write(record.parent - from_between.first_parent, local, face, row);
    }
  }

  /// Among many given faces, whose rows of the upward table are scattered too.
  [[gnu::always_inline]] void prefetch_after(Records block, std::uint32_t i) const noexcept {
    if (i + lookahead >= block.size()) return;
    const Record<K>& far = block[i + lookahead];
    from_cells.prefetch(far.parent, far.local());
    if (far.parent < from_cells.first_parent) prefetch_to_read(cell_offsets + far.parent);
    if (const std::uint32_t near = block[i + (lookahead / 2)].parent;
        near < from_cells.first_parent) {
      prefetch_to_write(cells + cell_offsets[near]);
      prefetch_to_write(local_faces + cell_offsets[near]);
    }
  }

  /// Links the run that a given face starts, and returns the index of its last record.
  [[gnu::noinline]] [[nodiscard]] std::uint32_t link_given(Records block, std::uint32_t i) const {
    const Record<K>& face = block[i];
    assert(face.starts_face() && "a given face comes first in its run");
    Id entry = cell_offsets[face.parent];
    prefetch_after(block, i);
    for (; i + 1 < block.size() && !block[i + 1].starts_face(); ++i) {
      prefetch_after(block, i + 1);
      link(from_cells, block[i + 1], face.parent, permutation(face, block[i + 1]), entry);
    }
    return i;
  }

  /// Links every record, lists the `starts` of the new faces and returns how many there are. It
  /// does not branch on where a run ends, which is hard to predict.
  [[gnu::noinline]] std::size_t number_faces(Records block, Extent next, FaceStart* starts) const {
    // A copy that the writes cannot alias stays in registers.
    const DownwardWriter down = from_cells;
    const auto before = static_cast<std::uint32_t>(next.faces) - 1;
    auto entry = static_cast<Id>(next.cells_around);
    std::uint32_t count = 0;
    for (std::uint32_t i = 0; i < block.size(); ++i) {
      const Record<K>& record = block[i];
      if (record.parent < down.first_parent) [[unlikely]] {
        i = link_given(block, i);
        continue;
      }
      if (i + lookahead < block.size())
        down.prefetch(block[i + lookahead].parent, block[i + lookahead].local());
      starts[count] = {i, entry};
      count += record.starts_face() ? 1 : 0;
      assert(count > 0 && "the first record of a block starts a face");
      link(down, record, before + count, permutation(block[starts[count - 1].record], record),
           entry);
    }
    return count;
  }

  /// Writes each new face as its leader lists it.
  void write_faces(Records block, Id base, Extent next, Row<const FaceStart> starts) const {
    for (const FaceStart& start : starts) {
      const Record<K> leader = block[start.record];
      Id* const out = nodes + next.nodes;
      cell_offsets[next.faces] = start.first_cell;
      int size = leader.num_corners();
      const SpaceData* space = nullptr;
      if constexpr (Linear) {
        const auto position = order_tables.position[leader.code()];
        out[position[0]] = base + static_cast<Id>(leader.low_bits());
        for (std::size_t i = 1; i < K; ++i)
          if (i < 3 || size == 4) out[position[i]] = leader.others[i - 1];
      } else {
        if (starts.end() - &start > lookahead) prefetch_nodes(block[(&start)[lookahead].record]);
        const LocalNodes listed = nodes_of(leader);
        space = listed.space;
        size = space->num_nodes;
        for (int i = 0; i < size; ++i) out[i] = listed(i);
      }
      if (reference_ids != nullptr) {
        reference_ids[next.faces] =
            Linear ? spaces->by_corners[static_cast<std::size_t>(size)] : spaces->list.find(*space);
        if (node_offsets != nullptr) node_offsets[next.faces] = static_cast<Id>(next.nodes);
      }
      ++next.faces;
      next.nodes += static_cast<std::size_t>(size);
    }
  }

  /// Throws unless each record has the same space and the same nodes as its leader.
  void check_other_nodes(Records block) const {
    const Record<K>* leader = nullptr;
    LocalNodes face{};
    for (const Record<K>& record : block) {
      if (block.end() - &record > lookahead) prefetch_nodes((&record)[lookahead]);
      const LocalNodes local = nodes_of(record);
      if (leader == nullptr || record.starts_face()) {
        leader = &record;
        face = local;
        continue;
      }
      bool same = face.space->index == local.space->index;
      const Id* const row = face.space->node_permutations[permutation(*leader, record)].data();
      for (int i = face.space->num_vertices; same && i < face.space->num_nodes; ++i)
        same = face(i) == local(row[i]);
      if (!same) refuse(*leader, record, false);
    }
  }

  static constexpr int lookahead = 32;

  [[gnu::always_inline]] void prefetch_nodes(const Record<K>& record) const noexcept {
    const std::uint32_t cell = record.parent - from_cells.first_parent;
    if (cell >= from_cells.num_parents) return;
    if (!parents->resolved.empty())
      return prefetch_to_read(parents->resolved[cell][record.local()].nodes);
    const Row<const Id> row = parents->cells.chain->nodes.rows[cell];
    prefetch_to_read(&row.front());
    prefetch_to_read(&row.back());
  }
};

} // namespace faceplex::detail
}
