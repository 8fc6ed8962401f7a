/// A time series for ParaView: a file for each step, and a .pvd file that lists them.
export module faceplex.io.step_list;

import faceplex.std;
import faceplex.io.output_file;

extern "C++" {
export namespace faceplex::io {

/// Writes the list at `path` anew, with a step at `time` in place of those from then on, and
/// returns where that step's file is to be. It does not commit.
std::filesystem::path list_step(OutputFile& list, const std::filesystem::path& path, double time,
                                std::string_view extension);

} // namespace faceplex::io
}
