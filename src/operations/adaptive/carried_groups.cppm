/// How groups pass through a step of `adapt`.
///
/// A member that is a leaf of the forest hands its place on to its descendants. Any other member
/// goes as a local face of the leaves around it, down their trees and up again.
export module faceplex.operations.carried_groups;

import faceplex.std;
import faceplex.operations;
import faceplex.base.id_lists;
import faceplex.mesh.mesh_data;
import faceplex.operations.forest;

extern "C++" {
export namespace faceplex::detail {

/// A member of a group, as a local face of a face of the forest.
struct LocalMember {
  Id holder;
  int dim;
  int local;
  /// A position among the groups of that dimension.
  int group;
};

struct CarriedGroups {
  /// The groups of each dimension, over positions in `Forest::leaves`.
  ByDim<std::shared_ptr<const Groups>> of_leaves;
  std::vector<LocalMember> others;
};

/// Sorts the members of the groups of `mesh`, the mesh of the forest's leaves.
CarriedGroups carried_groups(const Mesh& mesh, const Forest& forest);

/// For each face of the forest, whether merging it would change what a group covers.
Marks held_by_groups(const Forest& forest, const CarriedGroups& groups);

/// Replaces each member by its parts in the leaves after a step. `is_leaf` and `is_present` say
/// what has become of the faces.
void move_to_leaves(const Forest& forest, const std::function<bool(Id)>& is_leaf,
                    const std::function<bool(Id)>& is_present, std::vector<LocalMember>& members);

/// `mesh`, the mesh of the forest's leaves, with these members in its groups too.
Mesh with_members(const Mesh& mesh, const Forest& forest, const std::vector<LocalMember>& members);

} // namespace faceplex::detail
}
