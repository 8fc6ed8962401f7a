// The half of a program that imports. Meshes, faces, views and errors cross to and from the other.
import faceplex;

namespace fp = faceplex;

fp::Mesh make_mesh(fp::Id cells);
fp::Id count_cells_around(fp::Face edge);
fp::Id entry(fp::Row<const fp::Id> row, int index);
void refuse();

int main() {
  const fp::Mesh mesh = make_mesh(3);
  fp::Id total = 0;
  for (const fp::Face edge : fp::each_face(mesh, 1)) total += count_cells_around(edge);
  const fp::Row<const fp::Id> corners = fp::nodes(fp::each_face(mesh, 2)[0]);
  if (total != 24 || entry(corners, 3) != corners[3]) return 1;
  try {
    refuse();
  } catch (const fp::MeshError&) {
    return 0;
  }
  return 1;
}
