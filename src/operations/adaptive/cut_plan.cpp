#include <cassert>

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.lazy;
import faceplex.base.parallel_lists;
import faceplex.reference.per_space;
import faceplex.reference.shapes;
import faceplex.operations.bisection;
import faceplex.operations.cut_plan;
import faceplex.operations.forest;
import faceplex.operations.node_origins;
import faceplex.operations.spot;
import faceplex.operations.subdivision;

namespace faceplex::detail {
namespace {

/// A child's shape, and its corners in the parent's reference cell.
using Child = std::pair<Shape, std::vector<Point>>;

std::vector<Child> children_of(const ReferenceSpace& linear, bool bisects, CutCode code) {
  std::vector<Child> children;
  if (bisects) {
    const Row<const Point> x = node_coordinates(linear);
    const auto [a, b] = Bisection::from(code).ends;
    for (const unsigned newest : {b, a})
      children.emplace_back(shape(linear), List<Point>(x)).second[newest] = (x[a] + x[b]) / 2;
    return children;
  }
  for (const Piece& piece : uniform_pattern(shape(linear), code)) {
    std::vector<Point>& corners = children.emplace_back(piece.shape, std::vector<Point>()).second;
    for (const Site site : piece.corners) corners.push_back(site_position(linear, site));
  }
  return children;
}

ById<double> linear_weights(const ReferenceSpace& linear, const Point& xi) {
  ById<double> values(num_nodes(linear));
  shape_values(linear, xi, values);
  return values;
}

/// A child's local face lies inside the parent's local face whose vertices have weight at its
/// corners, if there is such a face.
std::array<std::vector<int>, 3> local_parents_of(const ReferenceSpace& linear,
                                                 const ReferenceSpace& child,
                                                 Row<const Point> corners) {
  const auto vertices_under = [&](const LocalFace& local, Row<const Point> positions) {
    unsigned bits = 0;
    for (int i = 0; i < num_vertices(reference_space(local)); ++i)
      for (unsigned vertex = 0;
           const double weight : linear_weights(linear, positions[nodes(local)[i]]))
        bits |= (weight > 1e-9 ? 1U : 0U) << vertex++;
    return bits;
  };
  std::array<std::vector<int>, 3> parents;
  for (int dim = 0; dim < num_dims(child); ++dim)
    for (const LocalFace local : each_local_face(child, dim)) {
      int& parent = parents[static_cast<std::size_t>(dim)].emplace_back(-1);
      for (const LocalFace whole : each_local_face(linear, dim))
        if (vertices_under(whole, node_coordinates(linear)) == vertices_under(local, corners))
          parent = id(whole);
    }
  return parents;
}

/// The nodes of children of that order lie on a lattice of twice the order.
Spot spot_at(const ReferenceSpace& linear, int order, const Point& xi) {
  const ById<double> values = linear_weights(linear, xi);
  const Buffer<Id> corners = ids_where(num_nodes(linear), [&](Id i) { return values[i] > 1e-9; });
  if (corners.size() < 2 || corners.size() > 4) return {};
  if (corners.size() == 4 && shape(linear) == Shape::tetrahedron) return {};
  Spot spot;
  long divisor = 0;
  const auto weight = [&](Id corner) { return std::lround(4 * order * order * values[corner]); };
  for (const Id corner : corners) divisor = std::gcd(divisor, weight(corner));
  for (std::size_t i = 0; i < corners.size(); ++i) {
    spot.corners[i] = corners[i];
    spot.weights[i] = static_cast<std::uint16_t>(weight(corners[i]) / divisor);
  }
  assert(divisor > 0);
  return spot;
}

CutNode node_at(const ReferenceSpace& space, const Point& xi) {
  CutNode node{.spot = spot_at(lagrange_space(shape(space), 1), order(space), xi), .xi = xi};
  const int size = node.spot.num_corners();
  node.is_centre = (size == 2 || size == 4) && std::ranges::count(node.spot.weights, 1) == size;
  set_terms(node.terms, data_of(space), node_permutations(space)[0], xi, {}, {});
  // Rounding leaves a trace of the functions that are 0 there.
  std::erase_if(node.terms, [](const NodeTerm& term) { return std::abs(term.weight) < 1e-11; });
  if (node.terms.size() == 1) node.old_node = node.terms[0].node;
  return node;
}

CutPlan make_plan(const ReferenceSpace& space, bool bisects, CutCode code) {
  CutPlan plan;
  std::map<std::array<long, 3>, Id> known;
  const auto space_of = family(space) == Family::serendipity ? serendipity_space : lagrange_space;
  for (const auto& [shape, corners] : children_of(lagrange_space(shape(space), 1), bisects, code)) {
    const ReferenceSpace& child = plan.child_spaces.emplace_back(space_of(shape, order(space)));
    const AffineMap into_parent = affine_map(shape, corners);
    ById<Id> row;
    for (const Point& u : node_coordinates(child)) {
      const Point xi = into_parent(u);
      const Point steps = 4.0 * order(space) * xi;
      const auto [entry, is_new] =
          known.try_emplace({std::lround(steps[0]), std::lround(steps[1]), std::lround(steps[2])},
                            static_cast<Id>(known.size()));
      if (is_new) plan.nodes.push_back(node_at(space, xi));
      row.push_back(entry->second);
    }
    plan.children.push_back(row);
    plan.local_parents.push_back(
        local_parents_of(lagrange_space(faceplex::shape(space), 1), child, corners));
    for (const LocalFace edge : each_local_face(child, 1)) {
      const auto [a, b] = std::pair(row[nodes(edge)[0]], row[nodes(edge)[1]]);
      plan.child_edges.emplace_back(std::min(a, b), std::max(a, b));
    }
  }

  sort_unique(plan.child_edges);
  if (bisects) {
    const auto [a, b] = Bisection::from(code).ends;
    plan.cut_faces = {Spot::middle_of(static_cast<Id>(a), static_cast<Id>(b))};
    return plan;
  }
  for (int dim = 1; dim <= std::min(num_dims(space), 2); ++dim)
    for (const LocalFace local : each_local_face(space, dim)) {
      Spot& spot = plan.cut_faces.emplace_back();
      const int size = num_vertices(reference_space(local));
      std::copy_n(nodes(local).begin(), size, spot.corners.begin());
      std::fill_n(spot.weights.begin(), size, size == 3 ? 0 : 1);
    }
  return plan;
}

} // namespace

const CutPlan& cut_plan(const SpaceData& space, bool bisects, CutCode code) {
  // The lowest four bits of a code say where the cut is.
  constexpr std::size_t ways = 16;
  const auto& plans = *once_for_space(
      space.index, [] { return std::make_unique<std::array<Lazy<CutPlan>, 2 * ways>>(); });
  return plans[(code % ways) + (bisects ? ways : 0)].get(
      [&] { return make_plan(ReferenceSpace(space), bisects, code); });
}

} // namespace faceplex::detail
