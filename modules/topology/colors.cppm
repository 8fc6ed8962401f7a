/// Colouring faces, so that threads can work on those of one colour without locks.
///
/// Each result has a row of face ids, ascending, for each colour. Rows are about equally long where
/// the conflicts allow it. It is computed once, and is the same for any number of threads.
export module faceplex.topology:colors;

import faceplex.std;
import faceplex.mesh;
import :dof_map;

extern "C++" {
export namespace faceplex {

/// What two faces of one colour must not share.
enum class Conflict : std::uint8_t {
  nodes, ///< A node, periodic copies of one, or one that their hanging nodes follow.
  cells, ///< A cell beside them, as for a loop over facets with `each_cell_beside`.
};

/// The colours of the faces of dimension `dim`. `Conflict::cells` needs a face complex.
[[nodiscard]] Table color_faces(const Mesh& mesh, int dim, Conflict conflict = Conflict::nodes);

/// Colours in which no two faces share an unknown. Faces outside the map's cells are in none.
[[nodiscard]] Table color_faces(const DofMap& map, int dim);

[[nodiscard]] inline Owning<Table> color_faces(const Mesh&& mesh, int dim,
                                               Conflict conflict = Conflict::nodes) {
  return {data_of(mesh), color_faces(mesh, dim, conflict)};
}
[[nodiscard]] inline Owning<Table> color_faces(const DofMap&& map, int dim) {
  return {data_of(map), color_faces(map, dim)};
}

} // namespace faceplex
}
