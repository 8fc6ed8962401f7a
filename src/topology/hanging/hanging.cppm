/// The relation "this small face lies on that large one, its *host*, at these places".
///
/// A mesh keeps it in the one form that no renumbering of faces disturbs: the node that halves each
/// large edge. `adapt` writes that list from its forest, derived meshes and files carry it, and a
/// complex turns it into the tables below, once for each dimension.
export module faceplex.topology.hanging;

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.reference.shapes;
import faceplex.topology.pieces;

extern "C++" {
export namespace faceplex::detail {

struct HangingFace {
  Id face;
  /// The lowest face that holds it. A host lies below the cells, and does not hang itself.
  Id host;
  int host_dim;
  Places corners;
};

/// The faces of one dimension. Both lists are empty if none can hang.
struct HangingFaces {
  /// Ascending.
  Buffer<HangingFace> small;
  /// For each face, its position in `small` or one of the three values below.
  Buffer<Id> roles;

  static constexpr Id plain = -1;
  /// Small faces of its own dimension fill it. They stand for it wherever faces are counted.
  static constexpr Id covered = -2;
  /// They fill only a part of it.
  static constexpr Id partly_covered = -3;

  [[nodiscard]] inline Id role_of(Id face) const noexcept {
    return roles.empty() ? plain : roles[face];
  }
  /// Whether a face of dimension `dim` counts where faces are summed over: the pieces of a host do
  /// if
  /// they cover it, and else the host does.
  [[nodiscard]] inline bool counts(int dim, Id face) const noexcept {
    const HangingFace* const own = find(face);
    return own != nullptr ? own->host_dim > dim || roles[own->host] == covered
                          : role_of(face) != covered;
  }
  /// Null unless the face hangs.
  [[nodiscard]] inline const HangingFace* find(Id face) const noexcept {
    return role_of(face) >= 0 ? &small[roles[face]] : nullptr;
  }
};

/// They are kept with the complex. Throws `MeshError` if cells are more than one level apart, or if
/// a small 2-face is no piece of its host.
const HangingFaces& hanging_faces(const Topology& T, int dim);

/// The hanging vertices, each with some face that holds it in place of the lowest. A solid mesh
/// need not build its edges for this, which would take longer than all else that unknowns of order
/// 1 need.
Buffer<HangingFace> hanging_vertices_on_any_host(const Topology& T);

/// `topology(complexify(mesh))`, kept with the mesh, for calls that need no complex unless nodes
/// hang.
Topology hanging_complex(const Mesh& mesh);

/// The map from the reference cell of a small face of dimension `dim` into that of its host.
AffineMap map_into_host(const Topology& T, int dim, const HangingFace& small);

/// The faces, which ascend, with the pieces of each covered one in its place.
Ids with_pieces_for_hosts(const Topology& T, int dim, const Ids& faces);

/// `face_nodes`, in which each face also has all the nodes whose values its hanging ones follow.
Table coupled_nodes(const Mesh& mesh, int dim);

} // namespace faceplex::detail
}
