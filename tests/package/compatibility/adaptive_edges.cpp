// curl curl E + E = f by Nedelec elements on quadrilaterals that hang, and a density that is
// carried along, while the mesh follows a moving peak.
#include <cmath>
#include <cstddef>
#include <iostream>
#include <numeric>
#include <vector>
import faceplex;
namespace fp = faceplex;

using Vector = std::vector<double>;

// Conjugate gradients from the guess u.
void solve(fp::Table pattern, const Vector& entries, const Vector& b, Vector& u) {
  const auto times = [&](const Vector& x) {
    Vector y(x.size());
    std::size_t k = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
      for (const fp::Id j : pattern[i]) y[i] += entries[k++] * x[static_cast<std::size_t>(j)];
    return y;
  };
  const auto dot = [](const Vector& x, const Vector& y) {
    return std::inner_product(x.begin(), x.end(), y.begin(), 0.0);
  };
  Vector r = times(u);
  for (std::size_t i = 0; i < r.size(); ++i) r[i] = b[i] - r[i];
  Vector d = r;
  for (int step = 0; step < 5000 && dot(r, r) > 1e-22; ++step) {
    const Vector Ad = times(d);
    const double before = dot(r, r);
    const double length = before / dot(d, Ad);
    for (std::size_t i = 0; i < r.size(); ++i) {
      u[i] += length * d[i];
      r[i] -= length * Ad[i];
    }
    const double turn = dot(r, r) / before;
    for (std::size_t i = 0; i < r.size(); ++i) d[i] = r[i] + (turn * d[i]);
  }
}

// The space holds this field, whose curl curl is (1, -2).
fp::Point exact(const fp::Point& x) { return {0, (x[0] * x[0]) + (x[0] * x[1]), 0}; }

double error_of_solve(const fp::Mesh& mesh, const fp::DofMap& map, Vector& u) {
  const fp::Table pattern = fp::sparsity(map);
  Vector entries(pattern.values().size());
  Vector b(pattern.size());
  fp::CellValues on(map, 4);
  for (const fp::Face cell : fp::each_face(mesh, 2)) {
    on.reinit(cell);
    fp::add_to_matrix(entries, pattern, on, on, [&](int q, int i, int j) {
      return fp::dot(on.curls[q][i], on.curls[q][j]) + fp::dot(on.vectors[q][i], on.vectors[q][j]);
    });
    fp::add_to_vector(b, on, [&](int q, int i) {
      return fp::dot(exact(on.points[q]) + fp::Point{1, -2, 0}, on.vectors[q][i]);
    });
  }
  fp::fix_dofs(entries, pattern, b, map, fp::closure_dofs(map, 1, "boundary"),
               fp::interpolate(map, exact));
  solve(pattern, entries, b, u);
  fp::set_hanging_dofs(map, u);
  const fp::Point x{0.31, 0.47, 0};
  const Vector value = fp::evaluate(map, u, {fp::locate(mesh, x)});
  return fp::norm(fp::Point{value[0], value[1], value[2]} - exact(x));
}

double mass(const fp::Mesh& mesh, const fp::DofMap& map, const Vector& density) {
  double sum = 0;
  for (const fp::Face cell : fp::each_face(mesh, 2)) {
    const fp::Quadrature rule = fp::quadrature(fp::shape(cell), 2);
    const fp::Basis basis = fp::basis(map, cell, rule.points);
    const auto dofs = fp::face_dofs(map, 2)[fp::id(cell)];
    for (std::size_t q = 0; q < rule.points.size(); ++q)
      for (std::size_t i = 0; i < dofs.size(); ++i)
        sum += rule.weights[q] * fp::measure(cell) / 4 * basis.values[q][i] *
               density[static_cast<std::size_t>(dofs[i])];
  }
  return sum;
}

int main() {
  fp::AdaptiveMesh mesh = fp::adaptive_mesh(fp::cartesian_mesh({0, 1, 0, 1}, {3, 3}));
  mesh = fp::adapt(mesh, {.refine = fp::each_face(mesh, 2)});
  fp::DofMap edges = fp::dof_map(mesh, fp::nedelec_layout(2));
  fp::DofMap cells = fp::dof_map(mesh, fp::discontinuous_layout(2));
  Vector field(static_cast<std::size_t>(fp::num_dofs(edges)));
  Vector density =
      fp::interpolate(cells, [](const fp::Point& x) { return std::exp(3 * x[0] * x[1]); });
  const double first_mass = mass(mesh, cells, density);
  for (int step = 0; step < 3; ++step) {
    const fp::Location peak = fp::locate(mesh, fp::Point{0.1 + (0.3 * step), 0.45, 0});
    mesh = fp::adapt(mesh, {.refine = {peak.cell}, .coarsen = fp::each_face(mesh, 2)});
    const fp::DofMap new_edges = fp::dof_map(mesh, fp::nedelec_layout(2));
    const fp::DofMap new_cells = fp::dof_map(mesh, fp::discontinuous_layout(2));
    if (fp::transfer_matrix(mesh, cells, new_cells).size() != 9 * fp::each_face(mesh, 2).size())
      return 1;
    field = fp::transfer(mesh, edges, field, new_edges);
    density = fp::transfer(mesh, cells, density, new_cells);
    edges = new_edges;
    cells = new_cells;
    const double error = error_of_solve(mesh, edges, field);
    const double loss = std::abs(mass(mesh, cells, density) - first_mass);
    std::cout << fp::hanging_dofs(edges).size() << " hang; error " << error << ", loss " << loss
              << '\n';
    if (fp::hanging_dofs(edges).empty() || !(error < 1e-8) || !(loss < 1e-12)) return 1;
  }
}
