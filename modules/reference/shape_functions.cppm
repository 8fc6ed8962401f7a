/// Nodal shape functions: function `i` of a space is 1 at node `i` and 0 at its other nodes.
///
/// Those of a pyramid are rational. At its apex, gradients are the limits along its axis.
/// Polygons and polyhedra have none, and throw `ArgumentError`.
export module faceplex.reference:shape_functions;

import faceplex.base;
import :reference_space;

extern "C++" {
export namespace faceplex {

/// Fills `values`, which has one entry for each node, with the shape functions at `xi`.
void shape_values(const ReferenceSpace& space, const Point& xi, Row<double> values);

/// Fills `gradients`, likewise, with their derivatives by the reference coordinates.
void shape_gradients(const ReferenceSpace& space, const Point& xi, Row<Point> gradients);

/// Takes `u` from a local face's own reference cell into its parent's, by the affine map that takes
/// node `i` to node `nodes(local)[i]`. `map_to_physical` carries it on into space.
[[nodiscard]] Point map_to_parent(const LocalFace& local, const Point& u);

/// The shape functions of a space at fixed points: `values[q][i]` is function `i` at `points[q]`.
struct Tabulation {
  ReferenceSpace space;
  /// The local face that the points were given on, which may be the whole cell.
  LocalFace local;
  /// In the reference cell of `space`.
  Owning<Row<const Point>> points;
  JaggedArray<double> values;
  JaggedArray<Point> gradients;
  /// Below 1 if the points were given on a facet that hangs on `local`: tangents that are this much
  /// shorter than those of `local` span that facet's measure.
  double scale = 1;

  /// A structured binding takes the first five fields, however many follow.
  template <std::size_t Index, detail::AnyReferenceTo<Tabulation> Self>
  friend constexpr auto&& get(Self&& self) noexcept {
    return std::forward<Self>(self).*
           std::get<Index>(std::tuple(&Tabulation::space, &Tabulation::local, &Tabulation::points,
                                      &Tabulation::values, &Tabulation::gradients));
  }
};

/// Evaluates the shape functions and their gradients at points of the reference cell.
[[nodiscard]] Tabulation tabulate(const ReferenceSpace& space, List<Point> points);

/// Evaluates those of the parent space at `map_to_parent(local, u)` for each of the points `u`.
[[nodiscard]] Tabulation tabulate(const LocalFace& local, List<Point> points);

} // namespace faceplex
}

template <>
struct std::tuple_size<faceplex::Tabulation> : std::integral_constant<std::size_t, 5> {};
template <std::size_t Index>
struct std::tuple_element<Index, faceplex::Tabulation>
    : std::type_identity<
          std::remove_cvref_t<decltype(get<Index>(std::declval<faceplex::Tabulation>()))>> {};
