/// Working out which cells are wound against their neighbours, and mirroring faces.
export module faceplex.operations.cell_windings;

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.mesh.mesh_data;

extern "C++" {
export namespace faceplex::detail {

/// A *patch* is a set of cells joined through facets that have two cells.
struct Windings {
  /// For each cell, the lowest of its patch.
  Buffer<Id> patches;
  /// Whether a cell is wound against that one.
  Buffer<bool> against;
  /// Two cells that cannot agree, if the mesh is not orientable.
  std::optional<std::pair<Id, Id>> conflict;
};

Windings compare_windings(const Topology& T, Periodicity periodicity);

/// The mesh with the listed faces of each dimension mirrored.
Mesh with_mirrored_faces(const Mesh& mesh, const ByDim<ById<Id>>& faces);

/// The cells that are negatively oriented throughout.
ById<Id> mirrored_cells(const Mesh& mesh);

} // namespace faceplex::detail
}
