#include <cassert>

#include <boost/container/static_vector.hpp>

import faceplex.std;
import faceplex.reference;
import faceplex.base.message;
import faceplex.reference.shapes;

namespace faceplex::detail {
namespace {

Outline make_outline(Shape shape, std::vector<Point> vertices, JaggedArray<Id> edges = {},
                     JaggedArray<Id> faces = {}) {
  Outline cell{shape, num_dims(shape), std::move(vertices), {}};
  cell.faces[1] = std::move(edges);
  cell.faces[2] = std::move(faces);
  add_trivial_faces(cell, static_cast<int>(cell.vertices.size()));
  return cell;
}

// clang-format off
std::array<Outline, num_standard_shapes> make_outlines() {
  return {
    make_outline(Shape::vertex, {Point{0, 0, 0}}),
    make_outline(Shape::segment, {{-1, 0, 0}, {1, 0, 0}}),
    make_outline(Shape::triangle, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {{0, 1}, {1, 2}, {2, 0}}),
    make_outline(Shape::quadrilateral, {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}},
      {{0, 1}, {1, 2}, {2, 3}, {3, 0}}),
    make_outline(Shape::tetrahedron, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
      {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}},
      {{0, 1, 3}, {1, 2, 3}, {0, 3, 2}, {0, 2, 1}}),
    make_outline(Shape::hexahedron,
      {{-1, -1, -1}, {1, -1, -1}, {1, 1, -1}, {-1, 1, -1},
       {-1, -1, 1}, {1, -1, 1}, {1, 1, 1}, {-1, 1, 1}},
      {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {4, 5}, {5, 6}, {6, 7}, {7, 4},
       {0, 4}, {1, 5}, {2, 6}, {3, 7}},
      {{0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {0, 4, 7, 3}, {0, 3, 2, 1}, {4, 5, 6, 7}}),
    make_outline(Shape::wedge,
      {{0, 0, -1}, {1, 0, -1}, {0, 1, -1}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
      {{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5}, {5, 3}, {0, 3}, {1, 4}, {2, 5}},
      {{0, 1, 4, 3}, {1, 2, 5, 4}, {0, 3, 5, 2}, {0, 2, 1}, {3, 4, 5}}),
    make_outline(Shape::pyramid, {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}, {0, 0, 1}},
      {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 4}, {1, 4}, {2, 4}, {3, 4}},
      {{0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}, {0, 3, 2, 1}}),
  };
}
// clang-format on

/// The edges at vertex 0, which number as many as the dimension, and their dual basis.
struct Frame {
  boost::container::static_vector<std::size_t, 3> ends;
  std::array<Point, 3> dual{};
};

Frame frame_of(const Outline& cell) {
  Frame frame;
  for (const auto edge : cell.faces[1])
    if (edge[0] == 0 || edge[1] == 0)
      frame.ends.push_back(static_cast<std::size_t>(edge[0] + edge[1]));
  assert(std::cmp_equal(frame.ends.size(), cell.dim));
  std::array<Point, 3> e{Point{1, 0, 0}, Point{0, 1, 0}, Point{0, 0, 1}};
  for (std::size_t k = 0; k < frame.ends.size(); ++k)
    e[k] = cell.vertices[frame.ends[k]] - cell.vertices[0];
  const double volume = dot(e[0], cross(e[1], e[2]));
  assert(volume != 0);
  frame.dual = {cross(e[1], e[2]) / volume, cross(e[2], e[0]) / volume, cross(e[0], e[1]) / volume};
  return frame;
}

bool is_reflection(const AffineMap& map, int dim) {
  const Point y = dim > 1 ? map.axes[1] : Point{0, 1, 0};
  const Point z = dim > 2 ? map.axes[2] : Point{0, 0, 1};
  return dot(map.axes[0], cross(y, z)) < 0;
}

} // namespace

void add_trivial_faces(Outline& cell, int num_vertices) {
  std::vector<Id> all(static_cast<std::size_t>(num_vertices));
  std::iota(all.begin(), all.end(), 0);
  cell.faces[0] = JaggedArray<Id>::from_uniform(all, 1);
  cell.faces[static_cast<std::size_t>(cell.dim)] = JaggedArray<Id>::from_uniform(all, num_vertices);
}

const Outline& outline(Shape shape) {
  static const auto* const outlines = new std::array(make_outlines());
  if (shape >= Shape::polygon)
    throw ArgumentError(
        message("a ", name(shape), " has no fixed reference cell: use ", name(shape), "_space"));
  return (*outlines)[static_cast<std::size_t>(shape)];
}

Shape shape_with(int dim, std::size_t num_vertices) {
  assert(dim == 2 ? num_vertices == 3 || num_vertices == 4 : std::cmp_equal(num_vertices, dim + 1));
  if (dim < 2) return dim == 0 ? Shape::vertex : Shape::segment;
  return num_vertices == 3 ? Shape::triangle : Shape::quadrilateral;
}

AffineMap affine_map(Shape shape, Row<const Point> images) {
  const Outline& cell = outline(shape);
  static const auto frames = [] {
    std::array<Frame, num_standard_shapes> all;
    for (std::size_t i = 0; i < all.size(); ++i) all[i] = frame_of(outline(static_cast<Shape>(i)));
    return all;
  }();
  const Frame& frame = frames[static_cast<std::size_t>(shape)];
  assert(images.size() >= cell.vertices.size());
  AffineMap map;
  for (std::size_t k = 0; k < frame.ends.size(); ++k)
    for (std::size_t j = 0; j < 3; ++j)
      map.axes[j] += frame.dual[k][j] * (images[frame.ends[k]] - images[0]);
  map.origin = images[0] - map(cell.vertices[0]);
  return map;
}

AffineMap affine_map(Shape shape, Row<const Point> points, Row<const Id> vertices) {
  std::array<Point, 8> images{};
  for (std::size_t i = 0; i < outline(shape).vertices.size(); ++i) images[i] = points[vertices[i]];
  return affine_map(shape, images);
}

/// A symmetry is affine, so the images of vertex 0 and its neighbours fix it. The coordinates are
/// small whole numbers and their halves, so positions compare exactly. Rotations come before
/// reflections, each in the order of their permutations, which puts the identity first.
JaggedArray<Id> symmetries(Shape shape) {
  const Outline& cell = outline(shape);
  const Frame frame = frame_of(cell);
  const std::size_t size = cell.vertices.size();
  std::size_t choices = size;
  for (int k = 0; k < cell.dim; ++k) choices *= size;

  // Send the frame to every tuple of vertices, and keep the maps that permute all vertices.
  std::vector<std::pair<bool, std::vector<Id>>> found;
  for (std::size_t choice = 0; choice < choices; ++choice) {
    std::array<Point, 8> images{cell.vertices[choice % size]};
    std::size_t digits = choice;
    for (const std::size_t end : frame.ends) images[end] = cell.vertices[(digits /= size) % size];
    const AffineMap map = affine_map(shape, images);
    std::vector<Id> image;
    image.reserve(cell.vertices.size());
    for (const Point& vertex : cell.vertices)
      image.push_back(
          static_cast<Id>(std::ranges::find(cell.vertices, map(vertex)) - cell.vertices.begin()));
    if (std::ranges::is_permutation(image, cell.faces[0].values()))
      found.emplace_back(is_reflection(map, cell.dim), std::move(image));
  }
  std::ranges::sort(found);
  assert(std::ranges::is_sorted(found.front().second));
  JaggedArray<Id> result;
  for (const auto& symmetry : found) result.push_back(symmetry.second);
  return result;
}

} // namespace faceplex::detail
