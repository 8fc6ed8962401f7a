// The upwind DG residual of div(b u) for u = 1 on a curved annulus. With b = x it is the mass
// matrix times div b = 2.
#include <algorithm>
#include <cmath>
#include <iostream>
#include <numbers>
#include <string>
#include <vector>
import faceplex;
import faceplex.io;
namespace fp = faceplex;

double flux_through(const fp::Mesh& mesh, const std::string& group) {
  double flux = 0;
  for (const auto& set : fp::worksets(fp::each_face(mesh, 1, group))) {
    const auto rule = fp::quadrature(fp::Shape::segment, 6);
    std::vector<fp::Point> x(set.faces.size() * rule.points.size()), n(x.size());
    fp::evaluate_geometry(set, fp::tabulate(set.local, rule.points), {.points = x, .normals = n});
    for (std::size_t k = 0; k < x.size(); ++k)
      flux += rule.weights[k % rule.points.size()] * fp::dot(x[k], n[k]);
  }
  return flux;
}

// For each cell, a value for each of its nodes.
using Residual = std::vector<std::vector<double>>;

// Cells: - integral of (b . grad v + 2 v).
void add_cells(const fp::Mesh& mesh, Residual& residual) {
  for (const auto& set : fp::worksets(fp::each_face(mesh, 2))) {
    const auto V = fp::reference_space(set.faces[0]);
    const auto rule = fp::quadrature(fp::shape(V), 8);
    const auto table = fp::tabulate(V, rule.points);
    const auto nq = rule.points.size();
    std::vector<fp::Point> x(set.faces.size() * nq);
    std::vector<fp::Matrix> J(x.size());
    std::vector<double> det(x.size());
    fp::evaluate_geometry(set, table, {.points = x, .jacobians = J, .determinants = det});
    for (std::size_t c = 0; c < set.faces.size(); ++c) {
      auto& r = residual[fp::id(set.faces[c])];
      r.resize(fp::num_nodes(V));
      for (std::size_t q = 0; q < nq; ++q)
        for (int i = 0; i < fp::num_nodes(V); ++i) {
          const auto k = c * nq + q;
          const auto gradient = fp::transpose(fp::inverse(J[k])) * table.gradients[q][i];
          r[i] -= rule.weights[q] * std::abs(det[k]) *
                  (fp::dot(x[k], gradient) + 2 * table.values[q][i]);
        }
    }
  }
}

// Facets, from each side: integral of (b . n) v.
void add_facets(const fp::Mesh& mesh, Residual& residual) {
  for (const auto& set : fp::worksets(fp::each_face(mesh, 1),
                                      {.parents = fp::Parents::all, .by_permutation = true})) {
    const auto rule = fp::quadrature(fp::Shape::segment, 8);
    const auto table = fp::tabulate(set, rule.points);
    const auto nq = rule.points.size();
    std::vector<fp::Point> x(set.faces.size() * nq), n(x.size());
    fp::evaluate_geometry(set, table, {.points = x, .normals = n});
    for (std::size_t c = 0; c < set.faces.size(); ++c) {
      auto& r = residual[fp::id(set.parents[c])];
      for (std::size_t q = 0; q < nq; ++q)
        for (std::size_t i = 0; i < r.size(); ++i)
          r[i] += rule.weights[q] * fp::dot(x[c * nq + q], n[c * nq + q]) * table.values[q][i];
    }
  }
}

int main() {
  // Half the cells of the file are clockwise, and `normals` would point into those.
  const auto mesh = fp::orient(fp::complexify(fp::read_mesh("annulus.msh")));
  for (const auto& name : fp::group_names(mesh, 1))
    std::cout << name << ": " << flux_through(mesh, name) / std::numbers::pi << " pi\n";
  Residual residual(fp::num_faces(mesh, 2));
  add_cells(mesh, residual);
  add_facets(mesh, residual);

  std::vector<double> worst;
  for (const auto& r : residual)
    worst.push_back(std::abs(std::ranges::max(r, {}, [](double v) { return std::abs(v); })));
  fp::write_mesh("annulus.vtu", mesh,
                 {.dimensions = {2},
                  .node_arrays = {{"b", fp::flatten(fp::node_coordinates(mesh)), 3}},
                  .face_arrays = {{2, "residual", worst}}});

  const double inner = flux_through(mesh, "inner"), outer = flux_through(mesh, "outer");
  std::cout << "largest residual " << std::ranges::max(worst) << '\n';
  return std::ranges::max(worst) < 1e-12 &&
                 std::abs(inner + outer - 2 * fp::measure(mesh)) < 1e-11 &&
                 std::abs(outer - 8 * std::numbers::pi) < 1e-2
             ? 0
             : 1;
}
