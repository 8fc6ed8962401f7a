import faceplex.std;
import faceplex.geometry;
import faceplex.base.box_frame;
import faceplex.base.box_tree;
import faceplex.base.buffer;
import faceplex.base.lazy;
import faceplex.base.parallel;
import faceplex.mesh.mesh_data;
import faceplex.geometry.element;
import faceplex.geometry.face_frames;
import faceplex.geometry.face_tree;
import faceplex.geometry.patch;

namespace faceplex::detail {
namespace {

/// How far from a face of this size, at this place, `contains` accepts a point at most.
double margin_of(const Point& size, const Point& place) {
  const auto sum = [](const Point& p) { return std::abs(p[0]) + std::abs(p[1]) + std::abs(p[2]); };
  return (4 * default_inclusion_tolerance * sum(size)) +
         (8 * std::numeric_limits<double>::epsilon() * sum(place));
}

[[gnu::noinline]] Box box_with_margin(const Face& face, const BoxFrame& frame) {
  const Element element(face);
  return frame.with_margin(box_in(frame, element),
                           margin_of(element.radius() * Point{1, 1, 1}, 2 * element.origin()));
}

[[gnu::noinline]] Box curved_box(const Face& face) {
  const Element element(face);
  const Patch patch(element);
  const Box box = widened(patch.box(), patch.rounding());
  return {box.low + element.origin(), box.high + element.origin()};
}

Box box_with_margin(const Face& face) {
  const SpaceData& space = data_of(reference_space(face));
  Box box;
  if (space.num_nodes == space.num_vertices) {
    for (const Point& x : node_coordinates(face)) extend(box, x);
  } else {
    extend(box, curved_box(face));
  }
  return widened(box, margin_of(box.high - box.low, box.low));
}

} // namespace

BoxTree tree_of(Faces faces) {
  const Buffer<Point> centres(faces.size());
  parallel_for(faces.size(), [&](std::size_t i) {
    const NodePositions x = node_coordinates(faces[i]);
    const int size = num_vertices(reference_space(faces[i]));
    Point sum{};
    for (int corner = 0; corner < size; ++corner) sum += x[corner];
    centres[i] = (1.0 / size) * sum;
  });
  const auto write_boxes = [&](Row<const Id> items, const BoxFrame* frame, Box* boxes) {
    for (const Id item : items) prefetch_to_read(nodes(faces[item]).data());
    for (const Id item : items)
      for (const Point& x : node_coordinates(faces[item])) prefetch_to_read(&x);
    if (frame == nullptr) {
      for (const Id item : items) *boxes++ = box_with_margin(faces[item]);
    } else {
      for (const Id item : items) *boxes++ = box_with_margin(faces[item], *frame);
    }
  };
  return BoxTree({centres.row(), write_boxes, [&](Id item, int attempt) {
                    return frame_along(Element(faces[item]), attempt);
                  }});
}

const BoxTree& face_tree(const Mesh& mesh, int dim) {
  const Faces faces = each_face(mesh, dim);
  constexpr CacheKey<BoxTree> key;
  return data_of(mesh)->cache.get(key, {dim}, [&] { return tree_of(faces); });
}

} // namespace faceplex::detail
