import faceplex.std;
import faceplex.mesh;
import faceplex.base.message;
import faceplex.mesh.mesh_data;

namespace faceplex::detail {
namespace {

const Groups& groups_of(const Mesh& mesh, int dim) {
  check_dimension(dim, num_dims(mesh), "mesh");
  return *data_of(mesh)->groups[dim];
}

} // namespace

} // namespace faceplex::detail

namespace faceplex {

Mesh with_groups(const Mesh& mesh, std::vector<Group> groups) {
  detail::MeshContent content = *data_of(mesh);
  set_groups(content, std::move(groups));
  return make_mesh(std::move(content));
}

Row<const std::string> group_names(const Mesh& mesh, int dim) {
  return detail::groups_of(mesh, dim).names;
}

Row<const Id> group_faces(const Mesh& mesh, int dim, std::string_view name) {
  const auto& [names, members] = detail::groups_of(mesh, dim);
  const auto found = std::ranges::lower_bound(names, name);
  if (found == names.end() || *found != name) {
    std::string text = detail::message("there is no group \"", name, "\" of dimension ", dim,
                                       "; the groups of that dimension are ", names);
    for (int other = 0; other <= num_dims(mesh); ++other)
      if (std::ranges::binary_search(group_names(mesh, other), name))
        detail::append(text, "; dimension ", other, " has a group of that name");
    if (std::ranges::binary_search(node_group_names(mesh), name))
      detail::append(text, "; a node group has that name, and group_nodes gives it");
    throw ArgumentError(text);
  }
  return members[static_cast<std::size_t>(found - names.begin())].view();
}

Mesh with_node_groups(const Mesh& mesh, std::vector<NodeGroup> groups) {
  detail::MeshContent content = *data_of(mesh);
  set_node_groups(content, std::move(groups));
  return make_mesh(std::move(content));
}

Row<const std::string> node_group_names(const Mesh& mesh) noexcept {
  return data_of(mesh)->node_groups->names;
}

Row<const Id> group_nodes(const Mesh& mesh, std::string_view name) {
  const auto& [names, members] = *data_of(mesh)->node_groups;
  const auto found = std::ranges::lower_bound(names, name);
  if (found == names.end() || *found != name)
    throw ArgumentError(
        detail::message("there is no node group \"", name, "\"; the node groups are ", names));
  return members[static_cast<std::size_t>(found - names.begin())].view();
}

} // namespace faceplex
