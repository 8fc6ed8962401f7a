/// Bounding a polynomial on the unit cube by its Bernstein coefficients, which enclose its values
/// and approach them as the cube is halved.
module;
#include <cassert>

export module faceplex.geometry.bernstein;

import faceplex.std;
import faceplex.geometry;

extern "C++" {
export namespace faceplex::detail {

/// The polynomials of one degree in each of `dim` variables. Values and coefficients lie on a
/// grid, x running fastest.
class PolynomialGrid {
public:
  PolynomialGrid(int dim, int degree);

  [[nodiscard]] inline std::size_t size() const noexcept { return stride(dim_); }

  [[nodiscard]] inline Point point(std::size_t q) const {
    assert(q < size());
    Point result{};
    for (std::size_t axis = 0; axis < dim_; ++axis)
      result[axis] = abscissas_[q / stride(axis) % width_];
    return result;
  }

  /// Calls `visit(first, stride)` for each line of the grid along `axis`.
  template <class Visit>
  inline void each_line(std::size_t axis, const Visit& visit) const {
    assert(axis < dim_);
    const std::size_t step = stride(axis);
    for (std::size_t block = 0, end = size(); block < end; block += step * width_)
      for (std::size_t first = block; first < block + step; ++first) visit(first, step);
  }

  [[nodiscard]] inline std::size_t width() const noexcept { return width_; }

  [[nodiscard]] inline std::size_t dim() const noexcept { return dim_; }

  /// Replaces the values at the grid's points by the coefficients. Each variable amplifies their
  /// rounding by 2 to the degree.
  template <class T>
  void to_coefficients(Row<T> values) const {
    assert(values.size() == size());
    // The ends are coefficients already, and a parabola has only one more.
    if (width_ <= 2) return;
    for (std::size_t axis = 0; axis < dim_; ++axis)
      each_line(axis, [&](std::size_t first, std::size_t step) {
        T* const line = values.data() + first;
        if (width_ > 3) return line_to_coefficients(line, step);
        line[step] = (2.0 * line[step]) - (0.5 * (line[0] + line[2 * step]));
      });
  }

  /// Replaces the coefficients `upper` by those on the upper half of the cube along `axis`, and
  /// writes those on the other half to `lower`. This is de Casteljau's scheme on each line.
  template <class T>
  void halve(std::size_t axis, Row<T> lower, Row<T> upper) const {
    assert(lower.size() == size() && upper.size() == size() && lower.data() != upper.data());
    each_line(axis, [&](std::size_t first, std::size_t step) {
      for (std::size_t level = 0; level < width_; ++level) {
        lower[first + (level * step)] = upper[first];
        for (std::size_t i = 0; i + level + 1 < width_; ++i)
          upper[first + (i * step)] =
              0.5 * (upper[first + (i * step)] + upper[first + ((i + 1) * step)]);
      }
    });
  }

  /// The values, at the points of another grid, of the polynomial with these values here.
  [[nodiscard]] std::vector<Point> resample(std::vector<Point> values,
                                            const PolynomialGrid& other) const;

  /// Whether the polynomial with these values at the grid's points falls to `bound` anywhere.
  [[nodiscard]] bool falls_to(Row<const double> samples, double bound) const;

private:
  static constexpr std::size_t max_halvings = 6;
  /// No degree is higher than that of a solid's determinant.
  static constexpr std::size_t max_width = std::size_t{3} * max_order;

  [[nodiscard]] inline std::size_t stride(std::size_t axis) const noexcept {
    return axis == 0 ? 1 : width_ * stride(axis - 1);
  }

  template <class T>
  void line_to_coefficients(T* line, std::size_t step) const {
    std::array<T, max_width> storage;
    T* const sums = storage.data();
    const std::size_t width = width_;
    for (std::size_t k = 0; k < width; ++k) sums[k] = cardinal_[0][k] * line[0];
    for (std::size_t i = 1; i < width; ++i) {
      const T value = line[i * step];
      const double* const cardinal = cardinal_[i].data();
      for (std::size_t k = 0; k < width; ++k) sums[k] += cardinal[k] * value;
    }
    for (std::size_t k = 0; k < width; ++k) line[k * step] = sums[k];
  }

  /// The coefficients of the polynomial that is 1 at abscissa `i` and 0 at the others.
  [[nodiscard]] std::vector<double> cardinal_coefficients(std::size_t i) const;

  /// The first and last coefficients are values; the least is a bound.
  [[nodiscard]] bool search(Row<double> upper, double bound, std::size_t depth) const;

  std::size_t dim_;
  std::size_t width_;
  std::vector<double> abscissas_;
  std::vector<std::vector<double>> cardinal_;
};

} // namespace faceplex::detail
}
