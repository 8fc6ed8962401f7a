/// Builds the vertices of a complex: the given ones, then every other corner node, ascending.
module;
#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <vector>

module faceplex:vertices;

import :id;
import :views;
import :jagged_array;
import :reference_space;
import :buffer;
import :parallel;
import :mesh_data;
import :faults;
import :level;

namespace faceplex::detail {
namespace {

std::vector<std::uint8_t> mark_corners(const MeshContent& mesh) {
  std::vector<std::uint8_t> is_corner(mesh.points->size());
  for (int dim = 0; dim <= mesh.dim; ++dim) {
    const Chain& chain = mesh.faces->chain(dim);
    parallel_for(chain.size(), [&chain, marks = is_corner.data()](std::size_t face) {
      const Id* const nodes = chain.nodes.rows[face].data();
      const int size = chain.space_of(face).num_vertices;
      for (int i = 0; i < size; ++i) {
        // Reading first keeps threads from fighting over lines that are already marked.
        const std::atomic_ref mark(marks[nodes[i]]);
        if (mark.load(std::memory_order_relaxed) == 0) mark.store(1, std::memory_order_relaxed);
      }
    });
  }
  return is_corner;
}

} // namespace

Vertices build_vertices(const MeshContent& given) {
  const Chain& points = given.faces->chain(0);
  const std::vector<std::uint8_t> is_corner = mark_corners(given);
  const Buffer<Id> node_to_vertex(is_corner.size());
  const Buffer<Id> nodes(static_cast<std::size_t>(std::ranges::count(is_corner, 1)));
  std::ranges::fill(node_to_vertex.row(), -1);

  std::size_t size = 0;
  bool renumbered = false;
  const auto add = [&](std::size_t node) {
    renumbered = renumbered || node != size;
    node_to_vertex[node] = static_cast<Id>(size);
    nodes[size++] = static_cast<Id>(node);
  };
  for (const auto point : points.nodes.rows) {
    const auto node = static_cast<std::size_t>(point[0]);
    if (node_to_vertex[node] >= 0)
      throw_given_twice(Names(given), 0, static_cast<std::size_t>(node_to_vertex[node]), size,
                        point);
    add(node);
  }
  for (std::size_t node = 0; node < is_corner.size(); ++node)
    if (is_corner[node] != 0 && node_to_vertex[node] < 0) add(node);

  return {.chain = {store_uniform(nodes, static_cast<Id>(size), 1), {ReferenceSpace()}, {}},
          .node_to_vertex = renumbered ? node_to_vertex : Buffer<Id>()};
}

} // namespace faceplex::detail
