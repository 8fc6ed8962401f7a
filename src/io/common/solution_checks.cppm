/// What is asked of the solutions that go into one file.
export module faceplex.io.solution_checks;

import faceplex.std;
import faceplex;
import faceplex.io;

extern "C++" {
export namespace faceplex::io {

/// Throws `ArgumentError` unless the solutions have different names, a value for each unknown, and
/// maps on the cells of `mesh`. `of_mesh` names that mesh in the error.
void check_solutions(const std::vector<NamedSolution>& solutions, const Mesh& mesh,
                     const std::string& of_mesh);

} // namespace faceplex::io
}
