// Writes a velocity and a pressure of different orders, alone and as a series, and reads them back.
#include <cmath>
#include <cstdlib>
#include <iostream>
import faceplex;
import faceplex.io;
namespace fp = faceplex;

void check(bool holds, const char* what) {
  if (holds) return;
  std::cerr << "failed: " << what << '\n';
  std::exit(1);
}

int main() {
  const auto mesh = fp::cartesian_mesh({0, 1, 0, 1}, {2, 2});
  const auto velocities = fp::dof_map(mesh, fp::lagrange_layout(2), {.num_components = 2});
  const auto pressures = fp::dof_map(mesh, fp::discontinuous_layout(1));
  const auto u = fp::interpolate(velocities, [](fp::Point x) { return fp::Point{x[1], 1, 0}; });
  const auto p = fp::interpolate(pressures, [](fp::Point x) { return x[0]; });
  fp::write_solutions("shown_solutions.vtu", {{"u", velocities, u}, {"p", pressures, p}});
  const fp::MeshWithArrays both = fp::read_mesh_with_arrays("shown_solutions.vtu");
  check(fp::num_nodes(both.mesh) == 36 && both.node_arrays[1].num_components == 3, "the arrays");
  for (unsigned node = 0; node < 36; ++node)
    check(std::abs(both.node_arrays[0].values[node] - fp::node_coordinates(both.mesh)[node][0]) <
              1e-12,
          "the pressure");
  fp::write_step("shown_solutions.pvd", 0.5, {{"u", velocities, u}}, {.binary = true});
  check(fp::num_nodes(fp::read_mesh("shown_solutions.pvd")) == 25, "the nodes of a smooth field");
}
