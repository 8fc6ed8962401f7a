#include <pugixml.hpp>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.format;
import faceplex.io.step_list;
import faceplex.io.text;

namespace faceplex {

using namespace io;

namespace {

using Steps = std::vector<std::pair<double, std::string>>;

Steps steps_before(double time, const std::filesystem::path& path, const OutputFile& list) {
  Steps steps;
  if (std::error_code error; !std::filesystem::exists(path, error)) return steps;
  const InputFile old(path);
  pugi::xml_document document;
  document.load_buffer(old.contents().data(), old.contents().size());
  const pugi::xml_node collection = document.child("VTKFile").child("Collection");
  if (!collection) list.fail("the file that is there is no list of steps");
  for (const pugi::xml_node set : collection.children("DataSet"))
    if (const auto at = parse_real(trimmed(set.attribute("timestep").value())); at && *at < time)
      steps.emplace_back(*at, set.attribute("file").value());
  return steps;
}

} // namespace

std::filesystem::path io::list_step(OutputFile& list, const std::filesystem::path& path,
                                    double time, std::string_view extension) {
  if (!std::isfinite(time)) throw ArgumentError(message("the time of a step is ", time));
  if (upper(path.extension().string()) != ".PVD")
    list.fail("its extension is ", quote(path.extension().string()), ", expected .pvd");
  if (!fits_xml(path.stem().string())) list.fail("XML cannot hold its name");
  Steps steps = steps_before(time, path, list);
  std::string name;
  for (std::size_t number = steps.size();
       name.empty() || std::ranges::count(steps, name, &Steps::value_type::second) > 0; ++number)
    name = message(path.stem().string(), '-', number, extension);
  steps.emplace_back(time, name);

  list.print("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"Collection\" "
             "version=\"1.0\">\n<Collection>\n");
  for (const auto& [at, file] : steps)
    list.print("<DataSet timestep=\"", at, "\" file=\"", xml_escaped(file), "\"/>\n");
  list.print("</Collection>\n</VTKFile>\n");
  list.finish();
  return path.parent_path() / name;
}

void write_step(const std::filesystem::path& path, double time, const Mesh& mesh,
                const WriteOptions& options) {
  OutputFile list(path);
  write_mesh(list_step(list, path, time, ".vtu"), mesh, options);
  list.commit();
}

} // namespace faceplex
