/// Finding the old faces of a forest that have both ends of an edge.
export module faceplex.operations.edge_index;

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.operations.forest;

extern "C++" {
export namespace faceplex::detail {

struct FaceAtEdge {
  Id face;
  /// A position among the edges that were asked for.
  Id edge;
};

class EdgeIndex {
public:
  /// Of some faces, ascending, whose corners are below `num_nodes`.
  EdgeIndex(const Forest& forest, Row<const Id> faces, Id num_nodes);

  /// Those that have the node as a corner; none for a new node.
  [[nodiscard]] inline Row<const Id> faces_at(Id node) const noexcept {
    return is_below(node, at_nodes_.rows.size()) ? at_nodes_.rows[node] : Row<const Id>();
  }

  /// Those at each edge in turn.
  [[nodiscard]] Buffer<FaceAtEdge> faces_at(Row<const std::array<Id, 2>> edges) const;

private:
  Stored<Id> at_nodes_;
};

} // namespace faceplex::detail
}
