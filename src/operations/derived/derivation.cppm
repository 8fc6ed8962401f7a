/// What all derived meshes share: handing down the parent's groups, links and file numbers.
export module faceplex.operations.derivation;

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.mesh.mesh_data;
import faceplex.operations.node_origins;

extern "C++" {
export namespace faceplex::detail {

/// Room for faces with these spaces. `reference_ids` is empty if there is one space.
struct ChainBuffers {
  Chain chain;
  JaggedView<Id> rows;

  ChainBuffers(std::size_t size, std::vector<ReferenceSpace> spaces, Buffer<Id> reference_ids);
};

/// Keeps the spaces that the faces have, in the order of their first use, and renumbers the ids.
void drop_unused_spaces(std::vector<ReferenceSpace>& spaces, const Buffer<Id>& reference_ids);

/// The faces below the cells that `complexify` would not give back: the given ones, and those that
/// a group names.
Buffer<Id> given_or_grouped_faces(const Mesh& mesh, int dim);

enum class Spaces : bool { all, used };

/// Some of the faces, in the order given, with each node `n` replaced by `new_nodes[n]`.
ChainBuffers chosen_faces(const Chain& chain, Row<const Id> faces, Row<const Id> new_nodes,
                          Spaces spaces);

/// The groups of the faces whose parents, which ascend, are in `groups`.
std::shared_ptr<const Groups> groups_of_children(const Groups& groups, Row<const Id> parents,
                                                 std::size_t num_parents);

/// The groups with each member `m` replaced by `new_ids[m]`, or left out if that is -1.
std::shared_ptr<const Groups> renumbered_groups(const Groups& groups, Row<const Id> new_ids);

/// The parent's links, without the pairs that have lost a node.
std::vector<PeriodicLink> remaining_links(Row<const PeriodicLink> links, Row<const Id> child_nodes);

/// Gives `mesh` the parent's node groups and hanging nodes. A new node joins the groups that have
/// all the nodes from which it takes its values.
void inherit_node_sets(MeshContent& mesh, const Mesh& parent, Row<const Id> child_nodes,
                       const NodeOrigins* origins);

/// The mesh in which each node's leader, which leads itself, takes its place. Faces below the cells
/// that then have the same corners become one.
DerivedMesh with_nodes_merged(const Mesh& mesh, const Buffer<Id>& leaders);

/// A derived mesh in the making. Its faces are not checked again.
struct Derivation {
  Mesh parent;
  /// `assemble` fills in the groups, links and file numbers that are left null.
  MeshContent content;
  ByDim<Chain> faces;
  /// The nodes taken from the parent. New nodes follow them.
  Buffer<Id> parent_nodes;
  Buffer<Id> child_nodes;
  /// Ascending, unless the groups are given.
  ByDim<Buffer<Id>> parent_faces;
  std::shared_ptr<const NodeOrigins> origins;

  Derivation(const Mesh& from, int dim);

  /// Sets both maps of nodes, and returns the points, with room for some more.
  Row<Point> take_nodes(const Buffer<Id>& nodes, std::size_t num_new = 0);

  /// Takes some of the parent's faces, over `child_nodes`.
  void take_faces(int dim, const Buffer<Id>& chosen);

  Mesh assemble();

  /// The maps for that mesh, or for one that only adds nodes and faces to it.
  [[nodiscard]] Ancestry ancestry(const Mesh& mesh) const;

  [[nodiscard]] inline DerivedMesh finish(const Mesh& mesh) const { return {mesh, ancestry(mesh)}; }
};

} // namespace faceplex::detail
}
