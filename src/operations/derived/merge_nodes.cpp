#include <cassert>

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.base.node_tree;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.corners;
import faceplex.operations.derivation;

namespace faceplex::detail {
namespace {

struct Clusters {
  Buffer<Id> leaders;
  /// For each node, whether it merges with another.
  Buffer<std::uint8_t> merges;

  explicit Clusters(const Buffer<Id>& of_nodes)
      : leaders(of_nodes), merges(filled_with<std::uint8_t>(leaders.size(), 0)) {
    parallel_for(leaders.size(), [&](std::size_t node) {
      assert(leaders[leaders[node]] == leaders[node]);
      if (std::cmp_equal(leaders[node], node)) return;
      raise_flag(merges[node]);
      raise_flag(merges[leaders[node]]);
    });
  }

  [[nodiscard]] bool any_merges(Row<const Id> nodes) const {
    return std::ranges::any_of(nodes, [&](Id node) { return merges[node] != 0; });
  }
};

void check_no_face_collapses(const Mesh& mesh, int dim, const Clusters& clusters,
                             double tolerance) {
  const Table faces = face_nodes(mesh, dim);
  parallel_spans(faces.size(), [&](Span span) {
    std::vector<std::pair<Id, Id>> led;
    for (std::size_t face = span.first; face < span.last; ++face) {
      if (!clusters.any_merges(faces[face])) continue;
      led.clear();
      for (const Id node : faces[face]) led.emplace_back(clusters.leaders[node], node);
      sort_unique(led);
      const auto twice = std::ranges::adjacent_find(led, {}, &std::pair<Id, Id>::first);
      if (twice == led.end()) continue;
      const Id a = twice[0].second;
      const Id b = twice[1].second;
      const Names names(*data_of(mesh));
      throw MeshError(
          message(names.file(), "a tolerance of ", tolerance, " merges the nodes ", names.node(a),
                  " and ", names.node(b), " of ", names.face(dim, face), ", which are ",
                  norm(node_coordinates(mesh)[a] - node_coordinates(mesh)[b]), " apart"));
    }
  });
}

/// For each face, the lowest whose corners merge with its own.
Buffer<Id> merged_faces(const Mesh& mesh, int dim, const Clusters& clusters) {
  const Faces faces = each_face(mesh, dim);
  const Buffer<Id> firsts = ids_below(faces.size());
  if (dim == num_dims(mesh)) return firsts;
  CornerMap seen;
  std::vector<Id> corners;
  const auto may_merge = [&](std::size_t f) { return clusters.any_merges(corner_nodes(faces[f])); };
  for (const Id face : ids_where(faces.size(), may_merge)) {
    corners.clear();
    for (const Id corner : corner_nodes(faces[face])) corners.push_back(clusters.leaders[corner]);
    firsts[face] = seen.add(corners, face);
  }
  return firsts;
}

Buffer<Id> fixed_points(const Buffer<Id>& map) {
  return ids_where(map.size(), [&](std::size_t i) { return std::cmp_equal(map[i], i); });
}

DerivedMesh merged(const Mesh& mesh, const Clusters& clusters) {
  Derivation result(mesh, num_dims(mesh));
  result.take_nodes(fixed_points(clusters.leaders));
  result.child_nodes = gathered<Id>(result.child_nodes.row(), clusters.leaders.row());
  for (int dim = 0; dim <= num_dims(mesh); ++dim) {
    const Buffer<Id> firsts = merged_faces(mesh, dim, clusters);
    const Buffer<Id> kept = fixed_points(firsts);
    result.take_faces(dim, kept);
    if (group_names(mesh, dim).empty()) continue;
    const Buffer<Id> new_ids =
        gathered<Id>(positions_in(kept.row(), firsts.size()).row(), firsts.row());
    result.content.groups[dim] = renumbered_groups(*data_of(mesh)->groups[dim], new_ids.row());
  }
  return result.finish(result.assemble());
}

} // namespace

DerivedMesh with_nodes_merged(const Mesh& mesh, const Buffer<Id>& leaders) {
  return merged(mesh, Clusters(leaders));
}

} // namespace faceplex::detail

namespace faceplex {

DerivedMesh merge_nodes(const Mesh& mesh, double tolerance) {
  using namespace detail;
  check_tolerance(tolerance);
  const Row<const Point> points = node_coordinates(mesh);
  const Clusters clusters(cluster_nodes(points, ids_below(points.size()).row(),
                                        filled_with(points.size(), tolerance).row()));
  for (int dim = num_dims(mesh); dim > 0; --dim)
    check_no_face_collapses(mesh, dim, clusters, tolerance);

  return merged(mesh, clusters);
}

} // namespace faceplex
