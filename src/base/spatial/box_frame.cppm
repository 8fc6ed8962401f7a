/// Coordinates in which the boxes of thin things are thin too, however those lie or bend.
export module faceplex.base.box_frame;

import faceplex.std;
import faceplex.base;

extern "C++" {
export namespace faceplex::detail {

/// A position is *turned* onto three orthonormal axes, of which the first one or two are *long*. It
/// is then *straightened*: a polynomial in the long coordinates, the *bend*, is taken from the
/// others. A sheet or a line that follows the bend thus becomes flat.
struct BoxFrame {
  Point origin{};
  std::array<Point, 3> axes{};
  std::size_t num_long = 1;
  std::size_t degree = 0;
  /// The variables of the bend are the long coordinates times these, and the others are 0.
  Point per_length{};
  /// A coefficient for each term, which is 0 along the long axes. A *flat* frame has none.
  std::vector<Point> bend{};

  /// The turned coordinates of an offset from `origin`, or of any vector.
  [[nodiscard]] inline Point turned(const Point& offset) const noexcept {
    return {dot(axes[0], offset), dot(axes[1], offset), dot(axes[2], offset)};
  }

  /// Calls `visit(term, value, power)` for the monomials of the bend at a turned point.
  template <class Visit>
  inline void each_term(const Point& y, const Visit& visit) const {
    const double u = y[0] * per_length[0];
    const double v = y[1] * per_length[1];
    std::size_t term = 0;
    double first = 1;
    for (std::size_t j = 0; j <= (num_long == 2 ? degree : 0); ++j, first *= v) {
      double value = first;
      for (std::size_t power = j; power <= degree; ++power, value *= u) visit(term++, value, power);
    }
  }

  [[nodiscard]] inline Point bend_at(const Point& y) const noexcept {
    Point sum{};
    if (!bend.empty())
      each_term(y, [&](std::size_t term, double value, std::size_t /*power*/) {
        sum += value * bend[term];
      });
    return sum;
  }

  /// The coordinates of a position.
  [[nodiscard]] Point operator()(const Point& x) const noexcept;

  /// A bound on the slope of the bend, over the long coordinates of a box.
  [[nodiscard]] double steepness(const Box& box) const noexcept;

  /// A box that holds the coordinates of all turned points in `box`.
  [[nodiscard]] Box straightened(const Box& box) const noexcept;

  /// The box grown to hold all that lies within `margin` in space, and to allow for rounding.
  [[nodiscard]] Box with_margin(const Box& box, double margin) const noexcept;

  /// A box that holds the coordinates of all positions in `box`.
  [[nodiscard]] Box round(const Box& box) const noexcept;
};

/// What a `BoxTree` asks about its items, from many threads. A null frame is that of space itself.
struct BoxItems {
  /// Items are grouped by these.
  Row<const Point> centres;
  /// Writes a box for each of a few items, which holds the item's coordinates in the frame.
  std::function<void(Row<const Id> items, const BoxFrame* frame, Box* boxes)> boxes;
  /// A frame that suits one item. Attempt 0 is flat, and each later one may bend more freely and
  /// cost more. There is none past the last.
  std::function<std::optional<BoxFrame>(Id item, int attempt)> frame;
};

/// Items that are evenly spread over a group, and stand for it.
using BoxSamples = std::array<Id, 5>;

/// A frame in which a group that is to be cut into `parts` overlaps much less than in `current`, or
/// null.
std::unique_ptr<const BoxFrame> better_frame(const BoxItems& items, const BoxSamples& samples,
                                             std::size_t parts, const BoxFrame* current);

} // namespace faceplex::detail
}
