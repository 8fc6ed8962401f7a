#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.lattice;
import faceplex.io.text;
import faceplex.io.vtk_types;
import faceplex.io.msh_types;

namespace faceplex::io {
namespace {

struct KnownType {
  int number;
  Shape shape;
  /// 0 for a Lagrange cell, whose number of nodes tells its order.
  int order;
  Family family = Family::lagrange;
};

/// A space is written as the first type that has it. VTK measures type 32 wrongly, so it is last.
constexpr std::array<KnownType, 27> known_types{{
    {1, Shape::vertex, 1},
    {3, Shape::segment, 1},
    {5, Shape::triangle, 1},
    {9, Shape::quadrilateral, 1},
    {10, Shape::tetrahedron, 1},
    {12, Shape::hexahedron, 1},
    {13, Shape::wedge, 1},
    {14, Shape::pyramid, 1},
    {21, Shape::segment, 2},
    {22, Shape::triangle, 2},
    {23, Shape::quadrilateral, 2, Family::serendipity},
    {24, Shape::tetrahedron, 2},
    {25, Shape::hexahedron, 2, Family::serendipity},
    {26, Shape::wedge, 2, Family::serendipity},
    {27, Shape::pyramid, 2, Family::serendipity},
    {28, Shape::quadrilateral, 2},
    {29, Shape::hexahedron, 2},
    {68, Shape::segment, 0},
    {69, Shape::triangle, 0},
    {70, Shape::quadrilateral, 0},
    {71, Shape::tetrahedron, 0},
    {72, Shape::hexahedron, 0},
    {73, Shape::wedge, 0},
    {vtk::pixel, Shape::quadrilateral, 1},
    {vtk::voxel, Shape::hexahedron, 1},
    {32, Shape::wedge, 2},
    {35, Shape::segment, 3},
}};

// clang-format off
JaggedArray<Id> edges_of(Shape shape, bool old_hexahedra) {
  switch (shape) {
  case Shape::segment: return {{0, 1}};
  case Shape::triangle: return {{0, 1}, {1, 2}, {2, 0}};
  case Shape::quadrilateral: return {{0, 1}, {1, 2}, {3, 2}, {0, 3}};
  case Shape::tetrahedron: return {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}};
  case Shape::wedge: return {{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5}, {5, 3}, {0, 3}, {1, 4}, {2, 5}};
  case Shape::pyramid: return {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 4}, {1, 4}, {2, 4}, {3, 4}};
  case Shape::hexahedron: {
    const Id third = old_hexahedra ? 3 : 2;
    const Id fourth = old_hexahedra ? 2 : 3;
    return {{0, 1}, {1, 2}, {3, 2}, {0, 3}, {4, 5}, {5, 6}, {7, 6}, {4, 7},
            {0, 4}, {1, 5}, {third, third + 4}, {fourth, fourth + 4}};
  }
  default: return {};
  }
}

JaggedArray<Id> faces_of(Shape shape) {
  switch (shape) {
  case Shape::tetrahedron: return {{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}};
  case Shape::wedge: return {{0, 1, 2}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}};
  case Shape::hexahedron:
    return {{0, 3, 7, 4}, {1, 2, 6, 5}, {0, 1, 5, 4}, {3, 2, 6, 7}, {0, 1, 2, 3}, {4, 5, 6, 7}};
  default: return {};
  }
}
// clang-format on

/// The sites inside a shape, row by row.
Sites interior_rows(Shape shape, int order) {
  const bool triangular = shape == Shape::triangle || shape == Shape::wedge;
  const bool solid = num_dims(shape) == 3;
  Sites sites;
  for (int k = solid ? 1 : 0; k < (solid ? order : 1); ++k)
    for (int j = 1; j < order; ++j)
      for (int i = 1; i < (triangular ? order - j : order); ++i)
        sites.push_back({1.0 * i, 1.0 * j, 1.0 * k});
  return sites;
}

Sites sites_of(Shape shape, int order, bool complete, bool old_hexahedra);

/// The sites inside a simplex, as a smaller simplex.
Sites interior_simplex(Shape shape, int order) {
  const int inner_order = order - num_dims(shape) - 1;
  if (inner_order < 0) return {};
  return inset(sites_of(shape, inner_order, true, false), num_dims(shape));
}

Sites sites_of(Shape shape, int order, bool complete, bool old_hexahedra) {
  Sites sites = corner_sites(shape, order);
  append_edge_sites(sites, edges_of(shape, old_hexahedra), order);
  if (!complete || num_dims(shape) < 2) return sites;
  const bool simplex = shape == Shape::triangle || shape == Shape::tetrahedron;
  const auto interior = simplex ? interior_simplex : interior_rows;
  for (const JaggedArray<Id> faces = faces_of(shape); const auto face : faces)
    append_face_sites(sites, face,
                      interior(face.size() == 3 ? Shape::triangle : Shape::quadrilateral, order),
                      order);
  for (const Point& site : interior(shape, order)) sites.push_back(site);
  return sites;
}

} // namespace

std::optional<ElementType> vtk_type(std::int64_t number, std::size_t num_nodes,
                                    bool old_hexahedra) {
  if (number == vtk::polygon) {
    if (num_nodes < 3 || num_nodes > max_polygon_vertices) return std::nullopt;
    return in_own_order(polygon_space(static_cast<int>(num_nodes)));
  }
  // Gmsh writes its pyramids of order 2, the types 19 and 14 of MSH, as linear ones in its own
  // order.
  if (number == vtk::pyramid && (num_nodes == 13 || num_nodes == 14))
    return *msh_type(num_nodes == 13 ? 19 : 14);
  const auto* known = std::ranges::find(known_types, without_bezier(number), &KnownType::number);
  if (known == known_types.end()) return std::nullopt;
  const bool complete = known->family == Family::lagrange;
  const bool any_order = known->order == 0;
  for (int order = any_order ? 1 : known->order; order <= (any_order ? max_order : known->order);
       ++order) {
    Sites sites = sites_of(known->shape, order, complete, old_hexahedra && any_order);
    if (sites.size() != num_nodes) continue;
    if (number == vtk::pixel || number == vtk::voxel)
      for (std::size_t i = 2; i < num_nodes; i += 4) std::swap(sites[i], sites[i + 1]);
    return match((complete ? lagrange_space : serendipity_space)(known->shape, order), sites);
  }
  return std::nullopt;
}

std::optional<int> vtk_type_number(const ReferenceSpace& space) {
  if (shape(space) == Shape::polygon) return vtk::polygon;
  if (shape(space) == Shape::polyhedron) return vtk::polyhedron;
  for (const KnownType& known : known_types)
    if (known.shape == shape(space) && known.family == family(space) &&
        (known.order == 0 || known.order == order(space)))
      return known.number;
  return std::nullopt;
}

ElementType mirrored(ElementType wedge) {
  assert(shape(wedge.space) == Shape::wedge);
  for (const auto symmetry : node_permutations(wedge.space))
    if (symmetry[0] == 0 && symmetry[1] == 2)
      for (Id& node : wedge.to_space) node = symmetry[node];
  return wedge;
}

bool is_mirrored_in_vtk(std::int64_t number) { return number == 13 || number == 26; }

std::string group_array_name(int dim, std::string_view group) {
  return message("group", dim, "d:", group);
}

std::optional<std::pair<int, std::string>> group_of_array(std::string_view name) {
  for (int dim = 0; dim <= 3; ++dim)
    if (const std::string prefix = group_array_name(dim, ""); name.starts_with(prefix))
      return std::pair(dim, std::string(name.substr(prefix.size())));
  return std::nullopt;
}

bool is_reserved_array(std::string_view name) {
  return group_of_array(name) || name == "vtkGhostType" || name == "vtkGhostLevels" ||
         name == "HigherOrderDegrees";
}

} // namespace faceplex::io
