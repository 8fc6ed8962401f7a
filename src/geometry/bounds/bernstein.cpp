#include <cassert>

#include <boost/container/small_vector.hpp>

import faceplex.std;
import faceplex.geometry;
import faceplex.geometry.bernstein;

namespace faceplex::detail {

using GridValues = boost::container::small_vector<double, 216>;

PolynomialGrid::PolynomialGrid(int dim, int degree)
    : dim_(static_cast<std::size_t>(dim)), width_(static_cast<std::size_t>(degree) + 1) {
  assert(dim_ <= 3 && 1 <= width_ && width_ <= max_width);
  for (std::size_t i = 0; i < width_; ++i) {
    const double angle = std::numbers::pi * static_cast<double>(i) / std::max(degree, 1);
    abscissas_.push_back((1 - std::cos(angle)) / 2);
  }
  for (std::size_t i = 0; i < width_; ++i) cardinal_.push_back(cardinal_coefficients(i));
}

bool PolynomialGrid::falls_to(Row<const double> samples, double bound) const {
  assert(samples.size() == size());
  if (std::ranges::min(samples) <= bound) return true;
  // Past this, rounding swamps the coefficients, and the samples have to do.
  if (width_ <= 2 || dim_ * (width_ - 1) > 33) return false;
  GridValues values(samples.begin(), samples.end());
  to_coefficients<double>({values.data(), values.size()});
  return search({values.data(), values.size()}, bound, 0);
}

/// Multiplies up the linear factors, one for each other abscissa. `product` is always in the
/// Bernstein basis of its degree so far.
std::vector<double> PolynomialGrid::cardinal_coefficients(std::size_t i) const {
  std::vector<double> product{1};
  for (std::size_t j = 0; j < width_; ++j) {
    if (j == i) continue;
    const double root = abscissas_[j];
    const std::size_t degree = product.size();
    product.push_back(0);
    for (std::size_t k = degree + 1; k-- > 0;) {
      const double share = static_cast<double>(k) / static_cast<double>(degree);
      const double lower = k > 0 ? product[k - 1] : 0;
      product[k] = ((share * (1 - root) * lower) - ((1 - share) * root * product[k])) /
                   (abscissas_[i] - root);
    }
  }
  return product;
}

/// Halves the cube along each axis in turn, until a part's coefficients are all above the bound or
/// one of its corners is not. A part that is still in doubt at the last depth counts as above.
bool PolynomialGrid::search(Row<double> upper, double bound, std::size_t depth) const {
  if (*std::min_element(upper.begin(), upper.end()) > bound) return false;
  if (upper.front() <= bound || upper.back() <= bound) return true;
  if (depth == max_halvings * dim_) return false;
  GridValues lower(upper.size());
  halve<double>(depth % dim_, {lower.data(), lower.size()}, upper);
  return search({lower.data(), lower.size()}, bound, depth + 1) || search(upper, bound, depth + 1);
}

std::vector<Point> PolynomialGrid::resample(std::vector<Point> values,
                                            const PolynomialGrid& other) const {
  assert(values.size() == size() && other.dim_ == dim_);
  std::vector<double> weights(other.width_ * width_, 1.0);
  for (std::size_t k = 0; k < other.width_; ++k)
    for (std::size_t i = 0; i < width_; ++i)
      for (std::size_t j = 0; j < width_; ++j)
        if (j != i)
          weights[(k * width_) + i] *=
              (other.abscissas_[k] - abscissas_[j]) / (abscissas_[i] - abscissas_[j]);
  // Each pass resamples the fastest axis, and makes it the slowest.
  for (std::size_t axis = 0; axis < dim_; ++axis) {
    const std::size_t lines = values.size() / width_;
    std::vector<Point> next(lines * other.width_);
    for (std::size_t k = 0; k < other.width_; ++k)
      for (std::size_t line = 0; line < lines; ++line)
        for (std::size_t i = 0; i < width_; ++i)
          next[(k * lines) + line] += weights[(k * width_) + i] * values[(line * width_) + i];
    values = std::move(next);
  }
  return values;
}

} // namespace faceplex::detail
