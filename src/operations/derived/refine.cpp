/// Uniform refinement. Each corner of a piece lies halfway between two vertices of its parent.
import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.message;
import faceplex.base.parallel_lists;
import faceplex.reference.shapes;
import faceplex.mesh.mesh_data;
import faceplex.topology.corners;
import faceplex.operations.subdivision;

namespace faceplex::detail {
namespace {

using Halfway = std::pair<int, int>;

Site site_at(const ReferenceSpace& space, Halfway ends) {
  const Point x = (node_coordinates(space)[ends.first] + node_coordinates(space)[ends.second]) / 2;
  for (Site site;; site = {site.dim + 1, 0})
    for (; std::cmp_less(site.local, each_local_face(space, site.dim).size()); ++site.local)
      if (site_position(space, site) == x) return site;
}

Piece piece_of(const ReferenceSpace& space, Shape shape, const std::vector<Halfway>& corners) {
  Piece piece{shape, {}};
  for (const Halfway& corner : corners) piece.corners.push_back(site_at(space, corner));
  const auto x = [&](std::size_t i) { return site_position(space, piece.corners[i]); };
  if (shape == Shape::tetrahedron && triple_product(x(0), x(1), x(2), x(3)) < 0)
    std::swap(piece.corners[0], piece.corners[1]);
  return piece;
}

/// The vertices of a tetrahedron, in pairs whose midpoints are the ends of a diagonal of the
/// octahedron that is left when its corners are cut off.
constexpr std::array<std::array<int, 4>, 3> diagonals{{{0, 1, 2, 3}, {0, 2, 1, 3}, {0, 3, 1, 2}}};

Pattern pattern_of(Shape shape, std::size_t diagonal = 0) {
  const ReferenceSpace space = lagrange_space(shape, 1);
  Pattern pattern;
  const auto add = [&](Shape kind, const std::vector<Halfway>& corners) {
    pattern.push_back(piece_of(space, kind, corners));
  };
  // The cell shrunk to half its size towards each vertex, and then what lies between those.
  for (int vertex = 0; vertex < num_vertices(space); ++vertex) {
    std::vector<Halfway> corners(static_cast<std::size_t>(num_vertices(space)));
    for (int other = 0; Halfway & corner : corners) corner = {vertex, other++};
    add(shape, corners);
  }
  if (shape == Shape::triangle) add(shape, {{1, 2}, {2, 0}, {0, 1}});
  if (shape == Shape::wedge) {
    add(shape, {{1, 2}, {2, 0}, {0, 1}, {1, 5}, {2, 3}, {0, 4}});
    add(shape, {{1, 5}, {2, 3}, {0, 4}, {4, 5}, {5, 3}, {3, 4}});
  }
  if (shape == Shape::pyramid) {
    add(shape, {{0, 4}, {3, 4}, {2, 4}, {1, 4}, {0, 2}});
    for (int a = 0; a < 4; ++a)
      add(Shape::tetrahedron, {{a, (a + 1) % 4}, {0, 2}, {a, 4}, {(a + 1) % 4, 4}});
  }
  if (shape == Shape::tetrahedron) {
    const auto [a, b, c, d] = diagonals[diagonal];
    const std::array<Halfway, 4> ring{{{a, c}, {a, d}, {b, d}, {b, c}}};
    for (std::size_t i = 0; i < 4; ++i) add(shape, {{a, b}, {c, d}, ring[i], ring[(i + 1) % 4]});
  }
  return pattern;
}

/// Those of the standard shapes, and then the tetrahedron's other two.
const std::vector<Pattern>& standard_patterns() {
  static const std::vector<Pattern> patterns = [] {
    std::vector<Pattern> all;
    all.reserve(num_standard_shapes + 2);
    for (int shape = 0; shape < num_standard_shapes; ++shape)
      all.push_back(pattern_of(static_cast<Shape>(shape)));
    for (const std::size_t way : {1U, 2U}) all.push_back(pattern_of(Shape::tetrahedron, way));
    return all;
  }();
  return patterns;
}

std::size_t position_of(Shape shape, std::size_t way) {
  return way == 0 ? static_cast<std::size_t>(shape) : num_standard_shapes + way - 1;
}

[[noreturn]] void throw_not_refinable(const Face& face, const char* reason) {
  const Names names(*set_of(face).mesh);
  throw MeshError(message(names.file(), "refine cannot cut ",
                          names.face(num_dims(face), static_cast<std::size_t>(id(face))), ", a ",
                          name(reference_space(face)), reason, "; call simplexify first"));
}

Pattern polygon_pattern(int size) {
  Pattern pattern;
  for (int i = 0; i < size; ++i)
    pattern.push_back({Shape::quadrilateral, {{0, i}, {1, i}, {2, 0}, {1, (i + size - 1) % size}}});
  return pattern;
}

void check_polygon(const Face& polygon) {
  const NodePositions x = corner_positions(polygon);
  const Point centre = straight_centre(polygon);
  const Point normal = loop_normal(x);
  for (std::size_t i = 0; i < x.size(); ++i)
    if (!(dot(cross(x[i] - centre, x[(i + 1) % x.size()] - centre), normal) > 0))
      throw_not_refinable(polygon, " whose centroid does not see all its edges");
}

Cuts uniform_cuts(const Topology& T, int dim) {
  Cuts cuts{standard_patterns(), {}};
  std::vector<std::size_t> of_space;
  for (const ReferenceSpace& space : reference_spaces(T, dim)) {
    const bool is_polygon = shape(space) == Shape::polygon;
    of_space.push_back(is_polygon ? cuts.patterns.size() : position_of(shape(space), 0));
    if (is_polygon) cuts.patterns.push_back(polygon_pattern(num_nodes(space)));
  }
  const Faces faces = each_face(T, dim);
  const auto choose = [&, references = face_reference_id(T, dim)](std::size_t i) {
    const Face face = faces[i];
    if (shape(face) == Shape::polygon) check_polygon(face);
    if (shape(face) != Shape::tetrahedron)
      return static_cast<Id>(of_space[static_cast<std::size_t>(references[i])]);
    const NodePositions x = node_coordinates(face);
    return static_cast<Id>(
        position_of(Shape::tetrahedron, shortest_diagonal({x[0], x[1], x[2], x[3]})));
  };
  cuts.of_face = list_of<Id>(faces.size(), choose);
  return cuts;
}

} // namespace

const Pattern& uniform_pattern(Shape shape, std::size_t way) {
  return standard_patterns()[position_of(shape, way)];
}

std::size_t shortest_diagonal(const std::array<Point, 4>& corners) {
  const Row<const Point> x = corners;
  const auto length = [&](const std::array<int, 4>& v) {
    return norm((x[v[0]] - x[v[2]]) + (x[v[1]] - x[v[3]]));
  };
  return static_cast<std::size_t>(std::ranges::min_element(diagonals, {}, length) -
                                  diagonals.begin());
}

} // namespace faceplex::detail

namespace faceplex {

DerivedMesh refine(const Mesh& mesh) {
  using namespace detail;
  const int top = num_dims(mesh);
  checked_count(face_nodes(mesh, top).values().size() << static_cast<unsigned>(top),
                "or more nodes of cells");
  const auto is_polyhedron = [](const auto& what) { return shape(what) == Shape::polyhedron; };
  if (std::ranges::any_of(reference_spaces(mesh, top), is_polyhedron))
    for (const Face cell : each_face(mesh, top))
      if (is_polyhedron(cell)) throw_not_refinable(cell, "");

  check_none_hang(*data_of(mesh), "refine",
                  "call adapt on its adaptive_mesh, with every cell in .refine");
  Subdivision result(mesh);
  ByDim<Cuts> cuts;
  for (int dim = 0; dim <= top; ++dim) cuts[dim] = uniform_cuts(result.parent(), dim);
  return result.finish(result.assemble(cuts), true);
}

} // namespace faceplex
