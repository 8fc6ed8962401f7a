/// A collection of meshes, built from coordinates alone so that they owe nothing to the topology.
module;
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <map>
#include <numeric>
#include <random>
#include <string>
#include <utility>
#include <vector>

export module test_support:meshes;

import faceplex;

namespace fp = faceplex;
using fp::Id;
using fp::Point;
using fp::Shape;

export namespace test {

inline constexpr std::array standard_shapes{
    Shape::segment,    Shape::triangle, Shape::quadrilateral, Shape::tetrahedron,
    Shape::hexahedron, Shape::wedge,    Shape::pyramid};

/// The space that Shards calls, say, "Wedge_15".
fp::ReferenceSpace shards_space(std::string name) {
  name[0] = static_cast<char>(name[0] - 'A' + 'a');
  const auto named = [&](Shape shape) { return name.starts_with(fp::name(shape)); };
  const Shape shape =
      name.starts_with("line") ? Shape::segment : *std::ranges::find_if(standard_shapes, named);
  return fp::reference_space(shape, std::stoi(name.substr(name.find('_') + 1)));
}

/// Every space with shape functions, up to an order.
std::vector<fp::ReferenceSpace> all_spaces(int highest = fp::max_order) {
  std::vector spaces{fp::lagrange_space(Shape::vertex, 1), fp::reference_space(Shape::triangle, 4),
                     fp::reference_space(Shape::tetrahedron, 8)};
  for (const Shape shape : standard_shapes)
    for (int order = 1; order <= highest; ++order) {
      spaces.push_back(fp::lagrange_space(shape, order));
      if (fp::serendipity_space(shape, order) != spaces.back())
        spaces.push_back(fp::serendipity_space(shape, order));
    }
  return spaces;
}

/// A straight-sided cell.
struct Cell {
  Shape shape;
  std::vector<Point> corners;
};

/// The image of the reference point `xi` in `cell`, by the textbook linear shape functions.
Point place(const Cell& cell, const Point& xi) {
  const auto& c = cell.corners;
  const auto between = [](const Point& a, const Point& b, double t) {
    return a + ((t + 1) / 2 * (b - a));
  };
  const auto triangle = [&](std::size_t k) {
    return c[k] + (xi[0] * (c[k + 1] - c[k])) + (xi[1] * (c[k + 2] - c[k]));
  };
  const auto square = [&](std::size_t k, double x, double y) {
    return between(between(c[k], c[k + 1], x), between(c[k + 3], c[k + 2], x), y);
  };
  const double rest = 1 - xi[2];
  switch (cell.shape) {
  case Shape::segment: return between(c[0], c[1], xi[0]);
  case Shape::triangle: return triangle(0);
  case Shape::quadrilateral: return square(0, xi[0], xi[1]);
  case Shape::tetrahedron: return triangle(0) + (xi[2] * (c[3] - c[0]));
  case Shape::hexahedron: return between(square(0, xi[0], xi[1]), square(4, xi[0], xi[1]), xi[2]);
  case Shape::wedge: return between(triangle(0), triangle(3), xi[2]);
  case Shape::pyramid:
    return rest < 1e-12 ? c[4] : (rest * square(0, xi[0] / rest, xi[1] / rest)) + (xi[2] * c[4]);
  default: return c[0];
  }
}

/// The unit box at `origin`, filled with positively oriented cells of one shape. Boxes of one shape
/// conform with each other.
std::vector<Cell> fill_box(Shape shape, const Point& origin) {
  const auto cells = [&](const fp::JaggedArray<int>& rows) {
    std::vector<Cell> result;
    for (const auto row : rows) {
      result.push_back({shape, {}});
      for (const int c : row)
        result.back().corners.push_back(
            origin + (c == 8 ? Point{0.5, 0.5, 0.5}
                             : Point{double(c & 1), double((c >> 1) & 1), double(c >> 2)}));
    }
    return result;
  };
  switch (shape) {
  case Shape::segment: return cells({{0, 1}});
  case Shape::triangle: return cells({{0, 1, 3}, {0, 3, 2}});
  case Shape::quadrilateral: return cells({{0, 1, 3, 2}});
  case Shape::hexahedron: return cells({{0, 1, 3, 2, 4, 5, 7, 6}});
  case Shape::wedge: return cells({{0, 1, 3, 4, 5, 7}, {0, 3, 2, 4, 7, 6}});
  case Shape::pyramid:
    return cells({{0, 1, 3, 2, 8},
                  {4, 6, 7, 5, 8},
                  {0, 4, 5, 1, 8},
                  {2, 3, 7, 6, 8},
                  {0, 2, 6, 4, 8},
                  {1, 5, 7, 3, 8}});
  default:
    return cells(
        {{0, 1, 3, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 6, 4, 7}, {0, 4, 5, 7}, {0, 5, 1, 7}});
  }
}

/// `n` unit boxes along each axis of the shape's dimension.
std::vector<Cell> grid_cells(Shape shape, int n) {
  const int dim = fp::num_dims(shape);
  std::vector<Cell> cells;
  for (int k = 0; k < (dim > 2 ? n : 1); ++k)
    for (int j = 0; j < (dim > 1 ? n : 1); ++j)
      for (int i = 0; i < n; ++i)
        for (Cell& cell : fill_box(shape, {double(i), double(j), double(k)}))
          cells.push_back(std::move(cell));
  return cells;
}

/// Triangles and quadrilaterals in a chequerboard of `n` by `n` unit squares.
std::vector<Cell> mixed_plane_cells(int n) {
  std::vector<Cell> cells;
  for (int j = 0; j < n; ++j)
    for (int i = 0; i < n; ++i)
      for (Cell& cell : fill_box((i + j) % 2 == 0 ? Shape::triangle : Shape::quadrilateral,
                                 {double(i), double(j), 0}))
        cells.push_back(std::move(cell));
  return cells;
}

/// All four solids in `3 * n` by `n` by 2 unit boxes: columns of hexahedra, of wedges, and of
/// pyramids whose top and bottom ones are cut into tetrahedra.
std::vector<Cell> mixed_solid_cells(int n) {
  constexpr std::array columns{Shape::hexahedron, Shape::wedge, Shape::pyramid};
  std::vector<Cell> cells;
  for (int box = 0; box < 6 * n * n; ++box) {
    const int i = box % (3 * n);
    const int j = box / (3 * n) % n;
    const int k = box / (3 * n * n);
    const Shape shape = columns[static_cast<std::size_t>((i + j) % 3)];
    for (Cell& cell : fill_box(shape, {double(i), double(j), double(k)})) {
      const auto& c = cell.corners;
      if (shape == Shape::pyramid && c[0][2] == c[2][2]) {
        cells.push_back({Shape::tetrahedron, {c[0], c[1], c[2], c[4]}});
        cells.push_back({Shape::tetrahedron, {c[0], c[2], c[3], c[4]}});
      } else {
        cells.push_back(std::move(cell));
      }
    }
  }
  return cells;
}

/// The mesh of `cells`, of any dimensions, each in the space `space_of(shape)`. Nodes at one
/// position are one node.
template <class SpaceOf>
fp::Mesh mesh_in_spaces(const std::vector<Cell>& cells, SpaceOf space_of) {
  std::map<std::array<long, 3>, Id> ids;
  std::vector<Point> points;
  std::vector<fp::FaceBlock> blocks;
  for (const Cell& cell : cells) {
    const fp::ReferenceSpace space = space_of(cell.shape);
    std::vector<Id> nodes;
    for (const Point& xi : fp::node_coordinates(space)) {
      const Point x = place(cell, xi);
      const std::array key{std::lround(x[0] * 2520e2), std::lround(x[1] * 2520e2),
                           std::lround(x[2] * 2520e2)};
      const auto [found, is_new] = ids.emplace(key, static_cast<Id>(points.size()));
      if (is_new) points.push_back(x);
      nodes.push_back(found->second);
    }
    blocks.emplace_back(fp::JaggedArray<Id>::from_uniform(nodes, fp::num_nodes(space)), space);
  }
  return fp::create_mesh(std::move(points), std::move(blocks));
}

/// The same in Lagrange spaces of one order.
fp::Mesh mesh_of(const std::vector<Cell>& cells, int order = 1) {
  return mesh_in_spaces(cells, [order](Shape shape) { return fp::lagrange_space(shape, order); });
}

/// A mesh of one cell.
fp::Mesh single_cell(const fp::ReferenceSpace& space, fp::Points points) {
  std::vector<fp::Id> nodes;
  while (std::cmp_less(nodes.size(), fp::num_nodes(space)))
    nodes.push_back(static_cast<fp::Id>(nodes.size()));
  return fp::create_chain(std::move(points), std::vector<std::vector<fp::Id>>{nodes}, space);
}

/// The reference cell itself.
fp::Mesh single_cell(const fp::ReferenceSpace& space) {
  return single_cell(space, fp::node_coordinates(space));
}

/// The numbers below `size` in a random order.
std::vector<std::size_t> random_order(std::size_t size, std::mt19937& random) {
  std::vector<std::size_t> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::shuffle(order, random);
  return order;
}

enum class Winding : bool { any, kept };

/// The same mesh, without its groups, with nodes and faces shuffled and each face renumbered by a
/// random symmetry.
fp::Mesh shuffled(const fp::Mesh& mesh, unsigned seed, Winding winding = Winding::any) {
  std::mt19937 random(seed);
  const auto old_points = fp::node_coordinates(mesh);
  const auto new_id = random_order(old_points.size(), random);
  std::vector<Point> points(old_points.size());
  for (std::size_t node = 0; node < points.size(); ++node) points[new_id[node]] = old_points[node];

  std::vector<fp::FaceBlock> blocks;
  for (int dim = 0; dim <= fp::num_dims(mesh); ++dim) {
    fp::FaceBlock& block = blocks.emplace_back();
    block.spaces = fp::reference_spaces(mesh, dim);
    const auto faces = fp::each_face(mesh, dim);
    for (const std::size_t old : random_order(faces.size(), random)) {
      const auto symmetries = fp::node_permutations(fp::reference_space(faces[old]));
      const std::size_t choices =
          winding == Winding::kept ? (symmetries.size() + 1) / 2 : symmetries.size();
      std::vector<std::size_t> nodes;
      for (const Id i : symmetries[random() % choices])
        nodes.push_back(new_id[static_cast<std::size_t>(fp::nodes(faces[old])[i])]);
      block.nodes.push_back(nodes);
      block.reference_ids.push_back(fp::face_reference_id(mesh, dim)[old]);
    }
  }
  return fp::create_mesh({std::move(points), fp::num_ambient_dims(mesh)}, std::move(blocks));
}

/// The cells of `mesh`, and every `step`-th of its lower faces as a given face.
fp::Mesh with_some_lower_faces(const fp::Mesh& mesh, std::size_t step) {
  fp::MeshParts parts = fp::mesh_parts(fp::complexify(mesh));
  for (std::size_t dim = 0; dim + 1 < parts.faces.size(); ++dim) {
    const fp::FaceBlock all = std::exchange(parts.faces[dim], {});
    parts.faces[dim].spaces = all.spaces;
    for (std::size_t face = 0; face < all.nodes.size(); face += step) {
      parts.faces[dim].nodes.push_back(all.nodes[face]);
      parts.faces[dim].reference_ids.push_back(all.reference_ids[face]);
    }
  }
  return fp::create_mesh(std::move(parts.points), std::move(parts.faces));
}

/// The two triangles in PySOFE's manual, as a face complex.
fp::Mesh pysofe_example() {
  return fp::complexify(fp::create_chain({{0, 0}, {2, 0}, {0, 2}, {2, 2}}, {{0, 1, 2}, {1, 2, 3}},
                                         fp::lagrange_space(Shape::triangle, 1)));
}

/// The three triangles in mymesh's manual, as a face complex.
fp::Mesh mymesh_example() {
  return fp::complexify(
      fp::create_chain({{0, 0, 0}, {1, .1, 0}, {.9, .9, 0}, {-.1, 1, 0}, {-.5, .5, 0}},
                       {{0, 1, 3}, {1, 2, 3}, {0, 3, 4}}, fp::lagrange_space(Shape::triangle, 1)));
}

struct NamedMesh {
  std::string name;
  fp::Mesh mesh;
};

/// Small meshes of cells: one for each shape, and the two mixed ones.
std::vector<NamedMesh> collection(int order) {
  std::vector<NamedMesh> meshes;
  for (const Shape shape : standard_shapes)
    meshes.push_back({std::string(fp::name(shape)),
                      mesh_of(grid_cells(shape, fp::num_dims(shape) == 3 ? 2 : 4), order)});
  meshes.push_back({"mixed plane", mesh_of(mixed_plane_cells(4), order)});
  meshes.push_back({"mixed solid", mesh_of(mixed_solid_cells(2), order)});
  return meshes;
}

/// A solid with a shell, beams and a point that bound no cell, three sheets on one edge among them.
fp::Mesh solid_with_attachments(int order) {
  std::vector<Cell> cells = mixed_solid_cells(1);
  cells.push_back({Shape::triangle, {{0, 0, 0}, {0, -1, 0}, {0, 0, 1}}});
  cells.push_back({Shape::quadrilateral, {{0, 0, 0}, {-1, 0, 0}, {-1, 0, 1}, {0, 0, 1}}});
  cells.push_back({Shape::triangle, {{-1, 0, 0}, {-2, 0, 0}, {-1, 0, 1}}});
  cells.push_back({Shape::segment, {{0, -1, 0}, {0, -2, 0}}});
  cells.push_back({Shape::segment, {{5, 5, 5}, {6, 6, 6}}});
  cells.push_back({Shape::vertex, {{9, 9, 9}}});
  return mesh_of(cells, order);
}

/// A row of `n` bricks, each two unit squares deep, that are hexagons in the plane; every other one
/// is cut into two quadrilaterals.
fp::Mesh polygon_strip(int n) {
  std::vector<Point> points;
  for (int i = 0; i <= n; ++i)
    for (int j = 0; j < 3; ++j) points.push_back({double(i), double(j), 0});
  std::vector<fp::FaceBlock> blocks;
  for (Id a = 0; a < 3 * n; a += 3) {
    if (a % 2 == 0) {
      blocks.push_back({{{a, a + 3, a + 4, a + 5, a + 2, a + 1}}, fp::polygon_space(6)});
    } else {
      blocks.push_back(
          {{{a, a + 3, a + 4, a + 1}, {a + 1, a + 4, a + 5, a + 2}}, fp::polygon_space(4)});
    }
  }
  return fp::create_mesh(std::move(points), std::move(blocks));
}

/// `polygon_strip(n)` extruded into two unit layers: polyhedra beside hexahedra.
fp::Mesh polyhedron_strip(int n) {
  const fp::Mesh plane = polygon_strip(n);
  const Id layer = fp::num_nodes(plane);
  std::vector<Point> points;
  for (const double z : {0.0, 1.0, 2.0})
    for (const Point& p : fp::node_coordinates(plane)) points.push_back({p[0], p[1], z});
  fp::JaggedArray<Id> prism{{5, 4, 3, 2, 1, 0}, {6, 7, 8, 9, 10, 11}};
  for (Id i = 0; i < 6; ++i) prism.push_back({i, (i + 1) % 6, 6 + ((i + 1) % 6), 6 + i});

  std::vector<fp::FaceBlock> blocks;
  for (const Id bottom : {0, layer})
    for (const auto base : fp::face_nodes(plane, 2)) {
      std::vector<Id> nodes;
      for (const Id offset : {bottom, bottom + layer})
        for (const Id node : base) nodes.push_back(node + offset);
      blocks.emplace_back(std::array{nodes}, base.size() == 6
                                                 ? fp::polyhedron_space(prism)
                                                 : fp::lagrange_space(Shape::hexahedron, 1));
    }
  return fp::create_mesh(std::move(points), std::move(blocks));
}

} // namespace test
