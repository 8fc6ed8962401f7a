/// Numbering the unknowns of a finite element space. `basis` has their functions.
///
/// Tables are computed once and kept with their map. Faces below the cells have the ids of
/// `complexify(mesh)`.
export module faceplex.topology:dof_map;

import faceplex.std;
import faceplex.mesh;
import :dof_layout;
import :face;
import :periodic;
import :selection;

extern "C++" {
export namespace faceplex::detail {

struct DofData;

} // namespace faceplex::detail

export namespace faceplex {

/// The numbers of the unknowns on a mesh. It never changes, is cheap to copy, and keeps its mesh
/// alive.
class DofMap {
public:
  /// A map without unknowns.
  DofMap();
  inline DofMap(const DofMap&) = default;
  inline DofMap& operator=(const DofMap&) = default;
  inline ~DofMap() = default;

  explicit inline DofMap(std::shared_ptr<const detail::DofData> data) noexcept
      : data_(std::move(data)) {}

  friend inline const std::shared_ptr<const detail::DofData>& data_of(const DofMap& map) noexcept {
    return map.data_;
  }

private:
  std::shared_ptr<const detail::DofData> data_;
};

/// The options of `dof_map`.
struct DofOptions {
  /// When glued, a periodic copy has the unknowns of its periodic owner.
  Periodicity periodicity = Periodicity::ignored;
  /// Each unknown of the layout stands for this many, which follow each other everywhere.
  int num_components = 1;
};

/// Numbers the unknowns by dimension, then by face, then as they lie in that face's own frame.
/// Throws `ArgumentError` for a malformed layout, or one that is not defined on a shape of the
/// mesh. Where faces hang, a layout of your own has Lagrange's unknowns below the cells, or none.
[[nodiscard]] DofMap dof_map(const Mesh& mesh, const DofLayout& layout,
                             const DofOptions& options = {});

/// The same on the closure of some cells. Other faces have no unknowns, and so empty rows.
[[nodiscard]] DofMap dof_map(const Mesh& mesh, const Selection& cells, const DofLayout& layout,
                             const DofOptions& options = {});

/// The same unknowns in reverse Cuthill-McKee order, which narrows the band of `sparsity`.
[[nodiscard]] DofMap reduce_bandwidth(const DofMap& map);

/// The number of unknowns, components included.
[[nodiscard]] Id num_dofs(const DofMap& map) noexcept;

/// For each face of dimension `dim`, the unknowns of its local vertices, edges, 2-faces and its
/// inside, in that order. Those of each local face are permuted into its frame if the layout says
/// how.
[[nodiscard]] Table face_dofs(const DofMap& map, int dim);

/// A read-only table of signs.
using SignTable = JaggedView<const std::int16_t>;

/// Entry by entry with `face_dofs`: the factor, 1 or -1, that takes the face's local basis function
/// to the restriction of the global one.
[[nodiscard]] SignTable face_dof_signs(const DofMap& map, int dim);

/// The unknowns of the selected faces of dimension `dim` and of all that bounds them, ascending,
/// with the free ones that any hanging ones among them follow.
[[nodiscard]] Ids closure_dofs(const DofMap& map, int dim, const Selection& faces);

/// As `node_permutation(high, local)`, but to the face whose frame the unknowns are in, which for a
/// periodic copy is its periodic owner.
[[nodiscard]] Row<const Id> node_permutation(const DofMap& map, const Face& high,
                                             const LocalFace& local);

/// For each node and component, its unknown, or -1 if it has none. These take a solution to the
/// values on nodes that `transfer`, `evaluate` and files need. Throws `ArgumentError` unless the
/// layout is Lagrange's of the mesh's own order. A node with a free and a hanging unknown has the
/// free one.
[[nodiscard]] Ids node_dofs(const DofMap& map);

/// The unknowns on hanging faces, ascending. In a continuous field they are weighted sums of
/// others.
[[nodiscard]] Row<const Id> hanging_dofs(const DofMap& map);

/// One term of a weighted sum of unknowns.
struct DofTerm {
  Id dof = 0;
  double weight = 0;
};

/// For each unknown, the sum of free ones that it equals, ascending. One that does not hang has
/// itself, with the weight 1.
[[nodiscard]] JaggedView<const DofTerm> dof_constraints(const DofMap& map);

/// Which unknowns a matrix couples.
enum class Coupling : std::uint8_t {
  cells,  ///< Those of one cell, or of one shell, beam or point that bounds no cell.
  facets, ///< Also those of two cells with a common facet, as in discontinuous Galerkin methods.
};

/// For each unknown, those that it is coupled with, ascending and itself included. A cell
/// counts as having the free unknowns that its hanging ones follow.
/// `stored_offsets()` and `values()` are the two index arrays of a matrix in compressed rows.
[[nodiscard]] Table sparsity(const DofMap& map, Coupling coupling = Coupling::cells);

/// The same for the rows of one map and the columns of another on the same mesh. It is not kept.
[[nodiscard]] Owning<Table> sparsity(const DofMap& rows, const DofMap& columns,
                                     Coupling coupling = Coupling::cells);

[[nodiscard]] inline Owning<Table> face_dofs(const DofMap&& map, int dim) {
  return {data_of(map), face_dofs(map, dim)};
}
[[nodiscard]] inline Ids hanging_dofs(const DofMap&& map) {
  return {data_of(map), hanging_dofs(map)};
}
[[nodiscard]] inline Owning<JaggedView<const DofTerm>> dof_constraints(const DofMap&& map) {
  return {data_of(map), dof_constraints(map)};
}
[[nodiscard]] inline Owning<SignTable> face_dof_signs(const DofMap&& map, int dim) {
  return {data_of(map), face_dof_signs(map, dim)};
}
[[nodiscard]] inline Owning<Table> sparsity(const DofMap&& map,
                                            Coupling coupling = Coupling::cells) {
  return {data_of(map), sparsity(map, coupling)};
}

} // namespace faceplex
}
