/// Builds the vertices of a complex: the given ones, then every other corner node, ascending.
#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.parallel;
import faceplex.mesh.mesh_data;
import faceplex.topology.derived_tables;
import faceplex.topology.faults;
import faceplex.topology.level;

namespace faceplex::detail {
namespace {

void mark_corners(const Chain& chain, Span faces, Row<std::uint8_t> is_corner) {
  const Table rows = chain.nodes.rows;
  if (has_corners_only(chain)) {
    const Row<const Id> nodes = values_in(rows, faces);
    for_each_while_fetching<sizeof(Id)>(nodes.size(),
                                        nodes.data() + std::min<std::size_t>(nodes.size(), 1024),
                                        [=](std::size_t i) { is_corner[nodes[i]] = 1; });
    return;
  }
  for (std::size_t face = faces.first; face < faces.last; ++face)
    for (const Id node :
         Row(rows[face].data(), static_cast<std::size_t>(chain.space_of(face).num_vertices)))
      is_corner[node] = 1;
}

/// A flag for each node, and then scratch.
Buffer<std::uint8_t> find_corners(const MeshContent& mesh) {
  // Each thread has marks of its own, so that none fight over cache lines.
  constexpr std::size_t most_parts = 8;
  const std::size_t parts = std::min(num_parts(mesh.faces->chain(mesh.dim).size()), most_parts);
  const std::size_t size = mesh.points.size();
  const Buffer<std::uint8_t> marks(parts * size);
  parallel_tasks(parts, [&](std::size_t part) {
    std::uint8_t* const own = marks.data() + (part * size);
    std::fill_n(own, size, 0);
    for (int dim = 0; dim <= mesh.dim; ++dim) {
      const Chain& chain = mesh.faces->chain(dim);
      mark_corners(chain, part_of(chain.size(), parts, part), {own, size});
    }
  });
  for (std::size_t part = 1; part < parts; ++part)
    std::transform(marks.data(), marks.data() + size, marks.data() + (part * size), marks.data(),
                   [](auto a, auto b) { return static_cast<std::uint8_t>(a | b); });
  return marks;
}

} // namespace

Vertices build_vertices(const MeshContent& given) {
  const Chain& points = given.faces->chain(0);
  const Buffer<std::uint8_t> marks = find_corners(given);
  const Row<const std::uint8_t> is_corner(marks.data(), given.points.size());
  const std::size_t num_vertices = std::accumulate(is_corner.begin(), is_corner.end(), 0U);
  if (num_vertices == is_corner.size() && points.size() == 0)
    return {.chain = {identity_table(num_vertices), {ReferenceSpace()}, {}}, .node_to_vertex = {}};

  const Buffer<Id> node_to_vertex(is_corner.size());
  const Buffer<Id> nodes(num_vertices);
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

  assert(size == num_vertices);
  return {.chain = {store_uniform(nodes, static_cast<Id>(size), 1), {ReferenceSpace()}, {}},
          .node_to_vertex = renumbered ? node_to_vertex : Buffer<Id>()};
}

} // namespace faceplex::detail
