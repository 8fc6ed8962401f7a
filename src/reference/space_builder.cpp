#include <cassert>

#include <boost/container/small_vector.hpp>

import faceplex.std;
import faceplex.reference;
import faceplex.reference.space_builder;

namespace faceplex::detail {
namespace {

JaggedArray<FaceEdge> find_face_edges(const SpaceData& solid) {
  // Each edge in both directions, sorted by its ends.
  boost::container::small_vector<std::tuple<Id, Id, LocalId, LocalId>, 128> directed;
  LocalId edge = 0;
  for (const LocalFaceData& local : solid.local_faces[1]) {
    directed.emplace_back(local.nodes[0], local.nodes[1], edge, LocalId{0});
    directed.emplace_back(local.nodes[1], local.nodes[0], edge++, LocalId{1});
  }
  std::ranges::sort(directed);

  std::vector<FaceEdge> edges;
  std::vector<Id> offsets{0};
  edges.reserve(directed.size());
  offsets.reserve(solid.local_faces[2].size() + 1);
  for (const LocalFaceData& face : solid.local_faces[2]) {
    for (const LocalFaceData& side : face.space->local_faces[1]) {
      const std::tuple ends(face.nodes[side.nodes[0]], face.nodes[side.nodes[1]], LocalId{0},
                            LocalId{0});
      const auto at = std::ranges::lower_bound(directed, ends);
      assert(at != directed.end());
      const auto& found = *at;
      assert(std::get<0>(found) == std::get<0>(ends) && std::get<1>(found) == std::get<1>(ends));
      edges.push_back({std::get<2>(found), std::get<3>(found)});
    }
    offsets.push_back(static_cast<Id>(edges.size()));
  }
  return JaggedArray<FaceEdge>::from_offsets(std::move(edges), std::move(offsets));
}

std::vector<Id> find_interior_nodes(const SpaceData& space) {
  std::vector<bool> on_boundary(static_cast<std::size_t>(space.num_nodes));
  if (space.dim > 0)
    for (const LocalFaceData& facet : space.local_faces[static_cast<std::size_t>(space.dim - 1)])
      for (int i = 0; i < facet.space->num_nodes; ++i)
        on_boundary[static_cast<std::size_t>(facet.nodes[i])] = true;
  std::vector<Id> interior;
  for (Id node = 0; node < space.num_nodes; ++node)
    if (!on_boundary[static_cast<std::size_t>(node)]) interior.push_back(node);
  return interior;
}

} // namespace

void set_local_faces(SpaceData& space, const std::array<JaggedArray<Id>, 4>& nodes,
                     const std::vector<const SpaceData*>& spaces) {
  assert(space.local_node_storage.empty() && space.local_face_storage.empty());
  // Exact reservations keep the pointers taken below valid.
  std::size_t total = 0;
  for (const auto& faces : nodes) total += faces.values().size();
  space.local_node_storage.reserve(total);
  space.local_face_storage.reserve(spaces.size());

  auto& faces = space.local_face_storage;
  auto& values = space.local_node_storage;
  for (std::size_t dim = 0; dim < nodes.size(); ++dim) {
    space.local_faces[dim] = {faces.data() + faces.size(), nodes[dim].size()};
    for (const auto row : nodes[dim]) {
      assert(std::cmp_equal(row.size(), spaces[faces.size()]->num_nodes));
      faces.push_back({values.data() + values.size(), spaces[faces.size()]});
      values.insert(values.end(), row.begin(), row.end());
    }
  }
  assert(faces.size() == spaces.size() && values.size() == total);
  if (space.dim == 3) space.face_edges = find_face_edges(space);
}

void set_permutations(SpaceWithTables& space, JaggedArray<Id> node_permutations) {
  auto& [of_nodes, of_vertices, of_interior] = space.permutation_storage;
  of_nodes = std::move(node_permutations);
  space.interior_storage = find_interior_nodes(space);
  const auto& interior = space.interior_storage;
  for (const auto permutation : of_nodes) {
    assert(std::cmp_equal(permutation.size(), space.num_nodes));
    of_vertices.push_back(Row(permutation.data(), static_cast<std::size_t>(space.num_vertices)));
    std::vector<std::ptrdiff_t> positions;
    positions.reserve(interior.size());
    for (const Id node : interior) {
      assert(std::ranges::binary_search(interior, permutation[node]) && "inner nodes stay inside");
      positions.push_back(std::ranges::lower_bound(interior, permutation[node]) - interior.begin());
    }
    of_interior.push_back(positions);
  }
  space.interior_nodes = interior;
  space.node_permutations = of_nodes;
  space.vertex_permutations = of_vertices;
  space.interior_node_permutations = of_interior;
}

} // namespace faceplex::detail
