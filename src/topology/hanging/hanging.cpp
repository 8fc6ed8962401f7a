/// From the halved edges of a mesh to its hanging faces, without a search.
///
/// Each 2-face with a halved edge gets a *lattice*: the node at each of its places. Every small
/// face has a corner that halves an edge, and that node leads to the one edge and the few lattices
/// that can be its host. The centre of a quadrilateral halves no edge; it is the fourth corner of
/// any quarter, so the 2-faces are found before the edges and vertices.
#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.lazy;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.base.transposition;
import faceplex.mesh.mesh_data;
import faceplex.topology.complex;
import faceplex.topology.corners;
import faceplex.topology.hanging;
import faceplex.topology.pieces;

namespace faceplex::detail {
namespace {

/// Finds the node that halves an edge.
class Middles {
public:
  explicit Middles(const Topology& T)
      : is_middle_(filled_with<std::uint8_t>(node_coordinates(T).size(), 0)),
        is_end_(filled_with<std::uint8_t>(is_middle_.size(), 0)) {
    const Row<const HangingNode> all = hanging_nodes(T);
    const Buffer<Id> lower_ends = list_of<Id>(all.size(), [&](std::size_t i) {
      raise_flag(is_middle_[all[i].node]);
      for (const Id end : all[i].ends) raise_flag(is_end_[end]);
      return std::ranges::min(all[i].ends);
    });
    by_lower_end_ = transposed<Half>(store_uniform(lower_ends, lower_ends.count(), 1).rows,
                                     is_end_.size(), [=](std::size_t i, std::size_t /*j*/) {
                                       return Half{std::ranges::max(all[i].ends), all[i].node};
                                     });
  }

  [[nodiscard]] bool is_middle(Id node) const noexcept { return is_middle_[node] != 0; }

  /// -1 if the edge is whole.
  [[nodiscard]] Id between(Id a, Id b) const noexcept {
    if ((is_end_[a] & is_end_[b]) == 0) return -1;
    for (const Half& half : by_lower_end_.rows[std::min(a, b)])
      if (half.higher_end == std::max(a, b)) return half.middle;
    return -1;
  }

private:
  struct Half {
    Id higher_end;
    Id middle;
  };

  Buffer<std::uint8_t> is_middle_;
  Buffer<std::uint8_t> is_end_;
  Stored<Half> by_lower_end_;
};

struct Lattice {
  Id face;
  int num_corners;
  /// By place; -1 where there is none.
  std::array<Id, num_places> nodes;

  /// `num_places` for a node that is not in it.
  [[nodiscard]] Place place_of(Id node) const noexcept {
    unsigned bits = 1U << num_places;
    for (std::size_t place = 0; place < num_places; ++place)
      bits |= nodes[place] == node ? 1U << place : 0;
    return static_cast<Place>(std::countr_zero(bits));
  }
};

/// What is known once the 2-faces have been found.
struct Hosts {
  Middles middles;
  Buffer<Lattice> lattices{};
  /// For each node, the lattices in which it halves an edge.
  Stored<Id> lattices_at{};
  HangingFaces of_faces{};
};

[[noreturn]] void refuse(const Topology& T, int dim, Id face, const std::string& reason) {
  const Names names(*data_of(T));
  throw MeshError(message(names.file(), "the face ",
                          names.nodes(corner_nodes(each_face(T, dim)[face])), reason));
}

/// Sorts out the roles, given the small faces in ascending order.
HangingFaces with_roles(const Topology& T, int dim, const Buffer<HangingFace>& small) {
  if (small.empty()) return {};
  const Faces faces = each_face(T, dim);
  const Buffer<Id> roles = filled_with(faces.size(), HangingFaces::plain);
  const Buffer<std::uint8_t> quarters = filled_with<std::uint8_t>(dim > 0 ? faces.size() : 0, 0);
  parallel_for(small.size(), [&](std::size_t i) {
    const auto& [face, host, host_dim, corners] = small[i];
    assert(i == 0 || small[i - 1].face < face);
    roles[face] = static_cast<Id>(i);
    if (host_dim > dim) return;
    const SpaceData& space = data_of(reference_space(faces[host]));
    const int piece =
        shape(faces[face]) == space.shape ? piece_permutation_id(space, corners, 0) : -1;
    if (piece < 0)
      refuse(T, dim, face,
             message(" hangs on the face ", Names(*data_of(T)).nodes(corner_nodes(faces[host])),
                     ", and is no half or quarter of it"));
    std::atomic_ref(quarters[host])
        .fetch_add(static_cast<std::uint8_t>(4 * share_of(space, piece_of(piece))),
                   std::memory_order_relaxed);
  });
  for (const Id host : marked_ids(quarters)) {
    if (roles[host] >= 0)
      refuse(T, dim, host, " hangs, and others hang on it: cells may be one level apart only");
    roles[host] = quarters[host] >= 4 ? HangingFaces::covered : HangingFaces::partly_covered;
  }
  return {small, roles};
}

void add_lattices(const Topology& T, Row<const Id> candidates, Hosts& hosts) {
  const Faces faces = each_face(T, 2);
  hosts.lattices = collected<Lattice>(
      candidates.size(),
      [&](std::size_t i, std::vector<Lattice>& found) {
        const Face face = faces[candidates[i]];
        if (shape(face) == Shape::polygon) return;
        const Row<const Id> corners = corner_nodes(face);
        Lattice lattice{
            id(face), static_cast<int>(corners.size()), {-1, -1, -1, -1, -1, -1, -1, -1, -1}};
        Id highest = -1;
        for (std::size_t k = 0; k < corners.size(); ++k) {
          lattice.nodes[k] = corners[k];
          const Id middle =
              hosts.middles.between(corners[k], corners[k + 1 < corners.size() ? k + 1 : 0]);
          highest = std::max(highest, lattice.nodes[first_middle + k] = middle);
        }
        if (highest >= 0) found.push_back(lattice);
      },
      4096);
  // A whole edge goes to one more row, which nobody reads.
  const Id none = num_nodes(T);
  const Buffer<Id> middles = list_of<Id>(4 * hosts.lattices.size(), [&](std::size_t i) {
    const Id node = hosts.lattices[i / 4].nodes[first_middle + (i % 4)];
    return node < 0 ? none : node;
  });
  hosts.lattices_at = transposed(store_uniform(middles, hosts.lattices.count(), 4).rows,
                                 static_cast<std::size_t>(none) + 1);
}

/// The places of the corners, if all are in the lattice. The corner of a quarter that lies opposite
/// its host's corner is taken for the centre, and is returned too; else that is -1.
std::optional<std::pair<Places, Id>> places_in(const Lattice& lattice, Row<const Id> corners) {
  Places places{};
  std::size_t unknown = corners.size();
  for (std::size_t i = 0; i < corners.size(); ++i) {
    places[i] = lattice.place_of(corners[i]);
    if (places[i] == num_places && std::exchange(unknown, i) < corners.size()) return {};
  }
  if (unknown == corners.size()) return {{places, -1}};
  if (corners.size() != 4 || lattice.num_corners != 4 ||
      places[(unknown + 2) % 4] >= first_middle || places[(unknown + 1) % 4] < first_middle ||
      places[(unknown + 3) % 4] < first_middle)
    return {};
  places[unknown] = centre_place;
  return {{places, corners[unknown]}};
}

/// Appends the face if it lies in a lattice, and tells `on_centre` of a centre that it has.
template <class OnCentre>
void find_in_lattices(const Hosts& hosts, const Face& face, std::vector<HangingFace>& found,
                      const OnCentre& on_centre) {
  const Row<const Id> corners = corner_nodes(face);
  for (const Id corner : corners) {
    if (!hosts.middles.is_middle(corner)) continue;
    for (const Id i : hosts.lattices_at.rows[corner])
      if (const auto match = places_in(hosts.lattices[i], corners)) {
        if (match->second >= 0) on_centre(i, match->second);
        return found.push_back({id(face), hosts.lattices[i].face, 2, match->first});
      }
  }
}

Hosts find_hosts(const Topology& T) {
  Hosts hosts{Middles(T)};
  if (num_dims(T) < 3) return hosts;
  // A host has a cell on one side at most, and so has a small face.
  const Table cells = face_incidence(T, 2, 3);
  const Buffer<Id> candidates =
      ids_where(cells.size(), [=](std::size_t f) { return cells[f].size() < 2; });
  add_lattices(T, candidates, hosts);
  const Faces faces = each_face(T, 2);
  const Buffer<Id> centres = filled_with(hosts.lattices.size(), max_id);
  const auto find = [&](std::size_t i, std::vector<HangingFace>& found) {
    if (shape(faces[candidates[i]]) != Shape::polygon)
      find_in_lattices(hosts, faces[candidates[i]], found,
                       [&](Id lattice, Id node) { lower_to(centres[lattice], node); });
  };
  hosts.of_faces = with_roles(T, 2, collected<HangingFace>(candidates.size(), find, 4096));
  parallel_for(centres.size(), [&](std::size_t i) {
    if (centres[i] < max_id) hosts.lattices[i].nodes[centre_place] = centres[i];
  });
  return hosts;
}

const Hosts& hosts_of(const Topology& T) {
  constexpr CacheKey<Hosts> key;
  return complex_of(T).cache.get(key, {}, [&] { return find_hosts(T); });
}

/// For each node, the edge that it halves, or `max_id`.
const Buffer<Id>& halved_edges(const Topology& T) {
  constexpr CacheKey<Buffer<Id>> key;
  return complex_of(T).cache.get(key, {}, [&] {
    const Middles& middles = hosts_of(T).middles;
    const Table edges = face_nodes(T, 1);
    const Buffer<Id> halved = filled_with(node_coordinates(T).size(), max_id);
    parallel_for(edges.size(), [&, edges](std::size_t edge) {
      if (const Id middle = middles.between(edges[edge][0], edges[edge][1]); middle >= 0)
        lower_to(halved[middle], static_cast<Id>(edge));
    });
    return halved;
  });
}

HangingFaces find_edges(const Topology& T) {
  const Hosts& hosts = hosts_of(T);
  const Buffer<Id>& halved = halved_edges(T);
  const Faces edges = each_face(T, 1);
  const auto find = [&](std::size_t edge, std::vector<HangingFace>& found) {
    const Row<const Id> ends = nodes(edges[edge]);
    for (const std::size_t side : {0U, 1U}) {
      if (!hosts.middles.is_middle(ends[side]) || halved[ends[side]] == max_id) continue;
      const Id host = halved[ends[side]];
      for (const Place end : {Place{0}, Place{1}})
        if (nodes(edges[host])[end] == ends[1 - side])
          return found.push_back(
              {static_cast<Id>(edge), host, 1,
               side == 0 ? Places{first_middle, end} : Places{end, first_middle}});
    }
    if (!hosts.lattices.empty()) find_in_lattices(hosts, edges[edge], found, [](Id, Id) {});
  };
  return with_roles(T, 1, collected<HangingFace>(edges.size(), find));
}

/// For each node, the quadrilateral that it is the centre of, or `max_id`.
Buffer<Id> centred_faces(const Topology& T) {
  const Buffer<Id> centred = filled_with(node_coordinates(T).size(), max_id);
  const Buffer<Lattice>& lattices = hosts_of(T).lattices;
  parallel_for(lattices.size(), [&](std::size_t i) {
    if (const Id centre = lattices[i].nodes[centre_place]; centre >= 0)
      lower_to(centred[centre], lattices[i].face);
  });
  return centred;
}

HangingFaces find_vertices(const Topology& T) {
  const Buffer<Id>& halved = halved_edges(T);
  const Buffer<Id> centred = centred_faces(T);
  const Table vertices = face_nodes(T, 0);
  const auto find = [&](std::size_t vertex, std::vector<HangingFace>& found) {
    const Id node = vertices[vertex][0];
    if (halved[node] < max_id)
      return found.push_back({static_cast<Id>(vertex), halved[node], 1, {first_middle}});
    if (centred[node] < max_id)
      found.push_back({static_cast<Id>(vertex), centred[node], 2, {centre_place}});
  };
  return with_roles(T, 0, collected<HangingFace>(vertices.size(), find));
}

} // namespace

const HangingFaces& hanging_faces(const Topology& T, int dim) {
  static const HangingFaces none;
  if (hanging_nodes(T).empty() || num_dims(T) < 2 || dim >= num_dims(T)) return none;
  if (dim == 2) return hosts_of(T).of_faces;
  constexpr CacheKey<HangingFaces> key;
  return complex_of(T).cache.get(key, {dim},
                                 [&] { return dim == 1 ? find_edges(T) : find_vertices(T); });
}

Buffer<HangingFace> hanging_vertices_on_any_host(const Topology& T) {
  if (hanging_nodes(T).empty() || num_dims(T) < 3) return hanging_faces(T, 0).small;
  const Hosts& hosts = hosts_of(T);
  const Buffer<Id> centred = centred_faces(T);
  const Table vertices = face_nodes(T, 0);
  std::atomic<bool> needs_edges = false;
  const Buffer<HangingFace> all = collected<HangingFace>(
      vertices.size(), [&](std::size_t vertex, std::vector<HangingFace>& found) {
        const Id node = vertices[vertex][0];
        if (hosts.middles.is_middle(node) && !hosts.lattices_at.rows[node].empty()) {
          const Lattice& lattice = hosts.lattices[hosts.lattices_at.rows[node][0]];
          found.push_back({static_cast<Id>(vertex), lattice.face, 2, {lattice.place_of(node)}});
        } else if (centred[node] < max_id) {
          found.push_back({static_cast<Id>(vertex), centred[node], 2, {centre_place}});
        } else if (hosts.middles.is_middle(node)) {
          needs_edges.store(true, std::memory_order_relaxed);
        }
      });
  return needs_edges ? hanging_faces(T, 0).small : all;
}

Topology hanging_complex(const Mesh& mesh) {
  if (data_of(mesh)->faces->is_complex()) return topology(mesh);
  constexpr CacheKey<Topology> key;
  return data_of(mesh)->cache.get(key, {}, [&] { return topology(complexify(mesh)); });
}

} // namespace faceplex::detail
