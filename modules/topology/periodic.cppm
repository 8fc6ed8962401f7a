/// Periodic meshes. Their nodes and faces stay distinct; these tables say which are taken as one.
///
/// A face is a copy of another if one `PeriodicLink` takes all the corners of the other to its
/// own. Faces that are joined by a chain of such steps have one *owner*: the lowest-numbered of
/// them that is no copy or, if all are copies, the lowest-numbered.
export module faceplex.topology:periodic;

import faceplex.std;
import faceplex.mesh;
import :incidence;
import :face;
import :selection;

extern "C++" {
export namespace faceplex {

/// Whether a call takes the periodic copies of a face as one face.
enum class Periodicity : bool { ignored, glued };

/// The mesh with one more link, in which node `copies[i]` is the image of `originals[i]`. Corner
/// nodes are enough. Add each periodic direction by a call of its own: `MeshError` is thrown for
/// a node with two partners, and for a boundary facet of copies whose originals form no facet.
[[nodiscard]] Mesh with_periodic_nodes(const Mesh& mesh, List<Id> copies, List<Id> originals);

/// The mesh with one more link, between the facets `originals` and their images `copies` under
/// `transform`. Throws `MeshError` unless they match one to one. Nodes match within `tolerance`;
/// 0 stands for a thousandth of the facets' shortest edge.
[[nodiscard]] Mesh with_periodic_facets(const Mesh& mesh, const Selection& copies,
                                        const Selection& originals,
                                        const std::function<Point(const Point&)>& transform,
                                        double tolerance = 0);

/// Each face's owner, which is the face itself unless it is a periodic copy. Throws `MeshError` if
/// the links glue faces of different spaces, or a face to itself in another node order.
[[nodiscard]] Row<const Id> periodic_faces(const Topology& topology, int dim);

/// For each face `F`, the row `P` of `node_permutations` that glues it to its owner:
///
///     nodes(F)[P[i]]  is the image of  nodes(owner)[i]
[[nodiscard]] Row<const LocalId> periodic_faces_permutation_id(const Topology& topology, int dim);

/// Each node's owner: its match in the owner of the face that it lies inside. It covers the nodes
/// of higher order too, whether the links name them or not.
[[nodiscard]] Row<const Id> periodic_nodes(const Topology& topology);

/// Like `each_face_around` for a higher dimension, but around all the faces with the same owner as
/// `face`. A face comes once for each of them that it touches. `local_face(A, face)` gives that
/// local face `a`, and `node_permutation(A, a)` glues it to the owner:
///
///     nodes(A)[nodes(a)[P[i]]]  is the image of  nodes(owner)[i]
///
/// Around a hanging facet it also gives the large cell that the facet lies against. For facets,
/// `each_cell_beside` gives the same cells glued to `face` itself.
[[nodiscard]] FacesAround each_periodic_face_around(const Face& face, int dim);

[[nodiscard]] inline Ids periodic_nodes(const Topology&& topology) {
  return {data_of(topology), periodic_nodes(topology)};
}
[[nodiscard]] inline Ids periodic_faces(const Topology&& topology, int dim) {
  return {data_of(topology), periodic_faces(topology, dim)};
}
[[nodiscard]] inline Owning<Row<const LocalId>>
periodic_faces_permutation_id(const Topology&& topology, int dim) {
  return {data_of(topology), periodic_faces_permutation_id(topology, dim)};
}

} // namespace faceplex
}
