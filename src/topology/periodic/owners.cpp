/// Following chains of periodic copies to their owners.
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
import faceplex.topology.hanging;
import faceplex.topology.seats;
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

/// A `Relation` upward in which an owner's row holds the rows of all its copies too, and a hanging
/// facet's that of its host.
struct PeriodicRelation {
  Row<const Id> owners;
  JaggedArray<Id> faces;
  std::vector<Gluing> gluings;
  std::vector<Seat> seats;
  /// Points into the vectors above, whose values stay in place when this is moved.
  Relation relation;
};

PeriodicRelation periodic_relation(const MeshData& mesh, int low, int high) {
  const Topology T = topology(Mesh(mesh.shared_from_this()));
  const Owners& owners = owners_of(T, low);
  const Faces low_faces = each_face(T, low);
  const Table up = face_incidence(T, low, high);
  const LocalTable locals = face_local_faces(T, low, high);
  const LocalTable plain = face_permutation_ids(T, high, low);

  PeriodicRelation glued;
  glued.owners = owners.faces;
  const Id size = owners.faces.count();
  std::vector<std::tuple<Id, LocalId, LocalId>> sides;
  std::vector<Id> row;
  const Chain& chain = chain_of(mesh, high);
  std::map<std::tuple<Id, LocalId, LocalId>, std::size_t> known_seats;
  Row<const HangingFace> hanging;
  if (low + 1 == mesh.dim) hanging = hanging_faces(T).small[low];
  const HangingFace* small = hanging.begin();
  for (const auto members : transpose(Table::from_uniform(owners.faces.data(), size, 1), size)) {
    sides.clear();
    for (const Id member : members)
      for (std::size_t i = 0; i < up[member].size(); ++i) {
        const Id face = up[member][i];
        const LocalId local = locals[member][i];
        sides.emplace_back(
            face, local,
            composed(low_faces[member], plain[face][local], owners.permutations[member]));
      }
    if (small != hanging.end() && std::cmp_equal(small->face, glued.faces.size())) {
      const SpaceData& space = data_of(reference_space(low_faces[small->host]));
      for (std::size_t i = 0; const Id cell : up[small->host]) {
        const LocalId local = locals[small->host][i++];
        sides.emplace_back(cell, local, piece_permutation_id(space, *small, plain[cell][local]));
      }
      ++small;
    }
    std::ranges::sort(sides);
    row.clear();
    for (const auto& [face, local, permutation] : sides) {
      row.push_back(face);
      const auto [seat, is_new] = known_seats.try_emplace(
          {chain.reference_id()(face), local, permutation}, glued.seats.size());
      if (is_new)
        glued.seats.push_back(
            make_seat(chain.space_of(static_cast<std::size_t>(face)), low, local, permutation));
      glued.gluings.push_back(
          {static_cast<std::uint32_t>(seat->second), chain.nodes.rows.offsets()[face]});
    }
    glued.faces.push_back(row);
  }
  glued.gluings.resize(glued.gluings.size() + Gluings::lookahead);
  glued.relation = {
      .to = &face_set(mesh, high),
      .faces = glued.faces.view(),
      .gluings = {glued.gluings.data(), glued.seats.data(), face_nodes(T, high).values().data()}};
  return glued;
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

FacesAround each_periodic_face_around(const Face& face, int dim) {
  using namespace detail;
  const MeshData& mesh = *set_of(face).mesh;
  const int low = num_dims(face);
  if (dim <= low || dim > mesh.dim)
    throw ArgumentError(message("each_periodic_face_around got the dimension ", dim,
                                ", expected one above the face's ", low, " and at most ",
                                mesh.dim));
  if (mesh.periodic_links->empty() && mesh.hanging_nodes.empty())
    return each_face_around(face, dim);
  constexpr CacheKey<PeriodicRelation> key;
  const PeriodicRelation& glued =
      mesh.cache.get(key, {low, dim}, [&] { return periodic_relation(mesh, low, dim); });
  const Id* all = glued.faces.values().data();
  const Row<const Id> row = glued.faces[glued.owners[id(face)]];
  return {{face, glued.relation.to, glued.relation.gluings, all, row.data() - all}, row.size()};
}

} // namespace faceplex
