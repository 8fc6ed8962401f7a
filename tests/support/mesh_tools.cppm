/// Asking about a mesh, and changing one.
module;
#include <cmath>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

export module test_support:mesh_tools;

import faceplex;
import :meshes;

namespace fp = faceplex;
using fp::Id;
using fp::Point;

export namespace test {

std::vector<Id> counts(const fp::Mesh& mesh) {
  std::vector<Id> result;
  for (int dim = 0; dim <= fp::num_dims(mesh); ++dim) result.push_back(fp::num_faces(mesh, dim));
  return result;
}

bool has_valid_cells(const fp::Mesh& mesh) {
  const fp::InvalidCells invalid = fp::invalid_cells(mesh);
  return invalid.inverted.empty() && invalid.degenerate.empty();
}

Point centre(fp::Face face) {
  Point sum{};
  for (const Point& x : fp::node_coordinates(face)) sum += x;
  return sum / fp::num_nodes(face);
}

/// Selects the faces whose centre has a coordinate.
fp::Selection at(std::size_t axis, double value) {
  return [=](fp::Face face) { return std::abs(centre(face)[axis] - value) < 1e-9; };
}

/// The mesh with each node at `move(x)`, in `dims` ambient dimensions.
template <class Move>
fp::Mesh moved(const fp::Mesh& mesh, int dims, const Move& move) {
  fp::MeshParts parts = fp::mesh_parts(mesh);
  for (Point& x : parts.points.coordinates) x = move(x);
  parts.points.num_dims = dims;
  return fp::create_mesh(std::move(parts));
}

template <class Move>
fp::Mesh moved(const fp::Mesh& mesh, const Move& move) {
  return moved(mesh, fp::num_ambient_dims(mesh), move);
}

/// `mesh`, which fills a box from 0 to `size`, made periodic along each axis.
fp::Mesh torus(const fp::Mesh& mesh, double size) {
  fp::Mesh result = fp::complexify(mesh);
  for (std::size_t axis = 0; std::cmp_less(axis, fp::num_dims(mesh)); ++axis)
    result = fp::with_periodic_facets(result, at(axis, size), at(axis, 0), [&](Point p) {
      p[axis] += size;
      return p;
    });
  return result;
}

/// Four separate boxes of shuffled tetrahedra, each with one side a copy of that of the box before.
fp::Mesh chain_of_boxes() {
  std::vector<Cell> cells;
  for (const double x : {0, 2, 4, 6})
    for (const Cell& cell : fill_box(fp::Shape::tetrahedron, {x, 0, 0})) cells.push_back(cell);
  fp::Mesh mesh = fp::complexify(shuffled(mesh_of(cells), 1));
  for (const double x : {0, 2, 4})
    mesh = fp::with_periodic_facets(mesh, at(0, x + 2), at(0, x),
                                    [](const Point& p) { return p + Point{2, 0, 0}; });
  return mesh;
}

} // namespace test
