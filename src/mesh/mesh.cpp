/// The queries on a mesh.
import faceplex.std;
import faceplex.mesh;
import faceplex.base.message;
import faceplex.mesh.mesh_data;

namespace faceplex {

Mesh::Mesh() : Mesh(create_mesh(MeshParts{})) {}

int num_dims(const Mesh& mesh) noexcept { return data_of(mesh)->dim; }

int num_ambient_dims(const Mesh& mesh) noexcept { return data_of(mesh)->ambient_dims; }

Id num_nodes(const Mesh& mesh) noexcept { return static_cast<Id>(data_of(mesh)->points.size()); }

Id num_faces(const Mesh& mesh, int dim) { return static_cast<Id>(face_nodes(mesh, dim).size()); }

Row<const Point> node_coordinates(const Mesh& mesh) noexcept {
  return data_of(mesh)->points.view();
}

Table face_nodes(const Mesh& mesh, int dim) { return chain_of(*data_of(mesh), dim).nodes.rows; }

ReferenceIds face_reference_id(const Mesh& mesh, int dim) {
  const detail::Chain& chain = chain_of(*data_of(mesh), dim);
  return {chain.reference_id(), chain.size()};
}

Row<const ReferenceSpace> reference_spaces(const Mesh& mesh, int dim) {
  return chain_of(*data_of(mesh), dim).spaces;
}

Row<const PeriodicLink> periodic_links(const Mesh& mesh) noexcept {
  return *data_of(mesh)->periodic_links;
}

Row<const HangingNode> hanging_nodes(const Mesh& mesh) noexcept {
  return data_of(mesh)->hanging_nodes.view();
}

Row<const std::int64_t> node_file_numbers(const Mesh& mesh) noexcept {
  return data_of(mesh)->file_numbers->nodes;
}

Row<const std::int64_t> face_file_numbers(const Mesh& mesh, int dim) {
  detail::check_dimension(dim, num_dims(mesh), "mesh");
  return data_of(mesh)->file_numbers->faces[static_cast<std::size_t>(dim)];
}

MeshParts mesh_parts(const Mesh& mesh) {
  const detail::MeshData& data = *data_of(mesh);
  MeshParts parts{
      .points = {std::vector(data.points.begin(), data.points.end()), data.ambient_dims},
      .periodic_links = *data.periodic_links,
      .file_numbers = *data.file_numbers,
      .hanging_nodes = {data.hanging_nodes.begin(), data.hanging_nodes.end()}};
  for (const std::string& name : node_group_names(mesh))
    parts.node_groups.push_back({name, group_nodes(mesh, name)});
  for (int dim = 0; dim <= data.dim; ++dim) {
    parts.faces.emplace_back(face_nodes(mesh, dim), reference_spaces(mesh, dim),
                             face_reference_id(mesh, dim));
    for (const std::string& name : group_names(mesh, dim))
      parts.groups.push_back({dim, name, group_faces(mesh, dim, name)});
  }
  return parts;
}

} // namespace faceplex
