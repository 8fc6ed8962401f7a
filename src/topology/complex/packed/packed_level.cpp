/// Builds the edges or 2-faces of standard, linear cells.
///
/// Only the cells' local faces are sorted. The few given faces are looked up among them afterwards.
/// Whatever is unusual, such as a given face that bounds no cell or a mesh that does not conform,
/// ends the attempt, and is left to general/.
#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.face_spaces;
import faceplex.topology.level;
import faceplex.topology.level_tables;
import faceplex.topology.packed_records;
import faceplex.topology.packed_sweep;
import faceplex.topology.parents;
import faceplex.topology.records;

namespace faceplex::detail {
namespace {

/// The run of a local face of a parent, whose `size` is 0 if no cell has that face.
template <int K>
GivenRun find_run(const Buckets<K>& buckets, const LocalNodes& face, std::size_t number) {
  std::array<std::uint32_t, K> corners;
  for (int i = 0; i < K; ++i)
    corners.data()[i] =
        static_cast<std::uint32_t>(i < face.space->num_vertices ? face(i) : no_corner);
  PackedRecord<K> own{};
  pack<K>(corners.data(), own.words.data());
  const auto first = static_cast<std::size_t>(buckets.offsets[corners[0]]);
  const std::size_t chunk = first / Buckets<K>::chunk_size;
  const std::size_t start = buckets.start_of(chunk);
  const auto last = static_cast<std::size_t>(buckets.offsets[corners[0] + 1]);
  assert(start <= first && last <= buckets.start_of(chunk + 1) && "a bucket lies in one chunk");
  const IndexView records(buckets[chunk], buckets[chunk].size);
  const auto run =
      std::ranges::equal_range(records.begin() + static_cast<std::ptrdiff_t>(first - start),
                               records.begin() + static_cast<std::ptrdiff_t>(last - start),
                               own.key(), {}, &PackedRecord<K>::key);
  if (run.empty() || run.front().corner(K - 1) != own.corner(K - 1)) return {};
  const PackedRecord<K> leader = run.front();
  return {.first = static_cast<Id>(start) + static_cast<Id>(run.begin() - records.begin()),
          .size = static_cast<Id>(run.size()),
          .face = static_cast<Id>(number),
          .code = own.code(),
          .leader = {leader.cell(), leader.local(), leader.code()}};
}

/// The runs of the local faces of a set of parents, in order, with those faces' positions as ids.
template <int K>
Buffer<GivenRun> find_runs(const Buckets<K>& buckets, const Parents& parents,
                           const ParentSet& set) {
  const Stored<Id> pattern = local_face_pattern(*set.chain, parents.dim);
  const Offsets offsets = pattern.rows.offsets();
  const Buffer<GivenRun> runs(static_cast<std::size_t>(offsets.back()));
  const auto find_row = [&](std::size_t row) {
    for (Id i = offsets[row]; i < offsets[row + 1]; ++i)
      runs[i] = find_run(buckets,
                         parents.local_face(set.first + static_cast<std::uint32_t>(row),
                                            static_cast<unsigned>(i - offsets[row])),
                         static_cast<std::size_t>(i));
  };
  parallel_for(set.chain->size(), find_row, 1024);
  return runs;
}

/// Takes the given faces out of the sizes of their chunks. `given` is sorted by `first`.
template <int K>
void leave_out(const Buckets<K>& buckets, Table given_nodes, Row<const GivenRun> given,
               Row<Extent> extents) {
  std::size_t chunk = 0;
  for (const GivenRun& run : given) {
    while (std::cmp_less_equal(buckets.start_of(chunk + 1), run.first)) ++chunk;
    assert(extents[chunk].faces > 0 &&
           std::cmp_greater_equal(extents[chunk].cells_around, run.size));
    extents[chunk].faces -= 1;
    extents[chunk].nodes -= given_nodes[run.face].size();
    extents[chunk].cells_around -= static_cast<std::size_t>(run.size);
  }
}

/// Reads the edges of the given 2-faces off a cell that has each.
void link_between(Row<const GivenRun> runs, const LevelTables& tables) {
  const Offsets row_starts = tables.from_cells.pattern.rows.offsets();
  parallel_for(runs.size(), [&](std::size_t i) {
    const auto [cell, local, code] = runs[i].leader;
    const Id slot = row_starts[cell] + static_cast<Id>(local);
    tables.from_between.faces[i] = tables.from_cells.faces[slot];
    tables.from_between.permutation_ids[i] = static_cast<LocalId>(
        tables.from_cells.permutation_ids[slot] ^ static_cast<int>(code ^ runs[i].code));
  });
}

template <int K>
bool fill(std::size_t num_nodes, const Parents& parents, LevelTables& tables) {
  const Buckets<K> buckets =
      fill_buckets<K>(*parents.cells.chain, parents.dim, tables.from_cells.faces.size(), num_nodes);
  std::optional<std::vector<Extent>> extents = sort_buckets(buckets);
  if (!extents) return false;

  const Buffer<GivenRun> given = find_runs(buckets, parents, parents.given);
  const Buffer<GivenRun> between = find_runs(buckets, parents, parents.between);
  const auto is_missing = [](const GivenRun& run) { return run.size == 0; };
  if (std::ranges::any_of(given, is_missing) || std::ranges::any_of(between, is_missing))
    return false;
  const Buffer<Id> cells_around_given =
      list_of<Id>(given.size(), [runs = given.data()](std::size_t i) { return runs[i].size; });
  std::ranges::sort(given, {}, &GivenRun::first);
  if (std::ranges::adjacent_find(given, {}, &GivenRun::first) != given.end()) return false;
  leave_out(buckets, parents.given.chain->nodes.rows, given.row(), *extents);

  tables.allocate(*parents.given.chain, cells_around_given.row(), *extents);
  if (!sweep_buckets(buckets, *extents, given.row(), tables)) return false;
  link_between(between.row(), tables);
  return true;
}

} // namespace

bool fill_packed_level(std::size_t num_nodes, const Parents& parents, LevelTables& tables) {
  const Chain& cells = *parents.cells.chain;
  const auto is_standard = [](const ReferenceSpace& space) {
    return shape(space) < Shape::polygon;
  };
  // Looking a face up costs as much as sorting several.
  const bool few_are_given = parents.size() - cells.size() <= 64 + (cells.size() / 4);
  if (!tables.spaces->linear || !few_are_given || cells.size() == 0 ||
      num_nodes > most_packed_nodes || tables.from_cells.faces.size() > most_packed_records ||
      !std::ranges::all_of(cells.spaces, is_standard))
    return false;
  assert(cells.size() < std::size_t{1} << (32 - PackedRecord<2>::cell_shift));
  if (parents.dim == 1) return fill<2>(num_nodes, parents, tables);
  return tables.spaces->most_corners == 3 ? fill<3>(num_nodes, parents, tables)
                                          : fill<4>(num_nodes, parents, tables);
}

} // namespace faceplex::detail
