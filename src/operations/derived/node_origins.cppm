export module faceplex.operations.node_origins;

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;

extern "C++" {
export namespace faceplex::detail {

struct NodeTerm {
  Id node;
  double weight;
};

/// How values on the parent give those on a derived mesh. It holds none of the parent's incidence
/// tables.
struct NodeOrigins {
  /// The new nodes are the last ones.
  std::size_t num_new_nodes = 0;
  /// Sets the terms whose sum is the value at a new node, which are counted from 0. None has the
  /// weight 0.
  std::function<void(std::size_t, std::vector<NodeTerm>&)> terms_of;
  /// Whether the mesh is adapted. The terms then name earlier nodes of the mesh itself, and not the
  /// parent's.
  bool is_adapted = false;
  /// If cells were merged: the share that each of the parent's has in the cell that holds it now.
  Buffer<double> cell_shares{};
};

/// Sets the terms for the point `xi` of a face, or for `x` if it is a polygon or polyhedron.
void set_terms(std::vector<NodeTerm>& terms, const SpaceData& space, Row<const Id> nodes,
               const Point& xi, Row<const Point> points, const Point& x);

} // namespace faceplex::detail
}
