/// What must hold of any mesh without gaps, whatever hangs in it. Each check returns what is wrong,
/// or an empty text.
module;
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <random>
#include <string>
#include <vector>

export module whole_mesh;

import faceplex;
import test_support;

namespace fp = faceplex;
using fp::Id;
using fp::Point;

namespace test {

/// Inside a segment, a triangle and a quadrilateral, and on none of their lines of symmetry.
Point facet_point(int cell_dim) { return {cell_dim > 1 ? 0.13 : 0, cell_dim > 2 ? 0.29 : 0, 0}; }

/// The measure of a flat facet with these corners.
double span_of(const std::vector<Point>& x) {
  if (x.size() < 3) return x.size() == 1 ? 1 : fp::norm(x[1] - x[0]);
  return fp::norm(fp::cross(x[2] - x[0], x.back() - x[1])) / 2;
}

/// In its own reference cell, the facets beside each cell fill its boundary once.
std::string uncovered_cell(const fp::Mesh& mesh) {
  const int dim = fp::num_dims(mesh);
  std::vector<double> left;
  std::vector<Point> x;
  for (const fp::Face cell : fp::each_face(mesh, dim)) {
    double& sum = left.emplace_back(0);
    for (const fp::LocalFace local : fp::each_local_face(cell, dim - 1)) {
      x.clear();
      for (int i = 0; i < fp::num_vertices(fp::reference_space(local)); ++i)
        x.push_back(fp::node_coordinates(fp::reference_space(cell))[fp::nodes(local)[i]]);
      sum += span_of(x);
    }
  }
  for (const fp::Faces facets :
       {fp::skeleton(mesh, fp::Periodicity::glued), fp::boundary(mesh, fp::Periodicity::glued)})
    for (const fp::Face F : facets)
      for (const fp::FaceAround A : fp::each_cell_beside(F)) {
        x.clear();
        for (int i = 0; i < fp::num_vertices(fp::reference_space(F)); ++i)
          x.push_back(fp::glue_map(A, F, fp::node_coordinates(fp::reference_space(F))[i]));
        left[static_cast<std::size_t>(id(A))] -= span_of(x);
      }
  const auto found = std::ranges::find_if(left, [](double rest) { return std::abs(rest) > 1e-9; });
  return found == left.end() ? ""
                             : "the facets do not fill the boundary of cell " +
                                   std::to_string(found - left.begin());
}

/// The cells beside a facet agree on its points, up to whole periods.
std::string gap(const fp::Mesh& mesh, double period) {
  const Point u = facet_point(fp::num_dims(mesh));
  for (const fp::Face F : fp::each_face(mesh, fp::num_dims(mesh) - 1)) {
    const Point x = fp::map_to_physical(F, u);
    for (const fp::FaceAround A : fp::each_cell_beside(F))
      for (const double step : fp::map_to_physical(A, fp::glue_map(A, F, u)) - x)
        if (!(std::abs(std::remainder(step, period)) < 1e-9))
          return "there is a gap at facet " + std::to_string(id(F));
  }
  return "";
}

/// The flux of the field x out of the boundary is the measure times the dimension.
std::string false_divergence(const fp::Mesh& mesh, double measure) {
  const int dim = fp::num_dims(mesh);
  double flux = 0;
  for (const fp::Face F : fp::boundary(mesh)) {
    const fp::FaceAround A = fp::each_cell_beside(F)[0];
    const auto [points, weights] =
        fp::quadrature(fp::shape(F), (dim * fp::order(fp::reference_space(F))) - 1);
    const double sign =
        fp::dot(fp::normal(A, F, points[0]), fp::unit_normal(A, F, points[0])) > 0 ? 1 : -1;
    for (std::size_t q = 0; q < points.size(); ++q)
      flux += sign * weights[q] *
              fp::dot(fp::map_to_physical(F, points[q]), fp::normal(A, F, points[q]));
  }
  return std::abs(flux - (dim * measure)) < 1e-8
             ? ""
             : "the divergence theorem fails by " + std::to_string(flux - (dim * measure));
}

/// Any values of the free unknowns give a continuous field.
std::string jump(const fp::Mesh& mesh, int order, std::mt19937& random) {
  const int dim = fp::num_dims(mesh);
  const fp::DofMap map =
      fp::dof_map(mesh, fp::lagrange_layout(order), {.periodicity = fp::Periodicity::glued});
  std::vector<double> free(static_cast<std::size_t>(fp::num_dofs(map)));
  for (double& value : free) value = std::uniform_real_distribution()(random);
  std::vector<double> values;
  for (const auto terms : fp::dof_constraints(map)) {
    double& value = values.emplace_back(0);
    for (const auto [dof, weight] : terms) value += weight * free[static_cast<std::size_t>(dof)];
  }
  std::vector<double> functions;
  const auto field = [&](const fp::FaceAround& A, const fp::Face& F) {
    const fp::ReferenceSpace space = fp::lagrange_space(fp::shape(A), order);
    functions.resize(fp::node_coordinates(space).size());
    fp::shape_values(space, fp::glue_map(A, F, facet_point(dim)), functions);
    const fp::Row<const Id> dofs = fp::face_dofs(map, dim)[id(A)];
    double sum = 0;
    for (std::size_t i = 0; const Id node : fp::nodes_by_local_face(space))
      sum += fp::Row<double>(functions)[node] * fp::Row<double>(values)[dofs[i++]];
    return sum;
  };
  for (const fp::Face F : fp::skeleton(mesh, fp::Periodicity::glued)) {
    const fp::FacesAround cells = fp::each_cell_beside(F);
    if (!(std::abs(field(cells.front(), F) - field(cells.back(), F)) < 1e-10))
      return "a field jumps at facet " + std::to_string(id(F));
  }
  return "";
}

/// All of the above for a face complex, and the validator. The field has that `order`.
export std::string first_flaw(const fp::Mesh& mesh, int order = 2, double period = 1e9) {
  std::mt19937 random(1);
  std::string flaw = first_violation(mesh);
  if (flaw.empty()) flaw = uncovered_cell(mesh);
  if (flaw.empty()) flaw = gap(mesh, period);
  if (flaw.empty() && fp::num_dims(mesh) == fp::num_ambient_dims(mesh))
    flaw = false_divergence(mesh, fp::measure(mesh));
  return flaw.empty() ? jump(mesh, order, random) : flaw;
}

} // namespace test
