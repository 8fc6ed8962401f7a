module;
#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <iomanip>
#include <locale>
#include <sstream>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>
#include <unistd.h>

module faceplex.summary;

import faceplex.io;

namespace faceplex::cli {
namespace {

/// A name from a file must not steer the terminal.
std::string printable(std::string name) {
  std::ranges::replace_if(name, [](unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
  return name;
}

/// Twelve digits, so that the order in which the cells were summed does not show.
double without_noise(double sum) {
  std::array<char, 32> digits{};
  std::to_chars(digits.begin(), digits.end(), sum, std::chars_format::general, 12);
  // The commands never leave the C locale.
  return std::strtod(digits.data(), nullptr);
}

} // namespace

void add_arrays(Summary& summary, const std::vector<NodeArray>& on_nodes,
                const std::vector<FaceArray>& on_faces, const std::vector<double>& times) {
  for (const NodeArray& array : on_nodes)
    summary.arrays.push_back({-1, array.name, array.num_components});
  for (const FaceArray& array : on_faces)
    summary.arrays.push_back({array.dimension, array.name, array.num_components});
  summary.times = times;
}

std::string as_table(const Summary& summary) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  const auto row = [&](const std::string& label, const auto& value) -> std::ostream& {
    return out << std::left << std::setw(18) << label << std::right << std::setw(14) << value;
  };
  row("dimension", summary.dimension) << '\n';
  row("nodes", summary.nodes) << '\n';
  const std::array labels{"vertices", "edges", "faces", "cells"};
  const bool periodic = summary.periodic_faces.size() == summary.faces.size() &&
                        summary.periodic_faces != summary.faces;
  for (std::size_t dim = 0; dim < summary.faces.size(); ++dim) {
    row(dim > 0 && dim + 1 == summary.faces.size() ? "cells" : labels[dim], summary.faces[dim]);
    if (periodic) out << "  (" << summary.periodic_faces[dim] << " without periodic copies)";
    out << '\n';
  }
  row("boundary facets", summary.boundary_facets) << '\n';
  out.precision(9);
  row("measure", summary.measure) << '\n';
  if (!summary.times.empty())
    row("time steps", summary.times.size())
        << "  (from " << summary.times.front() << " to " << summary.times.back() << ")\n";
  if (!summary.groups.empty()) out << "\ndimension       faces  group\n";
  for (const GroupSummary& group : summary.groups)
    out << std::setw(9) << group.dimension << std::setw(12) << group.faces << "  "
        << printable(group.name) << '\n';
  if (!summary.node_groups.empty()) out << "\n                nodes  node group\n";
  for (const auto& [name, size] : summary.node_groups)
    out << std::setw(21) << size << "  " << printable(name) << '\n';
  if (!summary.arrays.empty()) out << "\ndimension  components  array\n";
  for (const ArraySummary& array : summary.arrays)
    out << std::setw(9) << (array.dimension < 0 ? "nodes" : std::to_string(array.dimension))
        << std::setw(12) << array.components << "  " << printable(array.name) << '\n';
  return out.str();
}

std::string as_json(const Summary& summary) {
  using Json = nlohmann::ordered_json;
  Json object;
  object["dimension"] = summary.dimension;
  object["nodes"] = summary.nodes;
  object["faces"] = summary.faces;
  object["boundary_facets"] = summary.boundary_facets;
  object["measure"] = without_noise(summary.measure);
  object["groups"] = Json::array();
  for (const GroupSummary& group : summary.groups)
    object["groups"].push_back(
        {{"dimension", group.dimension}, {"name", group.name}, {"faces", group.faces}});
  object["periodic_faces"] = summary.periodic_faces;
  for (const char* key : {"node_groups", "node_arrays", "face_arrays"}) object[key] = Json::array();
  for (const auto& [name, size] : summary.node_groups)
    object["node_groups"].push_back({{"name", name}, {"nodes", size}});
  for (const auto& [dim, name, components] : summary.arrays)
    dim < 0 ? object["node_arrays"].push_back({{"name", name}, {"components", components}})
            : object["face_arrays"].push_back(
                  {{"dimension", dim}, {"name", name}, {"components", components}});
  object["times"] = summary.times;
  return object.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

void print_note(const std::string& text) {
  std::fprintf(stderr, "%sfaceplex: note: %s\n", isatty(STDERR_FILENO) != 0 ? "\r\033[K" : "",
               text.c_str());
}

} // namespace faceplex::cli
