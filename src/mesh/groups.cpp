module;
#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <boost/container/flat_map.hpp>

module faceplex;

import :message;
import :mesh_data;

namespace faceplex::detail {
namespace {

void check_group(const MeshContent& mesh, const Group& group) {
  const std::string subject = message(Names(mesh).file(), "group \"", group.name, "\"");
  if (group.dimension < 0 || group.dimension > mesh.dim)
    throw MeshError(
        message(subject, " has dimension ", group.dimension, ", expected 0 to ", mesh.dim));
  const std::size_t size = mesh.faces->chain(group.dimension).size();
  for (const Id face : group.faces)
    if (!is_below(face, size))
      throw MeshError(message(subject, " names face ", face, ", and the mesh has ", size,
                              " faces of dimension ", group.dimension));
}

/// Unites the `groups` of one dimension by name, and adds those of `old` that none replaces.
Groups merge(std::vector<Group>& groups, int dim, const Groups* old) {
  // Names arrive sorted, so each insertion is at the end.
  boost::container::flat_map<std::string, std::vector<Id>> by_name;
  for (Group& group : groups) {
    if (group.dimension != dim) continue;
    std::vector<Id>& faces = by_name[group.name];
    if (faces.empty()) faces.swap(group.faces);
    faces.insert(faces.end(), group.faces.begin(), group.faces.end());
  }
  for (std::size_t i = 0; old != nullptr && i < old->names.size(); ++i)
    by_name.try_emplace(old->names[i], old->faces[i]);

  Groups merged;
  for (auto& [name, faces] : by_name) {
    if (!std::ranges::is_sorted(faces)) std::ranges::sort(faces);
    faces.erase(std::ranges::unique(faces).begin(), faces.end());
    merged.names.push_back(name);
    merged.faces.push_back(std::move(faces));
  }
  return merged;
}

const Groups& groups_of(const Mesh& mesh, int dim) {
  check_dimension(dim, num_dims(mesh), "mesh");
  return *data_of(mesh)->groups[dim];
}

} // namespace

void set_groups(MeshContent& mesh, std::vector<Group> groups) {
  for (const Group& group : groups) check_group(mesh, group);
  std::ranges::sort(groups, {}, &Group::name);
  for (int dim = 0; dim <= mesh.dim; ++dim)
    mesh.groups[dim] = std::make_shared<const Groups>(merge(groups, dim, mesh.groups[dim].get()));
}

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
  const auto& [names, faces] = detail::groups_of(mesh, dim);
  const auto found = std::ranges::lower_bound(names, name);
  if (found == names.end() || *found != name) {
    std::string text = detail::message("there is no group \"", name, "\" of dimension ", dim,
                                       "; the groups of that dimension are ", names);
    for (int other = 0; other <= num_dims(mesh); ++other)
      if (std::ranges::binary_search(group_names(mesh, other), name))
        detail::append(text, "; dimension ", other, " has a group of that name");
    throw ArgumentError(text);
  }
  return faces[static_cast<std::size_t>(found - names.begin())];
}

} // namespace faceplex
