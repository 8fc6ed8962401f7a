/// Meshes to measure on, as the plain arrays that a user would start from.
module;
#include <algorithm>
#include <cstddef>
#include <numeric>
#include <random>
#include <utility>
#include <vector>

export module bench_support:meshes;

import faceplex;

namespace fp = faceplex;
using fp::Id;

export namespace bench {

/// The points and cells of a mesh, without its lower faces and groups.
fp::MeshParts cells_of(const fp::Mesh& mesh) {
  fp::MeshParts parts = fp::mesh_parts(mesh);
  parts.faces.erase(parts.faces.begin(), parts.faces.end() - 1);
  if (parts.faces[0].spaces.size() == 1) parts.faces[0].reference_ids = {};
  return {.points = std::move(parts.points), .faces = std::move(parts.faces)};
}

/// `n` cubed boxes, as hexahedra or as six tetrahedra each.
fp::MeshParts box(Id n, bool simplexify) {
  return cells_of(fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {n, n, n},
                                     {.simplexify = simplexify, .complexify = false}));
}

/// The same cells with nodes and cells in a random order.
fp::MeshParts shuffled(fp::MeshParts parts) {
  std::mt19937 random(1);
  const auto random_order = [&](std::size_t size) {
    std::vector<std::size_t> order(size);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::shuffle(order, random);
    return order;
  };
  const std::vector<fp::Point> points = parts.points.coordinates;
  const auto new_id = random_order(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) parts.points.coordinates[new_id[i]] = points[i];

  fp::FaceBlock& cells = parts.faces[0];
  const fp::FaceBlock old = std::exchange(cells, {{}, cells.spaces, {}});
  for (const std::size_t cell : random_order(old.nodes.size())) {
    cells.nodes.push_back(old.nodes[cell]);
    if (!old.reference_ids.empty()) cells.reference_ids.push_back(old.reference_ids[cell]);
  }
  for (Id& node : cells.nodes.values())
    node = static_cast<Id>(new_id[static_cast<std::size_t>(node)]);
  return parts;
}

} // namespace bench
