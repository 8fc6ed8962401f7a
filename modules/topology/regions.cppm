/// Boundaries, interfaces and closures. All need a face complex, and list faces by ascending id.
///
/// The cells of a facet are those of `each_cell_beside`, across periodic links only when glued.
export module faceplex.topology:regions;

import faceplex.std;
import faceplex.mesh;
import :face;
import :selection;
import :periodic;

extern "C++" {
export namespace faceplex {

/// The facets with exactly one cell. When glued, periodic facets are not among them.
[[nodiscard]] Faces boundary(const Mesh& mesh, Periodicity periodicity = Periodicity::ignored);

/// The facets with two or more cells. When glued, the owners of periodic facets are among them.
[[nodiscard]] Faces skeleton(const Mesh& mesh, Periodicity periodicity = Periodicity::ignored);

/// The facets with exactly one of the selected cells.
[[nodiscard]] Owning<Faces> boundary(const Mesh& mesh, const Selection& cells);

/// A facet between two sets of cells, and its cell in each.
struct InterfaceFacet {
  Face facet;
  FaceAround first;
  FaceAround second;
};

/// The facets with a cell of `first` on one side and a cell of `second` on another. A cell in both
/// counts to `first`. Where a facet has several cells of one set, the lowest-numbered is given.
[[nodiscard]] Owning<Row<const InterfaceFacet>>
interface_between(const Mesh& mesh, const Selection& first, const Selection& second);

/// Some faces together with all that bounds them.
struct Closure {
  /// By dimension.
  std::array<Ids, 4> faces;
  /// All their nodes, those of higher order too.
  Ids nodes;
};

/// The closure of the selected faces of dimension `dim`.
[[nodiscard]] Closure closure(const Mesh& mesh, int dim, const Selection& faces);

[[nodiscard]] inline Owning<Faces> boundary(const Mesh&& mesh,
                                            Periodicity periodicity = Periodicity::ignored) {
  return {data_of(mesh), boundary(mesh, periodicity)};
}
[[nodiscard]] inline Owning<Faces> skeleton(const Mesh&& mesh,
                                            Periodicity periodicity = Periodicity::ignored) {
  return {data_of(mesh), skeleton(mesh, periodicity)};
}

} // namespace faceplex
}

template <>
inline constexpr bool faceplex::detail::is_handle<faceplex::InterfaceFacet> = true;
