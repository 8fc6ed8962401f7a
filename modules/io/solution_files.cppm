/// Writing solutions for programs that draw them.
export module faceplex.io:solution_files;

import faceplex.std;
import faceplex;
import :checkpoints;
import :files;

extern "C++" {
export namespace faceplex {

/// Writes solutions of any standard layouts and orders on the same cells, in a format of
/// `write_mesh`. The file has those cells, with their ids and groups, at the highest order among
/// the mesh and the solutions. If a solution can jump, each cell has its own nodes. One that is
/// constant in each cell becomes an array of the cells, and one with two components gets a third.
///
/// `options` may add arrays of the cells, and no others. Throws `ArgumentError` if there is no
/// solution, for one of the wrong size or on another mesh, and for two of one name.
void write_solutions(const std::filesystem::path& path, const std::vector<NamedSolution>& solutions,
                     const WriteOptions& options = {});

/// The same as a step of a series.
void write_step(const std::filesystem::path& path, double time,
                const std::vector<NamedSolution>& solutions, const WriteOptions& options = {});

} // namespace faceplex
}
