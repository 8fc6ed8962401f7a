/// Cutting every face of a complex into smaller ones: what `refine` and `simplexify` share.
export module faceplex.operations.subdivision;

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.short_list;
import faceplex.reference.shapes;
import faceplex.mesh.mesh_data;
import faceplex.operations.derivation;
import faceplex.operations.node_origins;

extern "C++" {
export namespace faceplex::detail {

/// A place in a parent face: the centre of one of its local faces.
struct Site {
  int dim = 0;
  int local = 0;
};

/// A part of a parent face, in the parent's winding.
struct Piece {
  Shape shape = Shape::vertex;
  ShortList<Site, 8> corners;
};

/// The pieces of one face.
using Pattern = std::vector<Piece>;

/// Where a site lies in the reference cell.
Point site_position(const ReferenceSpace& space, Site site);

/// Where the centre of a face lies if its edges are straight.
Point straight_centre(const Face& face);

/// Six times the signed volume of a tetrahedron.
inline double triple_product(const Point& a, const Point& b, const Point& c, const Point& d) {
  return dot(cross(b - a, c - a), d - a);
}

/// How `refine` cuts a standard shape. A tetrahedron has three ways.
const Pattern& uniform_pattern(Shape shape, std::size_t way = 0);

/// The way to cut a tetrahedron that keeps it from degenerating: round the shortest inner diagonal.
std::size_t shortest_diagonal(const std::array<Point, 4>& corners);

/// The faces of one dimension are each cut by one of some patterns.
struct Cuts {
  std::vector<Pattern> patterns;
  Buffer<Id> of_face;
};

/// A face has a node at its centre if its own pattern uses one.
class Subdivision {
public:
  /// No node of the mesh may hang.
  explicit Subdivision(const Mesh& mesh);

  [[nodiscard]] inline const Topology& parent() const noexcept { return parent_; }

  /// Puts the node for the centre of a face at a place of the caller's choice.
  void place_centre(const Face& face, const Point& position);

  /// The pieces as a mesh of the parent's order, not yet a face complex.
  [[nodiscard]] Mesh assemble(const ByDim<Cuts>& cuts);

  /// The face complex of that mesh, whose faces may have been mirrored. If it is known to conform,
  /// its facets are not checked, and so wait for their first use like its other faces.
  [[nodiscard]] DerivedMesh finish(const Mesh& mesh, bool is_conforming = false) const;

private:
  void add_nodes(const ByDim<Cuts>& cuts);
  void add_pieces(int dim, const Cuts& cuts);
  void link_centres();
  [[nodiscard]] std::shared_ptr<const NodeOrigins> origins_of_centres() const;
  [[nodiscard]] Mesh bend(const Mesh& straight, const ByDim<Cuts>& cuts);

  Topology parent_;
  int order_ = 1;
  Derivation result_;
  /// The faces that have a node at their centre, and for each face that node or -1.
  ByDim<Buffer<Id>> centred_;
  ByDim<Buffer<Id>> centres_;
  std::map<std::pair<int, Id>, Point> placed_;
};

} // namespace faceplex::detail
}
