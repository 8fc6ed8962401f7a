/// Builds the edges or 2-faces of a complex.
///
/// Each local face becomes a record. The records are partitioned into blocks by their smallest
/// corner, and each block is sorted, so that the records of one face form a run and the runs come
/// in the order of the new faces' ids. Once the runs are counted, one sweep writes every table.
module;
#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include <boost/container/small_vector.hpp>

module faceplex:level_impl;

import :id;
import :views;
import :jagged_array;
import :reference_space;
import :buffer;
import :parallel;
import :mesh_data;
import :block_sort;
import :face_spaces;
import :faults;
import :level;
import :parents;
import :partition;
import :records;

namespace faceplex::detail {
namespace {

/// What the new faces of a block take up in each table; once accumulated, where they start.
struct Extent {
  std::size_t faces = 0;
  std::size_t nodes = 0;
  std::size_t cells_around = 0;
};

/// Blocks of about this many records sort within a second-level cache.
constexpr double records_per_block = 8192;

unsigned choose_block_bits(const Chain& cells, std::size_t num_records, std::size_t num_nodes) {
  // Only corners count, and a mesher tends to list them before the other nodes.
  double nodes_per_corner = 1;
  for (const ReferenceSpace& space : cells.spaces) {
    const double p = order(space);
    nodes_per_corner = std::max(nodes_per_corner, num_dims(space) == 3 ? p * p * p : p * p);
  }
  const double corners = records_per_block * static_cast<double>(num_nodes) /
                         (nodes_per_corner * static_cast<double>(num_records + 1));
  const auto bits = static_cast<unsigned>(std::bit_width(static_cast<std::uint64_t>(corners)));
  return std::min<unsigned>(bits, max_block_bits);
}

/// `K` is the most corners in a record. `Linear` says that those are all the nodes of a face, so
/// that its parents' nodes need not be read again.
template <int K, bool Linear>
class LevelBuilder {
public:
  LevelBuilder(const MeshContent& mesh, const Parents& parents, const FaceSpaces& spaces)
      : names_(mesh), parents_(parents), spaces_(&spaces), num_nodes_(mesh.points->size()),
        from_cells_(*parents.cells.chain, parents.dim),
        from_between_(*parents.between.chain, parents.dim) {}

  Level build() {
    const Blocks<K> blocks = partition_by_smallest_corner<K>(
        parents_, num_nodes_,
        choose_block_bits(*parents_.cells.chain, from_cells_.faces.size(), num_nodes_));
    std::vector<Extent> extents = sort_and_count(blocks);
    allocate(accumulate(extents));
    parallel_tasks(blocks.size(), [&](std::size_t block) {
      number_faces(blocks[block], blocks.base(block), extents[block]);
    });
    return finish();
  }

private:
  using Run = Row<const Record<K>>;

  static constexpr std::ptrdiff_t lookahead = 24;

  [[nodiscard]] const Chain& given() const noexcept { return *parents_.given.chain; }
  [[nodiscard]] bool is_given(const Record<K>& record) const noexcept {
    return record.parent < parents_.given.last;
  }
  [[nodiscard]] bool in_cell(const Record<K>& record) const noexcept {
    return record.parent - parents_.cells.first < parents_.cells.last - parents_.cells.first;
  }
  [[nodiscard]] LocalNodes nodes_of(const Record<K>& record) const noexcept {
    return parents_.local_face(record.parent, record.local);
  }
  [[nodiscard]] std::size_t count_nodes(const Record<K>& record) const noexcept {
    if constexpr (Linear) return static_cast<std::size_t>(record.num_corners());
    const int common = spaces_->common_size;
    return static_cast<std::size_t>(common > 0 ? common : nodes_of(record).space->num_nodes);
  }

  std::vector<Extent> sort_and_count(const Blocks<K>& blocks) {
    cells_around_given_ = Buffer<Id>(given().size());
    std::vector<Extent> extents(blocks.size());
    const auto sort_span = [&](Span span) {
      BlockSorter<K> sorter(parents_);
      for (std::size_t block = span.first; block < span.last; ++block) {
        sorter.sort_block(blocks[block], blocks.base(block));
        extents[block] = count_faces(blocks[block]);
      }
    };
    parallel_spans(blocks.size(), sort_span, (blocks.size() / (16 * num_threads())) + 1);
    return extents;
  }

  [[nodiscard]] Extent count_faces(Run block) const {
    Extent extent;
    for (const Record<K>* record = block.begin(); record != block.end();) {
      if (is_given(*record)) [[unlikely]] {
        record = count_around_given(record, block.end());
        continue;
      }
      extent.faces += record->starts_face;
      extent.nodes += record->starts_face * count_nodes(*record);
      extent.cells_around += in_cell(*record) ? 1 : 0;
      ++record;
    }
    return extent;
  }

  /// Counts the run that a given face starts, and returns its end.
  const Record<K>* count_around_given(const Record<K>* face, const Record<K>* end) const {
    Id count = 0;
    const Record<K>* record = face + 1;
    for (; record != end && !record->starts_face; ++record) {
      if (is_given(*record)) {
        const NodeList corners = sorted_corners(nodes_of(*face));
        throw_given_twice(names_, parents_.dim, face->parent, record->parent, as_row(corners));
      }
      count += in_cell(*record) ? 1 : 0;
    }
    cells_around_given_[face->parent] = count;
    return record;
  }

  /// Turns sizes into starts, after the given faces, and returns the totals.
  Extent accumulate(std::vector<Extent>& extents) const {
    const Row<Id> counts = cells_around_given_.row();
    Extent total{given().size(), given().nodes.rows.values().size(),
                 std::accumulate(counts.begin(), counts.end(), std::size_t{0})};
    for (Extent& extent : extents) {
      const Extent size = std::exchange(extent, total);
      total = {total.faces + size.faces, total.nodes + size.nodes,
               total.cells_around + size.cells_around};
    }
    return total;
  }

  /// Makes room for all faces, and writes what is known of the given ones.
  void allocate(const Extent& total) {
    checked_count(total.nodes, "nodes of faces");
    nodes_ = Buffer<Id>(total.nodes);
    std::ranges::copy(given().nodes.rows.values(), nodes_.data());
    if (spaces_->common_size == 0) {
      node_offsets_ = Buffer<Id>(total.faces + 1);
      std::ranges::copy(given().nodes.rows.offsets(), node_offsets_.data());
      node_offsets_[total.faces] = static_cast<Id>(total.nodes);
    }
    if (spaces_->list.size() > 1) {
      reference_ids_ = Buffer<Id>(total.faces);
      std::ranges::copy(IndexView(given().reference_id(), given().size()), reference_ids_.data());
    }
    cells_ = Buffer<Id>(total.cells_around);
    local_faces_ = Buffer<LocalId>(total.cells_around);
    cell_offsets_ = Buffer<Id>(total.faces + 1);
    const Row<Id> counts = cells_around_given_.row();
    std::exclusive_scan(counts.begin(), counts.end(), cell_offsets_.data(), 0);
    cell_offsets_[total.faces] = static_cast<Id>(total.cells_around);
  }

  /// The sweep over one sorted block. The first record of a run owns the face.
  void number_faces(Run block, Id base, Extent next) const {
    for (const Record<K>* record = block.begin(); record != block.end();) {
      const Record<K> owner = *record;
      const bool was_given = is_given(owner);
      const std::size_t face = was_given ? owner.parent : next.faces++;
      if (!was_given) [[likely]] {
        cell_offsets_[face] = static_cast<Id>(next.cells_around);
        next.nodes += write_face(face, owner, base, next.nodes);
      }
      auto entry = static_cast<std::size_t>(cell_offsets_[face]);
      do {
        if (block.end() - record > lookahead) prefetch(record[lookahead]);
        entry += link(*record, face, permutation(owner, *record), entry);
      } while (++record != block.end() && !record->starts_face);
      if (!was_given) next.cells_around = entry;
    }
  }

  /// Writes a new face as its owner lists it, and returns the number of its nodes.
  std::size_t write_face(std::size_t face, const Record<K>& owner, Id base, std::size_t at) const {
    const std::size_t size = count_nodes(owner);
    Id reference_id = 0;
    if constexpr (Linear) {
      std::array<Id, K> corners{base + static_cast<Id>(owner.low_bits)};
      std::ranges::copy(owner.others, corners.begin() + 1);
      for (std::size_t i = 0; i < size; ++i)
        nodes_[at + i] = corners[order_tables.rank[owner.code][i]];
      reference_id = spaces_->by_corners[size];
    } else {
      const LocalNodes local = nodes_of(owner);
      for (std::size_t i = 0; i < size; ++i) nodes_[at + i] = local(static_cast<int>(i));
      reference_id = spaces_->reference_id(*local.space);
    }
    if (node_offsets_.size() > 0) node_offsets_[face] = static_cast<Id>(at);
    if (reference_ids_.size() > 0) reference_ids_[face] = reference_id;
    return size;
  }

  /// The permutation that glues a record to its owner's face; throws if none does.
  [[nodiscard]] LocalId permutation(const Record<K>& owner, const Record<K>& record) const {
    const int row =
        !Linear && owner.is_polygon()
            ? find_permutation(nodes_of(owner).space->num_vertices, nodes_of(owner),
                               nodes_of(record))
            : order_tables.permutation[static_cast<std::size_t>(owner.num_corners() - 2)]
                                      [owner.code][record.code];
    if ((K == 4 && row < 0) || (!Linear && !same_other_nodes(owner, record, row))) [[unlikely]]
      throw_not_conforming(names_, parents_, {owner.parent, owner.local},
                           {record.parent, record.local}, row < 0);
    return static_cast<LocalId>(row);
  }

  [[nodiscard]] bool same_other_nodes(const Record<K>& owner, const Record<K>& record,
                                      int row) const noexcept {
    if (record.starts_face) return true;
    const LocalNodes face = nodes_of(owner);
    const LocalNodes local = nodes_of(record);
    if (face.space != local.space) return false;
    const Row<const Id> permutation = face.space->node_permutations[row];
    bool same = true;
    for (int i = face.space->num_vertices; i < face.space->num_nodes; ++i)
      same &= face(i) == local(permutation[i]);
    return same;
  }

  [[nodiscard]] static std::size_t slot(const Record<K>& record, const ParentSet& set,
                                        const DownwardBuffers& table) noexcept {
    return static_cast<std::size_t>(table.pattern.rows.offsets()[record.parent - set.first]) +
           record.local;
  }

  /// Enters a face in its parent's row and a cell in the face's; returns how many cells that was.
  std::size_t link(const Record<K>& record, std::size_t face, LocalId permutation,
                   std::size_t entry) const noexcept {
    const auto write_down = [&](const ParentSet& set, const DownwardBuffers& table) {
      const std::size_t at = slot(record, set, table);
      table.faces[at] = static_cast<Id>(face);
      table.permutation_ids[at] = permutation;
    };
    if (!in_cell(record)) [[unlikely]] {
      if (!is_given(record)) write_down(parents_.between, from_between_);
      return 0;
    }
    write_down(parents_.cells, from_cells_);
    cells_[entry] = static_cast<Id>(record.parent - parents_.cells.first);
    local_faces_[entry] = static_cast<LocalId>(record.local);
    return 1;
  }

  void prefetch(const Record<K>& record) const noexcept {
    if (!in_cell(record)) [[unlikely]]
      return;
    const std::size_t at = slot(record, parents_.cells, from_cells_);
    prefetch_to_write(&from_cells_.faces[at]);
    prefetch_to_write(&from_cells_.permutation_ids[at]);
    if constexpr (!Linear) {
      const auto nodes = parents_.cells.chain->nodes.rows[record.parent - parents_.cells.first];
      prefetch_to_read(&nodes.front());
      prefetch_to_read(&nodes.back());
    }
  }

  [[nodiscard]] Level finish() const {
    const auto size = static_cast<Id>(cell_offsets_.size() - 1);
    const Stored<Id> to_cells = store_jagged(cells_, cell_offsets_);
    return {.chain = {spaces_->common_size > 0 ? store_uniform(nodes_, size, spaces_->common_size)
                                               : store_jagged(nodes_, node_offsets_),
                      spaces_->list, reference_ids_},
            .from_cells = from_cells_.finish(),
            .from_between = from_between_.finish(),
            .to_cells = to_cells,
            .local_faces_in_cells = store_like(local_faces_, to_cells)};
  }

  Names names_;
  Parents parents_;
  const FaceSpaces* spaces_;
  std::size_t num_nodes_;
  DownwardBuffers from_cells_;
  DownwardBuffers from_between_;
  Buffer<Id> cells_around_given_;
  Buffer<Id> nodes_;
  Buffer<Id> node_offsets_;
  Buffer<Id> reference_ids_;
  Buffer<Id> cells_;
  Buffer<Id> cell_offsets_;
  Buffer<LocalId> local_faces_;
};

template <int K>
Level build_with(const MeshContent& mesh, const Parents& parents, const FaceSpaces& spaces) {
  return spaces.linear ? LevelBuilder<K, true>(mesh, parents, spaces).build()
                       : LevelBuilder<K, false>(mesh, parents, spaces).build();
}

} // namespace

Level build_level(const MeshContent& given, int dim) {
  const Parents parents(*given.faces, dim, given.dim);
  const FaceSpaces spaces(parents);
  if (dim == 1) return build_with<2>(given, parents, spaces);
  return spaces.most_corners == 3 ? build_with<3>(given, parents, spaces)
                                  : build_with<4>(given, parents, spaces);
}

} // namespace faceplex::detail
