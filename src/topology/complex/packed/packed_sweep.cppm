/// The last step of building the faces of standard, linear cells: writing every table.
export module faceplex.topology.packed_sweep;

import faceplex.std;
import faceplex.topology;
import faceplex.topology.level_tables;
import faceplex.topology.packed_records;

extern "C++" {
export namespace faceplex::detail {

/// The records of the cells around a given face.
struct GivenRun {
  /// The position of the first among all records.
  Id first;
  Id size;
  Id face;
  /// The face's own `PackedRecord::code`.
  std::uint32_t code;
  /// Of the first record.
  struct {
    std::uint32_t cell;
    std::uint32_t local;
    std::uint32_t code;
  } leader;
};

/// Numbers the new faces of each chunk from its `starts` on, and fills all tables but
/// `from_between`. `given` is sorted by `first`. Returns false if the records of some face join its
/// corners by different edges.
template <int K>
bool sweep_buckets(const Buckets<K>& buckets, Row<const Extent> starts, Row<const GivenRun> given,
                   const LevelTables& tables);

} // namespace faceplex::detail
}
