#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io.bezier;
import faceplex.io.lattice;

namespace faceplex::io {
namespace {

/// A site's barycentric coordinates, times the order, in each simplex that the shape is a product
/// of.
std::vector<std::vector<double>> barycentric_steps(Shape shape, const Point& site, int order) {
  const auto dim = static_cast<std::size_t>(num_dims(shape));
  const bool is_box = shape == Shape::quadrilateral || shape == Shape::hexahedron;
  std::vector<std::vector<double>> simplices;
  for (std::size_t axis = 0; axis < dim; ++axis) {
    if (axis == 0 || is_box || (shape == Shape::wedge && axis == 2))
      simplices.push_back({static_cast<double>(order)});
    simplices.back()[0] -= site[axis];
    simplices.back().push_back(site[axis]);
  }
  return simplices;
}

/// The Bernstein polynomial with the exponents `powers`, at the site `at` of one simplex.
double bernstein(const std::vector<double>& powers, const std::vector<double>& at, int order) {
  assert(powers.size() == at.size());
  double value = 1;
  int factors = 0;
  for (std::size_t c = 0; c < powers.size(); ++c)
    for (int k = 1; k <= powers[c]; ++k) value *= at[c] / order * ++factors / k;
  return value;
}

} // namespace

BezierBasis::BezierBasis(const ReferenceSpace& space) {
  std::vector<std::vector<std::vector<double>>> sites;
  for (const Point& node : node_coordinates(space))
    sites.push_back(
        barycentric_steps(shape(space), site_of(shape(space), node, order(space)), order(space)));
  std::vector<double> values;
  for (const auto& node : sites)
    for (const auto& control : sites) {
      double& value = values.emplace_back(1);
      for (std::size_t s = 0; s < node.size(); ++s)
        value *= bernstein(control[s], node[s], order(space));
    }
  values_ = JaggedArray<double>::from_uniform(std::move(values), num_nodes(space));
}

Point BezierBasis::position(std::size_t node, Row<const Point> control_points,
                            Row<const double> weights) const {
  assert(control_points.size() == values_.size() && weights.size() == control_points.size());
  Point sum{};
  double total = 0;
  for (std::size_t j = 0; j < control_points.size(); ++j) {
    const double share = values_[node][j] * weights[j];
    sum += share * (control_points[j] - control_points[node]);
    total += share;
  }
  return control_points[node] + (sum / total);
}

} // namespace faceplex::io
