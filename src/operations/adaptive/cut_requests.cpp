import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.operations.cutter;
import faceplex.operations.derivation;
import faceplex.operations.forest;
import faceplex.operations.cut_requests;

namespace faceplex::detail {
namespace {

/// For each face, a number that leaves share if they are in the same groups. Another face has that
/// of its children if they agree, and else -1.
ById<Id> memberships(const Forest& forest, const LeafGroups& groups) {
  ById<Id> classes(forest.faces.size(), 0);
  Id num_classes = 1;
  for (int dim = 0; dim <= num_dims(forest.first); ++dim)
    for (const Ids& members : groups[dim]->members) {
      std::map<Id, Id> split;
      for (const Id member : members) {
        Id& current = classes[forest.leaves[dim][member]];
        const auto [entry, is_new] = split.try_emplace(current, num_classes);
        num_classes += is_new ? 1 : 0;
        current = entry->second;
      }
    }
  for (Id face = forest.faces.count(); face-- > 0;) {
    const TreeFace& whole = forest.faces[face];
    if (whole.num_children == 0) continue;
    const Row<const Id> below(&classes[whole.first_child], whole.num_children);
    classes[face] = std::ranges::count(below, below[0]) == whole.num_children ? below[0] : -1;
  }
  return classes;
}

} // namespace

LeafGroups groups_of_leaves(const Mesh& mesh, const Forest& forest) {
  LeafGroups groups = data_of(mesh)->groups;
  for (int dim = 0; dim < num_dims(mesh); ++dim) {
    if (groups[dim]->names.empty()) continue;
    if (forest.is_uncut()) {
      const Buffer<Id> positions =
          positions_in(forest.first_faces[dim].row(), face_nodes(mesh, dim).size());
      groups[dim] = renumbered_groups(*groups[dim], positions.row());
      continue;
    }
    for (std::size_t i = 0; const Ids& members : groups[dim]->members)
      if (const std::string& name = groups[dim]->names[i++];
          !members.empty() && !is_below(members.back(), forest.leaves[dim].size()))
        throw ArgumentError(message("adapt cannot carry the group \"", name, "\" of dimension ",
                                    dim,
                                    ": once cells are cut, a new group may hold only cells and ",
                                    "boundary facets; add it before the first cut"));
  }
  return groups;
}

CutRequests requests_for(const Forest& forest, const LeafGroups& groups, const Ids& to_cut,
                         const Ids& to_merge) {
  const int top = num_dims(forest.first);
  CutRequests requests;
  for (const Id cell : top > 0 ? to_cut : Ids())
    requests.to_cut.push_back(forest.leaves[top][cell]);
  if (to_merge.empty() || forest.is_uncut()) return requests;

  Marks may_go(forest.faces.size(), 0);
  for (const Id cell : to_merge) may_go[forest.leaves[top][cell]] = 1;
  for (const Id face : requests.to_cut) may_go[face] = 0;
  const ById<Id> classes = memberships(forest, groups);
  requests.merged = Marks(forest.faces.size(), 0);
  for (Id face = 0; face < forest.faces.count(); ++face) {
    const TreeFace& whole = forest.faces[face];
    if (whole.num_children == 0) continue;
    const bool is_cell = forest.space_of(face).dim == top;
    if (!is_cell && classes[face] < 0) requests.kept.push_back(face);
    const bool all_marked =
        std::ranges::count(Row(&may_go[whole.first_child], whole.num_children), 0) == 0;
    requests.merged[face] = classes[face] >= 0 && (all_marked || !is_cell) ? 1 : 0;
  }
  return requests;
}

} // namespace faceplex::detail
