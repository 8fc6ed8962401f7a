/// Where the nodes of each standard space lie, and in which order.
#include <cassert>

#include <range/v3/view/cartesian_product.hpp>
#include <range/v3/view/iota.hpp>

import faceplex.std;
import faceplex.reference;
import faceplex.reference.shapes;
import faceplex.reference.space_builder;

namespace faceplex::detail {
namespace {

/// The lattice points strictly inside a shape, x running fastest.
std::vector<Point> interior_lattice(Shape shape, int order) {
  assert(shape != Shape::vertex && 1 <= order && order <= max_order);
  const int dim = num_dims(shape);
  const auto steps = [&](int axis) { return ranges::views::iota(1, axis < dim ? order : 2); };
  const auto unit = [&](int i) { return static_cast<double>(i) / order; };
  const auto centred = [&](int i, int width) { return unit((2 * i) - width); };

  std::vector<Point> points;
  for (const auto [k, j, i] : ranges::views::cartesian_product(steps(2), steps(1), steps(0))) {
    const Point box{centred(i, order), dim > 1 ? centred(j, order) : 0,
                    dim > 2 ? centred(k, order) : 0};
    if (shape == Shape::triangle || shape == Shape::wedge) {
      if (i + j < order) points.push_back({unit(i), unit(j), box[2]});
    } else if (shape == Shape::tetrahedron) {
      if (i + j + k < order) points.push_back({unit(i), unit(j), unit(k)});
    } else if (shape == Shape::pyramid) {
      if (i + k < order && j + k < order)
        points.push_back({centred(i, order - k), centred(j, order - k), unit(k)});
    } else {
      points.push_back(box);
    }
  }
  return points;
}

std::vector<Point> interior_points(Shape shape, Family family, int order) {
  if (family == Family::bubble)
    return shape == Shape::triangle ? interior_lattice(shape, 3) : std::vector<Point>{};
  if (family == Family::serendipity && num_dims(shape) > 1) return {};
  return interior_lattice(shape, order);
}

/// A local face, by its dimension and number.
using Place = std::pair<int, int>;

/// The local faces in the order that their nodes come. That is by dimension and number, except
/// where Shards has its own order.
std::vector<Place> places_in_node_order(const Outline& cell, Family family, int order) {
  std::vector<Place> places;
  const auto add = [&](int dim, const std::vector<int>& numbers) {
    for (const int number : numbers) places.emplace_back(dim, number);
  };
  if (cell.shape == Shape::tetrahedron && family == Family::bubble) {
    add(2, {0, 1, 3, 2});
  } else if (cell.shape == Shape::wedge && order == 2) {
    add(1, {0, 1, 2, 6, 7, 8, 3, 4, 5});
    add(2, {0, 1, 2});
  } else if (cell.shape == Shape::hexahedron && order == 2) {
    add(1, {0, 1, 2, 3, 8, 9, 10, 11, 4, 5, 6, 7});
    add(3, {0});
    add(2, {4, 5, 3, 1, 0, 2});
  } else {
    for (int dim = 1; dim <= cell.dim; ++dim)
      for (std::size_t i = 0; i < cell.faces[static_cast<std::size_t>(dim)].size(); ++i)
        places.emplace_back(dim, static_cast<int>(i));
  }
  return places;
}

} // namespace

/// The vertices come first. Each local face then brings the points inside its own reference cell,
/// mapped through its vertices, so a face has the same nodes in every cell that it bounds.
std::vector<Point> node_layout(Shape shape, Family family, int order) {
  const Outline& cell = outline(shape);
  std::vector<Point> nodes = cell.vertices;
  for (const auto& [dim, number] : places_in_node_order(cell, family, order)) {
    const auto vertices = cell.faces[static_cast<std::size_t>(dim)][number];
    const Shape local = dim == cell.dim ? shape : shape_with(dim, vertices.size());
    const AffineMap into_cell = affine_map(local, cell.vertices, vertices);
    for (const Point& point : interior_points(local, family, order))
      nodes.push_back(into_cell(point));
  }
  return nodes;
}

} // namespace faceplex::detail
