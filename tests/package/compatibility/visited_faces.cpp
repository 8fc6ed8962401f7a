// Checks a quadratic field on hexahedra with hanging faces: its round trip through the unknowns,
// the divergence theorem in each cell, and its value at a probe on the wall.
#include <cmath>
#include <cstddef>
#include <iostream>
#include <stdexcept>
#include <vector>
import faceplex;
namespace fp = faceplex;

namespace {
std::size_t index(fp::Id id) { return static_cast<std::size_t>(id); }
bool near(double a, double b) { return std::abs(a - b) < 1e-11; }
void require(bool holds, const char* reason) {
  if (!holds) throw std::runtime_error(reason);
}

double field(fp::Point x) { return 1 + x[0] * x[0] + 2 * x[0] * x[1] - x[1] * x[2]; }
// The divergence of field(x) * (1, 1, 1). It is linear, so its mean is its value at the centroid.
double divergence(fp::Point x) { return 4 * x[0] + x[1] - x[2]; }

// Keeps only the free unknowns, and rebuilds each node's value from them.
std::vector<double> round_trip(const fp::Mesh& mesh, const std::vector<double>& values) {
  const fp::DofMap map = fp::dof_map(mesh, fp::lagrange_layout(2));
  const auto dofs = fp::node_dofs(map);
  require(fp::hanging_dofs(map).size() > 0, "no unknown hangs");
  std::vector<double> u(index(fp::num_dofs(map))), result(values.size());
  for (std::size_t n = 0; n < values.size(); ++n) {
    require(dofs[n] >= 0, "a node has no unknown");
    u[index(dofs[n])] = values[n];
  }
  for (const fp::Id i : fp::hanging_dofs(map)) u[index(i)] = NAN;
  for (std::size_t n = 0; n < values.size(); ++n)
    for (const auto& [dof, weight] : fp::dof_constraints(map)[dofs[n]])
      result[n] += weight * u[index(dof)];
  return result;
}

void check_fluxes(const fp::Mesh& mesh) {
  const auto rule = fp::quadrature(fp::Shape::quadrilateral, 2);
  const auto add_flux = [&](auto F, std::vector<double>& outflow) {
    for (auto A : fp::each_periodic_face_around(F, 3))
      for (std::size_t q = 0; q < rule.points.size(); ++q) {
        const fp::Point x = fp::map_to_physical(A, fp::glue_map(A, F, rule.points[q]));
        const fp::Point n = fp::normal(A, F, rule.points[q]);
        outflow[index(fp::id(A))] += rule.weights[q] * field(x) * (n[0] + n[1] + n[2]);
      }
  };

  // A large facet that small ones cover is in neither range, and carries no flux of its own.
  std::vector<double> serial(index(fp::num_faces(mesh, 3))), threaded(serial.size());
  std::vector<bool> has_flux(index(fp::num_faces(mesh, 2)));
  const auto visit = [&](auto F) {
    has_flux[index(fp::id(F))] = true;
    add_flux(F, serial);
  };
  fp::visit_faces(fp::boundary(mesh), visit);
  fp::visit_faces(fp::skeleton(mesh), visit);

  // Facets of one colour share no cell, so the threads need no locks.
  const auto visit_colored = [&](auto F) {
    if (has_flux[index(fp::id(F))]) add_flux(F, threaded);
  };
  for (const auto color : fp::color_faces(mesh, 2, fp::Conflict::cells))
    fp::visit_faces(fp::view_faces(mesh, 2, color), visit_colored, {.threaded = true});

  for (auto A : fp::each_face(mesh, 3)) {
    const double source = divergence(fp::centroid(A)) * fp::measure(A);
    require(near(serial[index(fp::id(A))], source), "a serial flux misses its cell's source");
    require(near(threaded[index(fp::id(A))], source), "a threaded flux misses its cell's source");
  }
}

// The probe lies a quarter outside the wall x = 0, in front of a refined cell.
void check_probe(const fp::Mesh& mesh, const std::vector<double>& values) {
  const std::vector<fp::Point> probes{{-0.25, 0.3, 0.6}};
  const fp::Point foot{0, 0.3, 0.6};
  const auto found = fp::locate(mesh, 2, fp::boundary(mesh), probes, {.max_distance = 1});
  const fp::FaceLocation& at = found[0];
  require(at.face >= 0 && at.dimension == 2, "the probe found no facet");
  require(!at.inside && near(at.distance, 0.25), "the probe's distance is wrong");
  const auto F = fp::each_face(mesh, at.dimension)[at.face];
  require(near(fp::norm(fp::map_to_physical(F, at.xi) - foot), 0), "the nearest point is wrong");
  require(near(fp::unit_normal(fp::each_face_around(F, 3)[0], F, at.xi)[0], -1),
          "the wall's normal is wrong");
  require(near(fp::evaluate(mesh, values, found)[0], field(foot)), "the probe's value is wrong");
}
} // namespace

int main() try {
  const auto grid = fp::lagrange_mesh(fp::cartesian_mesh({0, 3, 0, 2, 0, 2}, {3, 2, 2}), 2);
  const fp::Mesh mesh = fp::adapt(fp::adaptive_mesh(grid), {.refine = {0, 10}});
  std::vector<double> values;
  for (const fp::Point& x : fp::node_coordinates(mesh)) values.push_back(field(x));

  const std::vector<double> rebuilt = round_trip(mesh, values);
  for (std::size_t n = 0; n < values.size(); ++n)
    require(near(rebuilt[n], values[n]), "the round trip changed a node's value");
  check_fluxes(mesh);
  check_probe(mesh, rebuilt);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
