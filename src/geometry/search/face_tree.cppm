/// Trees of the boxes round faces.
export module faceplex.geometry.face_tree;

import faceplex.std;
import faceplex.geometry;
import faceplex.base.box_tree;

extern "C++" {
export namespace faceplex::detail {

/// The tree whose item `i` is `faces[i]`. Its boxes hold every point that `contains` accepts.
BoxTree tree_of(Faces faces);

/// The tree of all faces of one dimension, which is kept with the mesh.
const BoxTree& face_tree(const Mesh& mesh, int dim);

} // namespace faceplex::detail
}
