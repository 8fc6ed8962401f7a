import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.disjoint_sets;
import faceplex.base.id_lists;
import faceplex.base.parallel_lists;
import faceplex.reference.shapes;
import faceplex.mesh.mesh_data;
import faceplex.topology.face_pairs;
import faceplex.topology.hanging;
import faceplex.operations.derivation;
import faceplex.operations.hanging_places;

namespace faceplex::detail {

namespace {

/// The linear part of the map that takes the nodes `from` to the nodes `to`, from three that span
/// a plane. Without such three it is taken for a translation.
Matrix turn_between(Row<const Point> x, Row<const Id> from, Row<const Id> to) {
  const auto step = [&](Row<const Id> nodes, std::size_t i) { return x[nodes[i]] - x[nodes[0]]; };
  std::size_t far = 0;
  std::size_t aside = 0;
  const auto area = [&](std::size_t i) { return norm(cross(step(from, far), step(from, i))); };
  for (std::size_t i = 0; i < from.size(); ++i)
    far = norm(step(from, i)) > norm(step(from, far)) ? i : far;
  for (std::size_t i = 0; i < from.size(); ++i) aside = area(i) > area(aside) ? i : aside;
  if (from.empty() || !(area(aside) > 1e-9 * dot(step(from, far), step(from, far))))
    return {{Point{1, 0, 0}, Point{0, 1, 0}, Point{0, 0, 1}}, 3, 3};
  const auto frame = [&](Row<const Id> nodes) {
    return Matrix{
        {step(nodes, far), step(nodes, aside), cross(step(nodes, far), step(nodes, aside))}, 3, 3};
  };
  return frame(to) * inverse(frame(from));
}

/// An edge may be a host on one periodic side and be cut all round on the other. The nodes there do
/// not hang, and move as their partners did from `before` to `points`.
void move_partners(const std::vector<PeriodicLink>& links, Row<const Point> before,
                   Marks is_settled, Row<Point> points) {
  for (bool spreads = true; std::exchange(spreads, false);)
    for (const auto& [copies, originals] : links)
      for (const auto& way : {std::pair(&copies, &originals), std::pair(&originals, &copies)}) {
        const Row<const Id> from = *way.first;
        const Row<const Id> to = *way.second;
        const Matrix turn = turn_between(before, from, to);
        for (std::size_t i = 0; i < from.size(); ++i) {
          if (points[from[i]] == before[from[i]] || std::exchange(is_settled[to[i]], 1) != 0)
            continue;
          points[to[i]] += turn * (points[from[i]] - before[from[i]]);
          spreads = true;
        }
      }
}

} // namespace

void for_each_hanging_node(
    const Topology& T,
    const std::function<void(const Face&, Id, const Face&, const Point&)>& visit) {
  for (int dim = 0; dim < num_dims(T); ++dim)
    for (const HangingFace& small : hanging_faces(T, dim).small) {
      const Face face = each_face(T, dim)[small.face];
      const ReferenceSpace& space = reference_space(face);
      if (interior_nodes(space).empty()) continue;
      const AffineMap into_host = map_into_host(T, dim, small);
      for (const Id i : interior_nodes(space))
        visit(face, nodes(face)[i], each_face(T, small.host_dim)[small.host],
              into_host(node_coordinates(space)[i]));
    }
}

/// The corners of a host may hang too, so each pass settles one more level.
Mesh with_hanging_nodes_placed(const Mesh& mesh) {
  if (hanging_nodes(mesh).empty()) return mesh;
  Topology T = hanging_complex(mesh);
  for (int pass = 0; pass <= 2100; ++pass) {
    std::vector<Point> points = List<Point>(node_coordinates(T));
    bool moved = false;
    Marks hangs(points.size(), 0);
    for_each_hanging_node(T,
                          [&](const Face& /*small*/, Id node, const Face& host, const Point& xi) {
                            hangs[node] = 1;
                            const Point place = map_to_physical(host, xi);
                            const NodePositions x = node_coordinates(host);
                            if (is_in_place(node_coordinates(T)[node], place, norm(x[1] - x[0])) ||
                                std::ranges::count(nodes(host), node) > 0)
                              return;
                            points[static_cast<std::size_t>(node)] = place;
                            moved = true;
                          });
    if (!moved)
      return pass == 0 ? mesh
                       : with_node_coordinates(mesh, {std::move(points), num_ambient_dims(mesh)});
    move_partners(links_of_all_nodes(T), node_coordinates(T), std::move(hangs), points);
    T = with_node_coordinates(T, {std::move(points), num_ambient_dims(mesh)});
  }
  throw MeshError("nodes of the mesh hang on each other in a circle");
}

DerivedMesh with_shared_hanging_nodes(const Mesh& mesh) {
  const std::size_t size = node_coordinates(mesh).size();
  std::vector<std::pair<Id, Id>> twins;
  if (!hanging_nodes(mesh).empty())
    for_each_hanging_node(hanging_complex(mesh), [&](const Face& /*small*/, Id node,
                                                     const Face& host, const Point& xi) {
      for (const Id i : interior_nodes(reference_space(host)))
        if (nodes(host)[i] != node && norm(node_coordinates(reference_space(host))[i] - xi) < 1e-9)
          twins.emplace_back(node, nodes(host)[i]);
    });
  if (twins.empty()) {
    Ancestry ancestry;
    ancestry.parent_nodes = ancestry.child_nodes = owning_row(ids_below(size));
    return {mesh, std::move(ancestry)};
  }
  const DisjointSets sets(size);
  for (const auto& [a, b] : twins) sets.join(a, b);
  return with_nodes_merged(mesh, list_of<Id>(size, [&](std::size_t node) {
                             return sets.find(static_cast<Id>(node)).lowest;
                           }));
}

} // namespace faceplex::detail
