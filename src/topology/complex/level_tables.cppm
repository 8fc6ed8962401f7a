/// The tables of a level while they are being filled.
export module faceplex.topology.level_tables;

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.mesh.mesh_data;
import faceplex.topology.face_spaces;
import faceplex.topology.level;
import faceplex.topology.parents;

extern "C++" {
export namespace faceplex::detail {

/// What some new faces take up in each table; once accumulated, where they start.
struct Extent {
  std::size_t faces = 0;
  std::size_t nodes = 0;
  std::size_t cells_around = 0;
};

struct LevelTables {
  const FaceSpaces* spaces;
  DownwardBuffers from_cells;
  DownwardBuffers from_between;
  Buffer<Id> nodes;
  /// Each of these two is empty if the faces do not differ in it.
  Buffer<Id> node_offsets;
  Buffer<Id> reference_ids;
  /// The upward table.
  Buffer<Id> cell_offsets;
  Buffer<Id> cells;
  Buffer<LocalId> local_faces;

  inline LevelTables(const Parents& parents, const FaceSpaces& face_spaces)
      : spaces(&face_spaces), from_cells(*parents.cells.chain, parents.dim),
        from_between(*parents.between.chain, parents.dim) {}

  /// Makes room for all faces, writes the given ones' nodes and offsets, and turns the sizes in
  /// `extents` into starts.
  void allocate(const Chain& given, Row<const Id> cells_around_given, Row<Extent> extents);

  /// Writes to a downward table are scattered, and each costs a cache miss. So a permutation id may
  /// travel in the low `bits` of its face's id in `from_cells`, until this call:
  ///
  ///     | face id | permutation id: 1 bit for an edge, 3 for a 2-face |
  void unpack(unsigned bits) const;

  [[nodiscard]] Level finish() const;
};

/// Fills the tables of any level, and throws for faces that do not conform.
void fill_general_level(const MeshContent& mesh, const Parents& parents, LevelTables& tables);

/// Does the same more quickly for the commonest meshes, and returns false for others.
bool fill_packed_level(std::size_t num_nodes, const Parents& parents, LevelTables& tables);

} // namespace faceplex::detail
}
