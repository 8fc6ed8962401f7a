// Carries a slanted band once round a periodic channel by upwind finite volumes, adapting at every
// step.
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <numbers>
#include <vector>
import faceplex;
namespace fp = faceplex;
using Values = std::vector<double>;
constexpr double tau = 2 * std::numbers::pi;
constexpr auto glued = fp::Periodicity::glued;

void check(bool holds, const char* what) {
  if (holds) return;
  std::cerr << "failed: " << what << '\n';
  std::exit(1);
}

double mass(const fp::Mesh& mesh, const Values& u) {
  double sum = 0;
  for (auto cell : fp::each_face(mesh, 2)) sum += u[fp::id(cell)] * fp::measure(cell);
  return sum;
}

// The signed distance along x from the middle of the band.
double offset(fp::Point x, double time) {
  return std::remainder(x[0] - 0.7 - 0.2 * x[1] - time, 1);
}

// One upwind step over interior, periodic and hanging facets. Nothing crosses the walls.
Values advance(const fp::Mesh& mesh, const Values& u, double dt) {
  Values next = u;
  for (auto F : fp::skeleton(mesh, glued)) {
    const auto cells = fp::each_periodic_face_around(F, 2);
    check(cells.size() == 2, "two cells at a facet");
    const fp::Point area = fp::vector_area(cells[0], F);
    check(fp::norm(area + fp::vector_area(cells[1], F)) < 1e-13, "opposite areas");
    const double flux = dt * area[0] * u[fp::id(cells[area[0] > 0 ? 0 : 1])];
    next[fp::id(cells[0])] -= flux / fp::measure(cells[0]);
    next[fp::id(cells[1])] += flux / fp::measure(cells[1]);
  }
  return next;
}

// The same step from the cells' boxes alone, with no topology.
Values advance_by_boxes(const fp::Mesh& mesh, const Values& u, double dt) {
  std::vector<fp::Box> boxes;
  for (auto cell : fp::each_face(mesh, 2)) boxes.push_back(fp::bounding_box(cell));
  Values next = u;
  for (std::size_t i = 0; i < u.size(); ++i)
    for (std::size_t j = 0; j < u.size(); ++j) {
      const fp::Box &from = boxes[i], &to = boxes[j];
      const double contact = std::min(from.high[1], to.high[1]) - std::max(from.low[1], to.low[1]);
      if (contact <= 0 || std::abs(std::remainder(from.high[0] - to.low[0], 1)) > 1e-9) continue;
      next[i] -= dt * contact * u[i] / fp::measure(fp::each_face(mesh, 2)[i]);
      next[j] += dt * contact * u[i] / fp::measure(fp::each_face(mesh, 2)[j]);
    }
  return next;
}

// A constrained quadratic field has one value from both sides of every facet. Returns how many
// unknowns hang.
std::size_t check_continuity(const fp::Mesh& mesh) {
  const auto map = fp::dof_map(mesh, fp::lagrange_layout(2), {.periodicity = glued});
  Values raw, field(fp::num_dofs(map));
  for (const fp::Point& x : fp::dof_coordinates(map))
    raw.push_back(std::sin(tau * x[0]) * std::exp(3 * x[1]));
  for (fp::Id i = 0; i < fp::num_dofs(map); ++i)
    for (const auto [dof, weight] : fp::dof_constraints(map)[i]) field[i] += weight * raw[dof];

  const auto space = fp::lagrange_space(fp::Shape::quadrilateral, 2);
  const auto functions = fp::nodes_by_local_face(space);
  const auto largest_jump = [&](const Values& values) {
    double largest = 0;
    for (auto F : fp::skeleton(mesh, glued)) {
      double jump = 0;
      for (double sign = 1; auto cell : fp::each_periodic_face_around(F, 2)) {
        Values basis(9);
        fp::shape_values(space, fp::glue_map(cell, F, {0.3}), basis);
        for (int i = 0; i < 9; ++i)
          jump += sign * basis[functions[i]] * values[fp::face_dofs(map, 2)[fp::id(cell)][i]];
        sign = -sign;
      }
      largest = std::max(largest, std::abs(jump));
    }
    return largest;
  };
  check(largest_jump(field) < 1e-12, "the constrained field is continuous");
  check(largest_jump(raw) > 1e-6, "the unconstrained field jumps");
  return fp::hanging_dofs(map).size();
}

int main() {
  auto mesh =
      fp::adaptive_mesh(fp::cartesian_mesh({0, 1, 0, 0.5}, {8, 4}, {.periodic = {true, false}}));
  double time = 0;
  const auto at_front = [&](fp::Face cell) {
    return std::abs(offset(fp::centroid(cell), time) - 0.15) < 0.6 * fp::diameter(cell);
  };
  const auto adapted = [&] {
    const auto levels = fp::cell_levels(mesh);
    return fp::adapt(
        mesh, {.refine = [&](fp::Face cell) { return at_front(cell) && levels[fp::id(cell)] < 2; },
               .coarsen = [&](fp::Face cell) { return !at_front(cell); }});
  };
  for (int level = 0; level < 2; ++level) mesh = adapted();

  Values u;
  for (auto cell : fp::each_face(mesh, 2))
    u.push_back(std::abs(offset(fp::centroid(cell), 0)) < 0.15);
  const double first_mass = mass(mesh, u), dt = 1.0 / 36;
  int grew = 0, shrank = 0;
  for (int step = 0; step < 36; ++step) {
    for (double one : advance(mesh, Values(u.size(), 1.0), dt))
      check(std::abs(one - 1) < 1e-13, "a constant stays");
    const Values expected = advance_by_boxes(mesh, u, dt);
    u = advance(mesh, u, dt);
    for (std::size_t i = 0; i < u.size(); ++i)
      check(std::abs(u[i] - expected[i]) < 1e-12, "fluxes match the boxes'");
    time += dt;
    const auto before = u.size();
    mesh = adapted();
    u = fp::transfer_cell_values(mesh, u);
    grew += u.size() > before, shrank += u.size() < before;
    check(std::abs(mass(mesh, u) - first_mass) < 1e-13, "mass is kept");
    check(std::ranges::min(u) > -1e-13 && std::ranges::max(u) < 1 + 1e-13, "values are bounded");
    if (step % 6 == 4) check(check_continuity(mesh) > 0, "unknowns hang");
  }
  check(grew > 0 && shrank > 0, "the mesh grew and shrank");
  std::cout << u.size() << " cells, mass " << mass(mesh, u) << '\n';

  for (int level = 0; level < 2; ++level) {
    mesh = fp::adapt(mesh, {.coarsen = "interior"});
    u = fp::transfer_cell_values(mesh, u);
  }
  check(u.size() == 32 && std::abs(mass(mesh, u) - first_mass) < 1e-13,
        "the first mesh returns with the mass");
}
