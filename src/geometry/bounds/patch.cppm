/// True bounds on a curved element, which tighten as it is cut up.
export module faceplex.geometry.patch;

import faceplex.std;
import faceplex.geometry;
import faceplex.base.short_list;
import faceplex.geometry.bernstein;
import faceplex.geometry.element;

extern "C++" {
export namespace faceplex::detail {

/// The points of a grid on the unit cube, at which the map of a space is fixed by its values.
struct MapSamples {
  PolynomialGrid grid;
  Samples samples;
};
const MapSamples& map_samples(const SpaceData& space);

/// The part of an element that a box within the unit cube is mapped to, through `from_unit_cube`.
/// There the map is a polynomial, whose Bernstein coefficients are *control points*: their convex
/// hull holds the patch. Like all positions of an element, they are offsets from its first node.
class Patch {
public:
  /// The whole of an element that has a reference map.
  explicit Patch(const Element& element);

  /// Keeps one half of the box along the next axis in turn, and returns the other.
  [[nodiscard]] Patch split();
  /// The same along the axis that is longest in space, so that a thin patch is not cut into sheets.
  [[nodiscard]] Patch split_longest();

  /// How often it has been halved along an axis, on average.
  [[nodiscard]] inline std::size_t level() const noexcept { return splits_ / grid_->dim(); }
  [[nodiscard]] inline bool starts_level() const noexcept { return splits_ % grid_->dim() == 0; }

  [[nodiscard]] inline Row<const Point> control_points() const noexcept {
    return many_.empty() ? Row<const Point>(few_) : Row<const Point>(many_);
  }

  /// How far rounding may have moved the control points.
  [[nodiscard]] inline double rounding() const noexcept { return rounding_; }

  /// The reference point at the centre of the box.
  [[nodiscard]] inline Point centre() const noexcept {
    return from_unit_cube(shape_, 0.5 * (low_ + high_));
  }

  /// The box round the control points.
  [[nodiscard]] Box box() const noexcept;

  /// The control points at the corners of the box, which lie on the patch. Corner `c` is high along
  /// axis `j` if bit `j` of `c` is set.
  [[nodiscard]] ShortList<Point, 8> corners() const noexcept;

  /// The mean of those, and for each axis the direction in which it runs.
  struct Frame {
    Point middle;
    std::array<Point, 3> edges;
  };
  [[nodiscard]] Frame frame() const noexcept;

  /// The distance from `x` to the patch is at least this.
  [[nodiscard]] double least_distance(const Point& x) const noexcept;

private:
  [[nodiscard]] Patch split_along(std::size_t axis);

  /// How far all of the patch lies from `x` along one direction of any length.
  [[nodiscard]] double gap(const Point& x, const Point& direction) const noexcept;

  [[nodiscard]] inline Row<Point> points() noexcept {
    return many_.empty() ? Row<Point>(few_) : Row<Point>(many_);
  }

  const PolynomialGrid* grid_;
  Shape shape_;
  /// Up to order 4 the control points need no allocation.
  ShortList<Point, 125> few_;
  std::vector<Point> many_;
  Point low_{0, 0, 0};
  Point high_{1, 1, 1};
  std::size_t splits_ = 0;
  double rounding_;
};

} // namespace faceplex::detail
}
