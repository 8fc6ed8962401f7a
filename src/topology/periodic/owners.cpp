/// Following chains of periodic copies to their owners.
///
/// The pairs of all links form a graph of faces. Each of its components is walked from its owner,
/// and the symmetries of the steps are composed on the way. A face that is reached twice must be
/// reached with the same symmetry.
#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.disjoint_sets;
import faceplex.base.id_lists;
import faceplex.base.lazy;
import faceplex.base.message;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.face_pairs;
import faceplex.topology.symmetries;

namespace faceplex::detail {
namespace {

struct Owners {
  Buffer<Id> faces;
  ById<LocalId> permutations;
};

/// Every pair in both directions, sorted by `original`.
std::vector<FacePair> steps_of(const Topology& T, int dim, Marks& is_copy) {
  const Faces faces = each_face(T, dim);
  std::vector<FacePair> steps;
  for (const LinkedFaces& link : match_faces(T, dim, periodic_links(T)))
    for (const FacePair& pair : link.pairs) {
      if (pair.copy != pair.original) is_copy[pair.copy] = 1;
      steps.push_back(pair);
      steps.push_back({pair.original, pair.copy, inverted(faces[pair.copy], pair.permutation)});
    }
  std::ranges::sort(steps, {}, &FacePair::original);
  return steps;
}

Owners find_owners(const Topology& T, int dim) {
  const Faces faces = each_face(T, dim);
  Marks is_copy(faces.size(), 0);
  const std::vector<FacePair> steps = steps_of(T, dim, is_copy);
  Owners owners{ids_below(is_copy.count()), {faces.size(), 0}};
  Marks reached(faces.size(), 0);

  const auto spread_from = [&](Id owner) {
    reached[owner] = 1;
    for (std::vector<Id> open{owner}; !open.empty();) {
      const Id from = open.back();
      open.pop_back();
      for (const FacePair& step : std::ranges::equal_range(steps, from, {}, &FacePair::original)) {
        const LocalId total = composed(faces[from], step.permutation, owners.permutations[from]);
        assert(owners.faces[from] == owner);
        if (std::exchange(reached[step.copy], 1) == 0) {
          owners.faces[step.copy] = owner;
          owners.permutations[step.copy] = total;
          open.push_back(step.copy);
        } else if (owners.permutations[step.copy] != total) {
          const Names names(*data_of(T));
          throw MeshError(message(names.file(), "the periodic links glue the face with the nodes ",
                                  names.nodes(nodes(faces[owner])),
                                  " to itself in another node order"));
        }
      }
    }
  };
  for (const int copies : {0, 1})
    for (const FacePair& step : steps)
      if (reached[step.original] == 0 && is_copy[step.original] == copies)
        spread_from(step.original);
  return owners;
}

const Owners& owners_of(const Topology& T, int dim) {
  check_dimension(dim, num_dims(T), "mesh");
  constexpr CacheKey<Owners> key;
  return data_of(T)->cache.get(key, {dim}, [&] { return find_owners(T, dim); });
}

/// Each node inside a copy is joined with its match inside the owner of that face. A node may lie
/// inside a large face and be a vertex of small ones, and so have two matches. Joined nodes go by
/// the lowest of them that has no match or, if all have, by the lowest.
Buffer<Id> find_node_owners(const Topology& T) {
  const std::size_t size = node_coordinates(T).size();
  if (periodic_links(T).empty()) return ids_below(size);
  const DisjointSets sets(size);
  Marks is_copy(size, 0);
  for (int dim = 0; dim <= num_dims(T); ++dim) {
    const Faces faces = each_face(T, dim);
    const Owners& owners = owners_of(T, dim);
    for (const Face face : faces) {
      if (owners.faces[id(face)] == id(face)) continue;
      const ReferenceSpace& space = reference_space(face);
      const Row<const Id> permutation = node_permutations(space)[owners.permutations[id(face)]];
      for (const Id i : interior_nodes(space)) {
        is_copy[nodes(face)[permutation[i]]] = 1;
        sets.join(nodes(face)[permutation[i]], nodes(faces[owners.faces[id(face)]])[i]);
      }
    }
  }
  const Buffer<Id> by_lowest = ids_below(size);
  for (Id node = is_copy.count(); node-- > 0;)
    if (is_copy[node] == 0) by_lowest[sets.find(node).lowest] = node;
  return list_of<Id>(
      size, [&](std::size_t node) { return by_lowest[sets.find(static_cast<Id>(node)).lowest]; });
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

Row<const Id> periodic_faces(const Topology& topology, int dim) {
  return detail::owners_of(topology, dim).faces;
}

Row<const LocalId> periodic_faces_permutation_id(const Topology& topology, int dim) {
  return detail::owners_of(topology, dim).permutations;
}

Row<const Id> periodic_nodes(const Topology& topology) {
  using namespace detail;
  constexpr CacheKey<Buffer<Id>> key;
  return data_of(topology)->cache.get(key, {}, [&] { return find_node_owners(topology); });
}

} // namespace faceplex
