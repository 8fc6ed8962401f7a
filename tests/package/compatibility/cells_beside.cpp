// Upwind finite volumes on a periodic box of hexahedra that adapts round a moving blob.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iostream>
#include <vector>
import faceplex;
namespace fp = faceplex;

namespace {
using Field = std::vector<double>;
const fp::Point velocity{1, 0.5, -0.25}, start{0.3, 0.4, 0.6};
constexpr double time_step = 0.025, slab_begin = 0.375, slab_end = 0.75;
int failures = 0;

void check(bool holds, const char* claim) {
  if (!holds) std::cerr << "wrong: " << claim << '\n';
  failures += !holds;
}
bool near(double a, double b) { return std::abs(a - b) < 1e-12; }
std::size_t slot(fp::Face cell) { return static_cast<std::size_t>(fp::id(cell)); }
double x_of(fp::Face face) { return fp::centroid(face)[0]; }
bool in_slab(fp::Face cell) { return x_of(cell) > slab_begin && x_of(cell) < slab_end; }
bool everywhere(fp::Face) { return true; }
bool in_blob(fp::Face cell, double time) {
  const fp::Point d = fp::centroid(cell) - start - time * velocity;
  return fp::norm({std::remainder(d[0], 1), std::remainder(d[1], 1), std::remainder(d[2], 1)}) <
         0.22;
}
double mass(const fp::Mesh& mesh, const Field& u, bool (*region)(fp::Face)) {
  double sum = 0;
  for (auto cell : fp::each_face(mesh, 3, region)) sum += u[slot(cell)] * fp::measure(cell);
  return sum;
}
// The flux from the first cell beside the facet to the second.
double upwind_flux(fp::Face facet, const Field& u) {
  const auto cells = fp::each_cell_beside(facet);
  const double flow = fp::dot(velocity, fp::vector_area(cells[0], facet));
  return flow * u[slot(cells[flow > 0 ? 0 : 1])];
}
Field advect(const fp::Mesh& mesh, const Field& u) {
  Field next = u;
  for (auto facet : fp::skeleton(mesh, fp::Periodicity::glued)) {
    const auto cells = fp::each_cell_beside(facet);
    const double moved = time_step * upwind_flux(facet, u);
    next[slot(cells[0])] -= moved / fp::measure(cells[0]);
    next[slot(cells[1])] += moved / fp::measure(cells[1]);
  }
  return next;
}
double flux_into_slab(const fp::Mesh& mesh, const Field& u) {
  double flux = 0, area = 0;
  for (auto facet : fp::each_face(mesh, 2, "gates")) {
    const auto cells = fp::each_cell_beside(facet);
    if (cells.size() == 0) continue; // A covered facet: its pieces carry the flux.
    flux += (in_slab(cells[0]) ? -1 : 1) * upwind_flux(facet, u);
    area += fp::measure(facet);
  }
  check(near(area, 2), "the gates cover two cross sections");
  return flux;
}
void check_closed(const fp::Mesh& mesh, double expected_area) {
  fp::Point sum{};
  double area = 0, volume = 0;
  for (auto facet : fp::boundary(mesh)) {
    const fp::Point outward = fp::vector_area(fp::each_cell_beside(facet)[0], facet);
    sum += outward;
    area += fp::norm(outward);
    volume += fp::dot(fp::centroid(facet), outward) / 3;
  }
  check(near(fp::norm(sum), 0) && near(volume, fp::measure(mesh)), "the boundary closes");
  check(near(area, expected_area), "the boundary has the expected area");
}
// Keeps a large cell and one of the four small cells against a side of it, and adapts those.
void check_submesh(const fp::Mesh& mesh) {
  for (auto facet : fp::skeleton(mesh)) {
    const auto cells = fp::each_cell_beside(facet);
    if (near(fp::measure(cells[0]), fp::measure(cells[1]))) continue;
    const double area = (24 + 6 - 2) * fp::measure(facet); // Two cubes, less where they touch.
    const auto part = fp::submesh(mesh, 3, {fp::id(cells[0]), fp::id(cells[1])});
    check_closed(part, area);
    auto again = fp::adapt(fp::adaptive_mesh(part), {.refine = everywhere});
    check(fp::num_faces(again, 3) == 16, "both cells of the submesh are cut");
    check_closed(again, area);
    again = fp::adapt(again, {.coarsen = everywhere});
    check(fp::num_faces(again, 3) == 2, "coarsening gives the submesh back");
    return check_closed(again, area);
  }
  check(false, "some facet hangs");
}
} // namespace

int main() {
  const auto box =
      fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {4, 4, 4}, {.periodic = {true, true, true}});
  // The first gate lies inside the cut cells, so its group must keep them from merging.
  auto mesh = fp::adapt(fp::adaptive_mesh(box),
                        {.refine = [](fp::Face cell) { return near(x_of(cell), slab_begin); }});
  mesh = fp::with_group(mesh, 2, "gates", [](fp::Face facet) {
    return near(x_of(facet), slab_begin) || near(x_of(facet), slab_end);
  });
  Field u;
  for (auto cell : fp::each_face(mesh, 3)) u.push_back(in_blob(cell, 0) ? 1 : 0);
  const double total = mass(mesh, u, everywhere);
  double slab = mass(mesh, u, in_slab);
  for (int step = 0; step < 32; ++step) {
    const auto wanted = [&](fp::Face cell) { return in_blob(cell, step * time_step); };
    const auto levels = fp::cell_levels(mesh);
    mesh = fp::adapt(mesh, {.refine = [&](fp::Face c) { return wanted(c) && levels[slot(c)] < 2; },
                            .coarsen = [&](fp::Face c) { return !wanted(c); }});
    u = fp::transfer_cell_values(mesh, u);
    slab += time_step * flux_into_slab(mesh, u);
    u = advect(mesh, u);
    check(near(mass(mesh, u, everywhere), total), "mass is kept");
    check(near(mass(mesh, u, in_slab), slab), "the slab gains what passes the gates");
    check(std::ranges::min(u) > -1e-12 && std::ranges::max(u) < 1 + 1e-12, "u stays in [0, 1]");
    if (step % 8 == 0) check_submesh(mesh);
  }
  return failures != 0;
}
