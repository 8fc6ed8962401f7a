#include <cassert>

import faceplex.std;
import faceplex.geometry;
import faceplex.base.box_tree;
import faceplex.base.id_lists;
import faceplex.base.lazy;
import faceplex.base.parallel;
import faceplex.mesh.mesh_data;
import faceplex.reference.basis;
import faceplex.geometry.element;
import faceplex.geometry.face_tree;
import faceplex.geometry.maps;
import faceplex.geometry.patch;
import faceplex.geometry.rescaled;
import faceplex.geometry.winding;

namespace faceplex::detail {
namespace {

bool holds(const Box& outer, const Box& inner) {
  Box both = outer;
  extend(both, inner);
  return both == outer;
}

/// Grows `box` to hold a patch at `origin`. It cuts up only the parts that stick out.
void enclose(Box& box, Patch patch, const Point& origin) {
  constexpr std::size_t last_level = 4;
  for (const Point& corner : patch.corners()) extend(box, origin + corner);
  const Box own{origin + patch.box().low, origin + patch.box().high};
  if (holds(widened(box, patch.rounding()), own)) return;
  if (patch.level() == last_level) return extend(box, own);
  enclose(box, patch.split(), origin);
  enclose(box, std::move(patch), origin);
}

void enclose(Box& box, const Face& face) {
  for (const Point& x : node_coordinates(face)) extend(box, x);
  if (num_nodes(face) == num_vertices(reference_space(face))) return;
  // A solid reaches no farther than its sides.
  const Element element(face);
  for (const LocalFace part : each_local_face(face, std::min(num_dims(face), 2)))
    enclose(box, Patch(element.part(data_of(part))), element.origin());
}

/// A box, in the offsets of one element.
class Window {
public:
  Window(const Box& box, const Element& element)
      : centre_((0.5 * (box.low + box.high)) - element.origin()),
        half_((0.5 * (box.high - box.low)) +
              (((1e-15 * element.radius()) + element.rounding()) * Point{1, 1, 1})) {}

  /// For a vertex, an edge or a 2-face.
  [[nodiscard]] bool meets(const Element& part, bool is_polygon) const {
    assert(part.space().dim <= 2);
    if (is_affine(part.space()))
      return meets_triangle(part[0], part[part.size() / 2], part[part.size() - 1]);
    return is_polygon ? meets_polygon(part) : meets(Patch(part));
  }

private:
  /// Whether no plane parts the box from the hull of `points`, among those along two of the box's
  /// axes and the `edges`, or along the first two edges.
  [[nodiscard]] bool may_meet(Row<const Point> points, const std::array<Point, 3>& edges) const {
    const auto parts = [&](const Point& normal) {
      double reach = 0;
      for (std::size_t k = 0; k < 3; ++k) reach += std::abs(normal[k]) * half_[k];
      const auto along = [&](const Point& x) { return dot(x - centre_, normal); };
      return std::ranges::all_of(points, [&](const Point& x) { return along(x) > reach; }) ||
             std::ranges::all_of(points, [&](const Point& x) { return along(x) < -reach; });
    };
    for (const Point& axis : {Point{1, 0, 0}, Point{0, 1, 0}, Point{0, 0, 1}})
      if (parts(axis) ||
          std::ranges::any_of(edges, [&](const Point& e) { return parts(cross(axis, e)); }))
        return false;
    return !parts(cross(edges[0], edges[1]));
  }

  /// Corners may repeat.
  [[nodiscard]] bool meets_triangle(const Point& a, const Point& b, const Point& c) const {
    const std::array corners{a, b, c};
    return may_meet(corners, {b - a, c - a, c - b});
  }

  [[nodiscard]] bool meets(Patch patch) const {
    constexpr std::size_t last_level = 8;
    if (!may_meet(patch.control_points(), patch.frame().edges)) return false;
    return patch.level() == last_level || meets(patch.split()) || meets(std::move(patch));
  }

  [[nodiscard]] bool meets_polygon(const Element& polygon) const {
    const bool fan = is_fan(polygon);
    bool found = false;
    each_fan_triangle(polygon, [&](const Point& a, const Point& b, const Point& c) {
      found = found || meets_triangle(fan ? a : b, b, c);
    });
    if (found || fan) return found;
    // No edge meets the box, so the polygon holds all of its plane within the box, or none.
    const Point area = oriented_measure(polygon);
    Point diagonal = half_;
    for (std::size_t k = 0; k < 3; ++k) diagonal[k] *= area[k] < 0 ? -1 : 1;
    const double height = dot(polygon.mean() - centre_, area);
    const double t = height == 0 ? 0 : height / dot(diagonal, area);
    return std::abs(t) <= 1 &&
           polygon_contains(polygon, centre_ + (t * diagonal), 1e-14 * polygon.radius());
  }

  Point centre_;
  Point half_;
};

/// A face meets a box if one of its nodes lies in the box, or one of its sides meets it, or else if
/// the whole box lies inside the face. A flat side is judged by the planes that could part the two;
/// a curved one is cut into patches until each is parted from the box, or one is too small to
/// matter.
bool meets(const Face& given, const Box& given_box) {
  for (const Point& x : node_coordinates(given))
    if (meet(given_box, {x, x})) return true;
  const Rescaled rescaled(given);
  const Face& face = rescaled.face();
  const Box box{rescaled.scale() * given_box.low, rescaled.scale() * given_box.high};
  const Element element(face);
  const Window window(box, element);
  for (const LocalFace part : each_local_face(face, std::min(num_dims(face), 2)))
    if (window.meets(element.part(data_of(part)), shape(face) >= Shape::polygon)) return true;
  return num_dims(face) == 3 && contains(face, 0.5 * (box.low + box.high));
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

Box bounding_box(const Face& face) {
  Box box;
  detail::enclose(box, face);
  return box;
}

Box bounding_box(const Mesh& mesh) {
  using namespace detail;
  constexpr CacheKey<Box> key;
  return data_of(mesh)->cache.get(key, {}, [&] {
    Box of_nodes;
    const FaceSource& given = data_of(mesh)->faces->given();
    const Row<const Point> points = node_coordinates(mesh);
    for (int dim = 0; dim <= num_dims(mesh); ++dim)
      for (const Id node : given.chain(dim).nodes.rows.values()) extend(of_nodes, points[node]);

    Box all = of_nodes;
    for (int dim = 1; dim <= num_dims(mesh); ++dim) {
      // Given faces come first. The parts depend on their number only, and so does the result.
      const std::size_t size = given.chain(dim).size();
      if (size == 0) continue;
      const Faces faces = each_face(mesh, dim);
      std::vector<Box> parts((size + 1023) / 1024, of_nodes);
      parallel_tasks(parts.size(), [&](std::size_t part) {
        const auto [first, last] = part_of(size, parts.size(), part);
        Box box = of_nodes;
        for (std::size_t face = first; face < last; ++face) enclose(box, faces[face]);
        parts[part] = box;
      });
      for (const Box& part : parts) extend(all, part);
    }
    return all;
  });
}

double diameter(const Face& face) {
  const NodePositions x = node_coordinates(face);
  double square = 0;
  for (std::size_t i = 1; i < x.size(); ++i)
    for (std::size_t j = 0; j < i; ++j) square = std::max(square, dot(x[i] - x[j], x[i] - x[j]));
  return std::sqrt(square);
}

Ids faces_in_box(const Mesh& mesh, int dim, const Box& box) {
  using namespace detail;
  const BoxTree& tree = face_tree(mesh, dim);
  Box finite;
  for (std::size_t k = 0; k < 3; ++k) {
    if (std::isnan(box.low[k]) || std::isnan(box.high[k]))
      throw ArgumentError("a bound of the box is not a number");
    finite.low[k] = std::max(box.low[k], tree.extent().low[k]);
    finite.high[k] = std::min(box.high[k], tree.extent().high[k]);
    if (finite.low[k] > finite.high[k]) return {};
  }
  std::vector<Id> found;
  tree.find(finite, found);
  const Faces faces = each_face(mesh, dim);
  parallel_for(
      found.size(),
      [&](std::size_t i) {
        if (!meets(faces[found[i]], finite)) found[i] = -1;
      },
      256);
  std::erase(found, -1);
  std::ranges::sort(found);
  return owning_row(std::move(found));
}

} // namespace faceplex
