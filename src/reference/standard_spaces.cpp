/// The spaces on the eight standard shapes. Local faces and symmetries come from matching
/// positions.
#include <cassert>

import faceplex.std;
import faceplex.reference;
import faceplex.base.message;
import faceplex.reference.per_space;
import faceplex.reference.shapes;
import faceplex.reference.space_builder;

namespace faceplex::detail {
namespace {

struct Layout {
  Shape shape;
  Family family;
  int order;
};

/// Layouts with the same nodes are one space; this is the name that it goes by.
Layout canonical(Layout layout) {
  const auto [shape, family, order] = layout;
  if (shape == Shape::vertex) return {shape, Family::lagrange, 1};
  const bool simplex = shape == Shape::triangle || shape == Shape::tetrahedron;
  const bool complete = family == Family::serendipity && order <= (simplex ? 2 : 1);
  if (shape == Shape::segment || complete) return {shape, Family::lagrange, order};
  return layout;
}

int index_of(Layout layout) {
  assert(layout.shape < Shape::polygon && 1 <= layout.order && layout.order <= max_order);
  const int kind =
      (static_cast<int>(layout.shape) * num_families) + static_cast<int>(layout.family);
  return (kind * (max_order + 1)) + layout.order;
}

const SpaceData& standard_space(Layout layout);

void find_local_faces(SpaceData& space, const Outline& cell, const NodeFinder& finder) {
  std::array<JaggedArray<Id>, 4> nodes;
  std::vector<const SpaceData*> spaces;
  for (int dim = 0; dim <= cell.dim; ++dim) {
    for (const auto vertices : cell.faces[static_cast<std::size_t>(dim)]) {
      const SpaceData& local =
          dim == cell.dim
              ? space
              : standard_space({shape_with(dim, vertices.size()), space.family, space.order});
      nodes[static_cast<std::size_t>(dim)].push_back(
          finder.images(affine_map(local.shape, cell.vertices, vertices), local.coordinates));
      spaces.push_back(&local);
    }
  }
  set_local_faces(space, nodes, spaces);
}

/// Only the positions of the nodes are given. The nodes of a local face are those at the images of
/// its own space's nodes, and a symmetry's permutation is found in the same way. That builds the
/// spaces of lower dimensions first, each under a lock of its own, so no two wait for each other.
std::unique_ptr<SpaceWithTables> build(Layout layout) {
  const Outline& cell = outline(layout.shape);
  auto space = std::make_unique<SpaceWithTables>();
  space->shape = layout.shape;
  space->family = layout.family;
  space->order = layout.order;
  space->dim = cell.dim;
  space->index = index_of(layout);
  space->coordinate_storage = node_layout(layout.shape, layout.family, layout.order);
  space->coordinates = space->coordinate_storage;
  space->num_vertices = static_cast<int>(cell.vertices.size());
  space->num_nodes = static_cast<int>(space->coordinates.size());

  assert(std::ranges::equal(cell.vertices, Row(space->coordinates.data(), cell.vertices.size())));
  const NodeFinder finder(space->coordinates);
  find_local_faces(*space, cell, finder);
  JaggedArray<Id> permutations;
  for (const auto vertices : symmetries(layout.shape))
    permutations.push_back(
        finder.images(affine_map(layout.shape, cell.vertices, vertices), space->coordinates));
  set_permutations(*space, std::move(permutations));
  return space;
}

const SpaceData& standard_space(Layout layout) {
  const Layout named = canonical(layout);
  return *once_for_space(index_of(named), [&] { return build(named); });
}

ReferenceSpace checked_space(Layout layout) {
  outline(layout.shape);
  if (layout.order < 1 || layout.order > max_order)
    throw ArgumentError(
        message("order ", layout.order, " is out of range: spaces have order 1 to ", max_order));
  return ReferenceSpace(standard_space(layout));
}

/// The layouts that a node count can stand for: those of Shards, then the other Lagrange ones.
std::vector<Layout> layouts_known_by_count(Shape shape) {
  std::vector<Layout> layouts{{shape, Family::lagrange, 1}};
  if (shape == Shape::vertex) return layouts;
  if (shape == Shape::triangle || shape == Shape::tetrahedron) {
    layouts.push_back({shape, Family::bubble, 1});
  } else if (shape != Shape::segment) {
    layouts.push_back({shape, Family::serendipity, 2});
  }
  for (int order = 2; order <= max_order; ++order)
    layouts.push_back({shape, Family::lagrange, order});
  return layouts;
}

std::size_t count_nodes(Layout layout) {
  return once_for_space(index_of(layout), [&] {
    return node_layout(layout.shape, layout.family, layout.order).size();
  });
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

ReferenceSpace::ReferenceSpace() : ReferenceSpace(lagrange_space(Shape::vertex, 1)) {}

ReferenceSpace lagrange_space(Shape shape, int order) {
  return detail::checked_space({shape, Family::lagrange, order});
}

ReferenceSpace serendipity_space(Shape shape, int order) {
  return detail::checked_space({shape, Family::serendipity, order});
}

ReferenceSpace reference_space(Shape shape, int num_nodes) {
  if (shape == Shape::polygon) return polygon_space(num_nodes);
  detail::outline(shape);
  std::vector<std::size_t> counts;
  for (const detail::Layout layout : detail::layouts_known_by_count(shape)) {
    counts.push_back(detail::count_nodes(layout));
    if (std::cmp_equal(counts.back(), num_nodes)) return detail::checked_space(layout);
  }
  throw ArgumentError(
      detail::message("no ", name(shape), " has ", num_nodes, " nodes: expected one of ", counts));
}

std::string name(const ReferenceSpace& space) {
  const bool ambiguous = family(space) == Family::serendipity && order(space) > 2;
  return detail::message(num_nodes(space), "-node ", ambiguous ? "serendipity " : "",
                         name(shape(space)));
}

} // namespace faceplex
