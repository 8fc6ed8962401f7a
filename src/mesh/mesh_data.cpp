import faceplex.std;
import faceplex.mesh;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.mesh.mesh_data;

namespace faceplex::detail {
namespace {

void check_group(const MeshContent& mesh, const Group& group) {
  const std::string subject = message(Names(mesh).file(), "group \"", group.name, "\"");
  if (group.dimension < 0 || group.dimension > mesh.dim)
    throw MeshError(
        message(subject, " has dimension ", group.dimension, ", expected 0 to ", mesh.dim));
  const std::size_t size = mesh.faces->chain(group.dimension).size();
  std::uint32_t highest = 0;
  for (const Id face : group.faces) highest = std::max(highest, static_cast<std::uint32_t>(face));
  if (highest < size) return;
  for (const Id face : group.faces)
    if (!is_below(face, size))
      throw MeshError(message(subject, " names face ", face, ", and the mesh has ", size,
                              " faces of dimension ", group.dimension));
}

bool are_below(Row<const Id> ids, std::size_t size) noexcept {
  const Id* id = ids.begin();
  while (id != ids.end() && static_cast<std::size_t>(*id) < size) ++id;
  return id == ids.end();
}

bool is_consistent(const Groups& groups, std::size_t size) {
  const auto is_sound = [&](const Owning<Row<const Id>>& members) {
    return ascend(members.view()) && are_below(members.view(), size);
  };
  return groups.names.size() == groups.members.size() && std::ranges::is_sorted(groups.names) &&
         std::ranges::all_of(groups.members, is_sound);
}

/// Unites groups by name, and adds those of `old` that none replaces.
std::shared_ptr<const Groups> merge(std::vector<NodeGroup> groups, const Groups* old) {
  std::map<std::string, std::vector<Id>> given;
  for (NodeGroup& group : groups) {
    std::vector<Id>& members = given[group.name];
    if (members.empty()) members.swap(group.nodes);
    members.insert(members.end(), group.nodes.begin(), group.nodes.end());
  }
  std::map<std::string, Owning<Row<const Id>>> all;
  for (auto& [name, members] : given) {
    if (!ascend(members)) sort_unique(members);
    all.emplace(name, owning_row(std::move(members)));
  }
  for (std::size_t i = 0; old != nullptr && i < old->names.size(); ++i)
    all.emplace(old->names[i], old->members[i]);

  Groups merged;
  for (const auto& [name, members] : all) {
    merged.names.push_back(name);
    merged.members.push_back(members);
  }
  return make_shared<const Groups>(std::move(merged));
}

} // namespace

bool Chain::is_consistent() const noexcept {
  const auto is_alike = [&](const ReferenceSpace& space) {
    return num_dims(space) == num_dims(spaces[0]);
  };
  return std::ranges::all_of(spaces, is_alike) && (size() == 0 || !spaces.empty()) &&
         (spaces.size() <= 1 || reference_ids.size() == size()) &&
         are_below(reference_ids, spaces.size());
}

bool is_consistent(const MeshContent& mesh) {
  if (!mesh.faces || !mesh.periodic_links || !mesh.file_numbers || !mesh.node_groups) return false;
  const std::size_t num_nodes = mesh.points.size();
  for (int dim = 0; dim <= mesh.dim; ++dim) {
    if (!are_below(mesh.faces->given().chain(dim).nodes.rows.values(), num_nodes)) return false;
    const std::size_t most =
        mesh.faces->is_complex() && dim < mesh.dim ? max_id : mesh.faces->chain(dim).size();
    if (!mesh.groups[dim] || !is_consistent(*mesh.groups[dim], most)) return false;
  }
  const auto is_in_range = [&](const PeriodicLink& link) {
    return link.copies.size() == link.originals.size() && are_below(link.copies, num_nodes) &&
           are_below(link.originals, num_nodes);
  };
  return std::ranges::all_of(*mesh.periodic_links, is_in_range) &&
         is_consistent(*mesh.node_groups, num_nodes);
}

void Chain::fetch_ahead(std::size_t face, int dim) const noexcept {
  constexpr std::size_t step = 3;
  if (!has_many_spaces() || face + (3 * step) >= size()) return;
  const auto local_faces = [&](std::size_t steps) -> const Row<const LocalFaceData>& {
    return space_of(face + (steps * step)).local_faces[static_cast<std::size_t>(dim)];
  };
  const auto fetch = [](const auto* first, const auto* last) {
    for (const auto* byte = reinterpret_cast<const char*>(first);
         byte < reinterpret_cast<const char*>(last) + 63; byte += 64)
      prefetch_to_read(byte);
  };
  prefetch_to_read(&space_of(face + (3 * step)));
  prefetch_to_read(&local_faces(3));
  fetch(local_faces(2).begin(), local_faces(2).end());
  if (!local_faces(1).empty()) fetch(local_faces(1).front().nodes, local_faces(1).back().nodes + 1);
}

std::string Names::file() const { return numbers_->file.empty() ? "" : numbers_->file + ": "; }

std::string Names::node(Id node) const {
  const auto& numbers = numbers_->nodes;
  return is_below(node, numbers.size()) ? message(numbers[static_cast<std::size_t>(node)])
                                        : message(node);
}

std::string Names::nodes(Row<const Id> nodes) const {
  std::vector<std::string> names;
  for (const Id each : nodes) names.push_back(node(each));
  return message(names);
}

std::string Names::face(int dim, std::size_t face) const {
  const auto& numbers = numbers_->faces[static_cast<std::size_t>(dim)];
  if (face < numbers.size()) return message("element ", numbers[face]);
  constexpr ByDim<const char*> kinds{{"vertex ", "edge ", "face ", "cell "}};
  return message(kinds[dim == mesh_dim_ ? 3 : dim], face);
}

void check_links(const std::vector<PeriodicLink>& links, std::size_t num_nodes) {
  for (std::size_t i = 0; i < links.size(); ++i) {
    const auto& [copies, originals] = links[i];
    if (copies.size() != originals.size())
      throw MeshError(message("periodic link ", i, " has ", copies.size(), " copies for ",
                              originals.size(), " originals"));
    for (const auto* nodes : {&copies, &originals})
      for (const Id node : *nodes)
        if (!is_below(node, num_nodes))
          throw MeshError(message("periodic link ", i, " names node ", node, ", and the mesh has ",
                                  num_nodes, " nodes"));
  }
}

void set_groups(MeshContent& mesh, std::vector<Group> groups) {
  for (const Group& group : groups) check_group(mesh, group);
  ByDim<std::vector<NodeGroup>> named;
  for (Group& group : groups)
    named[group.dimension].push_back({std::move(group.name), std::move(group.faces)});
  for (int dim = 0; dim <= mesh.dim; ++dim)
    mesh.groups[dim] = merge(std::move(named[dim]), mesh.groups[dim].get());
}

void set_node_groups(MeshContent& mesh, std::vector<NodeGroup> groups) {
  for (const NodeGroup& group : groups)
    for (const Id node : group.nodes)
      if (!is_below(node, mesh.points.size()))
        throw MeshError(message(Names(mesh).file(), "the node group \"", group.name,
                                "\" names node ", node, ", and the mesh has ", mesh.points.size(),
                                " nodes"));
  mesh.node_groups = merge(std::move(groups), mesh.node_groups.get());
}

void check_none_hang(const MeshContent& mesh, const char* call, const char* advice) {
  if (!mesh.hanging_nodes.empty())
    throw MeshError(
        message(Names(mesh).file(), call, " does not take a mesh with hanging nodes; ", advice));
}

} // namespace faceplex::detail
