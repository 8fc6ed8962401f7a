/// Solutions become arrays on a *picture*: a mesh of Lagrange cells whose order holds them all.
import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.base.buffer;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.topology.dof_data;
import faceplex.topology.dof_frames;
import faceplex.topology.finite_element;
import faceplex.io.solution_checks;
import faceplex.io.text;

namespace faceplex::io {
namespace {

/// VTK has no pyramid of a higher order.
constexpr int highest_pyramid = 2;

struct Picture {
  Mesh mesh;
  WriteOptions options;
};

/// What the mesh and the solutions ask of the picture.
struct Needs {
  int order = 1;
  bool has_own_nodes = false;
};

bool is_constant_in_cells(const DofMap& map) { return detail::layout_type(map).order == 0; }

Needs needs_of(const Mesh& mesh, const std::vector<NamedSolution>& solutions) {
  Needs needs;
  const NamedSolution* on_nodes = nullptr;
  for (const NamedSolution& solution : solutions) {
    if (is_constant_in_cells(solution.map)) continue;
    on_nodes = &solution;
    const detail::LayoutType type = detail::layout_type(solution.map);
    needs.order = std::max(needs.order, type.order);
    // A map on some of the cells jumps at their rim.
    needs.has_own_nodes = needs.has_own_nodes || type.kind != detail::LayoutKind::lagrange ||
                          !data_of(solution.map)->included[num_dims(mesh)].empty();
  }
  bool has_pyramids = false;
  for (const Face cell : each_face(mesh, num_dims(mesh))) {
    const ReferenceSpace& space = reference_space(cell);
    if (shape(space) >= Shape::polygon && on_nodes != nullptr)
      throw ArgumentError(message("the solution ", quote(on_nodes->name), " has no basis on a ",
                                  name(space), "; only discontinuous_layout(0) is written there"));
    needs.order = std::max(needs.order, family(space) == Family::bubble ? 3 : order(space));
    has_pyramids = has_pyramids || shape(space) == Shape::pyramid;
  }
  needs.has_own_nodes = needs.has_own_nodes || (has_pyramids && needs.order > highest_pyramid);
  return needs;
}

/// The cells and their groups, each with the next nodes. They have yet to be placed.
MeshParts cells_apart(const Mesh& mesh, int order) {
  const int top = num_dims(mesh);
  FaceBlock cells({}, reference_spaces(mesh, top), face_reference_id(mesh, top));
  for (ReferenceSpace& space : cells.spaces)
    if (shape(space) < Shape::polygon)
      space = lagrange_space(
          shape(space), shape(space) == Shape::pyramid ? std::min(order, highest_pyramid) : order);
  std::vector<Id> offsets{0};
  for (const Id reference : cells.reference_ids)
    offsets.push_back(detail::checked_count(
        static_cast<std::size_t>(offsets.back()) +
            static_cast<std::size_t>(num_nodes(cells.spaces[static_cast<std::size_t>(reference)])),
        "or more nodes"));
  std::vector<Id> nodes(static_cast<std::size_t>(offsets.back()));
  std::iota(nodes.begin(), nodes.end(), 0);
  MeshParts parts{.points = {std::vector<Point>(nodes.size()), num_ambient_dims(mesh)}};
  cells.nodes = JaggedArray<Id>::from_offsets(std::move(nodes), std::move(offsets));
  parts.faces.push_back(std::move(cells));
  for (const std::string& name : group_names(mesh, top))
    parts.groups.push_back({top, name, group_faces(mesh, top, name)});
  return parts;
}

/// Each node in the first cell that has it.
std::vector<Location> places_of_nodes(const Mesh& picture) {
  std::vector<Location> places(node_coordinates(picture).size());
  for (const Face cell : each_face(picture, num_dims(picture)))
    for (std::size_t i = 0; const Point& xi : node_coordinates(reference_space(cell)))
      if (Location& place = places[static_cast<std::size_t>(nodes(cell)[i++])]; place.cell < 0)
        place = {id(cell), xi, 0, true};
  return places;
}

Mesh placed_on(const Mesh& mesh, const Mesh& picture) {
  const Faces cells = each_face(mesh, num_dims(mesh));
  const Faces apart = each_face(picture, num_dims(mesh));
  std::vector<Point> points(node_coordinates(picture).size());
  const auto place = [&](std::size_t cell) {
    const Face own = apart[cell];
    const bool is_same = reference_space(own) == reference_space(cells[cell]);
    for (std::size_t i = 0; i < nodes(own).size(); ++i)
      points[static_cast<std::size_t>(nodes(own)[i])] =
          is_same ? node_coordinates(cells[cell])[i]
                  : map_to_physical(cells[cell], node_coordinates(reference_space(own))[i]);
  };
  detail::parallel_for(cells.size(), place, 1024);
  return with_node_coordinates(picture, {std::move(points), num_ambient_dims(mesh)});
}

std::vector<double> values_of_cells(const NamedSolution& solution, std::size_t width) {
  std::vector<double> values;
  for (const Row<const Id> dofs : face_dofs(solution.map, num_dims(data_of(solution.map)->complex)))
    for (std::size_t k = 0; k < width; ++k)
      values.push_back(dofs.empty() ? std::numeric_limits<double>::quiet_NaN()
                                    : solution.values[static_cast<std::size_t>(dofs[k])]);
  return values;
}

/// Programs draw arrows only for three components.
template <class Array>
Array padded(Array array) {
  if (array.num_components != 2) return array;
  std::vector<double> values(3 * (array.values.size() / 2));
  for (std::size_t i = 0; i < array.values.size(); ++i) values[i + (i / 2)] = array.values[i];
  array.values = std::move(values);
  array.num_components = 3;
  return array;
}

Picture picture_of(const std::vector<NamedSolution>& solutions, const WriteOptions& options) {
  if (solutions.empty()) throw ArgumentError("there are no solutions to write");
  if (!options.node_arrays.empty() || !options.dimensions.empty())
    throw ArgumentError("solutions are written on the cells alone, with nodes of their own: leave "
                        "node_arrays and dimensions empty");
  const Mesh& mesh = data_of(solutions[0].map)->complex;
  const int top = num_dims(mesh);
  check_solutions(solutions, mesh, message("that of ", quote(solutions[0].name)));
  const Needs needs = needs_of(mesh, solutions);
  Picture picture{needs.has_own_nodes ? placed_on(mesh, create_mesh(cells_apart(mesh, needs.order)))
                                      : lagrange_mesh(mesh, needs.order),
                  options};
  picture.options.dimensions = {top};
  const std::vector<Location> places = places_of_nodes(picture.mesh);
  for (const NamedSolution& solution : solutions) {
    const int width = data_of(solution.map)->num_components *
                      (detail::layout_type(solution.map).is_vector() ? 3 : 1);
    if (is_constant_in_cells(solution.map)) {
      picture.options.face_arrays.push_back(padded(FaceArray{
          top, solution.name, values_of_cells(solution, static_cast<std::size_t>(width)), width}));
    } else {
      picture.options.node_arrays.push_back(
          padded(NodeArray{solution.name, evaluate(solution.map, solution.values, places), width}));
    }
  }
  return picture;
}

} // namespace
} // namespace faceplex::io

namespace faceplex {

void write_solutions(const std::filesystem::path& path, const std::vector<NamedSolution>& solutions,
                     const WriteOptions& options) {
  const io::Picture picture = io::picture_of(solutions, options);
  write_mesh(path, picture.mesh, picture.options);
}

void write_step(const std::filesystem::path& path, double time,
                const std::vector<NamedSolution>& solutions, const WriteOptions& options) {
  const io::Picture picture = io::picture_of(solutions, options);
  write_step(path, time, picture.mesh, picture.options);
}

} // namespace faceplex
