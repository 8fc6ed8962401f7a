/// One step of `adapt` on the trees.
///
/// Merging is tried first, and then faces are cut until the mesh conforms or is balanced. A merged
/// face that has to be cut gets its children back. So one rule decides both what must be refined
/// and what may be coarsened.
export module faceplex.operations.cutter;

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.operations.cut_plan;
import faceplex.operations.forest;
import faceplex.operations.spot_table;

extern "C++" {
export namespace faceplex::detail {

/// A node, as one of those that cutting a face gives.
struct CutOrigin {
  Id node;
  Id face;
  const CutNode* in_face;
};

/// What is asked of the old faces of a forest.
struct CutRequests {
  /// Leaves.
  std::vector<Id> to_cut;
  /// Those whose descendants are to go. It is empty, or has a mark for each face.
  Marks merged;
  /// Faces below the cells that cannot be merged, for the sake of groups.
  std::vector<Id> kept;
};

/// An old face that holds the ends of an edge.
struct FaceAtEdge {
  Id face;
  Id a;
  Id b;
};

class Cutter {
public:
  /// Changes the faces and nodes of `forest`. The children of those that are `merged` stay in it.
  Cutter(Forest& forest, Row<const Point> points, CutRequests requests);

  [[nodiscard]] inline bool is_merged(Id face) const noexcept {
    return face < merged_.count() && merged_[face] != 0;
  }
  [[nodiscard]] inline bool is_leaf(Id face) const noexcept {
    return !forest_.has_children(face) || is_merged(face);
  }
  [[nodiscard]] inline bool is_present(Id face) const noexcept {
    return forest_.parent_of(face) < 0 || !is_merged(forest_.parent_of(face));
  }
  [[nodiscard]] inline const SpotTable& spots() const noexcept { return spots_; }

  /// The new nodes that faces use, each after those that it follows from.
  [[nodiscard]] inline const std::vector<CutOrigin>& new_nodes() const noexcept {
    return new_nodes_;
  }

  /// Appends the nodes that lie on the boundary of a leaf because a neighbour is cut.
  void list_hanging(Id leaf, std::vector<CutOrigin>& nodes) const;

private:
  [[nodiscard]] const CutPlan& plan_of(Id face) const;
  [[nodiscard]] Spot spot_in(Id face, const Spot& local) const;
  [[nodiscard]] bool is_shared(const Spot& spot) const noexcept;
  [[nodiscard]] bool is_cut(Id a, Id b) const noexcept;
  [[nodiscard]] bool has_cut_edge(Id face) const;
  [[nodiscard]] bool must_cut(Id face) const;
  [[nodiscard]] bool is_unbalanced(Id face) const;
  [[nodiscard]] std::array<Id, 2> old_ends(Id a, Id b) const;

  void find_faces_at_nodes(Row<const Id> merged);
  void enter_old_cuts();
  void announce(Id face, Cutting state);
  void add_children(Id face);
  void cut(Id face);
  void bisect_at(Id face, Id a, Id b);
  void finish_bisecting();
  void finish_balancing();

  [[nodiscard]] Buffer<FaceAtEdge> faces_at(const std::vector<Spot>& edges) const;

  Forest& forest_;
  Row<const Point> points_;
  int top_;
  Marks merged_;
  SpotTable spots_;
  std::vector<CutOrigin> new_nodes_;
  /// For each node past the old ones, whether it is among `new_nodes_`.
  Marks is_used_;
  /// For each old node, the old leaves and merged faces that have it as a corner, ascending.
  Stored<Id> faces_at_;
  /// For each node, two old corners that every old leaf has which holds the node.
  ById<std::array<Id, 2>> anchors_;
  /// For each node, whether an edge that ends there is cut.
  Marks ends_cut_edge_;
  /// What is newly cut, and the edges at which cells may have come to be two levels apart.
  std::vector<Spot> newly_cut_;
  std::vector<Spot> to_balance_;
  ById<Id> row_;
};

} // namespace faceplex::detail
}
