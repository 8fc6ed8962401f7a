// Upwind finite volumes on a periodic square. At a Courant number of 1, each step moves the field
// on by one cell, so it comes round to where it began.
#include <cmath>
#include <vector>

import faceplex;
namespace fp = faceplex;

void step(const fp::Mesh& mesh, const fp::Point& displacement, fp::Row<double> field) {
  const std::vector<double> old(field.begin(), field.end());
  const fp::Row<const double> before = old;
  for (auto F : fp::skeleton(mesh, fp::Periodicity::glued)) {
    const auto cells = fp::each_periodic_face_around(F, 2);
    const double swept =
        fp::dot(displacement, fp::vector_area(cells[0], fp::local_face(cells[0], F)));
    const double moved = swept * before[fp::id(cells[swept > 0 ? 0 : 1])];
    field[fp::id(cells[0])] -= moved / fp::measure(cells[0]);
    field[fp::id(cells[1])] += moved / fp::measure(cells[1]);
  }
}

int main() {
  const auto mesh = fp::cartesian_mesh({0, 1, 0, 1}, {4, 4}, {.periodic = {true, true}});
  std::vector<double> field(16, 0);
  field[1] = 1;
  step(mesh, {0, -0.25, 0}, field);
  const bool crossed = std::abs(field[13] - 1) < 1e-12;
  for (int i = 0; i < 3; ++i) step(mesh, {0, -0.25, 0}, field);
  return crossed && std::abs(field[1] - 1) < 1e-12 ? 0 : 1;
}
