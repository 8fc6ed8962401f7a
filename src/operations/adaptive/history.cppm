/// The history of an adaptive mesh as plain numbers, from which its forest grows again.
///
/// Checkpoints hold these numbers, so their meaning must never change. That goes for the order of
/// the children in a `CutPlan` and for `Bisection::packed` too.
export module faceplex.operations.history;

import faceplex.std;
import faceplex.operations;
import faceplex.mesh.mesh_data;

extern "C++" {
export namespace faceplex::detail {

/// The faces of the trees are counted from the roots, by dimension, and each cut adds its children.
/// They need no nodes, since the leaves are the given faces of the present mesh.
struct History {
  Mesh first;
  /// The faces of the first mesh that have a tree.
  ByDim<std::vector<Id>> roots{};
  /// The packed marks of each root; empty unless the mesh is bisected.
  std::vector<Id> marks{};
  /// Pairs of a face and the way in which it is cut, which is 0 for a bisection.
  std::vector<Id> cuts{};
  /// For each node on the boundary of a larger leaf:
  ///
  ///     node | 4 corners, or -1 | their 4 weights | is a centre | is the leaf's node too
  std::vector<Id> spots{};
  /// The periodic links of all nodes, and not only of corners.
  std::vector<PeriodicLink> links{};
  bool is_projected = false;
};

History history_of(const AdaptiveMesh& mesh);

/// The mesh with that history, as its own parent. Throws `MeshError` if the two do not fit.
AdaptiveMesh with_history(const Mesh& mesh, const History& history);

} // namespace faceplex::detail
}
