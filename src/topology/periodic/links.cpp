/// Adding periodic links to a mesh.
import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.base.node_tree;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.corners;
import faceplex.topology.face_pairs;

namespace faceplex::detail {
namespace {

Mesh with_link(const Mesh& mesh, PeriodicLink link) {
  MeshContent content = *data_of(mesh);
  auto links = make_shared<std::vector<PeriodicLink>>(*content.periodic_links);
  links->push_back(std::move(link));
  check_links(*links, content.points.size());
  content.periodic_links = std::move(links);
  return make_mesh(std::move(content));
}

/// The facets of a complex as its last link matches them.
LinkedFaces match_last_link(const Mesh& complex) {
  return match_faces(complex, num_dims(complex) - 1, {&periodic_links(complex).back(), 1})[0];
}

[[noreturn]] void throw_unmatched(const Mesh& complex, Id facet, const char* advice) {
  const Names names(*data_of(complex));
  throw MeshError(message(names.file(), "the facet with the nodes ",
                          names.nodes(face_nodes(complex, num_dims(complex) - 1)[facet]),
                          " is the periodic copy of no facet", advice));
}

std::vector<Id> nodes_of_facets(const Mesh& mesh, const Ids& facets) {
  const Table nodes = face_nodes(mesh, num_dims(mesh) - 1);
  std::vector<Id> all;
  for (const Id facet : facets) all.insert(all.end(), nodes[facet].begin(), nodes[facet].end());
  sort_unique(all);
  return all;
}

/// The shortest edge of the facets or, where they are points, of the cells.
double shortest_edge(const Mesh& mesh, const Ids& facets) {
  double shortest = std::numeric_limits<double>::infinity();
  const Faces faces = each_face(mesh, std::max(num_dims(mesh) - 1, 1));
  for (const Id face : num_dims(mesh) == 1 ? owning_row(ids_below(num_faces(mesh, 1))) : facets)
    shortest = std::min(shortest, shortest_edge_of(faces[face]));
  return shortest;
}

PeriodicLink pair_nodes(const Mesh& mesh, const Ids& copies, const Ids& originals,
                        const std::function<Point(const Point&)>& transform, double tolerance) {
  const Row<const Point> points = node_coordinates(mesh);
  const std::vector<Id> candidates = nodes_of_facets(mesh, copies);
  const NodeTree tree(points, candidates);
  PeriodicLink link{{}, nodes_of_facets(mesh, originals)};
  for (const Id node : link.originals) {
    const Point image = transform(points[node]);
    std::pair nearest(std::numeric_limits<double>::infinity(), Id{-1});
    tree.within(image, tolerance,
                [&](Id other, double distance) { nearest = std::min(nearest, {distance, other}); });
    if (nearest.second < 0) {
      const Names names(*data_of(mesh));
      throw MeshError(message(names.file(), "node ", names.node(node), " at ", points[node],
                              " is taken to ", image, ", and the copies have no node within ",
                              tolerance, " of that"));
    }
    link.copies.push_back(nearest.second);
  }
  return link;
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

Mesh with_periodic_nodes(const Mesh& mesh, List<Id> copies, List<Id> originals) {
  using namespace detail;
  const Mesh result = with_link(mesh, {std::move(copies), std::move(originals)});
  if (num_dims(mesh) == 0) return result;
  const Topology T = topology(complexify(result));
  for (const Id facet : match_last_link(T).unmatched)
    if (face_incidence(T, num_dims(T) - 1, num_dims(T))[facet].size() == 1)
      throw_unmatched(T, facet, "; pair the nodes of one periodic direction at a time");
  return result;
}

Mesh with_periodic_facets(const Mesh& mesh, const Selection& copies, const Selection& originals,
                          const std::function<Point(const Point&)>& transform, double tolerance) {
  using namespace detail;
  if (num_dims(mesh) == 0) throw ArgumentError("a mesh of dimension 0 has no facets to match");
  check_tolerance(tolerance);
  const Ids to = select_faces(mesh, num_dims(mesh) - 1, copies);
  const Ids from = select_faces(mesh, num_dims(mesh) - 1, originals);
  if (to.size() != from.size() || to.empty())
    throw MeshError(message(Names(*data_of(mesh)).file(), "there are ", to.size(),
                            " periodic copies for ", from.size(),
                            " original facets, expected as many and at least 1"));
  if (tolerance == 0) tolerance = 1e-3 * shortest_edge(mesh, to);
  const Mesh result = with_link(mesh, pair_nodes(mesh, to, from, transform, tolerance));

  Marks matched(num_faces(mesh, num_dims(mesh) - 1), 0);
  for (const FacePair& pair : match_last_link(complexify(result)).pairs)
    if (pair.copy < matched.count() && std::ranges::binary_search(from, pair.original))
      matched[pair.copy] = 1;
  for (const Id facet : to)
    if (matched[facet] == 0) throw_unmatched(mesh, facet, ": the two sides are meshed differently");
  return result;
}

} // namespace faceplex
