// Upwind finite volumes on a doubly periodic mesh made from plain arrays, then refined.
#include <algorithm>
#include <array>
#include <cmath>
#include <iostream>
#include <numbers>
#include <vector>
import faceplex;
namespace fp = faceplex;

fp::Mesh torus(int n) {
  std::vector<std::array<double, 2>> points;
  for (int j = 0; j <= n; ++j)
    for (int i = 0; i <= n; ++i) points.push_back({1. * i / n, 1. * j / n});
  std::vector<int> triangles;
  for (int j = 0; j < n; ++j)
    for (int i = 0; i < n; ++i) {
      const int k = j * (n + 1) + i;
      triangles.insert(triangles.end(), {k, k + 1, k + n + 2, k, k + n + 2, k + n + 1});
    }
  auto mesh =
      fp::complexify(fp::create_chain(points, fp::JaggedArray<fp::Id>::from_uniform(triangles, 3),
                                      fp::lagrange_space(fp::Shape::triangle, 1)));
  for (int axis : {0, 1}) {
    const auto at = [axis](double x) {
      return [=](fp::Face F) { return std::abs(fp::centroid(F)[axis] - x) < 1e-9; };
    };
    fp::Point shift{};
    shift[axis] = 1;
    mesh = fp::with_periodic_facets(mesh, at(1), at(0), [=](fp::Point x) { return x + shift; });
  }
  return mesh;
}

int main() {
  const auto coarse = torus(4);
  const auto mesh = fp::refine(coarse);
  if (!fp::boundary(mesh, fp::Periodicity::glued).empty()) return 1;

  // The data lives on the coarse mesh, and is carried to the fine one.
  std::vector<double> u, volume;
  for (auto cell : fp::each_face(mesh, 2)) {
    const auto parent = fp::each_face(coarse, 2)[fp::parent_faces(mesh, 2)[fp::id(cell)]];
    u.push_back(2 + std::sin(2 * std::numbers::pi * fp::centroid(parent)[0]));
    volume.push_back(fp::measure(cell));
  }
  const auto mass = [&] {
    double sum = 0;
    for (std::size_t c = 0; c < u.size(); ++c) sum += u[c] * volume[c];
    return sum;
  };
  const double before = mass();
  const auto [low, high] = std::ranges::minmax(u);

  // Cell by cell, so that conservation depends on both sides finding each other.
  const fp::Point velocity{1, 0.5};
  const double dt = 0.01;
  for (int step = 0; step < 50; ++step) {
    auto next = u;
    for (auto cell : fp::each_face(mesh, 2))
      for (auto F : fp::each_face_around(cell, 1)) {
        const double flow = fp::dot(velocity, fp::vector_area(cell, fp::local_face(cell, F)));
        const auto sides = fp::each_periodic_face_around(F, 2);
        const auto other = sides[0] == cell ? sides[1] : sides[0];
        next[fp::id(cell)] -=
            dt * flow * u[flow > 0 ? fp::id(cell) : fp::id(other)] / volume[fp::id(cell)];
      }
    u = next;
  }
  const auto [new_low, new_high] = std::ranges::minmax(u);
  std::cout << "mass " << before << " changes by " << mass() - before << ", range " << new_low
            << ' ' << new_high << '\n';
  return std::abs(mass() - before) < 1e-12 && new_low > low && new_high < high ? 0 : 1;
}
