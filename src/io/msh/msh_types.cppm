/// Gmsh's element types.
export module faceplex.io.msh_types;

import faceplex.std;
import faceplex;
import faceplex.io.lattice;

extern "C++" {
export namespace faceplex::io {

/// The type with that number, which lives as long as the program; null if there is none.
const ElementType* msh_type(std::int64_t number);

/// The number of the type that has the space, if Gmsh has one.
std::optional<int> msh_type_number(const ReferenceSpace& space);

/// The section in which faceplex gives the dimension of a mesh without cells. Gmsh skips it.
inline constexpr const char* dimension_section = "FaceplexDimension";

/// The section with the tags of the node and the element whose number is 0, which is no tag; or 0.
inline constexpr const char* zero_section = "FaceplexZero";

} // namespace faceplex::io
}
