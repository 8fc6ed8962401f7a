import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.topology.dof_data;
import faceplex.io.solution_checks;
import faceplex.io.text;

namespace faceplex::io {
namespace {

bool have_same_cells(const Mesh& a, const Mesh& b) {
  if (num_dims(a) != num_dims(b)) return false;
  const Table first = face_nodes(a, num_dims(a));
  const Table second = face_nodes(b, num_dims(b));
  return first.size() == second.size() && (first.values().data() == second.values().data() ||
                                           std::ranges::equal(first.values(), second.values()));
}

} // namespace

void check_solutions(const std::vector<NamedSolution>& solutions, const Mesh& mesh,
                     const std::string& of_mesh) {
  std::set<std::string> names;
  for (const auto& [name, map, values] : solutions) {
    if (!names.insert(name).second)
      throw ArgumentError(message("two solutions are named ", quote(name)));
    if (!have_same_cells(data_of(map)->complex, mesh))
      throw ArgumentError(
          message("the map of the solution ", quote(name), " is on another mesh than ", of_mesh));
    if (std::cmp_not_equal(values.size(), num_dofs(map)))
      throw ArgumentError(message("the solution ", quote(name), " has ", values.size(),
                                  " values, expected one for each of ", num_dofs(map),
                                  " unknowns"));
  }
}

} // namespace faceplex::io
