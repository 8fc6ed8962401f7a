// The half of a program that imports. Meshes, faces, views and errors cross to and from the other.
import faceplex;

namespace fp = faceplex;

fp::Mesh make_mesh(fp::Id cells);
fp::Id count_cells_around(fp::Face edge);
fp::Id entry(fp::Row<const fp::Id> row, int index);
void refuse();

int main(int count, char** /*arguments*/) {
  const fp::Mesh mesh = make_mesh(3);
  fp::Id total = 0;
  for (const fp::Face edge : fp::each_face(mesh, 1)) total += count_cells_around(edge);
  const fp::Row<const fp::Id> corners = fp::nodes(fp::each_face(mesh, 2)[0]);
  // With an argument, this reads past the end of the row.
  if (total != 24 || entry(corners, count > 1 ? 4 : 3) != corners[3]) return 1;
  try {
    refuse();
  } catch (const fp::MeshError&) {
    return 0;
  }
  return 1;
}
