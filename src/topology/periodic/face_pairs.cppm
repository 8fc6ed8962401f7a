/// The faces that each periodic link takes to each other.
export module faceplex.topology.face_pairs;

import faceplex.std;
import faceplex.topology;

extern "C++" {
export namespace faceplex::detail {

/// `nodes(copy)[P[i]]` is the image of `nodes(original)[i]`, for row `permutation`.
struct FacePair {
  Id copy;
  Id original;
  LocalId permutation;
};

/// What one link does to the faces of one dimension.
struct LinkedFaces {
  std::vector<FacePair> pairs;
  /// Faces whose corners are all copies, of nodes that form no face.
  std::vector<Id> unmatched;
};

/// Matches the faces of a complex by their corners, link by link.
std::vector<LinkedFaces> match_faces(const Mesh& complex, int dim, Row<const PeriodicLink> links);

/// Appends the nodes that lie inside a face, in the order that they have once a symmetry of the
/// face has turned it.
using NodesInside = std::function<void(const Face& face, LocalId symmetry, std::vector<Id>& nodes)>;

/// Extends `links`, which go with those of the complex, to the nodes inside the faces of one
/// dimension. Two glued faces are passed over if only one of them has such nodes.
void link_nodes_inside(const Mesh& complex, int dim, const NodesInside& inside,
                       std::vector<PeriodicLink>& links);

/// The links of a complex, with all the nodes of the faces that they glue and no others.
std::vector<PeriodicLink> links_of_all_nodes(const Mesh& complex);

} // namespace faceplex::detail
}
