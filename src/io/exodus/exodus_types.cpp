import faceplex.std;
import faceplex;
import faceplex.io.exodus_types;
import faceplex.io.text;

namespace faceplex::io {
namespace {

struct KnownShape {
  Shape shape;
  /// How its names start. It is written with the first.
  std::vector<std::string_view> names;
  /// The numbers of nodes of its spaces, and those of types that add nodes to one of them.
  std::vector<int> sizes;
  std::vector<int> larger_sizes{};
};

const std::vector<KnownShape>& known_shapes() {
  static const std::vector<KnownShape> shapes{
      {Shape::vertex, {"SPHERE", "CIRCLE", "POINT", "PARTICLE", "NODE"}, {1}},
      {Shape::segment, {"BAR", "BEAM", "TRUSS", "EDGE", "ROD", "LINE", "SPRING"}, {2, 3, 4}},
      {Shape::triangle, {"TRI"}, {3, 6}, {4, 7}},
      {Shape::quadrilateral, {"QUAD"}, {4, 8, 9}, {5}},
      {Shape::tetrahedron, {"TETRA", "TET"}, {4, 10}, {5, 8, 11, 14, 15}},
      {Shape::hexahedron, {"HEX"}, {8, 20, 27}, {9}},
      {Shape::wedge, {"WEDGE", "PRISM"}, {6, 15, 18}, {16, 20, 21}},
      {Shape::pyramid, {"PYRAMID", "PYR"}, {5, 13, 14}, {18, 19}}};
  return shapes;
}

/// The name of the plain element that a shell is.
std::string_view under_shell(std::string_view name, std::size_t num_nodes, std::size_t num_axes) {
  if (name.starts_with("TRI")) return "TRI";
  if (num_nodes == 2 || (num_nodes == 3 && num_axes < 3)) return "BAR";
  return num_nodes == 3 || num_nodes == 6 || num_nodes == 7 ? "TRI" : "QUAD";
}

} // namespace

std::optional<ExodusType> exodus_type(std::string_view name, std::size_t num_nodes,
                                      std::size_t num_axes) {
  const bool is_shell = name.starts_with("SHELL") || name.starts_with("TRISHELL") ||
                        (name.starts_with("TRI") && num_axes == 3);
  const std::string_view plain = is_shell ? under_shell(name, num_nodes, num_axes) : name;
  const auto is_size = [&](int size) { return std::cmp_equal(size, num_nodes); };
  for (const KnownShape& known : known_shapes()) {
    if (std::ranges::none_of(known.names,
                             [&](std::string_view start) { return plain.starts_with(start); }))
      continue;
    if (std::ranges::none_of(known.sizes, is_size) &&
        std::ranges::none_of(known.larger_sizes, is_size))
      break;
    int kept = 0;
    for (const int size : known.sizes)
      if (std::cmp_less_equal(size, num_nodes)) kept = size;
    // The wedges of 20 and 21 nodes list the centres of their triangles first.
    if (known.shape == Shape::wedge && !is_size(kept)) kept = 15;
    return ExodusType{reference_space(known.shape, kept), is_shell};
  }
  return std::nullopt;
}

std::optional<std::string> exodus_name(const ReferenceSpace& space, std::size_t num_axes) {
  if (shape(space) >= Shape::polygon) return shape(space) == Shape::polygon ? "NSIDED" : "NFACED";
  const KnownShape& known = *std::ranges::find(known_shapes(), shape(space), &KnownShape::shape);
  if (std::ranges::count(known.sizes, num_nodes(space)) == 0) return std::nullopt;
  if (shape(space) == Shape::vertex) return "SPHERE";
  if (num_dims(space) == 2 && num_axes == 3)
    return message(shape(space) == Shape::triangle ? "TRISHELL" : "SHELL", num_nodes(space));
  return message(known.names[0], num_nodes(space));
}

} // namespace faceplex::io
