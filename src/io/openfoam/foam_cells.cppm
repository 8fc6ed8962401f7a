/// The cells of a mesh that lists only faces, each with the cell on either side.
export module faceplex.io.foam_cells;

import faceplex.std;
import faceplex;
import faceplex.io.mesh_builder;
import faceplex.io.reading;

extern "C++" {
export namespace faceplex::io {

/// Adds each cell as the standard shape that it is, or else as a polyhedron. A face points out of
/// its owner; the faces past the end of `neighbours`, or with -1 there, have no other cell.
void add_foam_cells(MeshBuilder& mesh, const JaggedArray<Id>& faces, Row<const Id> owners,
                    Row<const Id> neighbours, Reading& reading);

} // namespace faceplex::io
}
