/// Each face of each dimension is replaced by the pieces of its pattern. Their corners are *sites*:
/// old vertices, or new nodes at the centres of faces. A centre is numbered once, by its face, and
/// all faces around find it through their incidence tables, so the pieces conform. The pieces are
/// straight at first; a mesh of higher order is then raised to its order and bent back.
#include <cassert>

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.reference.shapes;
import faceplex.mesh.mesh_data;
import faceplex.topology.complex;
import faceplex.topology.corners;
import faceplex.topology.face_pairs;
import faceplex.operations.derivation;
import faceplex.operations.subdivision;
import faceplex.operations.node_origins;

namespace faceplex::detail {
namespace {

bool is_bubble(const ReferenceSpace& space) { return family(space) == Family::bubble; }

/// All nodes but those of higher order.
Buffer<Id> corners_and_unused_nodes(const Topology& T, int order) {
  if (order == 1 && std::ranges::none_of(reference_spaces(T, std::min(num_dims(T), 2)), is_bubble))
    return ids_below(node_coordinates(T).size());
  Marks kept(num_nodes(T), 1);
  for (int dim = 1; dim <= num_dims(T); ++dim)
    for (const Id node : face_nodes(T, dim).values()) kept[node] = 0;
  for (const Id node : face_nodes(T, 0).values()) kept[node] = 1;
  return ids_where(kept.size(), [&](std::size_t node) { return kept[node] != 0; });
}

/// Whether a node at the centre of a triangle lies elsewhere, which makes the map cubic.
bool has_bulging_bubble(const Mesh& mesh, int dim) {
  if (std::ranges::none_of(reference_spaces(mesh, dim), is_bubble)) return false;
  for (const Face face : each_face(mesh, dim)) {
    if (!is_bubble(reference_space(face))) continue;
    const NodePositions x = node_coordinates(face);
    for (const LocalFace triangle : each_local_face(face, 2)) {
      const Row<const Id> n = nodes(triangle);
      const Point off = x[n[3]] - ((x[n[0]] + x[n[1]] + x[n[2]]) / 3);
      if (norm(off) > (1e-12 * norm(x[n[1]] - x[n[0]])) + (1e-15 * norm(x[n[0]]))) return true;
    }
  }
  return false;
}

/// Where a new node lies in a face of the parent.
struct NodeOrigin {
  int dim;
  Id face;
  /// Of no meaning in a polygon or polyhedron.
  Point xi;
};

/// The origins of the last `count` of `points`, of which `origin_of(i)` gives each.
template <class OriginOf>
std::shared_ptr<const NodeOrigins> make_origins(const Mesh& parent,
                                                const Owning<Row<const Point>>& points,
                                                std::size_t count, const OriginOf& origin_of) {
  ByDim<Chain> faces;
  for (int dim = 1; dim <= num_dims(parent); ++dim) faces[dim] = chain_of(*data_of(parent), dim);
  const auto terms_of = [=, old = data_of(parent)->points](std::size_t i,
                                                           std::vector<NodeTerm>& terms) {
    const auto [dim, face, xi] = origin_of(i, faces);
    set_terms(terms, faces[dim].space_of(static_cast<std::size_t>(face)),
              faces[dim].nodes.rows[face], xi, old.view(), points[points.size() - count + i]);
  };
  return make_shared<const NodeOrigins>(NodeOrigins{count, terms_of});
}

/// A pattern in the form that is quickest to fill in.
struct Stencil {
  /// The sites that it uses, each once.
  std::vector<Site> sites;
  /// The corners of one piece after the other, as positions in `sites`.
  std::vector<std::uint16_t> corners;
  std::vector<Id> shapes;

  explicit Stencil(const Pattern& pattern) {
    for (const Piece& piece : pattern) {
      shapes.push_back(static_cast<Id>(piece.shape));
      for (const Site site : piece.corners) {
        const auto known = std::ranges::find_if(
            sites, [&](Site other) { return other.dim == site.dim && other.local == site.local; });
        corners.push_back(static_cast<std::uint16_t>(known - sites.begin()));
        if (known == sites.end()) sites.push_back(site);
      }
    }
  }
};

/// Room for the pieces, whose ids start at `firsts` for each face.
ChainBuffers room_for_pieces(int dim, const Cuts& cuts, const ById<Stencil>& stencils,
                             const Buffer<Id>& firsts) {
  const auto size = static_cast<std::size_t>(firsts[cuts.of_face.size()]);
  const auto used = filled_with<std::uint8_t>(stencils.size(), 0);
  parallel_for(cuts.of_face.size(), [&](std::size_t f) { raise_flag(used[cuts.of_face[f]]); });
  std::set<Id> shapes;
  for (const Id pattern : marked_ids(used))
    shapes.insert(stencils[pattern].shapes.begin(), stencils[pattern].shapes.end());
  // Without a space, an empty block of `mesh_parts` would not count towards the dimension.
  constexpr ByDim<Shape> simplices{
      {Shape::vertex, Shape::segment, Shape::triangle, Shape::tetrahedron}};
  if (shapes.size() <= 1)
    return {
        size,
        {lagrange_space(shapes.empty() ? simplices[dim] : static_cast<Shape>(*shapes.begin()), 1)},
        {}};

  std::vector<ReferenceSpace> spaces;
  spaces.reserve(num_standard_shapes);
  for (int shape = 0; shape < num_standard_shapes; ++shape)
    spaces.push_back(lagrange_space(static_cast<Shape>(shape), 1));
  const Buffer<Id> references(size);
  parallel_for(cuts.of_face.size(), [&](std::size_t face) {
    std::ranges::copy(stencils[cuts.of_face[face]].shapes, references.data() + firsts[face]);
  });
  drop_unused_spaces(spaces, references);
  return {size, std::move(spaces), references};
}

} // namespace

Point site_position(const ReferenceSpace& space, Site site) {
  const LocalFace local = each_local_face(space, site.dim)[site.local];
  const int size = num_vertices(reference_space(local));
  Point sum{};
  for (int i = 0; i < size; ++i) sum += node_coordinates(space)[nodes(local)[i]];
  return sum / size;
}

Point straight_centre(const Face& face) {
  if (shape(face) >= Shape::polygon) return centroid(face);
  Point sum{};
  for (const Point& corner : corner_positions(face)) sum += corner;
  return sum / num_vertices(reference_space(face));
}

Subdivision::Subdivision(const Mesh& mesh)
    : parent_(topology(complexify(mesh))), result_(parent_, num_dims(mesh)) {
  assert(hanging_nodes(mesh).empty());
  for (int dim = 1; dim <= num_dims(mesh); ++dim) {
    for (const ReferenceSpace& space : reference_spaces(mesh, dim))
      order_ = std::max(order_, order(space));
    if (has_bulging_bubble(mesh, dim)) order_ = std::max(order_, 3);
  }
}

void Subdivision::place_centre(const Face& face, const Point& position) {
  placed_[{num_dims(face), id(face)}] = position;
}

void Subdivision::add_nodes(const ByDim<Cuts>& cuts) {
  std::size_t num_new = 0;
  for (int dim = 1; dim <= num_dims(parent_); ++dim) {
    Marks uses_centre;
    for (const Pattern& pattern : cuts[dim].patterns)
      uses_centre.push_back(std::ranges::any_of(pattern, [&](const Piece& piece) {
        return std::ranges::count(piece.corners, dim, &Site::dim) > 0;
      }));
    const Row<const Id> patterns = cuts[dim].of_face.row();
    centred_[dim] =
        ids_where(patterns.size(), [&](std::size_t f) { return uses_centre[patterns[f]] != 0; });
    num_new += centred_[dim].size();
  }
  const Row<Point> points = result_.take_nodes(corners_and_unused_nodes(parent_, order_), num_new);
  std::size_t first = result_.parent_nodes.size();
  for (int dim = 1; dim <= num_dims(parent_); first += centred_[dim++].size()) {
    const Faces faces = each_face(parent_, dim);
    centres_[dim] = filled_with<Id>(faces.size(), -1);
    parallel_for(centred_[dim].size(),
                 [=, ids = centred_[dim].data(), out = centres_[dim].data()](std::size_t i) {
                   out[ids[i]] = static_cast<Id>(first + i);
                   points[first + i] = straight_centre(faces[ids[i]]);
                 });
  }
  for (const auto& [face, position] : placed_) points[centres_[face.first][face.second]] = position;
}

void Subdivision::add_pieces(int dim, const Cuts& cuts) {
  ById<Stencil> stencils;
  for (const Pattern& pattern : cuts.patterns) stencils.emplace_back(pattern);
  const std::size_t size = cuts.of_face.size();
  const Buffer<Id> firsts = offsets_of(
      size, [&](std::size_t face) { return stencils[cuts.of_face[face]].shapes.size(); },
      "or more faces");
  const ChainBuffers pieces = room_for_pieces(dim, cuts, stencils, firsts);
  const Buffer<Id> parents = result_.parent_faces[dim] = Buffer<Id>(pieces.rows.size());
  result_.faces[dim] = pieces.chain;

  // A site leads through a row of `lower` to an entry of `nodes_at`.
  ByDim<Table> lower{{face_nodes(parent_, dim)}};
  ByDim<const Id*> nodes_at{{result_.child_nodes.data()}};
  for (int low = 1; low <= dim; ++low) {
    if (low < dim && !centred_[low].empty()) lower[low] = face_incidence(parent_, dim, low);
    nodes_at[low] = centres_[low].data();
  }
  constexpr std::size_t lookahead = 8;
  const auto fill = [&](Span span) {
    std::vector<Id> nodes;
    Id* out = pieces.rows.values().data() + pieces.rows.offsets()[firsts[span.first]];
    for (std::size_t face = span.first; face < span.last; ++face) {
      const Stencil& stencil = stencils[cuts.of_face[face]];
      for (int low = 1; low < dim && face + lookahead < span.last; ++low)
        if (!lower[low].empty())
          for (const Id later : lower[low][face + lookahead])
            prefetch_to_read(nodes_at[low] + later);
      if (nodes.size() < stencil.sites.size()) nodes.resize(stencil.sites.size());
      Id* node = nodes.data();
      for (const auto [low, local] : stencil.sites)
        *node++ =
            nodes_at[low][low == dim && dim > 0 ? static_cast<Id>(face) : lower[low][face][local]];
      assert(std::ranges::count(nodes.data(), node, -1) == 0 &&
             "a face has a centre if a pattern around it uses one");
      for (const std::uint16_t corner : stencil.corners) *out++ = nodes[corner];
      std::fill_n(parents.data() + firsts[face], stencil.shapes.size(), static_cast<Id>(face));
    }
  };
  parallel_spans(size, fill, 4096);
}

void Subdivision::link_centres() {
  std::vector<PeriodicLink> links(periodic_links(parent_).size());
  const auto inside = [&](const Face& face, LocalId /*symmetry*/, std::vector<Id>& found) {
    const Id node = num_dims(face) == 0 ? result_.child_nodes[nodes(face)[0]]
                                        : centres_[num_dims(face)][id(face)];
    if (node >= 0) found.push_back(node);
  };
  for (int dim = 0; dim <= num_dims(parent_); ++dim) link_nodes_inside(parent_, dim, inside, links);
  std::erase_if(links, [](const PeriodicLink& link) { return link.copies.empty(); });
  if (!links.empty())
    result_.content.periodic_links = make_shared<const std::vector<PeriodicLink>>(std::move(links));
}

std::shared_ptr<const NodeOrigins> Subdivision::origins_of_centres() const {
  std::map<std::pair<int, Id>, Point> placed;
  for (const auto& [key, position] : placed_)
    if (const Face face = each_face(parent_, key.first)[key.second]; shape(face) < Shape::polygon)
      placed[key] = map_to_reference(face, position).xi;
  const auto origin_of = [centred = centred_, placed](std::size_t i, const ByDim<Chain>& faces) {
    int dim = 1;
    for (; i >= centred[dim].size(); ++dim) i -= centred[dim].size();
    const Id face = centred[dim][i];
    const SpaceData& space = faces[dim].space_of(static_cast<std::size_t>(face));
    if (const auto found = placed.find({dim, face}); found != placed.end())
      return NodeOrigin{dim, face, found->second};
    return NodeOrigin{dim, face,
                      space.shape < Shape::polygon ? site_position(ReferenceSpace(space), {dim, 0})
                                                   : Point{}};
  };
  const auto& points = result_.content.points;
  return make_origins(parent_, points, points.size() - result_.parent_nodes.size(), origin_of);
}

/// Raises the order, and moves each new node to its place on the parent's curved face.
Mesh Subdivision::bend(const Mesh& straight, const ByDim<Cuts>& cuts) {
  const Mesh raised = lagrange_mesh(straight, order_);
  const Row<const Point> unbent = node_coordinates(raised);
  const auto first_new = static_cast<Id>(result_.parent_nodes.size());
  const Buffer<NodeOrigin> origins(unbent.size() - result_.parent_nodes.size());
  // The last piece to have a node says where it is, so the lowest face that holds it does.
  for (int dim = num_dims(raised); dim > 0; --dim) {
    auto next = each_face(raised, dim).begin();
    for (const Face whole : each_face(parent_, dim))
      for (const Piece& piece :
           cuts[dim].patterns[static_cast<std::size_t>(cuts[dim].of_face[id(whole)])]) {
        std::array<Point, 8> corners{};
        if (shape(whole) < Shape::polygon)
          std::ranges::transform(piece.corners, corners.begin(), [&](Site each) {
            return site_position(reference_space(whole), each);
          });
        const AffineMap into_whole = affine_map(piece.shape, corners);
        const Face face = *next++;
        for (std::size_t i = 0; const Point& xi : node_coordinates(reference_space(face)))
          if (const Id node = nodes(face)[i++]; node >= first_new)
            origins[node - first_new] = {dim, id(whole), into_whole(xi)};
      }
  }
  const auto position = [&](std::size_t node) {
    if (std::cmp_less(node, first_new)) return unbent[node];
    const NodeOrigin& origin = origins[static_cast<Id>(node) - first_new];
    const Face whole = each_face(parent_, origin.dim)[origin.face];
    return shape(whole) < Shape::polygon ? map_to_physical(whole, origin.xi) : unbent[node];
  };
  MeshContent content = *data_of(raised);
  content.points = owning_row(list_of<Point>(unbent.size(), position, 1024));
  result_.origins =
      make_origins(parent_, content.points, origins.size(),
                   [origins](std::size_t i, const ByDim<Chain>&) { return origins[i]; });
  inherit_node_sets(content, parent_, result_.child_nodes.row(), result_.origins.get());
  return make_mesh(std::move(content));
}

Mesh Subdivision::assemble(const ByDim<Cuts>& cuts) {
  add_nodes(cuts);
  for (int dim = 0; dim <= num_dims(parent_); ++dim) add_pieces(dim, cuts[dim]);
  link_centres();
  if (order_ == 1) result_.origins = origins_of_centres();
  const Mesh straight = result_.assemble();
  return order_ > 1 ? bend(straight, cuts) : straight;
}

DerivedMesh Subdivision::finish(const Mesh& mesh, bool is_conforming) const {
  return result_.finish(is_conforming ? with_lazy_complex(mesh) : complexify(mesh));
}

} // namespace faceplex::detail
