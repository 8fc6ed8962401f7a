/// Which faces and nodes lie next to each other.
///
/// Rows ascend. Like those of `:incidence`, each table is computed once and kept with its mesh.
export module faceplex.topology:neighbors;

import faceplex.mesh;
import :incidence;
import :face;
import :selection;
import :periodic;

extern "C++" {
export namespace faceplex {

/// For each face, the others of its dimension that share a face one dimension lower with it. For
/// vertices, those that share an edge.
[[nodiscard]] Table face_neighbors(const Topology& topology, int dim);

/// For each face, the others of its dimension that are incident to a common face of dimension
/// `via`, which may be lower or higher than `dim` but not the same.
[[nodiscard]] Table face_neighbors(const Topology& topology, int dim, int via,
                                   Periodicity periodicity = Periodicity::ignored);

/// The face's row of `face_neighbors`, as faces.
[[nodiscard]] Faces each_neighbor(const Face& face);
[[nodiscard]] Faces each_neighbor(const Face& face, int via,
                                  Periodicity periodicity = Periodicity::ignored);

/// For each node, the nodes next to it along an edge. On an edge of higher order those are the
/// nodes before and after it; a node on no edge has none.
[[nodiscard]] Table node_neighbors(const Mesh& mesh);

/// For each node, the faces of one dimension that list it.
[[nodiscard]] Table node_faces(const Mesh& mesh, int dim);

/// For each node, the nodes that share a cell with it, or a shell, beam or point that bounds no
/// cell, itself included: the sparsity pattern of a stiffness matrix. A cell counts as having the
/// nodes that its hanging ones follow.
[[nodiscard]] Table node_graph(const Mesh& mesh);

/// A partition of the faces of one dimension.
struct Components {
  Id count = 0;
  /// Each face's component. Components are numbered in the order of their lowest faces.
  Ids labels;
};

/// The sets of cells that are joined through facets.
[[nodiscard]] Components connected_components(const Topology& topology);

/// The connected components of the graph `face_neighbors(topology, dim, via, periodicity)`, found
/// without building it.
[[nodiscard]] Components connected_components(const Topology& topology, int dim, int via,
                                              Periodicity periodicity = Periodicity::ignored);

[[nodiscard]] inline Owning<Table> face_neighbors(const Topology&& topology, int dim) {
  return {data_of(topology), face_neighbors(topology, dim)};
}
[[nodiscard]] inline Owning<Table> face_neighbors(const Topology&& topology, int dim, int via,
                                                  Periodicity periodicity = Periodicity::ignored) {
  return {data_of(topology), face_neighbors(topology, dim, via, periodicity)};
}
[[nodiscard]] inline Owning<Table> node_neighbors(const Mesh&& mesh) {
  return {data_of(mesh), node_neighbors(mesh)};
}
[[nodiscard]] inline Owning<Table> node_faces(const Mesh&& mesh, int dim) {
  return {data_of(mesh), node_faces(mesh, dim)};
}
[[nodiscard]] inline Owning<Table> node_graph(const Mesh&& mesh) {
  return {data_of(mesh), node_graph(mesh)};
}

} // namespace faceplex
}
