/// Truncated octahedra that fill space, each of which numbers its corners in another order.
module;
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <map>
#include <numeric>
#include <random>
#include <utility>
#include <vector>

export module bench_support:honeycomb;

import faceplex;

namespace fp = faceplex;

namespace bench {

std::vector<fp::Point> corners_of_cell() {
  std::vector<fp::Point> corners;
  for (int i = 0; i < 125; ++i)
    if (const fp::Point x{(i % 5) - 2.0, (i / 5 % 5) - 2.0, std::floor(i / 25.0) - 2};
        fp::dot(x, x) == 5)
      corners.push_back(x);
  return corners;
}

/// The corners that lie farthest along a direction, in a loop round it.
std::vector<fp::Id> loop_towards(const fp::Point& normal, const std::vector<fp::Point>& corners) {
  std::vector<fp::Id> loop;
  for (fp::Id i = 0; const fp::Point& corner : corners) {
    if (fp::dot(corner, normal) == (fp::dot(normal, normal) == 1 ? 2 : 3)) loop.push_back(i);
    ++i;
  }
  const fp::Point across = fp::cross(normal, {1, 2, 4});
  std::ranges::sort(loop, {}, [&](fp::Id i) {
    const fp::Point& x = corners[static_cast<std::size_t>(i)];
    return std::atan2(fp::dot(x, fp::cross(normal, across)), fp::dot(x, across));
  });
  return loop;
}

} // namespace bench

export namespace bench {

struct Honeycomb {
  std::vector<fp::Point> points;
  fp::JaggedArray<fp::Id> nodes;
  std::vector<fp::JaggedArray<fp::Id>> faces;
};

/// Twice `n` cubed cells.
Honeycomb honeycomb(int n) {
  const std::vector<fp::Point> corners = corners_of_cell();
  fp::JaggedArray<fp::Id> loops;
  for (int i = 0; i < 27; ++i)
    if (const fp::Point x{(i % 3) - 1.0, (i / 3 % 3) - 1.0, std::floor(i / 9.0) - 1};
        fp::dot(x, x) == 1 || fp::dot(x, x) == 3)
      loops.push_back(loop_towards(x, corners));
  Honeycomb result;
  std::map<std::array<double, 3>, fp::Id> known;
  std::mt19937 random(1);
  std::vector<fp::Id> labels(corners.size());
  std::iota(labels.begin(), labels.end(), 0);
  for (int i = 0; i < 2 * n * n * n; ++i) {
    const fp::Point centre =
        (4.0 * fp::Point{1.0 * (i / 2 % n), 1.0 * (i / 2 / n % n), 1.0 * (i / 2 / n / n % n)}) +
        ((i % 2) * fp::Point{2, 2, 2});
    std::ranges::shuffle(labels, random);
    std::vector<fp::Id> nodes(corners.size());
    for (std::size_t k = 0; k < corners.size(); ++k) {
      const auto [entry, is_new] =
          known.try_emplace(centre + corners[k], static_cast<fp::Id>(known.size()));
      if (is_new) result.points.push_back(centre + corners[k]);
      nodes[static_cast<std::size_t>(labels[k])] = entry->second;
    }
    result.nodes.push_back(nodes);
    for (fp::Id& corner : result.faces.emplace_back(loops).values())
      corner = labels[static_cast<std::size_t>(corner)];
  }
  return result;
}

fp::MeshParts with_spaces(Honeycomb& cells) {
  fp::MeshParts parts{.points = std::move(cells.points)};
  fp::FaceBlock& block = parts.faces.emplace_back();
  block.nodes = std::move(cells.nodes);
  for (const fp::JaggedArray<fp::Id>& faces : cells.faces) {
    block.reference_ids.push_back(static_cast<fp::Id>(block.spaces.size()));
    block.spaces.push_back(fp::polyhedron_space(faces));
  }
  return parts;
}

} // namespace bench
