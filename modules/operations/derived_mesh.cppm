/// Meshes made from another, their *parent*. They inherit its groups, periodic links and file
/// numbers. A new node joins the node groups that hold all the nodes from which `transfer` takes
/// its values.
///
/// The parent need not be a face complex. Where the result is one, the maps to faces that the
/// parent lacks hold the ids that `complexify` gives them.
export module faceplex.operations:derived_mesh;

import faceplex.std;
import faceplex.geometry;

extern "C++" {
export namespace faceplex::detail {

class FaceSource;
struct NodeOrigins;

struct Ancestry {
  std::array<Ids, 4> parent_faces;
  Ids parent_nodes;
  Ids child_nodes;
  /// The parent, if the faces past the ends of `parent_faces` are faces of it too.
  std::shared_ptr<const MeshData> same_complex;
  /// Null if there are no new nodes.
  std::shared_ptr<const NodeOrigins> origins;
  /// How many faces of the cells' dimension the parent has, as it is and as a face complex.
  std::array<Id, 2> num_parent_cells{};
};

} // namespace faceplex::detail

export namespace faceplex {

/// A mesh that knows where its nodes and faces came from. Every mesh query works on it too.
class DerivedMesh : public Mesh {
public:
  /// A mesh without nodes or faces.
  DerivedMesh();
  DerivedMesh(const Mesh& mesh, detail::Ancestry ancestry) noexcept;

  /// Throws `ArgumentError` if a mesh with other nodes or faces was assigned through a `Mesh&`.
  friend const detail::Ancestry& ancestry_of(const DerivedMesh& mesh);

private:
  detail::Ancestry ancestry_;
  /// The faces that the ancestry is about.
  std::shared_ptr<const detail::FaceSource> faces_;
};

/// For each face, the parent's face of the same dimension that it is or is a part of; -1 for one
/// that lies inside a higher face of the parent. An `AdaptiveMesh` knows this for its cells only,
/// and gives a merged cell the first of those that it was.
[[nodiscard]] Ids parent_faces(const DerivedMesh& mesh, int dim);

/// For each node, the parent's node that it is; -1 for a new one.
[[nodiscard]] Ids parent_nodes(const DerivedMesh& mesh);

/// For each node of the parent, the node that it has become; -1 for one that was left out.
[[nodiscard]] Ids child_nodes(const DerivedMesh& mesh);

/// Takes values on the nodes of the parent to the nodes of `mesh`. Those of node `i` start at
/// `values[i * num_components]`. A new node gets the value of the parent's shape functions at its
/// place; in a polygon or polyhedron, that of the linear function which fits the corners best.
[[nodiscard]] std::vector<double> transfer(const DerivedMesh& mesh,
                                           const detail::ArrayArgument<double>& values,
                                           int num_components = 1);

/// Gives each cell the values of the parent's face that it is or is part of, which keeps the
/// integral of a density. A merged cell gets the mean of those that it was, by their measures. For
/// a `submesh` of lower faces, the values are on the faces of that dimension.
[[nodiscard]] std::vector<double> transfer_cell_values(const DerivedMesh& mesh,
                                                       const detail::ArrayArgument<double>& values,
                                                       int num_components = 1);

/// The face complex whose cells are the selected faces of dimension `dim`. Its nodes and faces
/// keep their order, and each face the order of its nodes. A large facet keeps all its hanging
/// pieces or none; those whose small cells are left out become boundary facets of the large cell.
[[nodiscard]] DerivedMesh submesh(const Mesh& mesh, int dim, const Selection& faces);

/// The face complex in which every face is cut into simplices that conform, across periodic facets
/// too. Cells come out positively oriented; surfaces in space and lower faces keep their winding.
///
/// A solid gains a node at its centre only if it cannot be cut from a corner. Throws `MeshError`
/// for one that can be cut from neither, and for a polygon without area or with crossing edges.
/// A mesh of higher order gives Lagrange simplices of that order, with nodes on the old faces.
[[nodiscard]] DerivedMesh simplexify(const Mesh& mesh);

/// The face complex in which every edge is halved and every cell is cut into 2, 4 or 8 of its own
/// shape and winding. A pyramid gives 6 pyramids and 4 tetrahedra, and a polygon a quadrilateral at
/// each corner. Polyhedra are refused. A mesh of higher order gives Lagrange cells of that order
/// with the same geometry, which for a curved Triangle<4> or Tetrahedron<8> takes order 3.
[[nodiscard]] DerivedMesh refine(const Mesh& mesh);

/// The mesh in which each node, in ascending order, takes the place of the later ones within
/// `tolerance` of it. Faces below the cells that then have the same corners become one, in the
/// groups of all. Throws `MeshError` if two nodes of one face would merge.
[[nodiscard]] DerivedMesh merge_nodes(const Mesh& mesh, double tolerance);

/// The mesh without the nodes that no face lists. Every face keeps its id.
[[nodiscard]] DerivedMesh drop_unused_nodes(const Mesh& mesh);

} // namespace faceplex
}
