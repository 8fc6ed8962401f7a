/// A step of `adapt`: the marks and groups become requests to the forest, which a copy of it
/// carries out, and the leaves of that copy become the new mesh.
#include <cassert>

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.hanging;
import faceplex.operations.carried_groups;
import faceplex.operations.cutter;
import faceplex.operations.derivation;
import faceplex.operations.forest;
import faceplex.operations.hanging_places;
import faceplex.operations.leaf_mesh;
import faceplex.operations.node_origins;

namespace faceplex::detail {
namespace {

const Forest& checked_forest(const AdaptiveMesh& mesh) {
  const Forest& forest = *forest_of(mesh);
  if (forest.present != data_of(mesh)->faces)
    throw ArgumentError("another mesh was assigned to this AdaptiveMesh through a Mesh&: pass that "
                        "one to adaptive_mesh");
  return forest;
}

/// Whether groups have come to name faces of the first mesh that could be roots and are not.
bool needs_more_roots(const Mesh& mesh, const Forest& forest) {
  for (int dim = 0; dim < num_dims(mesh) && forest.is_uncut(); ++dim)
    if (const Buffer<Id>& roots = forest.first_faces[dim];
        !std::ranges::includes(roots, given_or_grouped_faces(mesh, dim)) &&
        !std::ranges::includes(roots, root_faces(topology(mesh), dim)))
      return true;
  return false;
}

/// Cells are merged by one level, and the faces below them as far as they can be.
CutRequests requests_for(const Forest& forest, const CarriedGroups& groups, const Ids& to_cut,
                         const Ids& to_merge) {
  const int top = num_dims(forest.first);
  CutRequests requests;
  for (const Id cell : top > 0 ? to_cut : Ids())
    requests.to_cut.push_back(forest.leaves[top][cell]);
  if (to_merge.empty() || forest.is_uncut()) return requests;

  Marks may_go(forest.faces.size(), 0);
  for (const Id cell : to_merge) may_go[forest.leaves[top][cell]] = 1;
  for (const Id face : requests.to_cut) may_go[face] = 0;
  const Marks held = held_by_groups(forest, groups);
  for (Id face = 0; face < forest.faces.count(); ++face) {
    const TreeFace& whole = forest.faces[face];
    if (whole.num_children == 0) continue;
    if (forest.space_of(face).dim < top) {
      (held[face] != 0 ? requests.kept : requests.to_merge).push_back(face);
    } else if (held[face] == 0 &&
               std::ranges::count(Row(&may_go[whole.first_child], whole.num_children), 0) == 0) {
      requests.to_merge.push_back(face);
    }
  }
  if (requests.to_merge.empty()) requests.kept.clear();
  return requests;
}

/// A copy with room for some cuts, and for those that they bring about.
Forest copy_of(const Forest& old, std::size_t num_cuts) {
  Forest forest;
  const std::size_t more = (16 * num_cuts) + (old.faces.size() / 16) + 1024;
  reserve_huge(forest.faces, old.faces.size() + more);
  reserve_huge(forest.nodes,
               old.nodes.size() + (more * ((old.nodes.size() / (old.faces.size() + 1)) + 1)));
  forest = old;
  return forest;
}

/// For each cell, `answer(root, level)`.
template <class Answer>
Ids from_the_roots(const AdaptiveMesh& mesh, const Answer& answer) {
  const Forest& forest = checked_forest(mesh);
  const Row<const Id> leaves = forest.leaves[num_dims(mesh)].row();
  const Id first_root = forest.first_root(num_dims(mesh));
  return owning_row(list_of<Id>(leaves.size(), [&](std::size_t cell) {
    Id face = leaves[cell];
    Id level = 0;
    for (; forest.faces[face].parent >= 0; ++level) face = forest.faces[face].parent;
    return answer(face - first_root, level);
  }));
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

using namespace detail;

AdaptiveMesh::AdaptiveMesh() : AdaptiveMesh(adaptive_mesh(Mesh())) {}

AdaptiveMesh adaptive_mesh(const Mesh& mesh) { return adaptive_mesh_by(mesh, {}); }

AdaptiveMesh detail::adaptive_mesh_by(const Mesh& mesh, const EdgeRanks& ranks) {
  const DerivedMesh joined = with_shared_hanging_nodes(mesh);
  const auto forest = make_shared<const Forest>(plant_forest(joined, ranks));
  Ancestry ancestry;
  ancestry.parent_nodes = parent_nodes(joined);
  ancestry.child_nodes = child_nodes(joined);
  ancestry.parent_faces[static_cast<std::size_t>(num_dims(mesh))] =
      owning_row(forest->first_faces[num_dims(mesh)]);
  ancestry.num_parent_cells.fill(num_faces(mesh, num_dims(mesh)));
  ancestry.origins = make_shared<const NodeOrigins>(NodeOrigins{0, {}, true});
  return {{forest->first, std::move(ancestry)}, forest};
}

AdaptiveMesh adapt(const AdaptiveMesh& mesh, const AdaptOptions& options) {
  return adapt_with(mesh, options, {});
}

AdaptiveMesh detail::adapt_with(const AdaptiveMesh& mesh, const AdaptOptions& options,
                                Row<const Id> also_cut) {
  const Forest& old = checked_forest(mesh);
  const Ids to_cut = select_faces(mesh, num_dims(mesh), options.refine);
  const Ids to_merge = select_faces(mesh, num_dims(mesh), options.coarsen);
  const auto forest = make_shared<Forest>(
      needs_more_roots(mesh, old) ? plant_forest(mesh) : copy_of(old, to_cut.size()));
  const CarriedGroups groups = carried_groups(mesh, *forest);
  CutRequests requests = requests_for(*forest, groups, to_cut, to_merge);
  requests.to_cut.insert(requests.to_cut.end(), also_cut.begin(), also_cut.end());
  Cutter cutter(*forest, node_coordinates(mesh), requests);
  (forest->bisects ? bisect : balance)(cutter, requests);
  assert(forest->is_consistent());
  const DerivedMesh result = mesh_of_leaves(*forest, cutter, mesh, groups, options);
  assert(forest->is_consistent());
  return {result, forest};
}

Ids cell_levels(const AdaptiveMesh& mesh) {
  return from_the_roots(mesh, [](Id /*root*/, Id level) { return level; });
}

Ids first_ancestors(const AdaptiveMesh& mesh) {
  return from_the_roots(mesh, [](Id root, Id /*level*/) { return root; });
}

} // namespace faceplex
