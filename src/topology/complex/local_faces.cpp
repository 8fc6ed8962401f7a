import faceplex.std;
import faceplex.topology;
import faceplex.reference.per_space;

namespace faceplex {
namespace {

Mesh build_local_faces(const ReferenceSpace& space) {
  std::vector<Point> points = List<Point>(node_coordinates(space));
  points.resize(static_cast<std::size_t>(num_nodes(space)));
  std::vector<FaceBlock> faces;
  for (int dim = 0; dim <= num_dims(space); ++dim)
    for (const LocalFace local : each_local_face(space, dim)) {
      FaceBlock& block = faces.emplace_back(JaggedArray<Id>(), reference_space(local));
      block.nodes.push_back(nodes(local));
    }
  return complexify(create_mesh(std::move(points), std::move(faces)));
}

} // namespace

Mesh local_faces(const ReferenceSpace& space) {
  if (shape(space) == Shape::polyhedron) return build_local_faces(space);
  return detail::once_for_space(data_of(space).index, [&] { return build_local_faces(space); });
}

} // namespace faceplex
