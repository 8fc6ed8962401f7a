/// Between solutions and fields in space.
import faceplex.std;
import faceplex.solutions;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.topology.dof_data;
import faceplex.topology.dof_frames;
import faceplex.topology.finite_element;
import faceplex.solutions.piola;

namespace faceplex::detail {
namespace {

/// The type of a layout whose functions are vectors.
std::optional<LayoutType> vector_type(const DofMap& map) {
  const std::optional<LayoutType> type = find_layout_type(*data_of(map));
  return type && type->is_vector() ? type : std::nullopt;
}

/// The point and direction in space of each unknown of a vector element. Those on faces that bound
/// no cell have no direction.
std::vector<DofFunctional> functionals_in_space(const DofMap& map) {
  const DofFrames& frames = dof_frames(map, num_dims(data_of(map)->complex));
  const Table dofs = frames.dofs();
  const std::vector<Id> firsts = first_entries(map, dofs, [](Id /*cell*/) { return true; });
  std::vector<DofFunctional> all(firsts.size(), {Point{}, Point{}});
  const auto place = [&](std::size_t c) {
    if (dofs[c].empty()) return;
    const Face cell = frames.faces()[c];
    const Row<const DofFunctional> local = finite_element(frames.type(), shape(cell)).functionals();
    for (Id i = 0; std::cmp_less(i, local.size()); ++i) {
      const auto dof = static_cast<std::size_t>(dofs[c][i]);
      if (firsts[dof] != dofs.offsets()[c] + i) continue;
      // The two unknowns of a mix lie at one point.
      const DofMix mix = frames.mix(id(cell), Mixing::functionals, i);
      const Point& xi = local[mix.first].point;
      Point direction = mix.weight * local[mix.first].direction;
      if (mix.next_weight != 0) direction += mix.next_weight * local[mix.first + 1].direction;
      all[dof] = {map_to_physical(cell, xi),
                  Piola(jacobian(cell, xi)).of_direction(frames.type().kind, direction)};
    }
  };
  parallel_for(dofs.size(), place, 512);
  return all;
}

/// Writes a solution at a point of a cell.
void evaluate_in(const DofFrames& frames, Row<const double> u, const Face& cell, const Point& xi,
                 std::vector<BasisSample>& room, double* out) {
  const Row<const Id> dofs = frames.dofs()[id(cell)];
  const LayoutType type = frames.type();
  const Row<const BasisSample> local = finite_element(type, shape(cell)).evaluate(xi, room);
  const Id width = frames.width();
  const auto size = static_cast<Id>(local.size());
  const Matrix to_space =
      type.is_vector() ? Piola(jacobian(cell, xi)).of_values(type.kind) : Matrix();
  for (Id k = 0; k < width; ++k) {
    if (!type.is_vector()) {
      double sum = 0;
      for (Id i = 0; i < size; ++i) sum += u[dofs[(i * width) + k]] * local[i].value[0];
      *out++ = sum;
      continue;
    }
    Point sum{};
    for (Id i = 0; i < size; ++i) {
      const DofMix mix = frames.mix(id(cell), Mixing::functions, i);
      const double value = u[dofs[(i * width) + k]];
      sum += (value * mix.weight) * local[mix.first].value;
      if (mix.next_weight != 0) sum += (value * mix.next_weight) * local[mix.first + 1].value;
    }
    for (const double coordinate : to_space* sum) *out++ = coordinate;
  }
}

} // namespace

void check_solution(const DofMap& map, std::size_t size, const char* what) {
  if (std::cmp_not_equal(size, num_dofs(map)))
    throw ArgumentError(
        message(what, " has ", size, " values, and its map has ", num_dofs(map), " unknowns"));
}

std::vector<Id> first_entries(const DofMap& map, Table cell_dofs,
                              const std::function<bool(Id)>& counts) {
  const Id width = data_of(map)->num_components;
  std::vector<Id> firsts(static_cast<std::size_t>(data_of(map)->num_unknowns), max_id);
  const auto claim = [&](std::size_t cell) {
    const Row<const Id> dofs = cell_dofs[cell];
    const bool is_counted = !dofs.empty() && counts(static_cast<Id>(cell));
    const Id start = cell_dofs.offsets()[cell];
    for (Id i = 0; std::cmp_less(i, dofs.size()); i += width)
      lower_to(firsts[static_cast<std::size_t>(dofs[i] / width)],
               is_counted ? start + i : no_counted_cell);
  };
  parallel_for(cell_dofs.size(), claim, 4096);
  return firsts;
}

} // namespace faceplex::detail

namespace faceplex {

using namespace detail;

std::vector<double> interpolate(const DofMap& map,
                                const std::function<double(const Point&)>& field) {
  if (const std::optional<LayoutType> type = vector_type(map))
    throw ArgumentError(message("the field gives a number, and ", layout_name(*type),
                                " needs one that gives a Point"));
  if (const int width = data_of(map)->num_components; width > 1)
    throw ArgumentError(message("the field gives a number, and the map has ", width,
                                " components: give a Point, which holds up to 3"));
  std::vector<double> u;
  u.reserve(static_cast<std::size_t>(num_dofs(map)));
  for (const Point& x : dof_coordinates(map)) u.push_back(field(x));
  set_hanging_dofs(map, u);
  return u;
}

std::vector<double> interpolate(const DofMap& map,
                                const std::function<Point(const Point&)>& field) {
  const auto width = static_cast<std::size_t>(data_of(map)->num_components);
  const std::optional<LayoutType> type = vector_type(map);
  if (type ? width > 1 : width > 3 || (width == 1 && num_ambient_dims(data_of(map)->complex) > 1))
    throw ArgumentError(
        message("the field gives a Point, and the map has ", width,
                width == 1 ? " component" : " components",
                type ? " of " + layout_name(*type) + ", each a vector" : ", expected 2 or 3"));
  std::vector<double> u(static_cast<std::size_t>(num_dofs(map)));
  if (type) {
    const std::vector<DofFunctional> all = functionals_in_space(map);
    for (std::size_t i = 0; i < u.size(); ++i)
      if (all[i].direction != Point{}) u[i] = dot(field(all[i].point), all[i].direction);
  } else {
    const std::vector<Point> x = dof_coordinates(map);
    for (std::size_t i = 0; i < u.size(); i += width) {
      const Point value = field(x[i]);
      std::copy_n(value.data(), width, u.data() + i);
    }
  }
  set_hanging_dofs(map, u);
  return u;
}

void set_hanging_dofs(const DofMap& map, FlatArray<double> u) {
  const Row<double> values = u.row();
  check_solution(map, values.size());
  const Row<const Id> hanging = hanging_dofs(map);
  if (hanging.empty()) return;
  const JaggedView<const DofTerm> terms = dof_constraints(map);
  parallel_for(hanging.size(), [&](std::size_t i) {
    double sum = 0;
    for (const DofTerm& term : terms[hanging[i]]) sum += term.weight * values[term.dof];
    values[hanging[i]] = sum;
  });
}

std::vector<double> evaluate(const DofMap& map, FlatArray<const double> u,
                             const ArrayArgument<Location>& locations) {
  const DofFrames& frames = dof_frames(map, num_dims(data_of(map)->complex));
  check_solution(map, u.row().size());
  const Row<const Location> at = locations.row();
  const Faces cells = frames.faces();
  const auto width = static_cast<std::size_t>(frames.width()) * (frames.type().is_vector() ? 3 : 1);
  std::vector<double> results(width * at.size(), std::numeric_limits<double>::quiet_NaN());
  const auto fill = [&](Span span) {
    std::vector<BasisSample> room;
    for (std::size_t i = span.first; i < span.last; ++i) {
      const Id cell = at[i].cell;
      if (cell == -1) continue;
      if (!is_below(cell, cells.size()))
        throw ArgumentError(
            message("location ", i, " names cell ", cell, ", and the mesh has ", cells.size()));
      if (!frames.dofs()[cell].empty())
        evaluate_in(frames, u.row(), cells[cell], at[i].xi, room, &results[width * i]);
    }
  };
  parallel_spans(at.size(), fill, 1024);
  return results;
}

} // namespace faceplex
