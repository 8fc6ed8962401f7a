/// The faces that hang: those that lie inside a larger face, their *host*.
export module faceplex.topology.hanging;

import faceplex.std;
import faceplex.topology;
import faceplex.base.id_lists;
import faceplex.mesh.mesh_data;

extern "C++" {
export namespace faceplex::detail {

struct HangingFace {
  Id face;
  /// The lowest face that holds it.
  int host_dim;
  Id host;
  /// Where its corners lie in the host's reference cell.
  std::array<Point, 4> corners;
};

/// All is by dimension, and has no marks in a mesh without hanging nodes.
struct HangingFaces {
  /// Ascending.
  ByDim<std::vector<HangingFace>> small;
  ByDim<Marks> is_small;
  ByDim<Marks> is_host;

  [[nodiscard]] inline bool hangs(const Face& face) const noexcept {
    return !is_small[num_dims(face)].empty() && is_small[num_dims(face)][id(face)] != 0;
  }
  [[nodiscard]] inline bool hosts(const Face& face) const noexcept {
    return !is_host[num_dims(face)].empty() && is_host[num_dims(face)][id(face)] != 0;
  }
};

/// A face is a host only if the mesh has all its pieces.
const HangingFaces& hanging_faces(const Topology& T);

/// Takes `u` from the reference cell of a segment, triangle or quadrilateral into one of its
/// pieces.
Point to_piece(const SpaceData& space, int piece, const Point& u);

/// The permutation id, with its piece, that glues a hanging facet to a local face which is glued to
/// its host by `to_host`.
LocalId piece_permutation_id(const SpaceData& space, const HangingFace& facet, LocalId to_host);

/// `face_incidence` from the cells to a lower dimension, with hanging faces in place of their
/// hosts.
Table faces_of_cells(const Topology& T, int dim);

/// Its transpose.
Table cells_of_faces(const Topology& T, int dim);

/// A facet's row of that, as faces.
FacesAround cells_against(const HangingFaces& hanging, const Face& facet);

} // namespace faceplex::detail
}
