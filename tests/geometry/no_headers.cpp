// The ranges that geometry hands out work for an importer that includes no header.
import faceplex;

namespace fp = faceplex;

extern "C" double sum_without_headers(const fp::Mesh& mesh) {
  double sum = 0;
  for (const fp::Id cell : fp::invalid_cells(mesh).inverted) sum += cell;
  for (const auto& set : fp::worksets(fp::each_face(mesh, 2))) {
    const auto rule = fp::quadrature(fp::Shape::triangle, 2);
    const auto table = fp::tabulate(set, rule.points);
    for (const auto face : set.faces)
      for (const auto& xi : table.points) sum += fp::determinant(fp::jacobian(face, xi));
    for (const auto row : table.values)
      for (const double value : row) sum += value;
    double determinants[6] = {}; // NOLINT(modernize-avoid-c-arrays)
    fp::evaluate_geometry(set.parents, table, {.determinants = determinants});
    sum += determinants[5];
  }
  return sum;
}
