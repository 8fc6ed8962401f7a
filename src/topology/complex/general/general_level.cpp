/// Builds the edges or 2-faces of any cells.
///
/// Each local face becomes a record. The records are partitioned into blocks by their smallest
/// corner, and each block is sorted, so that the records of one face form a run and the runs come
/// in the order of the new faces' ids. Once the runs are counted, one sweep writes every table.
import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.block_sort;
import faceplex.topology.blocks;
import faceplex.topology.face_spaces;
import faceplex.topology.faults;
import faceplex.topology.level;
import faceplex.topology.level_tables;
import faceplex.topology.parents;
import faceplex.topology.records;
import faceplex.topology.sweep;

namespace faceplex::detail {
namespace {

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

/// Spans few enough to reuse their scratch space, and many enough to keep all threads busy.
template <class Body>
void for_spans_of_blocks(std::size_t num_blocks, const Body& body) {
  parallel_spans(num_blocks, body, (num_blocks / (16 * num_threads())) + 1);
}

/// See `Sweep` for `K` and `Linear`.
template <int K, bool Linear>
class LevelBuilder {
public:
  LevelBuilder(const MeshContent& mesh, const Parents& parents, LevelTables& tables)
      : names_(mesh), parents_(parents), spaces_(tables.spaces), tables_(&tables),
        num_nodes_(mesh.points.size()) {}

  void build() {
    const Blocks<K> blocks = partition_by_smallest_corner<K>(
        parents_, num_nodes_,
        given().size() + tables_->from_cells.faces.size() + tables_->from_between.faces.size(),
        choose_block_bits(*parents_.cells.chain, tables_->from_cells.faces.size(), num_nodes_));
    std::vector<Extent> extents = sort_and_count(blocks);
    tables_->allocate(given(), cells_around_given_.row(), extents);
    sweep_blocks(blocks, extents);
  }

private:
  [[nodiscard]] const Chain& given() const noexcept { return *parents_.given.chain; }
  [[nodiscard]] LocalNodes nodes_of(const Record<K>& record) const noexcept {
    return parents_.local_face(record.parent, record.local());
  }

  std::vector<Extent> sort_and_count(const Blocks<K>& blocks) {
    cells_around_given_ = Buffer<Id>(given().size());
    std::vector<Extent> extents(blocks.size());
    const auto sort_span = [&](Span span) {
      BlockSorter<K, K == 4 && !Linear> sorter(parents_, blocks.bits);
      for (std::size_t block = span.first; block < span.last; ++block) {
        sorter.sort_block(blocks[block], blocks.base(block));
        extents[block] = count_faces(blocks[block]);
      }
    };
    for_spans_of_blocks(blocks.size(), sort_span);
    return extents;
  }

  [[nodiscard]] Extent count_faces(Row<const Record<K>> block) const {
    const std::uint32_t first_cell = parents_.cells.first;
    const std::uint32_t last_cell = parents_.cells.last;
    const auto common_size = static_cast<std::size_t>(spaces_->common_size);
    if (common_size > 0 && first_cell == 0 && last_cell == parents_.size()) {
      const auto faces =
          static_cast<std::size_t>(std::ranges::count_if(block, &Record<K>::starts_face));
      return {faces, faces * common_size, block.size()};
    }
    Extent extent;
    for (const Record<K>* record = block.begin(); record != block.end();) {
      if (record->parent < first_cell) [[unlikely]] {
        record = count_around_given(record, block.end());
        continue;
      }
      const std::size_t starts = record->starts_face() ? 1 : 0;
      extent.faces += starts;
      extent.cells_around += record->parent < last_cell ? 1 : 0;
      if (common_size == 0) {
        const int size = Linear ? record->num_corners() : nodes_of(*record).space->num_nodes;
        extent.nodes += starts * static_cast<std::size_t>(size);
      }
      ++record;
    }
    extent.nodes += extent.faces * common_size;
    return extent;
  }

  /// Counts the run that a given face starts, and returns its end.
  const Record<K>* count_around_given(const Record<K>* face, const Record<K>* end) const {
    Id count = 0;
    const Record<K>* record = face + 1;
    for (; record != end && !record->starts_face(); ++record) {
      if (record->parent < parents_.given.last) {
        const NodeList corners = sorted_corners(nodes_of(*face));
        throw_given_twice(names_, parents_.dim, face->parent, record->parent, corners);
      }
      count += record->parent < parents_.cells.last ? 1 : 0;
    }
    cells_around_given_[face->parent] = count;
    return record;
  }

  void sweep_blocks(const Blocks<K>& blocks, const std::vector<Extent>& starts) const {
    constexpr unsigned permutation_bits = K == 2 ? 1 : 3;
    const bool packed =
        spaces_->most_corners <= 4 &&
        tables_->cell_offsets.size() < (std::uint64_t{1} << (32 - permutation_bits));
    const Sweep<K, Linear> sweep{
        .names = &names_,
        .parents = &parents_,
        .spaces = spaces_,
        .from_cells = {parents_.cells, tables_->from_cells, packed ? permutation_bits : 0},
        .from_between = {parents_.between, tables_->from_between, 0},
        .nodes = tables_->nodes.data(),
        .node_offsets = tables_->node_offsets.data(),
        .reference_ids = tables_->reference_ids.data(),
        .cell_offsets = tables_->cell_offsets.data(),
        .cells = tables_->cells.data(),
        .local_faces = tables_->local_faces.data()};
    for_spans_of_blocks(blocks.size(), [&](Span span) {
      Buffer<FaceStart> scratch;
      for (std::size_t block = span.first; block < span.last; ++block) {
        if (scratch.size() <= blocks[block].size())
          scratch = Buffer<FaceStart>((2 * blocks[block].size()) + 1);
        sweep.sweep_block(blocks[block], blocks.base(block), starts[block], scratch.data());
      }
    });
    if (packed) tables_->unpack(permutation_bits);
  }

  Names names_;
  Parents parents_;
  const FaceSpaces* spaces_;
  LevelTables* tables_;
  std::size_t num_nodes_;
  Buffer<Id> cells_around_given_;
};

/// What lies behind `Parents::resolved`.
class ResolvedFaces {
public:
  ResolvedFaces(const Chain& cells, Table pattern)
      : pattern_(pattern), faces_(pattern.values().size()) {
    const auto count_nodes = [&](Span span) {
      std::size_t count = 0;
      for (std::size_t cell = span.first; cell < span.last; ++cell) {
        const SpaceData& space = cells.space_of(cell);
        // Each edge of a polyhedron is a side of two faces, and other cells have at most six faces.
        count += space.shape == Shape::polyhedron ? 2 * space.local_faces[1].size()
                                                  : 6 * static_cast<std::size_t>(space.num_nodes);
      }
      return count;
    };
    count_then_write(
        cells.size(), count_nodes, [&](std::size_t total) { nodes_ = Buffer<Id>(total); },
        [&](Span span, std::size_t first) { resolve(cells, span, nodes_.data() + first); });
  }

  [[nodiscard]] JaggedView<const LocalFaceData> view() const {
    return pattern_.with_values<const LocalFaceData>(faces_.data());
  }

private:
  void resolve(const Chain& cells, Span span, Id* out) const {
    LocalFaceData* face = faces_.data() + pattern_.offsets()[span.first];
    for (std::size_t cell = span.first; cell < span.last; ++cell) {
      cells.fetch_ahead(cell, 2);
      const Id* const nodes = cells.nodes.rows[cell].data();
      for (const auto [local, space] : cells.space_of(cell).local_faces[2]) {
        *face++ = {out, space};
#pragma GCC unroll 1
        for (const Id node : Row(local, static_cast<std::size_t>(space->num_nodes)))
          *out++ = nodes[node];
      }
    }
  }

  Table pattern_;
  Buffer<LocalFaceData> faces_;
  Buffer<Id> nodes_;
};

template <int K>
void fill(const MeshContent& mesh, const Parents& parents, LevelTables& tables) {
  tables.spaces->linear ? LevelBuilder<K, true>(mesh, parents, tables).build()
                        : LevelBuilder<K, false>(mesh, parents, tables).build();
}

} // namespace

void fill_general_level(const MeshContent& mesh, const Parents& parents, LevelTables& tables) {
  if (parents.dim == 1) return fill<2>(mesh, parents, tables);
  Parents own = parents;
  std::optional<ResolvedFaces> resolved;
  if (parents.cells.chain->has_many_spaces())
    own.resolved = resolved.emplace(*parents.cells.chain, tables.from_cells.pattern.rows).view();
  tables.spaces->most_corners == 3 ? fill<3>(mesh, own, tables) : fill<4>(mesh, own, tables);
}

} // namespace faceplex::detail
