import faceplex.std;
import faceplex.geometry;
import faceplex.base.box_tree;
import faceplex.base.buffer;
import faceplex.base.lazy;
import faceplex.base.parallel;
import faceplex.mesh.mesh_data;
import faceplex.geometry.element;
import faceplex.geometry.face_tree;
import faceplex.geometry.patch;

namespace faceplex::detail {
namespace {

Box box_with_margin(const Face& face) {
  const SpaceData& space = data_of(reference_space(face));
  Box box;
  if (space.num_nodes == space.num_vertices) {
    for (const Point& x : node_coordinates(face)) extend(box, x);
  } else {
    const Element element(face);
    const Patch patch(element);
    box = widened(patch.box(), patch.rounding());
    box = {box.low + element.origin(), box.high + element.origin()};
  }
  const auto sum = [](const Point& p) { return std::abs(p[0]) + std::abs(p[1]) + std::abs(p[2]); };
  return widened(box, (4 * default_inclusion_tolerance * sum(box.high - box.low)) +
                          (8 * std::numeric_limits<double>::epsilon() * sum(box.low)));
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
  return {centres.row(), [&](Row<const Id> items, Box* boxes) {
            for (const Id item : items) prefetch_to_read(nodes(faces[item]).data());
            for (const Id item : items)
              for (const Point& x : node_coordinates(faces[item])) prefetch_to_read(&x);
            for (const Id item : items) *boxes++ = box_with_margin(faces[item]);
          }};
}

const BoxTree& face_tree(const Mesh& mesh, int dim) {
  const Faces faces = each_face(mesh, dim);
  constexpr CacheKey<BoxTree> key;
  return data_of(mesh)->cache.get(key, {dim}, [&] { return tree_of(faces); });
}

} // namespace faceplex::detail
