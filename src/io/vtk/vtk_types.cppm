/// VTK's cell types, and the names under which faceplex keeps its own data in VTK files.
export module faceplex.io.vtk_types;

import faceplex.std;
import faceplex;
import faceplex.io.lattice;

extern "C++" {
export namespace faceplex::io {

namespace vtk {
inline constexpr int empty_cell = 0;
inline constexpr int vertex = 1;
inline constexpr int poly_vertex = 2;
inline constexpr int line = 3;
inline constexpr int poly_line = 4;
inline constexpr int triangle = 5;
inline constexpr int triangle_strip = 6;
inline constexpr int polygon = 7;
inline constexpr int pixel = 8;
inline constexpr int voxel = 11;
inline constexpr int pyramid = 14;
inline constexpr int pentagonal_prism = 15;
inline constexpr int hexagonal_prism = 16;
inline constexpr int quadratic_pyramid = 27;
inline constexpr int polyhedron = 42;
inline constexpr int lagrange_quadrilateral = 70;
inline constexpr int lagrange_hexahedron = 72;
inline constexpr int lagrange_wedge = 73;
} // namespace vtk

constexpr bool is_bezier(std::int64_t number) noexcept { return number >= 75 && number <= 80; }

/// The Lagrange type whose nodes come in the order of a Bezier type's control points; any other
/// type itself.
constexpr std::int64_t without_bezier(std::int64_t number) noexcept {
  return is_bezier(number) ? number - 7 : number;
}

/// The node order of a type with a reference space, if it can have that many nodes. VTU files
/// before version 2.1 have `old_hexahedra`: two edges of their Lagrange hexahedra change places.
std::optional<ElementType> vtk_type(std::int64_t number, std::size_t num_nodes, bool old_hexahedra);

/// The number of the type to write a space as, if VTK has one.
std::optional<int> vtk_type_number(const ReferenceSpace& space);

/// A wedge's type with its triangles wound the other way.
ElementType mirrored(ElementType wedge);

/// Whether VTK before 9.7 gives a positive volume to the mirror image of this type's reference
/// cell.
bool is_mirrored_in_vtk(std::int64_t number);

/// The name of the cell array that is 1 on the faces of a group and 0 elsewhere.
std::string group_array_name(int dim, std::string_view group);

/// The dimension and the group that an array's name stands for, if it is such a name.
std::optional<std::pair<int, std::string>> group_of_array(std::string_view name);

/// Whether an array of that name says something about the mesh, and so is no field.
bool is_reserved_array(std::string_view name);

/// The array of whole numbers in which faceplex writes a mesh's file numbers.
inline constexpr const char* file_number_name = "file_number";

/// The attribute that marks a field array as the pairs of a periodic link. VTK drops it when it
/// saves the file again, as it should, since its filters renumber the nodes.
inline constexpr const char* periodic_link_attribute = "faceplex_periodic_link";

/// The attribute that marks a field array as pairs of a 13-node pyramid's number and the node at
/// the centre of its base, since VTK has no pyramid of 14 nodes.
inline constexpr const char* pyramid_bases_attribute = "faceplex_pyramid_bases";

/// The attribute of the connectivity array which says that wedges and polyhedra are wound as they
/// are meant, even those that are mirrored. It is "9.7" if wedges are wound for that VTK, else "1".
inline constexpr const char* exact_winding_attribute = "faceplex_exact_winding";

/// The attribute of a piece without cells of its mesh's dimension, which gives that dimension.
inline constexpr const char* dimension_attribute = "faceplex_dimension";

} // namespace faceplex::io
}
