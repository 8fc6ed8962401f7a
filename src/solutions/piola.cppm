/// How fields go from a reference cell into space, and what the calls on solutions share.
export module faceplex.solutions.piola;

import faceplex.std;
import faceplex.solutions;
import faceplex.topology.finite_element;

extern "C++" {
export namespace faceplex::detail {

/// The maps at one point of a cell. They are not finite where it is degenerate.
struct Piola {
  Matrix jacobian;
  /// The transposed inverse of the Jacobian, which maps gradients.
  Matrix covariant;
  /// It has a sign if the cell fills its space, so that fluxes agree across mirrored cells.
  double determinant = 1;

  Piola() = default;
  explicit inline Piola(const Matrix& J) noexcept
      : jacobian(J), covariant{{}, J.num_rows, J.num_columns} {
    const Point& a = J.columns[0];
    const Point& b = J.columns[1];
    const Point& c = J.columns[2];
    const Point n = cross(a, b);
    if (J.num_columns == 3) {
      determinant = dot(n, c);
      const double scale = 1 / determinant;
      covariant.columns = {scale * cross(b, c), scale * cross(c, a), scale * n};
    } else if (J.num_columns == 2) {
      determinant = J.num_rows == 2 ? n[2] : norm(n);
      const double scale = 1 / dot(n, n);
      covariant.columns = {scale * cross(b, n), scale * cross(n, a), Point{}};
    } else if (J.num_columns == 1) {
      determinant = J.num_rows == 1 ? a[0] : norm(a);
      covariant.columns[0] = a / dot(a, a);
    }
  }

  /// The map of a vector element's values.
  [[nodiscard]] inline Matrix of_values(LayoutKind kind) const noexcept {
    if (kind == LayoutKind::nedelec) return covariant;
    Matrix scaled = jacobian;
    for (Point& column : scaled.columns) column *= 1 / determinant;
    return scaled;
  }

  /// The map of Nedelec's curls.
  [[nodiscard]] inline Matrix of_curls() const noexcept {
    if (jacobian.num_columns == 3) return of_values(LayoutKind::raviart_thomas);
    return {{Point{}, Point{}, cross(covariant.columns[0], covariant.columns[1])}, 3, 3};
  }

  /// The direction in space of a vector element's unknown.
  [[nodiscard]] inline Point of_direction(LayoutKind kind, const Point& direction) const noexcept {
    return kind == LayoutKind::nedelec ? jacobian * direction
                                       : determinant * (covariant * direction);
  }
};

/// Throws unless `what` has a value for each unknown.
void check_solution(const DofMap& map, std::size_t size, const char* what = "the solution");

/// For each unknown without its components, the first position in the values of `cell_dofs` that
/// has it, among the cells for which `counts` holds. It is `no_counted_cell` if only other cells
/// have it, and `max_id` if none has.
std::vector<Id> first_entries(const DofMap& map, Table cell_dofs,
                              const std::function<bool(Id)>& counts);
inline constexpr Id no_counted_cell = max_id - 1;

} // namespace faceplex::detail
}
