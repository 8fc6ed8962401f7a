/// One step of `adapt` on the trees.
///
/// Merging is tried first, and then faces are cut until the mesh conforms or is balanced. A merged
/// face that has to be cut gets its children back. So one rule decides both what must be refined
/// and what may be coarsened. `Cutter` makes single cuts and keeps their books; which to make is
/// decided by `bisect` or `balance`.
export module faceplex.operations.cutter;

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.operations.cut_plan;
import faceplex.operations.forest;
import faceplex.operations.spot;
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
  /// Those whose descendants are to go, ascending.
  std::vector<Id> to_merge;
  /// Faces below the cells that cannot be merged, for the sake of groups.
  std::vector<Id> kept;
};

/// Between any two calls, a face that is cut and not merged has said so in `spots()`, at least for
/// the edges and 2-faces that it shares with a leaf.
class Cutter {
public:
  /// Takes the faces `to_merge` as merged, and enters the old cuts. It changes the faces and nodes
  /// of `forest`, in which the children of merged faces stay.
  Cutter(Forest& forest, Row<const Point> points, const CutRequests& requests);

  [[nodiscard]] inline const Forest& forest() const noexcept { return forest_; }
  [[nodiscard]] inline Id num_old_nodes() const noexcept { return static_cast<Id>(points_.size()); }
  [[nodiscard]] inline const SpotTable& spots() const noexcept { return spots_; }
  /// The length of `Forest::nodes` before any cut.
  [[nodiscard]] inline std::size_t num_old_entries() const noexcept { return num_old_entries_; }

  [[nodiscard]] inline bool has_merged() const noexcept { return !merged_.empty(); }
  [[nodiscard]] inline bool is_merged(Id face) const noexcept {
    return face < merged_.count() && merged_[face] != 0;
  }
  [[nodiscard]] inline bool is_leaf(Id face) const noexcept {
    return !forest_.has_children(face) || is_merged(face);
  }
  [[nodiscard]] inline bool is_present(Id face) const noexcept {
    return merged_.empty() || forest_.parent_of(face) < 0 || !is_merged(forest_.parent_of(face));
  }

  /// The new nodes that faces use, each after those that it follows from.
  [[nodiscard]] inline const std::vector<CutOrigin>& new_nodes() const noexcept {
    return new_nodes_;
  }

  [[nodiscard]] inline const CutPlan& plan_of(Id face) const {
    return cut_plan(forest_.space_of(face), forest_.bisects, forest_.faces[face].code);
  }

  /// A spot of the face's plan, in the nodes of the mesh.
  [[nodiscard]] inline Spot spot_in(Id face, const Spot& local) const {
    return local.mapped([corners = forest_.corners_of(face)](Id i) { return corners[i]; });
  }

  /// Whether other faces than the one that is cut may have this spot.
  [[nodiscard]] inline bool is_shared(const Spot& spot) const noexcept {
    return spot.num_corners() == 2 || (spot.num_corners() > 2 && shares_faces_);
  }

  /// Whether an edge that ends at the node is cut, or an image of one.
  [[nodiscard]] inline bool ends_cut_edge(Id node) const noexcept {
    return is_below(node, ends_cut_edge_.size()) && ends_cut_edge_[node] != 0;
  }
  [[nodiscard]] inline bool is_cut(Id a, Id b) const noexcept {
    return ends_cut_edge(a) && ends_cut_edge(b) &&
           spots_.find(Spot::middle_of(a, b)).state != Cutting::none;
  }
  [[nodiscard]] bool has_cut_edge(Id face) const;

  /// Gives a leaf its children, new ones or those that it had before it was merged.
  void cut(Id face);

  /// The edges and 2-faces that have come to be cut since the last call, each after those whose
  /// cuts made it. The first call gives the old cuts.
  [[nodiscard]] std::vector<Spot> take_newly_cut() noexcept;

private:
  [[nodiscard]] Marks touched_nodes(const CutRequests& requests) const;
  void enter_old_cuts(const CutRequests& requests);
  void recall_nodes_of(Id face, std::vector<std::pair<Spot, Id>>& recalled);
  void raise(const Spot& spot, Cutting state);
  void announce(Id face, Cutting state);
  void add_children(Id face);

  Forest& forest_;
  Row<const Point> points_;
  std::size_t num_old_entries_;
  int top_;
  bool shares_faces_;
  /// Empty, or a mark for each old face.
  Marks merged_;
  SpotTable spots_;
  std::vector<CutOrigin> new_nodes_;
  /// For each node past the old ones, whether it is among `new_nodes_`.
  Marks is_used_;
  Marks ends_cut_edge_;
  std::vector<Spot> newly_cut_;
  /// Scratch: the node at each node of a plan.
  ById<Id> row_;
};

/// Bisects the requested simplices, and others until the mesh conforms.
void bisect(Cutter& cutter, const CutRequests& requests);

/// Cuts the requested faces as `refine` would, and others until those that share an edge, or a part
/// of one, are at most one level apart.
void balance(Cutter& cutter, const CutRequests& requests);

/// Appends the nodes that lie on the boundary of a leaf because a neighbour is cut.
void list_hanging(const Cutter& cutter, Id leaf, std::vector<CutOrigin>& nodes);

} // namespace faceplex::detail
}
