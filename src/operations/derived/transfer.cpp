/// A node that was kept takes its old value, and a new one a weighted sum of others, whose terms
/// the operation that made the mesh has left in its `NodeOrigins`.
#include <cassert>

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.parallel;
import faceplex.mesh.field_checks;
import faceplex.mesh.mesh_data;
import faceplex.reference.basis;
import faceplex.operations.node_origins;

namespace faceplex::detail {
namespace {

/// The weights by which values at the corners give that of their least-squares linear fit at `x`.
std::vector<double> linear_fit_weights(Row<const Point> points, Row<const Id> corners,
                                       const Point& x) {
  const std::size_t size = corners.size();
  double extent = 0;
  for (const Id corner : corners) extent = std::max(extent, norm(points[corner] - x));
  // Linear functions that are orthonormal on the corners. The last entry of each is its value at
  // `x`.
  std::vector<std::vector<double>> basis{
      std::vector(size + 1, 1 / std::sqrt(static_cast<double>(size)))};
  const auto product = [&](const std::vector<double>& a, const std::vector<double>& b) {
    double sum = 0;
    for (std::size_t i = 0; i < size; ++i) sum += a[i] * b[i];
    return sum;
  };
  for (std::size_t axis = 0; axis < 3; ++axis) {
    std::vector<double> function(size + 1);
    for (std::size_t i = 0; i < size; ++i) function[i] = points[corners[i]][axis] - x[axis];
    for (const std::vector<double>& earlier : basis) {
      const double share = product(function, earlier);
      for (std::size_t i = 0; i <= size; ++i) function[i] -= share * earlier[i];
    }
    const double length = std::sqrt(product(function, function));
    if (!(length > 1e-9 * extent)) continue;
    for (double& value : function) value /= length;
    basis.push_back(std::move(function));
  }
  std::vector<double> weights(size);
  for (const std::vector<double>& function : basis)
    for (std::size_t i = 0; i < size; ++i) weights[i] += function[i] * function[size];
  return weights;
}

/// Row `i` is row `from[i]` of `values`, or zeros if that is -1.
std::vector<double> rows_from(Row<const double> values, std::size_t width, const Ids& from) {
  std::vector<double> result(width * from.size());
  parallel_for(from.size(), [&](std::size_t i) {
    if (from[i] >= 0)
      std::copy_n(&values[width * static_cast<std::size_t>(from[i])], width, &result[width * i]);
  });
  return result;
}

/// Gives each merged cell the mean of the cells that it was, which follow each other.
void average_merged_cells(Row<const double> values, std::size_t width, const Ids& firsts,
                          Row<const double> shares, Row<double> result) {
  parallel_for(firsts.size(), [&](std::size_t cell) {
    const auto first = static_cast<std::size_t>(firsts[cell]);
    const std::size_t last =
        cell + 1 < firsts.size() ? static_cast<std::size_t>(firsts[cell + 1]) : shares.size();
    assert(first <= last && "cells follow the order of their parents");
    for (std::size_t old = first + 1; old < last; ++old)
      for (std::size_t k = 0; k < width; ++k)
        result[(width * cell) + k] +=
            shares[old] * (values[(width * old) + k] - values[(width * first) + k]);
  });
}

} // namespace

void set_terms(std::vector<NodeTerm>& terms, const SpaceData& space, Row<const Id> nodes,
               const Point& xi, Row<const Point> points, const Point& x) {
  terms.clear();
  const auto take = [&](const auto& weights) {
    for (std::size_t i = 0; i < nodes.size(); ++i)
      if (std::abs(weights[i]) > 1e-14) terms.push_back({nodes[i], weights[i]});
  };
  if (space.shape >= Shape::polygon) return take(linear_fit_weights(points, nodes, x));
  PerNode<double> functions;
  evaluate_basis(space, xi, functions);
  take(functions);
}

} // namespace faceplex::detail

namespace faceplex {

std::vector<double> transfer(const DerivedMesh& mesh, const detail::ArrayArgument<double>& values,
                             int num_components) {
  using namespace detail;
  const Ancestry& ancestry = ancestry_of(mesh);
  const std::size_t width = checked_width(
      values.row(), num_components, ancestry.child_nodes.size(),
      "nodes of the parent; a solution on a DofMap takes transfer(mesh, from, u, to)");
  std::vector<double> result = rows_from(values.row(), width, ancestry.parent_nodes);
  if (!ancestry.origins) return result;
  const NodeOrigins& origins = *ancestry.origins;
  const double* const from = origins.is_adapted ? result.data() : values.row().data();
  const std::size_t first_new = ancestry.parent_nodes.size() - origins.num_new_nodes;
  const auto fill = [&](Span span) {
    std::vector<NodeTerm> terms;
    for (std::size_t i = span.first; i < span.last; ++i) {
      origins.terms_of(i, terms);
      assert(std::ranges::all_of(terms, [&](const NodeTerm& term) {
        return is_below(term.node,
                        origins.is_adapted ? first_new + i : ancestry.child_nodes.size());
      }));
      for (const auto& [node, weight] : terms)
        for (std::size_t k = 0; k < width; ++k)
          result[(width * (first_new + i)) + k] +=
              weight * from[(width * static_cast<std::size_t>(node)) + k];
    }
  };
  // The new nodes of an adapted mesh follow from earlier new ones, so their order matters.
  if (origins.is_adapted) {
    fill({0, origins.num_new_nodes});
  } else {
    parallel_spans(origins.num_new_nodes, fill, 1024);
  }
  return result;
}

std::vector<double> transfer_cell_values(const DerivedMesh& mesh,
                                         const detail::ArrayArgument<double>& values,
                                         int num_components) {
  using namespace detail;
  const Ids parents = parent_faces(mesh, num_dims(mesh));
  const auto [as_given, as_complex] = ancestry_of(mesh).num_parent_cells;
  const bool given_will_do =
      std::ssize(values.row()) == std::ptrdiff_t{as_given} * num_components &&
      std::ranges::all_of(parents, [&](Id face) { return face < as_given; });
  const auto count = static_cast<std::size_t>(given_will_do ? as_given : as_complex);
  const std::size_t width =
      checked_width(values.row(), num_components, count, "faces of the parent");
  std::vector<double> result = rows_from(values.row(), width, parents);
  if (const auto& origins = ancestry_of(mesh).origins; origins && !origins->cell_shares.empty())
    average_merged_cells(values.row(), width, parents, origins->cell_shares.row(), result);
  return result;
}

} // namespace faceplex
