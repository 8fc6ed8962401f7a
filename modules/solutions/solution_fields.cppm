/// Making a solution, reading it, and moving it to another map.
export module faceplex.solutions:solution_fields;

import faceplex.std;
import faceplex.operations;
import :basis;

extern "C++" {
export namespace faceplex {

/// The solution whose free unknowns are those of a field, and whose hanging ones follow them. A
/// field of numbers suits a layout with `dof_coordinates` and one component. A field of vectors
/// suits one with up to three, and those of Nedelec and of Raviart and Thomas with one. It is
/// called from one thread.
[[nodiscard]] std::vector<double> interpolate(const DofMap& map,
                                              const std::function<double(const Point&)>& field);
[[nodiscard]] std::vector<double> interpolate(const DofMap& map,
                                              const std::function<Point(const Point&)>& field);

/// Gives the hanging unknowns of a solution their sums of `dof_constraints`.
void set_hanging_dofs(const DofMap& map, detail::FlatArray<double> u);

/// A solution at locations: for each, a value for each component, or three for the layouts of
/// Nedelec and of Raviart and Thomas. They are NaN where there is no cell of the map.
[[nodiscard]] std::vector<double> evaluate(const DofMap& map, detail::FlatArray<const double> u,
                                           const detail::ArrayArgument<Location>& locations);

/// Takes a solution to another map on the same cells, which may be those of the mesh's `orient`,
/// `lagrange_mesh` or `with_node_coordinates`. It is exact if the new space holds the field.
///
/// The new unknowns are those of the old field, which is 0 outside the cells of `from`. Where it
/// jumps, the lowest-numbered cell counts. A discontinuous map of a lower order gets the L2
/// projection instead. Hanging unknowns are not read, and are set. Both maps have as many
/// components, or both hold one field of vectors, in any layout.
[[nodiscard]] std::vector<double> transfer(const DofMap& from, detail::FlatArray<const double> u,
                                           const DofMap& to);

/// The same from a map on the parent of `mesh` to one on `mesh`. A merged cell of a discontinuous
/// map gets the L2 projection of the cells that it was, which keeps the integral.
[[nodiscard]] std::vector<double> transfer(const DerivedMesh& mesh, const DofMap& from,
                                           detail::FlatArray<const double> u, const DofMap& to);

/// For each unknown of `to`, the sum of free ones of `from` that `transfer` gives it, ascending.
[[nodiscard]] Owning<JaggedView<const DofTerm>> transfer_matrix(const DofMap& from,
                                                                const DofMap& to);
[[nodiscard]] Owning<JaggedView<const DofTerm>>
transfer_matrix(const DerivedMesh& mesh, const DofMap& from, const DofMap& to);

} // namespace faceplex
}
