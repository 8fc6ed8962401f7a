/// A report on what is wrong with a mesh.
export module faceplex.operations:diagnose;

import faceplex.std;
import faceplex.geometry;

extern "C++" {
export namespace faceplex {

/// The kinds of fault, in the order in which they are reported.
enum class FaultKind : std::uint8_t {
  not_conforming,      ///< `complexify` refuses the mesh.
  bad_periodic_link,   ///< `periodic_faces` refuses the mesh.
  coincident_nodes,    ///< Nodes in use lie at one place. `merge_nodes` mends this.
  hanging_node,        ///< An unlisted node lies on a facet, or listed ones leave a gap.
  split_quadrilateral, ///< A triangle of one solid lies against half a quadrilateral of another.
  repeated_cell,       ///< Cells have the same corners.
  inverted_cell,       ///< As in `invalid_cells`. `orient` mends a mirrored one.
  degenerate_cell,     ///< As in `invalid_cells`, unless inverted too. Also a shell or beam.
  non_manifold_facet,  ///< A facet has three or more different cells.
  unused_node,         ///< No face lists a node. `drop_unused_nodes` mends this.
};

/// The kind in words, such as "hanging node".
[[nodiscard]] std::string_view name(FaultKind kind);

/// One fault. The first two kinds name what is involved in their text only.
struct Fault {
  FaultKind kind = FaultKind::not_conforming;
  /// The nodes that are at fault, or the corners of the face that is.
  Ids nodes;
  /// The cells involved, ascending.
  Ids cells;
  /// A sentence without its full stop, in the numbers of the mesh's file if it has one.
  std::string text;
};

/// The result of `diagnose`. Its topology takes periodic copies as one.
struct Diagnosis {
  Owning<Row<const Fault>> faults;
  /// If false, the fields below and the faults of facets could not be worked out.
  bool conforming = false;
  /// The number of sets of cells that are joined through facets.
  Id num_components = 0;
  bool orientable = false;
  /// Whether the cells are wound alike already.
  bool oriented = false;
  /// Vertices minus edges plus 2-faces minus solids.
  std::int64_t euler_characteristic = 0;
};

/// The options of `diagnose`.
struct DiagnoseOptions {
  /// The distance at which a node touches another node or a facet, as a fraction of the shortest
  /// edge of the faces there.
  double relative_tolerance = 1e-4;
};

/// Looks for every kind of fault. The mesh need not be a face complex, and no fault throws.
[[nodiscard]] Diagnosis diagnose(const Mesh& mesh, const DiagnoseOptions& options = {});

} // namespace faceplex
}
