// Range-for works over every kind of view in an importer that includes no header.
import faceplex;
namespace fp = faceplex;

int main() {
  const auto mesh =
      fp::complexify(fp::create_chain({{0, 0}, {2, 0}, {0, 2}, {2, 2}}, {{0, 1, 2}, {1, 2, 3}},
                                      fp::lagrange_space(fp::Shape::triangle, 1)));
  const auto T = fp::topology(mesh);
  int sum = 0;
  for (auto F : fp::each_face(mesh, 1))
    for (auto A : fp::each_face_around(F, 2))
      for (auto i : fp::node_permutation(A, fp::local_face(A, F))) sum += i;
  for (auto row : fp::face_incidence(T, 2, 1))
    for (auto edge : row) sum += 10 * edge;
  for (const auto& point : fp::node_coordinates(mesh))
    for (const double x : point) sum += 1000 * static_cast<int>(x);
  for (auto row : fp::face_nodes(fp::cartesian_mesh({0, 1}, {2}), 1)) sum += 10000 * row[1];
  const auto grouped = fp::with_group(T, 1, "even", [](fp::Face F) { return fp::id(F) % 2 == 0; });
  for (auto F : fp::each_face(grouped, 1, {1, 4}))
    if (F > fp::each_face(grouped, 1, "even")[1]) sum += 100000 * fp::id(F);
  return sum == 6 + 120 + 8000 + 30000 + 400000 ? 0 : 1;
}
