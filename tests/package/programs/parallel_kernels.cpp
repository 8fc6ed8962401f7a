// Runs every loop that the library shares out among threads. Under ThreadSanitizer it shares out
// even those of these small meshes, and sorts in blocks where the number of columns is even.
#include <cstddef>
#include <cstdio>
#include <vector>

import faceplex;
namespace fp = faceplex;

namespace {

bool is_third(fp::Face face) { return fp::id(face) % 3 == 0; }

std::size_t use_tables(const fp::Mesh& mesh) {
  const fp::Topology T = fp::topology(fp::complexify(mesh));
  std::size_t total =
      fp::node_graph(T).size() + fp::node_neighbors(T).size() + fp::color_faces(T, 3).size();
  for (int low = 0; low < 3; ++low) {
    for (int high = low + 1; high <= 3; ++high)
      total += fp::each_face_around(fp::each_face(T, low)[0], high).size();
    total += fp::face_neighbors(T, 3, low, fp::Periodicity::glued).size();
  }
  for (const fp::Face F : fp::skeleton(T, fp::Periodicity::glued))
    total += fp::each_cell_beside(F).size();
  const fp::DofMap map =
      fp::dof_map(T, fp::lagrange_layout(fp::order(fp::reference_spaces(T, 3)[0])));
  return total + fp::dof_constraints(map).size() + fp::sparsity(map).size() +
         fp::node_dofs(map).size() + fp::dof_coordinates(map).size() +
         fp::closure(T, 3, is_third).nodes.size();
}

std::size_t use_geometry(const fp::Mesh& mesh) {
  std::vector<fp::Point> centres;
  for (const fp::Face cell : fp::each_face(mesh, 3)) centres.push_back(fp::centroid(cell));
  std::vector<double> sizes(centres.size());
  fp::evaluate_geometry(fp::each_face(mesh, 3),
                        fp::tabulate(fp::reference_spaces(mesh, 3)[0], {fp::Point{}}),
                        {.determinants = sizes});
  return fp::locate(mesh, centres).size() + fp::diagnose(mesh).faults.size() +
         (fp::measure(mesh) > 0 ? 1 : 0);
}

std::size_t use_operations(const fp::Mesh& mesh) {
  const fp::DerivedMesh fine = fp::refine(fp::submesh(mesh, 3, is_third));
  std::size_t total = fp::transfer(fine, std::vector<double>(fp::child_nodes(fine).size())).size();
  total += use_tables(fp::orient(fp::merge_nodes(fp::renumber(fp::lagrange_mesh(mesh, 2)), 1e-9)));
  fp::AdaptiveMesh adapted = fp::adapt(fp::adaptive_mesh(mesh), {.refine = is_third});
  total += use_tables(adapted);
  adapted = fp::adapt(adapted,
                      {.refine = {0}, .coarsen = [](fp::Face cell) { return fp::id(cell) > 40; }});
  return total + fp::face_nodes(fp::drop_unused_nodes(fp::simplexify(mesh)), 3).size() +
         fp::cell_levels(adapted).size();
}

std::size_t use_solutions(const fp::Mesh& mesh) {
  const fp::AdaptiveMesh fine = fp::adapt(fp::adaptive_mesh(mesh), {.refine = {0, 7}});
  const fp::DofMap from = fp::dof_map(mesh, fp::nedelec_layout(1));
  const fp::DofMap to = fp::dof_map(fine, fp::nedelec_layout(1));
  std::vector<double> u =
      fp::transfer(fine, from, fp::interpolate(from, [](const fp::Point& x) { return x; }), to);
  std::vector<double> entries(fp::sparsity(to).values().size());
  fp::fix_dofs(entries, fp::sparsity(to), u, to, {0, 1}, u);
  return fp::evaluate(to, u, fp::locate(fine, fp::node_coordinates(mesh))).size() +
         fp::transfer_matrix(fine, from, to).size();
}

} // namespace

int main() {
  std::size_t total = 0;
  // The first has an even number of nodes, and the second an odd one.
  for (const fp::Mesh& mesh :
       {fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {6, 5, 5}, {.periodic = {true}}),
        fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {4, 4, 2}, {.simplexify = true})})
    total += use_tables(mesh) + use_geometry(mesh) + use_operations(mesh) + use_solutions(mesh);
  std::printf("%zu entries\n", total);
}
