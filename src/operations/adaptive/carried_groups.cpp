#include <cassert>

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.hanging;
import faceplex.operations.carried_groups;
import faceplex.operations.cut_plan;
import faceplex.operations.forest;

namespace faceplex::detail {
namespace {

/// The id of a leaf in the mesh of the leaves, from its position in `Forest::leaves`.
Id id_of_leaf(const Forest& forest, int dim, Id position) {
  return forest.is_uncut() ? forest.first_faces[dim][position] : position;
}

/// The reverse; -1 for a face that is no leaf.
Id position_of_leaf(const Forest& forest, int dim, Id face) {
  if (!forest.is_uncut()) return face < forest.leaves[dim].count() ? face : -1;
  const Buffer<Id>& roots = forest.first_faces[dim];
  const Id* const found = std::ranges::lower_bound(roots, face);
  return found != roots.end() && *found == face ? static_cast<Id>(found - roots.begin()) : -1;
}

/// Adds a face as a local face of each leaf around it that has the highest dimension there.
void add_local_members(const Topology& T, const Forest& forest, int dim, Id face, int group,
                       std::vector<LocalMember>& members) {
  const std::size_t before = members.size();
  for (int high = num_dims(T); high > dim && members.size() == before; --high) {
    const Row<const Id> around = face_incidence(T, dim, high)[face];
    for (std::size_t i = 0; i < around.size(); ++i)
      if (const Id position = position_of_leaf(forest, high, around[i]); position >= 0)
        members.push_back(
            {forest.leaves[high][position], dim, face_local_faces(T, dim, high)[face][i], group});
  }
  assert(members.size() > before && "a face that was not given lies in one that was");
}

/// For each local face of a child, the local face of its parent that it is a part of, or -1.
Row<const int> local_parents(const Forest& forest, Id child, int dim) {
  const Id parent = forest.parent_of(child);
  const CutPlan& plan =
      cut_plan(forest.space_of(parent), forest.bisects, forest.faces[parent].code);
  return plan.local_parents[static_cast<std::size_t>(child - forest.faces[parent].first_child)]
                           [static_cast<std::size_t>(dim)];
}

/// Calls `visit` for the parts of a member in the children of its holder.
template <class Visit>
void for_each_part(const Forest& forest, const LocalMember& whole, const Visit& visit) {
  const TreeFace& holder = forest.faces[whole.holder];
  for (Id child = holder.first_child; child < holder.first_child + holder.num_children; ++child)
    for (int local = 0; const int parent : local_parents(forest, child, whole.dim)) {
      if (parent == whole.local) visit(LocalMember{child, whole.dim, local, whole.group});
      ++local;
    }
}

/// Marks the faces whose leaves are not all in the same groups. Leaves get a number that they share
/// if they are, and another face that of its children if they agree.
void hold_for_leaves(const Forest& forest, const CarriedGroups& groups, Marks& held) {
  ById<Id> classes(forest.faces.size(), 0);
  Id num_classes = 1;
  for (int dim = 0; dim <= num_dims(forest.first); ++dim)
    for (const Ids& members : groups.of_leaves[dim]->members) {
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
    classes[face] = held[face] == 0 && std::ranges::count(below, below[0]) == whole.num_children
                        ? below[0]
                        : -1;
    held[face] = classes[face] < 0 ? 1 : 0;
  }
}

/// Marks the parent of each member's holder unless the member is a part of a local face of that
/// parent, all of whose parts are members. That local face is then judged in the same way.
void hold_for_others(const Forest& forest, const std::vector<LocalMember>& members, Marks& held) {
  const auto as_array = [](const LocalMember& m) {
    return std::array{m.holder, m.dim, m.local, m.group};
  };
  std::set<std::array<int, 4>> named;
  for (const LocalMember& member : members) named.insert(as_array(member));
  // Children come after their parents, so going backwards meets all the parts before their whole.
  for (auto entry = named.end(); entry != named.begin();) {
    const auto [holder, dim, local, group] = *--entry;
    if (forest.parent_of(holder) < 0) continue;
    const LocalMember whole{forest.parent_of(holder), dim,
                            local_parents(forest, holder, dim)[local], group};
    bool is_whole = whole.local >= 0;

    if (is_whole)
      for_each_part(forest, whole, [&](const LocalMember& part) {
        is_whole = is_whole && named.contains(as_array(part));
      });
    if (is_whole) {
      named.insert(as_array(whole));
    } else {
      held[whole.holder] = 1;
    }
  }
}

} // namespace

CarriedGroups carried_groups(const Mesh& mesh, const Forest& forest) {
  CarriedGroups result{data_of(mesh)->groups, {}};
  for (int dim = 0; dim < num_dims(mesh); ++dim) {
    Groups of_leaves{result.of_leaves[dim]->names, {}};
    for (int group = 0; Ids members : result.of_leaves[dim]->members) {
      // Leaves are never covered, so the complex need not be built for their sake.
      if (forest.is_uncut() || (!members.empty() && members.back() >= forest.leaves[dim].count())) {
        const Topology T = topology(mesh);
        std::vector<Id> positions;
        for (const Id face : with_pieces_for_hosts(T, dim, members))
          if (const Id position = position_of_leaf(forest, dim, face); position >= 0) {
            positions.push_back(position);
          } else {
            add_local_members(T, forest, dim, face, group, result.others);
          }
        members = owning_row(std::move(positions));
      }
      of_leaves.members.push_back(members);
      ++group;
    }
    result.of_leaves[dim] = make_shared<const Groups>(std::move(of_leaves));
  }
  return result;
}

Marks held_by_groups(const Forest& forest, const CarriedGroups& groups) {
  Marks held(forest.faces.size(), 0);
  hold_for_others(forest, groups.others, held);
  hold_for_leaves(forest, groups, held);
  return held;
}

void move_to_leaves(const Forest& forest, const std::function<bool(Id)>& is_leaf,
                    const std::function<bool(Id)>& is_present, std::vector<LocalMember>& members) {
  for (std::vector<LocalMember> open = std::exchange(members, {}); !open.empty();) {
    LocalMember member = open.back();
    open.pop_back();
    for (; !is_present(member.holder); member.holder = forest.parent_of(member.holder)) {
      member.local = local_parents(forest, member.holder, member.dim)[member.local];
      assert(member.local >= 0 && "no merge takes a member away");
    }
    if (is_leaf(member.holder)) {
      members.push_back(member);
    } else {
      for_each_part(forest, member, [&](const LocalMember& part) { open.push_back(part); });
    }
  }
}

Mesh with_members(const Mesh& mesh, const Forest& forest, const std::vector<LocalMember>& members) {
  if (members.empty()) return mesh;
  const Topology T = topology(mesh);
  ByDim<Buffer<Id>> positions;
  for (int dim = 1; dim <= num_dims(T); ++dim)
    positions[dim] = positions_in(forest.leaves[dim].row(), forest.faces.size());
  std::map<std::pair<int, int>, std::vector<Id>> added;
  for (const auto& [holder, dim, local, group] : members) {
    const int high = forest.space_of(holder).dim;
    added[{dim, group}].push_back(
        face_incidence(T, high, dim)[id_of_leaf(forest, high, positions[high][holder])][local]);
  }
  std::vector<Group> groups;
  for (auto& [key, faces] : added) {
    const auto [dim, group] = key;
    const std::string& name = group_names(T, dim)[group];
    faces.insert(faces.end(), group_faces(T, dim, name).begin(), group_faces(T, dim, name).end());
    sort_unique(faces);
    groups.push_back({dim, name, with_pieces_for_hosts(T, dim, owning_row(std::move(faces)))});
  }
  return with_groups(mesh, std::move(groups));
}

} // namespace faceplex::detail
