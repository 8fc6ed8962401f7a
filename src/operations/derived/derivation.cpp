#include <cassert>

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.operations.derivation;
import faceplex.operations.node_origins;

namespace faceplex::detail {
namespace {

/// The file numbers of the leading `ids` that have one.
std::vector<std::int64_t> numbers_of(Row<const Id> ids, Row<const std::int64_t> numbers) {
  std::vector<std::int64_t> result;
  for (const Id i : ids) {
    if (!is_below(i, numbers.size())) break;
    result.push_back(numbers[i]);
  }
  return result;
}

/// For each parent, and for one more, its first child.
Buffer<Id> first_children(Row<const Id> parents, std::size_t num_parents) {
  assert(std::ranges::is_sorted(parents) &&
         (parents.empty() || is_below(parents.back(), num_parents)));
  const Buffer<Id> firsts(num_parents + 1);
  parallel_for(parents.size() + 1, [&](std::size_t child) {
    const Id from = child > 0 ? parents[child - 1] + 1 : 0;
    const Id to = child < parents.size() ? parents[child] : static_cast<Id>(num_parents);
    for (Id parent = from; parent <= to; ++parent) firsts[parent] = static_cast<Id>(child);
  });
  return firsts;
}

/// The groups, with each new node in those that hold all the nodes of its terms.
Groups with_new_nodes(const Groups& groups, const Groups& of_terms, const NodeOrigins& origins,
                      std::size_t first_new) {
  std::unordered_map<Id, std::vector<Id>> groups_at;
  for (Id group = 0; const Ids& members : of_terms.members) {
    for (const Id node : members) groups_at[node].push_back(group);
    ++group;
  }
  ById<std::vector<Id>> members;
  for (const Ids& old : groups.members) members.emplace_back(old.begin(), old.end());
  std::vector<NodeTerm> terms;
  for (std::size_t i = 0; i < origins.num_new_nodes && !groups_at.empty(); ++i) {
    origins.terms_of(i, terms);
    if (!groups_at.contains(terms[0].node)) continue;
    std::vector<Id> common = groups_at[terms[0].node];
    for (const NodeTerm& term : terms)
      std::erase_if(common, [&](Id group) {
        return !groups_at.contains(term.node) ||
               !std::ranges::binary_search(groups_at[term.node], group);
      });
    const auto node = static_cast<Id>(first_new + i);
    for (const Id group : common) members[group].push_back(node);
    if (origins.is_adapted) groups_at[node] = std::move(common);
  }
  Groups result{groups.names, {}};
  for (std::vector<Id>& nodes : members) result.members.push_back(owning_row(std::move(nodes)));
  return result;
}

} // namespace

ChainBuffers::ChainBuffers(std::size_t size, std::vector<ReferenceSpace> spaces,
                           Buffer<Id> reference_ids)
    : chain{{}, std::move(spaces), {}} {
  if (chain.spaces.size() > 1) chain.reference_ids = std::move(reference_ids);
  assert(chain.spaces.size() <= 1 || chain.reference_ids.size() == size);
  const Id length = size > 0 ? chain.space_of(0).num_nodes : 0;
  const auto is_as_long = [&](const ReferenceSpace& space) { return num_nodes(space) == length; };
  Buffer<Id> nodes;
  if (size == 0 || std::ranges::all_of(chain.spaces, is_as_long)) {
    const std::size_t total = size * static_cast<std::size_t>(length);
    checked_count(total, "nodes of faces");
    nodes = Buffer<Id>(total);
    chain.nodes = store_uniform(nodes, static_cast<Id>(size), length);
  } else {
    const auto length_of = [&](std::size_t face) { return chain.space_of(face).num_nodes; };
    const Buffer<Id> offsets = offsets_of(size, length_of, "nodes of faces");
    nodes = Buffer<Id>(static_cast<std::size_t>(offsets[size]));
    chain.nodes = store_jagged(nodes, offsets);
  }
  rows = chain.nodes.rows.with_values(nodes.data());
}

void drop_unused_spaces(std::vector<ReferenceSpace>& spaces, const Buffer<Id>& reference_ids) {
  const Buffer<Id> first_uses = filled_with<Id>(spaces.size(), max_id);
  parallel_for(reference_ids.size(), [&](std::size_t face) {
    lower_to(first_uses[reference_ids[face]], static_cast<Id>(face));
  });
  ById<Id> used(
      ids_where(spaces.size(), [&](std::size_t i) { return first_uses[i] < max_id; }).row());
  std::ranges::sort(used, {}, [&](Id i) { return first_uses[i]; });
  const Buffer<Id> new_ids = positions_in(used, spaces.size());
  parallel_for(reference_ids.size(),
               [&](std::size_t face) { reference_ids[face] = new_ids[reference_ids[face]]; });
  // Without a space, an empty block of `mesh_parts` would not count towards the dimension.
  if (used.empty() && !spaces.empty()) used.push_back(0);
  std::vector<ReferenceSpace> kept;
  for (const Id space : used) kept.push_back(spaces[static_cast<std::size_t>(space)]);
  spaces = std::move(kept);
}

Buffer<Id> given_or_grouped_faces(const Mesh& mesh, int dim) {
  const std::size_t num_given = data_of(mesh)->faces->given().chain(dim).size();
  std::vector<Id> others;
  for (const Ids& members : data_of(mesh)->groups[dim]->members)
    others.insert(others.end(), std::ranges::lower_bound(members, static_cast<Id>(num_given)),
                  members.end());
  sort_unique(others);
  return list_of<Id>(num_given + others.size(), [&](std::size_t i) {
    return i < num_given ? static_cast<Id>(i) : others[i - num_given];
  });
}

ChainBuffers chosen_faces(const Chain& chain, Row<const Id> faces, Row<const Id> new_nodes,
                          Spaces spaces) {
  std::vector<ReferenceSpace> kept = chain.spaces;
  Buffer<Id> references;
  if (kept.size() > 1) references = gathered<Id>(chain.reference_ids.row(), faces);
  if (kept.size() > 1 && spaces == Spaces::used) drop_unused_spaces(kept, references);
  ChainBuffers result(faces.size(), std::move(kept), references);
  parallel_for(faces.size(), [=, from = chain.nodes.rows, to = result.rows](std::size_t i) {
    constexpr std::size_t lookahead = 16;
    if (i + lookahead < faces.size()) prefetch_to_read(from[faces[i + lookahead]].data());
    Id* out = to[i].data();
#pragma GCC unroll 1
    for (const Id node : from[faces[i]]) *out++ = new_nodes[node];
    assert(out == to[i].end() && std::ranges::min(to[i]) >= 0 && "a face keeps all its nodes");
  });
  return result;
}

std::shared_ptr<const Groups> groups_of_children(const Groups& groups, Row<const Id> parents,
                                                 std::size_t num_parents) {
  const auto result = make_shared<Groups>(Groups{groups.names, {}});
  const Buffer<Id> firsts =
      groups.names.empty() ? Buffer<Id>() : first_children(parents, num_parents);
  for (const Ids& old : groups.members) {
    Buffer<Id> members;
    const auto count = [&](Span span) {
      std::size_t sum = 0;
      for (std::size_t i = span.first; i < span.last; ++i)
        sum += static_cast<std::size_t>(firsts[old[i] + 1] - firsts[old[i]]);
      return sum;
    };
    const auto write = [&](Span span, std::size_t next) {
      for (std::size_t i = span.first; i < span.last; ++i)
        for (Id child = firsts[old[i]]; child < firsts[old[i] + 1]; ++child)
          members[next++] = child;
    };
    count_then_write(
        old.size(), count, [&](std::size_t total) { members = Buffer<Id>(total); }, write);
    result->members.push_back(owning_row(members));
  }
  return result;
}

std::shared_ptr<const Groups> renumbered_groups(const Groups& groups, Row<const Id> new_ids) {
  const auto result = make_shared<Groups>(Groups{groups.names, {}});
  for (const Ids& old : groups.members) {
    if (16 * old.size() > new_ids.size()) {
      const auto flags = filled_with<std::uint8_t>(new_ids.size(), 0);
      parallel_for(old.size(), [&](std::size_t i) {
        if (new_ids[old[i]] >= 0) raise_flag(flags[new_ids[old[i]]]);
      });
      result->members.push_back(owning_row(marked_ids(flags)));
      continue;
    }
    std::vector<Id> members;
    for (const Id member : old)
      if (new_ids[member] >= 0) members.push_back(new_ids[member]);
    sort_unique(members);
    result->members.push_back(owning_row(std::move(members)));
  }
  return result;
}

std::vector<PeriodicLink> remaining_links(Row<const PeriodicLink> links,
                                          Row<const Id> child_nodes) {
  std::vector<PeriodicLink> result;
  for (const auto& [copies, originals] : links) {
    PeriodicLink& link = result.emplace_back();
    for (std::size_t i = 0; i < copies.size(); ++i) {
      if (child_nodes[copies[i]] < 0 || child_nodes[originals[i]] < 0) continue;
      link.copies.push_back(child_nodes[copies[i]]);
      link.originals.push_back(child_nodes[originals[i]]);
    }
  }
  return result;
}

void inherit_node_sets(MeshContent& mesh, const Mesh& parent, Row<const Id> child_nodes,
                       const NodeOrigins* origins) {
  const Groups& old = *data_of(parent)->node_groups;
  mesh.node_groups = renumbered_groups(old, child_nodes);
  if (origins != nullptr && !old.names.empty())
    mesh.node_groups = make_shared<const Groups>(
        with_new_nodes(*mesh.node_groups, origins->is_adapted ? *mesh.node_groups : old, *origins,
                       mesh.points.size() - origins->num_new_nodes));
  std::vector<HangingNode> hanging;
  for (const auto& [node, ends] : hanging_nodes(parent))
    if (const HangingNode kept{child_nodes[node], {child_nodes[ends[0]], child_nodes[ends[1]]}};
        std::min({kept.node, kept.ends[0], kept.ends[1]}) >= 0)
      hanging.push_back(kept);
  mesh.hanging_nodes = owning_row(std::move(hanging));
}

Derivation::Derivation(const Mesh& from, int dim) : parent(from) {
  content.dim = dim;
  content.ambient_dims = num_ambient_dims(from);
}

Row<Point> Derivation::take_nodes(const Buffer<Id>& nodes, std::size_t num_new) {
  const Row<const Point> old = node_coordinates(parent);
  parent_nodes = nodes;
  child_nodes = positions_in(nodes.row(), old.size());
  const Buffer<Point> points(
      static_cast<std::size_t>(checked_count(nodes.size() + num_new, "nodes")));
  parallel_for(nodes.size(), [&](std::size_t i) { points[i] = old[nodes[i]]; });
  content.points = owning_row(points);
  return points.row();
}

void Derivation::take_faces(int dim, const Buffer<Id>& chosen) {
  faces[dim] =
      chosen_faces(chain_of(*data_of(parent), dim), chosen.row(), child_nodes.row(), Spaces::used)
          .chain;
  parent_faces[dim] = chosen;
}

Mesh Derivation::assemble() {
  assert(child_nodes.size() == node_coordinates(parent).size());
  const MeshData& old = *data_of(parent);
  content.faces = given_faces(faces);
  for (int dim = 0; dim <= content.dim; ++dim)
    if (!content.groups[dim])
      content.groups[dim] = old.groups[dim]->names.empty()
                                ? old.groups[dim]
                                : groups_of_children(*old.groups[dim], parent_faces[dim].row(),
                                                     chain_of(old, dim).size());
  if (!content.periodic_links) {
    std::vector<PeriodicLink> links = remaining_links(periodic_links(parent), child_nodes.row());
    std::erase_if(links, [](const PeriodicLink& link) { return link.copies.empty(); });
    content.periodic_links = make_shared<const std::vector<PeriodicLink>>(std::move(links));
  }
  if (!content.file_numbers) {
    FileNumbers numbers{
        old.file_numbers->file, numbers_of(parent_nodes.row(), old.file_numbers->nodes), {}};
    for (std::size_t dim = 0; dim < 4; ++dim) {
      // The parts of a face that was cut up cannot all go by its number.
      const Row<const Id> ids = parent_faces[static_cast<int>(dim)].row();
      if (!old.file_numbers->faces[dim].empty() && std::ranges::adjacent_find(ids) == ids.end())
        numbers.faces[dim] = numbers_of(ids, old.file_numbers->faces[dim]);
    }
    content.file_numbers = make_shared<const FileNumbers>(std::move(numbers));
  }
  inherit_node_sets(content, parent, child_nodes.row(), origins.get());
  return make_mesh(content);
}

Ancestry Derivation::ancestry(const Mesh& mesh) const {
  Ancestry result;
  for (int dim = 0; dim <= num_dims(mesh); ++dim)
    result.parent_faces[static_cast<std::size_t>(dim)] = owning_row(parent_faces[dim]);
  const std::size_t size = node_coordinates(mesh).size();
  const auto parent_node = [known = parent_nodes.row()](std::size_t node) {
    return node < known.size() ? known[node] : -1;
  };
  result.parent_nodes =
      owning_row(size == parent_nodes.size() ? parent_nodes : list_of<Id>(size, parent_node));
  result.child_nodes = owning_row(child_nodes);
  result.origins = origins;
  result.num_parent_cells.fill(num_faces(parent, num_dims(mesh)));
  return result;
}

} // namespace faceplex::detail
