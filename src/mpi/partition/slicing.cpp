#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.parallel_lists;
import faceplex.mpi.communicator;
import faceplex.mpi.distribution;
import faceplex.mpi.portion;
import faceplex.mpi.slicing;
import faceplex.mpi.words;

namespace faceplex::mpi {

Flags flags_on_any_rank(const Numbering& numbering, Row<const Id> ids) {
  Flags flags(owners(numbering).size(), 0);
  for (const Id index : ids) flags[index] = 1;
  accumulate_ghosts(numbering, flags, 1, [](char a, char b) { return std::max(a, b); });
  update_ghosts(numbering, flags);
  return flags;
}

Ids ids_on_any_rank(const Numbering& numbering, Row<const Id> ids) {
  const Flags flags = flags_on_any_rank(numbering, ids);
  return owning_row(detail::ids_where(flags.count(), [&](Id index) { return flags[index] != 0; }));
}

std::vector<Id> selected_on_any_rank(const DistributedMesh& mesh, int dim, const Selection& faces) {
  const Communicator& comm = *distribution_of(mesh)->comm;
  comm.check_same({dim}, "dimensions");
  Ids own;
  comm.together([&] { own = select_faces(mesh, dim, faces); });
  return List<Id>(ids_on_any_rank(face_numbering(mesh, dim), own.view()));
}

/// A face's state only tells what the cells with ids make of it. They are visited backwards, so the
/// first of them around a face has the last word, as it has when the face is built again.
ById<std::vector<Id>> faces_to_pass(const Topology& complex, const Words& cell_ids,
                                    NodeOrders orders) {
  enum State : char { loose, on_ghosts, implied, stated };
  const int top = num_dims(complex);
  assert(std::cmp_greater_equal(cell_ids.size(), num_faces(complex, top)));
  ById<std::vector<Id>> faces(static_cast<std::size_t>(top) + 1);
  const auto id_of = [&](Id cell) { return cell_ids[static_cast<std::size_t>(cell)]; };
  faces[top] = List<Id>(
      detail::ids_where(num_faces(complex, top), [&](Id cell) { return id_of(cell) >= 0; }));
  const std::vector<Id> descending(faces[top].rbegin(), faces[top].rend());
  for (int dim = 0; dim < top; ++dim) {
    const Table lower = face_incidence(complex, top, dim);
    const bool may_turn = dim > 0 && orders == NodeOrders::are_kept;
    const LocalTable turns = may_turn ? face_permutation_ids(complex, top, dim) : LocalTable();
    ById<State> states(num_faces(complex, dim), loose);
    for (const Id face : lower.values()) states[face] = on_ghosts;
    for (const Id cell : descending)
      for (std::size_t i = 0; i < lower[cell].size(); ++i)
        states[lower[cell][i]] = may_turn && turns[cell][i] != 0 ? stated : implied;
    for (const std::string& name : group_names(complex, dim))
      for (const Id face : group_faces(complex, dim, name))
        if (states[face] == implied) states[face] = stated;
    faces[dim] = List<Id>(detail::ids_where(
        states.count(), [&](Id face) { return states[face] == loose || states[face] == stated; }));
  }
  return faces;
}

Flags nodes_to_pass(const Mesh& mesh, const ById<std::vector<Id>>& faces) {
  Flags flags(num_nodes(mesh), 1);
  const int top = num_dims(mesh);
  for (const Id node : face_nodes(mesh, top).values()) flags[node] = 0;
  for (int dim = 0; dim <= top; ++dim)
    for (const Id face : faces[dim])
      for (const Id node : face_nodes(mesh, dim)[face]) flags[node] = 1;
  return flags;
}

void add_faces(MeshSlice& slice, const Mesh& mesh, int dim, const std::vector<Id>& faces,
               Row<const Word> node_ids) {
  assert(detail::ascend(faces));
  GlobalFaceBlock& block = slice.faces.emplace_back();
  block.spaces = reference_spaces(mesh, dim);
  if (block.spaces.empty()) block.spaces = {simplest_space(dim)};
  const ReferenceIds references = face_reference_id(mesh, dim);
  const Table nodes = face_nodes(mesh, dim);
  Words row;
  for (const Id face : faces) {
    row.clear();
    for (const Id node : nodes[face]) row.push_back(node_ids[node]);
    block.nodes.push_back(row);
    if (block.spaces.size() > 1) block.reference_ids.push_back(references[face]);
  }
  for (const std::string& name : group_names(mesh, dim)) {
    Group& group = slice.groups.emplace_back(Group{dim, name, {}});
    for (const Id face : group_faces(mesh, dim, name))
      if (const auto at = std::ranges::lower_bound(faces, face); at != faces.end() && *at == face)
        group.faces.push_back(static_cast<Id>(at - faces.begin()));
  }
}

void add_nodes(MeshSlice& slice, const Mesh& mesh, const Flags& nodes, Row<const Word> node_ids) {
  assert(nodes.count() == num_nodes(mesh));
  slice.points.num_dims = num_ambient_dims(mesh);
  for (Id node = 0; node < nodes.count(); ++node) {
    if (nodes[node] == 0) continue;
    slice.points.coordinates.push_back(node_coordinates(mesh)[node]);
    slice.point_ids.push_back(node_ids[node]);
  }
  for (const std::string& name : node_group_names(mesh)) {
    GlobalNodeGroup& group = slice.node_groups.emplace_back(GlobalNodeGroup{name});
    for (const Id node : group_nodes(mesh, name))
      if (nodes[node] != 0) group.nodes.push_back(node_ids[node]);
  }
}

std::vector<GlobalPeriodicLink> owned_links(const DistributedMesh& mesh) {
  std::vector<GlobalPeriodicLink> links(periodic_links(mesh).size());
  const Row<const Word> ids = node_file_numbers(mesh);
  assert(std::ranges::is_sorted(ids));
  const NumberingData& nodes = *data_of(distribution_of(mesh)->numberings.at(-1));
  for (const Partner& partner : distribution_of(mesh)->partners) {
    if (!partner.is_copy ||
        nodes.owners[static_cast<Id>(std::ranges::lower_bound(ids, partner.node) - ids.begin())] !=
            nodes.comm->rank())
      continue;
    links[static_cast<std::size_t>(partner.link)].copies.push_back(partner.node);
    links[static_cast<std::size_t>(partner.link)].originals.push_back(partner.other);
  }
  return links;
}

Words owned_cell_ids(const DistributedMesh& mesh) {
  Words ids = List<Word>(input_cell_ids(mesh));
  [[maybe_unused]] const Ids owned = owned_ids(face_numbering(mesh, num_dims(mesh)));
  assert((owned.empty() || owned.back() + 1 == std::ssize(owned)) && "ghost cells come last");
  std::ranges::fill(ids.begin() + std::ssize(each_owned_face(mesh, num_dims(mesh))), ids.end(), -1);
  return ids;
}

MeshSlice own_slice(const DistributedMesh& mesh) {
  MeshSlice slice{.periodic_links = owned_links(mesh)};
  const Words cell_ids = owned_cell_ids(mesh);
  const ById<std::vector<Id>> faces = faces_to_pass(mesh, cell_ids);
  for (int dim = 0; dim <= num_dims(mesh); ++dim)
    add_faces(slice, mesh, dim, faces[dim], node_file_numbers(mesh));
  for (const Id cell : faces.back())
    slice.cell_ids.push_back(cell_ids[static_cast<std::size_t>(cell)]);
  Flags is_owned(num_nodes(mesh), 0);
  for (const Id node : owned_ids(node_numbering(mesh))) is_owned[node] = 1;
  add_nodes(slice, mesh, is_owned, node_file_numbers(mesh));
  return slice;
}

} // namespace faceplex::mpi
