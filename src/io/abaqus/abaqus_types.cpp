#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.abaqus_types;
import faceplex.io.lattice;
import faceplex.io.text;

namespace faceplex::io {
namespace {

/// Whether `word` is one of the `words`, each of which has a space on both sides.
bool is_among(std::string_view word, std::string_view words) {
  return words.find(message(" ", word, " ")) != std::string_view::npos;
}

/// Families whose names go on with the number of nodes, and then with letters for the variant.
struct ElementFamily {
  int dim;
  ElementKind kind;
  std::string_view prefixes;
};

constexpr std::array<ElementFamily, 7> families{{
    {3, ElementKind::continuum, " C3D DC3D DCC3D AC3D EC3D FC3D Q3D EMC3D SC CSS "},
    {2, ElementKind::continuum,
     " CPS CPE CPEG CAX CGAX DC2D DCAX DCC2D DCCAX AC2D ACAX EMC2D WARP2D "},
    {3, ElementKind::cohesive, " COH3D COD3D "},
    {2, ElementKind::cohesive, " COH2D COHAX COD2D CODAX "},
    {2, ElementKind::structural, " S DS M3D R3D SFM3D ACIN3D "},
    {1, ElementKind::structural,
     " T2D T3D DC1D DCC1D AC1D R2D RAX RB2D RB3D F2D FAX ACIN2D ACINAX "},
    {1, ElementKind::connector, " CONN2D CONN3D "},
}};

/// The letters of variants that keep the order of the nodes: reduced integration, hybrid, thermal
/// and so on. The pore pressure of a cohesive element adds nodes, but after the others.
bool keeps_layout(std::string_view variant) {
  if (variant == "R5") return true;
  return variant.find_first_not_of("ADEHIMPRSTW") == std::string_view::npos;
}

/// Types that go by their whole names.
struct NamedTypes {
  Shape shape;
  int size;
  ElementKind kind;
  std::string_view names;
};

constexpr std::array<NamedTypes, 14> named_types{{
    {Shape::vertex, 1, ElementKind::structural,
     " MASS ROTARYI HEATCAP SPRING1 DASHPOT1 DCOUP2D DCOUP3D PC3D "},
    {Shape::segment, 2, ElementKind::structural,
     " SPRINGA SPRING2 DASHPOTA DASHPOT2 JOINTC GAPUNI GAPUNIT GAPCYL GAPSPHER DGAP SAX1 DSAX1 "
     "MAX1 MGAX1 SFMAX1 SFMGAX1 "},
    {Shape::segment, 3, ElementKind::structural, " SAX2 SAX2T DSAX2 MAX2 MGAX2 SFMAX2 SFMGAX2 "},
    // The last digit is the order, with 3 for a cubic beam on two nodes.
    {Shape::segment, 2, ElementKind::beam,
     " B21 B21H B23 B23H B31 B31H B31R B31OS B31OSH B33 B33H PIPE21 PIPE21H PIPE31 PIPE31H "
     "ELBOW31 ELBOW31B ELBOW31C FRAME2D FRAME3D "},
    {Shape::segment, 3, ElementKind::beam,
     " B22 B22H B32 B32H B32R B32OS B32OSH PIPE22 PIPE22H PIPE32 PIPE32H ELBOW32 "},
    {Shape::segment, 3, ElementKind::network, " D "},
    {Shape::triangle, 3, ElementKind::structural, " STRI3 F3D3 "},
    {Shape::triangle, 6, ElementKind::structural, " STRI65 "},
    {Shape::tetrahedron, 4, ElementKind::continuum, " F3D4 "},
    {Shape::wedge, 6, ElementKind::continuum, " F3D6 "},
    {Shape::hexahedron, 8, ElementKind::continuum, " F3D8 F3D8R "},
    {Shape::segment, 2, ElementKind::gasket, " GK2D2 GK2D2N GK3D2 GK3D2N GKAX2 GKAX2N "},
    {Shape::wedge, 6, ElementKind::gasket, " GK3D6 GK3D6N "},
    {Shape::hexahedron, 8, ElementKind::gasket, " GK3D8 GK3D8N "},
}};

/// The gaskets that are not listed as solids are.
std::optional<ElementType> gasket_layout(std::string_view name) {
  if (name.ends_with('N')) name.remove_suffix(1);
  if (is_among(name, " GKPS4 GKPE4 GKAX4 GK3D4L "))
    return ElementType{reference_space(Shape::quadrilateral, 4), {0, 1, 3, 2}};
  if (is_among(name, " GKPS6 GKPE6 GKAX6 GK3D6L "))
    return ElementType{reference_space(Shape::quadrilateral, 8), {0, 4, 1, 3, 6, 2}};
  if (name == "GK3D12M")
    return ElementType{reference_space(Shape::wedge, 15), {0, 1, 2, 6, 7, 8, 3, 4, 5, 12, 13, 14}};
  return std::nullopt;
}

/// The most dimensions of a type whose layout is not known, as far as its family tells.
int most_dims_of(std::string_view name) {
  for (const std::string_view line : {"SAXA", "ISL", "ITT", "JOINT", "DRAG", "FP2D", "FP3D"})
    if (name.starts_with(line)) return 1;
  for (const std::string_view surface : {"MCL", "SFMCL", "ASI", "IRS", "PSI", "LS"})
    if (name.starts_with(surface)) return 2;
  return 3;
}

std::optional<Shape> shape_with(int dim, std::int64_t size) {
  if (dim == 1 && (size == 2 || size == 3)) return Shape::segment;
  if (dim == 2 && (size == 3 || size == 6)) return Shape::triangle;
  if (dim == 2 && (size == 4 || size == 8 || size == 9)) return Shape::quadrilateral;
  if (dim == 3 && (size == 4 || size == 10)) return Shape::tetrahedron;
  if (dim == 3 && (size == 5 || size == 13)) return Shape::pyramid;
  if (dim == 3 && (size == 6 || size == 15)) return Shape::wedge;
  if (dim == 3 && (size == 8 || size == 20 || size == 27)) return Shape::hexahedron;
  return std::nullopt;
}

/// The local facets that S1, S2 and so on are.
std::vector<int> facets_by_label(Shape shape) {
  switch (shape) {
  case Shape::triangle: return {0, 1, 2};
  case Shape::quadrilateral: return {0, 1, 2, 3};
  case Shape::tetrahedron: return {3, 0, 1, 2};
  case Shape::hexahedron: return {4, 5, 0, 1, 2, 3};
  case Shape::wedge: return {3, 4, 0, 1, 2};
  case Shape::pyramid: return {4, 0, 1, 2, 3};
  default: return {};
  }
}

/// Corners, then the middles of the edges in the order of the reference cell. A line has its middle
/// node second, and a 27-node brick goes on with its centre and those of its faces, by label.
ElementType layout_of(Shape shape, std::int64_t size) {
  const ReferenceSpace space = reference_space(shape, static_cast<int>(size));
  ElementType type = in_own_order(space);
  if (order(space) == 1) return type;
  auto next = type.to_space.begin() + num_vertices(space);
  for (const LocalFace edge : each_local_face(space, 1)) *next++ = nodes(edge).back();
  if (shape == Shape::segment) std::swap(type.to_space[1], type.to_space[2]);
  if (size == 27) {
    *next++ = interior_nodes(space)[0];
    for (const int face : facets_by_label(shape))
      *next++ = nodes(each_local_face(space, 2)[face]).back();
  }
  assert(std::ranges::is_permutation(type.to_space, in_own_order(space).to_space));
  return type;
}

} // namespace

AbaqusType abaqus_type(std::string_view name) {
  if (name.find(' ') != std::string_view::npos) return {};
  for (const auto& [shape, size, kind, names] : named_types)
    if (is_among(name, names)) return {layout_of(shape, size), kind};
  if (const auto layout = gasket_layout(name)) return {*layout, ElementKind::gasket};
  if (name == "C3D15V" || name == "C3D15VH")
    return {layout_of(Shape::wedge, 15), ElementKind::continuum, true};

  for (std::size_t length = 1; length < std::min<std::size_t>(name.size(), 8); ++length) {
    const std::string_view rest = name.substr(length);
    const std::string_view digits(rest.begin(), std::ranges::find_if_not(rest, is_digit));
    if (!keeps_layout(rest.substr(digits.size()))) continue;
    const std::int64_t size = parse_integer(digits).value_or(0);
    for (const auto& [dim, kind, prefixes] : families)
      if (const auto shape = shape_with(dim, size);
          shape && is_among(name.substr(0, length), prefixes))
        return {layout_of(*shape, size), kind};
  }
  return {.layout = {}, .most_dims = most_dims_of(name)};
}

AbaqusType cavity_facet_type() {
  return {layout_of(Shape::quadrilateral, 4), ElementKind::structural};
}

AbaqusType numbered_as_solid(const AbaqusType& gasket) {
  const ReferenceSpace& space = gasket.layout.space;
  return {layout_of(shape(space), num_nodes(space)), ElementKind::continuum};
}

std::optional<LocalFace> labelled_face(const AbaqusType& type, std::string_view label) {
  const ReferenceSpace& space = type.layout.space;
  const int dim = num_dims(space);
  const bool structural = !type.is_continuum();
  const std::vector<int> facets = facets_by_label(shape(space));
  if (type.kind == ElementKind::gasket && is_among(label, " SNEG SPOS ")) {
    const std::size_t top = label == "SPOS" ? 1 : 0;
    return each_local_face(space, dim - 1)[dim == 3 ? facets[top] : dim * static_cast<int>(top)];
  }
  // CalculiX calls the sides of a shell S1 and S2, and its edges S3 and up.
  if (dim < 3 && is_among(label, structural ? " SPOS SNEG S1 S2 " : " SPOS SNEG "))
    return each_local_face(space, dim)[0];
  if (dim == 1 && is_among(label, " END1 END2 "))
    return each_local_face(space, 0)[label == "END1" ? 0 : 1];
  for (std::size_t i = 0; i < facets.size(); ++i)
    if (label == message("S", i + (structural ? 3 : 1)) ||
        (dim == 2 && label == message("E", i + 1)))
      return each_local_face(space, dim - 1)[facets[i]];
  return std::nullopt;
}

} // namespace faceplex::io
