/// Shape functions from product formulas, so that no linear system is solved.
///
/// Every shape is a product of simplices; a pyramid is one after dividing x and y by 1 - z. Each
/// node gets a "raw" function, a product of linear functions of their barycentric coordinates. For
/// a Lagrange space other than a pyramid's, that is its shape function. Otherwise the nodes have a
/// sequence in which each raw function vanishes at all later nodes, and subtracting multiples of
/// the earlier functions makes it nodal.
#include <cassert>

import faceplex.std;
import faceplex.reference;
import faceplex.base.lazy;
import faceplex.base.message;
import faceplex.reference.basis;
import faceplex.reference.per_space;
import faceplex.reference.shapes;

namespace faceplex::detail {
namespace {

template <class T>
constexpr T number(double value, const Point& gradient = {}) {
  if constexpr (std::same_as<T, Dual>) {
    return {value, gradient};
  } else {
    return value;
  }
}

/// The barycentric coordinates of each simplex that a shape is a product of.
template <class T>
struct Barycentric {
  std::array<T, 6> values;
  std::size_t size;
};

/// A pyramid's first four coordinates run across a layer. These two run up from the base.
constexpr std::size_t depth = 4;
constexpr std::size_t height = 5;

template <class T>
Barycentric<T> barycentric(Shape shape, const Point& xi) {
  const T one = number<T>(1);
  const T x = number<T>(xi[0], {1, 0, 0});
  const T y = number<T>(xi[1], {0, 1, 0});
  const T z = number<T>(xi[2], {0, 0, 1});
  const auto low = [&](const T& s) { return 0.5 * (one - s); };
  const auto high = [&](const T& s) { return 0.5 * (one + s); };
  switch (shape) {
  case Shape::segment: return {{low(x), high(x)}, 2};
  case Shape::triangle: return {{one - x - y, x, y}, 3};
  case Shape::quadrilateral: return {{low(x), high(x), low(y), high(y)}, 4};
  case Shape::tetrahedron: return {{one - x - y - z, x, y, z}, 4};
  case Shape::hexahedron: return {{low(x), high(x), low(y), high(y), low(z), high(z)}, 6};
  case Shape::wedge: return {{one - x - y, x, y, low(z), high(z)}, 5};
  case Shape::pyramid: {
    // The apex is taken as a point on the axis, nearer to it than rounding can tell.
    const bool apex = std::abs(1 - xi[2]) < 1e-15;
    const T t = apex ? number<T>(0x1p-100, {0, 0, -1}) : one - z;
    const T a = (apex ? x - xi[0] : x) / t;
    const T b = (apex ? y - xi[1] : y) / t;
    return {{low(a), high(a), low(b), high(b), t, z}, 6};
  }
  default: return {{one}, 1};
  }
}

/// A node's barycentric coordinates, times the number of steps of its lattice.
using Steps = std::array<std::size_t, 6>;

/// Entry `i` is 0 where `steps * s` is 0, 1, .. `i - 1`, and 1 where it is `i`.
template <class T>
using Ladder = std::array<T, max_order + 1>;

template <class T>
void fill_ladder(Ladder<T>& ladder, const T& s, std::size_t steps) {
  assert(steps < ladder.size());
  ladder[0] = number<T>(1);
  ladder[1] = static_cast<double>(steps) * s;
  for (std::size_t i = 2; i <= steps; ++i) {
    const auto rung = static_cast<double>(i);
    ladder[i] = (1 / rung) * (ladder[i - 1] * (ladder[1] - (rung - 1)));
  }
}

/// A node's shape function is `scale` times its raw one, plus multiples of earlier ones.
struct Correction {
  std::size_t node;
  double scale;
  std::vector<std::pair<std::size_t, double>> earlier;
};

class Basis {
public:
  explicit Basis(const SpaceData& space)
      : shape_(space.shape), family_(space.family),
        order_(static_cast<std::size_t>(polynomial_degree(space))) {
    assert(1 <= order_ && order_ <= max_order);
    assert(space.coordinates.size() <= sizeof(PerNode<double>) / sizeof(double));
    for (const Point& node : space.coordinates) steps_.push_back(steps_of(node));
    if (family_ != Family::lagrange || shape_ == Shape::pyramid) find_corrections(space);
  }

  template <class T>
  void evaluate(const Point& xi, PerNode<T>& functions) const {
    raw(xi, functions);
    for (const auto& [node, scale, earlier] : corrections_) {
      T sum = scale * functions[node];
      for (const auto& [other, factor] : earlier) sum = sum + (factor * functions[other]);
      functions[node] = sum;
    }
  }

private:
  /// Across a pyramid, the lattice has as many steps as the layer lies below the apex.
  [[nodiscard]] Steps steps_of(const Point& node) const {
    const auto [values, size] = barycentric<double>(shape_, node);
    Steps steps{};
    for (std::size_t c = 0; c < size; ++c) {
      const double width = shape_ == Shape::pyramid && c < depth ? values[depth] : 1;
      const double exact = values[c] * width * static_cast<double>(order_);
      assert(std::abs(exact - std::round(exact)) < 1e-9 && "the node lies on the lattice");
      steps[c] = static_cast<std::size_t>(std::lround(exact));
      assert(steps[c] <= order_);
    }
    return steps;
  }

  template <class T>
  void raw(const Point& xi, PerNode<T>& functions) const {
    const Barycentric<T> at = barycentric<T>(shape_, xi);
    if (family_ != Family::lagrange) {
      for (std::size_t i = 0; i < steps_.size(); ++i) functions[i] = blended(at, steps_[i]);
    } else if (shape_ == Shape::pyramid) {
      layered(at, functions);
    } else {
      lattice(at, functions);
    }
  }

  template <class T>
  void lattice(const Barycentric<T>& at, PerNode<T>& functions) const {
    std::array<Ladder<T>, 6> ladders;
    for (std::size_t c = 0; c < at.size; ++c) fill_ladder(ladders[c], at.values[c], order_);
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      T product = ladders[0][steps_[i][0]];
      for (std::size_t c = 1; c < at.size; ++c)
        if (steps_[i][c] > 0) product = product * ladders[c][steps_[i][c]];
      functions[i] = product;
    }
  }

  /// Nodal within a layer of a pyramid, and 0 on the layers below it.
  template <class T>
  void layered(const Barycentric<T>& at, PerNode<T>& functions) const {
    std::array<std::array<Ladder<T>, depth>, max_order + 1> across;
    Ladder<T> up;
    fill_ladder(up, at.values[height], order_);
    T power = number<T>(1);
    for (std::size_t layer = 0; layer <= order_; ++layer) {
      for (std::size_t c = 0; c < depth; ++c) fill_ladder(across[layer][c], at.values[c], layer);
      up[order_ - layer] = up[order_ - layer] * power;
      power = power * at.values[depth];
    }
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      const Steps& steps = steps_[i];
      assert(steps[depth] + steps[height] == order_);
      T product = up[steps[height]];
      for (std::size_t c = 0; c < depth; ++c) product = product * across[steps[depth]][c][steps[c]];
      functions[i] = product;
    }
  }

  /// 0 on every local face that does not hold the node, and at the other nodes of its edge.
  template <class T>
  [[nodiscard]] T blended(const Barycentric<T>& at, const Steps& steps) const {
    const auto& s = at.values;
    const bool pyramid = shape_ == Shape::pyramid;
    T product = number<T>(1);
    std::array<std::size_t, 2> ends{};
    std::size_t num_fractions = 0;
    for (std::size_t c = 0; c < at.size; ++c) {
      if (steps[c] == 0) continue;
      product = product * s[c];
      if (steps[c] == order_) continue;
      ends = {ends[1], c};
      ++num_fractions;
    }
    if (num_fractions == 0 || family_ == Family::bubble) return product;

    assert(num_fractions == (pyramid && steps[height] > 0 ? 4 : 2) &&
           "a serendipity node lies on an edge");
    // `along` runs from -1 to 1 on the edge. On a triangle it is the difference of the linear
    // functions of the edge's ends, so that all cells agree there.
    T along = s[ends[1]] - s[ends[0]];
    if (pyramid && steps[height] == 0) {
      along = along * s[depth];
      product = product * s[depth];
    } else if (pyramid) {
      along = s[height] - (s[steps[0] > 0 ? 0 : 1] * s[steps[2] > 0 ? 2 : 3] * s[depth]);
    }
    for (std::size_t m = 1; m < order_; ++m)
      if (m != steps[ends[1]])
        product =
            product * (along - ((2 * static_cast<double>(m) / static_cast<double>(order_)) - 1));
    return product;
  }

  /// Each node has a stage: a Lagrange pyramid is corrected from the apex down, and otherwise the
  /// vertices come last. A raw function is 0 at the other nodes of its stage and of later ones. So
  /// once the functions of the earlier stages are nodal, subtracting them, each times the raw
  /// function's value at its node, leaves one that only needs scaling. `corrections_` ends up in
  /// the order of the stages, in which `evaluate` applies them in place.
  void find_corrections(const SpaceData& space) {
    const auto stage = [&](std::size_t node) -> std::size_t {
      if (family_ == Family::lagrange) return steps_[node][depth];
      return std::cmp_less(node, space.num_vertices) ? 1 : 0;
    };
    const std::size_t size = steps_.size();
    for (std::size_t node = 0; node < size; ++node) corrections_.push_back({node, 1, {}});
    PerNode<double> values;
    for (std::size_t node = 0; node < size; ++node) {
      raw(space.coordinates[node], values);
      assert(values[node] != 0);
      corrections_[node].scale = 1 / values[node];
      for (std::size_t later = 0; later < size; ++later)
        if (stage(later) > stage(node) && values[later] != 0)
          corrections_[later].earlier.emplace_back(node, -values[later]);
    }
    for (Correction& correction : corrections_)
      for (auto& term : correction.earlier) term.second *= correction.scale;
    std::ranges::sort(corrections_, {}, [&](const Correction& c) { return stage(c.node); });
  }

  Shape shape_;
  Family family_;
  std::size_t order_;
  std::vector<Steps> steps_;
  std::vector<Correction> corrections_;
};

const Basis& basis_of(const SpaceData& space) {
  check_has_map(space);
  return once_for_space(space.index, [&] { return Basis(space); });
}

} // namespace

void check_has_map(const SpaceData& space) {
  if (space.shape >= Shape::polygon)
    throw ArgumentError(message("a ", name(ReferenceSpace(space)),
                                " has no reference map or shape functions: use measure, centroid, "
                                "contains and vector_area"));
}

void evaluate_basis(const SpaceData& space, const Point& xi, PerNode<double>& functions) {
  basis_of(space).evaluate(xi, functions);
}

void evaluate_basis(const SpaceData& space, const Point& xi, PerNode<Dual>& functions) {
  basis_of(space).evaluate(xi, functions);
}

void combine_nodes(const SpaceData& space, const Point& xi, Row<const Id> nodes,
                   Row<const double> field, Row<double> out) {
  assert(std::cmp_equal(nodes.size(), space.num_nodes));
  PerNode<double> functions;
  evaluate_basis(space, xi, functions);
  for (std::size_t k = 0; k < out.size(); ++k) {
    double sum = 0;
    for (std::size_t i = 0; i < nodes.size(); ++i)
      sum += functions[i] * field[(out.size() * static_cast<std::size_t>(nodes[i])) + k];
    out[k] = sum;
  }
}

double excess(const SpaceData& space, const Point& xi) {
  const auto [x, y, z] = xi;
  const double triangle = std::max({-x, -y, x + y - 1});
  const double square = std::max(std::abs(x), std::abs(y)) - 1;
  switch (space.shape) {
  case Shape::segment: return std::max({std::abs(x) - 1, std::abs(y), std::abs(z)});
  case Shape::triangle: return std::max(triangle, std::abs(z));
  case Shape::quadrilateral: return std::max(square, std::abs(z));
  case Shape::tetrahedron: return std::max({-x, -y, -z, x + y + z - 1});
  case Shape::hexahedron: return std::max(square, std::abs(z) - 1);
  case Shape::wedge: return std::max(triangle, std::abs(z) - 1);
  case Shape::pyramid: return std::max(square + z, -z);
  default: return norm(xi);
  }
}

AffineMap parametrisation(const LocalFace& local, int permutation_id) {
  const SpaceData& parent = parent_data_of(local);
  check_has_map(parent);
  const SpaceData& own = *data_of(local).space;
  const Row<const Id> permutation = permutation_row(local, permutation_id);
  assert(std::cmp_greater_equal(permutation.size(), own.num_vertices));
  std::array<Point, 8> images;
  for (int i = 0; i < own.num_vertices; ++i)
    images[static_cast<std::size_t>(i)] = parent.coordinates[nodes(local)[permutation[i]]];
  return affine_map(own.shape, images);
}

} // namespace faceplex::detail
