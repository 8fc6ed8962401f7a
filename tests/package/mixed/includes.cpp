// The half of a program that includes the headers.
#include <faceplex/faceplex.hpp>

namespace fp = faceplex;

fp::Mesh make_mesh(fp::Id cells) { return fp::cartesian_mesh({0, 1, 0, 1}, {cells, 2}); }

fp::Id count_cells_around(fp::Face edge) {
  return static_cast<fp::Id>(fp::each_face_around(edge, 2).size());
}

fp::Id entry(fp::Row<const fp::Id> row, int index) { return row[index]; }

void refuse() { throw fp::MeshError("refused"); }
