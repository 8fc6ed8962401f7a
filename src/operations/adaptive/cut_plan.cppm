/// What cutting a face does to its nodes, worked out once for each space.
export module faceplex.operations.cut_plan;

import faceplex.std;
import faceplex.operations;
import faceplex.operations.forest;
import faceplex.operations.node_origins;
import faceplex.operations.spot;

extern "C++" {
export namespace faceplex::detail {

/// A node of the children. All numbers are the parent's local ones.
struct CutNode {
  /// The parent's node that it is, or -1.
  Id old_node = -1;
  /// No corners if it is a vertex of the parent or lies inside a solid.
  Spot spot{};
  /// Whether it is the centre of an edge or quadrilateral.
  bool is_centre = false;
  Point xi{};
  /// The parent's shape functions there.
  std::vector<NodeTerm> terms{};
};

struct CutPlan {
  std::vector<CutNode> nodes;
  std::vector<ReferenceSpace> child_spaces;
  /// Each child's nodes, and the ends of the children's edges, as positions in `nodes`.
  JaggedArray<Id> children;
  std::vector<std::pair<Id, Id>> child_edges;
  /// For each child and dimension below its own, the parent's local face that each of its local
  /// faces
  /// is a part of, or -1 for one that lies inside a higher face.
  std::vector<std::array<std::vector<int>, 3>> local_parents;
  /// The edges and 2-faces that must be cut for all who share them, by their centres.
  std::vector<Spot> cut_faces;
};

/// It lives as long as the program.
const CutPlan& cut_plan(const SpaceData& space, bool bisects, CutCode code);

} // namespace faceplex::detail
}
