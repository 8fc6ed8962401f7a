/// Exodus II's element types, whose nodes and sides come in the order of the reference spaces, and
/// the names under which faceplex keeps its own data in such files.
export module faceplex.io.exodus_types;

import faceplex.std;
import faceplex;

extern "C++" {
export namespace faceplex::io {

struct ExodusType {
  /// It has the element's first nodes, if faceplex has no space for all of them.
  ReferenceSpace space;
  /// Whether sides 1 and 2 are the element itself, and its edges follow.
  bool is_shell = false;
};

/// The type with a name in upper case, in a file with `num_axes` coordinates.
std::optional<ExodusType> exodus_type(std::string_view name, std::size_t num_nodes,
                                      std::size_t num_axes);

/// The name to write a space under, if Exodus has one.
std::optional<std::string> exodus_name(const ReferenceSpace& space, std::size_t num_axes);

namespace exodus {
/// The attribute of a block's connectivity: "=" and its group's name, or "none".
inline constexpr const char* group_attribute = "faceplex_group";
/// For each element, its place in the order of the mesh's faces.
inline constexpr const char* order_variable = "faceplex_element_order";
/// The dimension of a mesh without cells.
inline constexpr const char* stated_dimension = "faceplex_dimension";
/// With a number from 1, the variable that holds pairs of a copy and its original.
inline constexpr const char* link_variable = "faceplex_periodic_link";
inline constexpr const char* num_links = "faceplex_num_periodic_links";
/// The rows of `hanging_array`. A nodal variable would need a time step.
inline constexpr const char* hanging_variable = "faceplex_hanging_nodes";
/// After "nod" or "elem": for each variable, how many components its array has.
inline constexpr const char* widths_variable = "faceplex_components_";
} // namespace exodus

} // namespace faceplex::io
}
