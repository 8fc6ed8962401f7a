/// The basis functions of a map, in space. Function `i` of a cell belongs to entry `i` of its row
/// of `face_dofs`, with all signs, frames and Piola maps applied.
///
///     Lagrange and discontinuous        values, gradients
///     the same with 2 or 3 components   also vectors, curls, divergences
///     Nedelec                           vectors, curls
///     Raviart-Thomas                    vectors, divergences
///
/// The other tables have no rows. A curl on a surface or in the plane is normal to it.
export module faceplex.solutions:basis;

import faceplex.std;
import faceplex.operations;

extern "C++" {
export namespace faceplex::detail {

struct CellWork;

template <class T>
struct EvenRowAt {
  const T* values = nullptr;
  std::size_t size = 0;

  constexpr Row<const T> operator()(std::ptrdiff_t i) const noexcept {
    return {values + (static_cast<std::size_t>(i) * size), size};
  }
};

/// A parameter that views any array with `data()` and `size()`, such as a vector of Eigen's.
template <class T>
class FlatArray {
public:
  inline FlatArray(std::initializer_list<double> values) noexcept
    requires std::is_const_v<T>
      : row_(Row<T>(values)) {}

  template <class Array>
    requires std::convertible_to<decltype(std::declval<Array&>().data()), T*>
  inline FlatArray(Array&& array) : row_(array.data(), static_cast<std::size_t>(array.size())) {
    if constexpr (requires { array.innerStride(); })
      if (array.innerStride() != 1) throw ArgumentError("the array has gaps between its values");
  }

  [[nodiscard]] inline Row<T> row() const noexcept { return row_; }

private:
  Row<T> row_;
};

} // namespace faceplex::detail

export namespace faceplex {

/// `values[q][i]` is function `i` at point `q`, and so on.
struct Basis {
  JaggedArray<double> values;
  JaggedArray<Point> gradients;
  JaggedArray<Point> vectors;
  JaggedArray<Point> curls;
  JaggedArray<double> divergences;
};

/// The functions of a cell at points of its reference cell. Throws `MeshError` where the cell is
/// degenerate. In a loop, `CellValues` is several times as fast.
[[nodiscard]] Basis basis(const DofMap& map, const Face& cell,
                          const detail::ArrayArgument<Point>& points);

/// A table with a row for each point, and an entry for each function.
template <class T>
using PointTable = IndexView<detail::EvenRowAt<T>>;

/// All that an integral over one cell or facet needs. It tabulates and allocates only when it first
/// meets a shape, or a way in which a facet lies in one. Give each thread a copy of its own.
class CellValues {
public:
  /// With the `quadrature` of `degree`.
  CellValues(const DofMap& map, int degree);
  /// A copy is on no cell yet.
  CellValues(const CellValues& other);
  CellValues& operator=(const CellValues& other);
  ~CellValues();

  /// Moves to a cell. The views below hold until the next call.
  void reinit(const Face& cell);

  /// Moves to a facet, as one of `each_cell_beside(facet)` sees it. All its cells see the same
  /// points in the same order, or their periodic images.
  void reinit(const Face& cell, const Face& facet);
  void reinit(const FaceAround& cell, const Face& facet);

  /// The cell's row of `face_dofs`.
  Row<const Id> dofs;
  /// The quadrature in space: the weights add up to the measure.
  Row<const Point> points;
  Row<const double> weights;
  /// On a facet, the unit normals that point out of the cell.
  Row<const Point> normals;

  PointTable<double> values;
  PointTable<Point> gradients;
  PointTable<Point> vectors;
  PointTable<Point> curls;
  PointTable<double> divergences;

  /// A solution at point `q`. Each throws `ArgumentError` if the layout lacks its table. Two or
  /// three components of a scalar layout count as one vector for the last three.
  [[nodiscard]] double value(detail::FlatArray<const double> u, detail::Subscript q,
                             int component = 0) const;
  [[nodiscard]] Point gradient(detail::FlatArray<const double> u, detail::Subscript q,
                               int component = 0) const;
  [[nodiscard]] Point vector(detail::FlatArray<const double> u, detail::Subscript q,
                             int component = 0) const;
  [[nodiscard]] Point curl(detail::FlatArray<const double> u, detail::Subscript q,
                           int component = 0) const;
  [[nodiscard]] double divergence(detail::FlatArray<const double> u, detail::Subscript q,
                                  int component = 0) const;

  friend inline detail::CellWork& work_of(const CellValues& on) noexcept { return *on.work_; }

private:
  /// It is owned. A smart pointer would need its type in every importer.
  detail::CellWork* work_;
};

} // namespace faceplex
}

// See the end of jagged_array.cppm.
// NOLINTBEGIN(bugprone-sizeof-expression)
static_assert(sizeof(faceplex::detail::FlatArray<double>) > 0 &&
              sizeof(faceplex::detail::FlatArray<const double>) > 0 &&
              sizeof(faceplex::PointTable<double>().begin()) > 0 &&
              sizeof(faceplex::PointTable<faceplex::Point>().begin()) > 0);
// NOLINTEND(bugprone-sizeof-expression)
