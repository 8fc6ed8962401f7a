// Refines towards a corner, stops at a checkpoint, goes on from it, and coarsens to the first mesh.
#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <vector>
import faceplex;
import faceplex.io;
namespace fp = faceplex;

void check(bool holds, const char* what) {
  if (holds) return;
  std::cerr << "failed: " << what << '\n';
  std::exit(1);
}

fp::AdaptiveMesh step(const fp::AdaptiveMesh& mesh) { return fp::adapt(mesh, {.refine = {0}}); }

int main() {
  const auto mesh = step(step(fp::adaptive_mesh(fp::cartesian_mesh({0, 1, 0, 1}, {2, 2}))));
  const auto map = fp::dof_map(mesh, fp::discontinuous_layout(0));
  std::vector<double> areas;
  for (auto cell : fp::each_face(mesh, 2)) areas.push_back(fp::measure(cell));
  fp::write_checkpoint("restarted_run.vtkhdf", mesh, {{"area", map, areas}}, {.time = 0.5});

  const fp::Checkpoint saved = fp::read_checkpoint("restarted_run.vtkhdf");
  check(saved.time == 0.5 && fp::num_faces(saved.mesh, 2) == 10, "the time and the cells");
  auto again = fp::adaptive_mesh(saved);
  check(fp::restore(saved, "area", fp::dof_map(again, fp::discontinuous_layout(0))) == areas,
        "the solution");
  check(std::ranges::equal(fp::node_coordinates(step(again)), fp::node_coordinates(step(mesh))),
        "the next step");
  for (int i = 0; i < 2; ++i) again = fp::adapt(again, {.coarsen = fp::each_face(again, 2)});
  check(fp::num_faces(again, 2) == 4, "the first mesh");
}
