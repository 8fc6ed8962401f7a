/// Adding what one cell or facet gives to a vector, or to a matrix whose `entries` go with the
/// `values()` of a `pattern` from `sparsity`.
///
/// What would go to a hanging unknown is shared out among the free ones that it follows. Threads
/// may add at once for the cells of one colour of `color_faces(map, dim)`.
export module faceplex.solutions:assembly;

import faceplex.std;
import faceplex.operations;
import :basis;

extern "C++" {
export namespace faceplex::detail {

/// An array that can be called, as Eigen's can, is none.
template <class Function, class... Indices>
concept Integrand =
    std::convertible_to<std::invoke_result_t<const Function&, Indices...>, double> &&
    !requires(const Function& function) { function.data(); };

/// Room for a value for each unknown of `rows` and, if there are `columns`, for each of theirs.
/// Throws unless both have as many points.
Row<double> local_room(const CellValues& rows, const CellValues* columns);

} // namespace faceplex::detail

export namespace faceplex {

/// Adds `local[i]` to the entry of `on.dofs[i]`.
void add_to_vector(detail::FlatArray<double> vector, const CellValues& on, Row<const double> local);

/// Adds the integral of `integrand(q, i)`, which leaves out the weight of point `q`.
template <detail::Integrand<int, int> Function>
void add_to_vector(detail::FlatArray<double> vector, const CellValues& on,
                   const Function& integrand) {
  const Row<double> local = detail::local_room(on, nullptr);
  const auto num_points = static_cast<int>(on.weights.size());
  for (int i = 0; i < static_cast<int>(local.size()); ++i) {
    double sum = 0;
    for (int q = 0; q < num_points; ++q) sum += on.weights[q] * integrand(q, i);
    local[i] = sum;
  }
  add_to_vector(vector, on, Row<const double>(local));
}

/// Adds `local[i * columns.dofs.size() + j]` to the entry of `rows.dofs[i]` and `columns.dofs[j]`.
/// Throws `ArgumentError` if the pattern lacks one.
void add_to_matrix(detail::FlatArray<double> entries, Table pattern, const CellValues& rows,
                   const CellValues& columns, Row<const double> local);

/// Adds the integral of `integrand(q, i, j)`, which leaves out the weight of point `q`.
template <detail::Integrand<int, int, int> Function>
void add_to_matrix(detail::FlatArray<double> entries, Table pattern, const CellValues& rows,
                   const CellValues& columns, const Function& integrand) {
  const Row<double> local = detail::local_room(rows, &columns);
  const auto num_points = static_cast<int>(rows.weights.size());
  const auto height = static_cast<int>(rows.dofs.size());
  const auto width = static_cast<int>(columns.dofs.size());
  // Four sums at a time stay in registers and share their loads. An odd last row or column counts
  // twice, and writes the same sum twice.
  for (int i = 0; i < height; i += 2)
    for (int j = 0; j < width; j += 2) {
      const int k = i + 1 < height ? i + 1 : i;
      const int l = j + 1 < width ? j + 1 : j;
      double ij = 0;
      double il = 0;
      double kj = 0;
      double kl = 0;
      for (int q = 0; q < num_points; ++q) {
        const double weight = rows.weights[q];
        ij += weight * integrand(q, i, j);
        il += weight * integrand(q, i, l);
        kj += weight * integrand(q, k, j);
        kl += weight * integrand(q, k, l);
      }
      local[(i * width) + j] = ij;
      local[(i * width) + l] = il;
      local[(k * width) + j] = kj;
      local[(k * width) + l] = kl;
    }
  add_to_matrix(entries, pattern, rows, columns, Row<const double>(local));
}

/// Changes an assembled square system so that each of the unknowns `fixed` equals its entry of the
/// solution `values`. Their rows and columns become those of the identity, so a symmetric matrix
/// stays so. Hanging unknowns get such rows too, and need `set_hanging_dofs` after solving.
void fix_dofs(detail::FlatArray<double> entries, Table pattern, detail::FlatArray<double> vector,
              const DofMap& map, const detail::ArrayArgument<Id>& fixed,
              detail::FlatArray<const double> values);

} // namespace faceplex
}
