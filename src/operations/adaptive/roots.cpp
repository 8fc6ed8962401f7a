/// The roots of a forest, and their first marks.
import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.reference.basis;
import faceplex.mesh.mesh_data;
import faceplex.topology.corners;
import faceplex.topology.face_pairs;
import faceplex.topology.hanging;
import faceplex.topology.pieces;
import faceplex.operations.bisection;
import faceplex.operations.cut_plan;
import faceplex.operations.derivation;
import faceplex.operations.forest;
import faceplex.operations.hanging_places;
import faceplex.operations.spot;

namespace faceplex::detail {
namespace {

/// Only in these spaces can the children be just what their parent was.
void check_space(const Mesh& mesh, const ReferenceSpace& space) {
  const auto refuse = [&](const char* advice) {
    throw MeshError(message(Names(*data_of(mesh)).file(), "adaptive_mesh cannot cut a ",
                            name(space), "; call ", advice, " first"));
  };
  if (shape(space) >= Shape::polygon) refuse("simplexify");
  if (family(space) == Family::bubble || (family(space) == Family::serendipity && order(space) > 2))
    refuse("lagrange_mesh");
}

/// The spaces that given faces have, and not those that are only listed.
std::vector<ReferenceSpace> used_spaces(const Mesh& mesh) {
  std::vector<ReferenceSpace> spaces;
  for (int dim = num_dims(mesh); dim >= 0; --dim) {
    const Chain& chain = data_of(mesh)->faces->given().chain(dim);
    if (chain.spaces.size() == 1 && chain.size() > 0) spaces.push_back(chain.spaces[0]);
    if (chain.spaces.size() < 2) continue;
    const Marks used = marks_of(chain.reference_ids.row(), static_cast<Id>(chain.spaces.size()));
    for (const Id i : marked_ids(used)) spaces.push_back(chain.spaces[static_cast<std::size_t>(i)]);
  }
  return spaces;
}

/// The nodes inside the small faces, as cutting their hosts would have made them.
Buffer<HangingSpot> hanging_spots_of(const Topology& T) {
  std::vector<HangingSpot> spots;
  for_each_hanging_node(T, [&](const Face& small, Id node, const Face& host, const Point& xi) {
    const Names names(*data_of(T));
    const auto refuse = [&](const char* reason) {
      throw MeshError(message(names.file(), "adaptive_mesh cannot cut the face ",
                              names.nodes(corner_nodes(host)), ": ", reason));
    };
    const std::vector<CutNode>& all = cut_plan(data_of(reference_space(host)), false, 0).nodes;
    const auto made =
        std::ranges::find_if(all, [&](const CutNode& each) { return norm(each.xi - xi) < 1e-9; });
    if (made == all.end() ||
        (num_dims(small) > 0 && order(reference_space(small)) != order(reference_space(host))))
      refuse("the faces that hang on it have another order; call lagrange_mesh first");
    const Spot spot = made->spot.mapped([&](Id corner) { return nodes(host)[corner]; });
    if (made->old_node < 0 || made->is_centre)
      spots.push_back({spot, node, made->is_centre, made->old_node >= 0});
  });
  std::ranges::sort(spots, {}, &HangingSpot::node);
  return list_of<HangingSpot>(spots.size(), [&](std::size_t i) { return spots[i]; });
}

/// A cut gives quarters, so no other pieces can be among the roots.
void check_pieces(const Topology& T) {
  for (const HangingFace& small : hanging_faces(T, 2).small) {
    const Face host = each_face(T, 2)[small.host];
    if (piece_of(piece_permutation_id(data_of(reference_space(host)), small.corners, 0)) < 4)
      continue;
    const Names names(*data_of(T));
    throw MeshError(
        message(names.file(), "adaptive_mesh cannot cut the face ", names.nodes(corner_nodes(host)),
                ", which is split in two: it takes only the quarters that adapt makes"));
  }
}

void add_roots(Forest& forest, int dim) {
  const Row<const Id> ids = forest.first_faces[dim].row();
  forest.leaves[dim] = list_of<Id>(ids.size(), [first = forest.faces.count()](std::size_t i) {
    return first + static_cast<Id>(i);
  });
  if (ids.empty()) return;
  const Chain& chain = chain_of(*data_of(forest.first), dim);
  ById<std::uint8_t> spaces;
  // A space that no face has may be a polyhedron, of which the forest has room for few.
  for (const ReferenceSpace& space : chain.spaces)
    spaces.push_back(shape(space) < Shape::polygon ? forest.position_of(space) : 0);
  const Buffer<Id> offsets = offsets_of(
      ids.size(), [&](std::size_t i) { return chain.nodes.rows[ids[i]].size(); }, "nodes of faces");
  const std::size_t first = forest.faces.size();
  const Id first_node = forest.nodes.count();
  const std::size_t num_nodes = forest.nodes.size() + static_cast<std::size_t>(offsets[ids.size()]);
  checked_count(num_nodes, "nodes of faces");
  reserve_huge(forest.faces, first + ids.size());
  reserve_huge(forest.nodes, num_nodes);
  forest.faces.resize(first + ids.size());
  forest.nodes.resize(num_nodes);
  parallel_for(ids.size(), [&](std::size_t i) {
    forest.faces[first + i] = {.first_node = first_node + offsets[i],
                               .space = spaces[chain.reference_id()(ids[i])]};
    std::ranges::copy(chain.nodes.rows[ids[i]], &forest.nodes[first_node + offsets[i]]);
  });
}

/// A strict order of all edges, by length first, in which periodic copies rank with their owner.
class EdgeOrder {
public:
  EdgeOrder(const Topology& T, const EdgeRanks& given)
      : given_(given), points_(node_coordinates(T)) {
    if (given || periodic_links(T).empty() || num_dims(T) < 2) return;
    edges_ = face_nodes(T, 1);
    for (Id edge = 0; const Id owner : periodic_faces(T, 1))
      if (const Row<const Id> nodes = edges_[edge]; owner != edge++)
        owners_.add({nodes.data(), 2}, owner);
  }

  /// The first marks of a simplex: the highest edge of each triangle, and of the whole.
  [[nodiscard]] Bisection marks_of(Row<const Id> corners) const {
    std::array<std::array<Rank, 4>, 4> ranks;
    const auto size = static_cast<unsigned>(corners.size());
    for (unsigned a = 0; a < size; ++a)
      for (unsigned b = a + 1; b < size; ++b) ranks[a][b] = rank(corners[a], corners[b]);
    const auto highest_without = [&](unsigned vertex) {
      std::array<unsigned, 2> best{vertex == 0 ? 1U : 0U, vertex < 2 ? 2U : 1U};
      for (unsigned a = 0; a < size; ++a)
        for (unsigned b = a + 1; b < size; ++b)
          if (a != vertex && b != vertex && ranks[a][b] > ranks[best[0]][best[1]]) best = {a, b};
      return best;
    };
    Bisection marks{highest_without(4)};
    for (unsigned vertex = 0; vertex < 4 && size == 4; ++vertex) {
      const auto [a, b] = highest_without(vertex);
      marks.peaks[vertex] = 6 - vertex - a - b;
    }
    return marks;
  }

private:
  /// The squared length and the ends of the owner, and the edge's own ends.
  using Rank = std::tuple<double, std::uint64_t, std::uint64_t>;

  [[nodiscard]] Rank rank(Id a, Id b) const {
    if (given_) return {given_(a, b), 0, 0};
    const auto both = [&] {
      return (static_cast<std::uint64_t>(std::min(a, b)) << 32U) |
             static_cast<std::uint64_t>(std::max(a, b));
    };
    const std::uint64_t own = both();
    const std::array ends{a, b};
    if (const Id owner = edges_.empty() ? -1 : owners_.find(ends); owner >= 0) {
      a = edges_[owner][0];
      b = edges_[owner][1];
    }
    const Point along = points_[a] - points_[b];
    return {dot(along, along), both(), own};
  }

  const EdgeRanks& given_;
  Row<const Point> points_;
  Table edges_;
  CornerMap owners_;
};

/// Two edges of a triangle that have one owner could rank differently in its copy.
void check_periodic_marks(const Topology& T, const EdgeOrder& order) {
  if (periodic_links(T).empty() || num_dims(T) < 2) return;
  const Faces triangles = each_face(T, 2);
  const auto peak = [&](const Face& triangle) {
    const auto [a, b] = order.marks_of(corner_nodes(triangle)).ends;
    return static_cast<Id>(3 - a - b);
  };
  for (const Face copy : triangles) {
    const Face owner = triangles[periodic_faces(T, 2)[id(copy)]];
    const LocalId row = periodic_faces_permutation_id(T, 2)[id(copy)];
    if (owner == copy || vertex_permutations(reference_space(copy))[row][peak(owner)] == peak(copy))
      continue;
    const Names names(*data_of(T));
    throw MeshError(message(names.file(), "adaptive_mesh cannot mark the periodic triangle ",
                            names.nodes(corner_nodes(copy)),
                            ", of which one edge is a copy of another; call refine first"));
  }
}

} // namespace

Buffer<Id> root_faces(const Topology& T, int dim) {

  if (dim == num_dims(T)) return given_or_grouped_faces(T, dim);
  std::vector<Id> faces = List<Id>(given_or_grouped_faces(T, dim));
  if (dim + 1 == num_dims(T))
    for (const Face facet : boundary(T)) faces.push_back(id(facet));
  sort_unique(faces);
  if (dim > 0 && !hanging_nodes(T).empty()) {
    // The pieces of a given host stand for it.
    faces = List<Id>(with_pieces_for_hosts(T, dim, owning_row(std::move(faces))));
    Marks is_host(num_faces(T, dim), 0);
    for (int low = 0; low <= dim; ++low)
      for (const HangingFace& small : hanging_faces(T, low).small)
        if (small.host_dim == dim) is_host[small.host] = 1;
    std::erase_if(faces, [&](Id face) { return is_host[face] != 0; });
  }
  return list_of<Id>(faces.size(), [&](std::size_t i) { return faces[i]; });
}

Forest plant_forest(const Mesh& mesh, const EdgeRanks& ranks) {
  Forest forest;
  for (const ReferenceSpace& space : used_spaces(mesh)) {
    check_space(mesh, space);
    forest.bisects = forest.bisects && is_simplex(data_of(space));
  }
  const Topology T = topology(complexify(mesh));
  check_pieces(T);
  forest.hanging = forest.first_hanging = hanging_spots_of(T);
  forest.bisects = forest.bisects && forest.hanging.empty();
  forest.first = T;
  forest.present = data_of(T)->faces;
  for (int dim = 0; dim <= num_dims(T); ++dim) {
    forest.first_faces[dim] = root_faces(T, dim);
    add_roots(forest, dim);
  }
  forest.links = links_of_all_nodes(T);
  if (!forest.bisects) return forest;

  const EdgeOrder order(T, ranks);
  check_periodic_marks(T, order);
  parallel_for(forest.faces.size(), [&](std::size_t face) {
    forest.faces[face].code = order.marks_of(forest.corners_of(static_cast<Id>(face))).packed();
  });
  return forest;
}

} // namespace faceplex::detail
