module;
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <string>
#include <vector>

module faceplex.commands;

import faceplex;
import faceplex.io;
import faceplex.summary;

namespace faceplex::cli {
namespace {

Summary summarise(const Topology& complex) {
  const int top = num_dims(complex);
  Summary summary{.dimension = top, .nodes = num_nodes(complex)};
  for (int dim = 0; dim <= top; ++dim) {
    summary.faces.push_back(num_faces(complex, dim));
    for (const std::string& name : group_names(complex, dim))
      summary.groups.push_back(
          {dim, name, static_cast<std::int64_t>(group_faces(complex, dim, name).size())});
  }
  if (top > 0)
    for (const auto cells : face_incidence(complex, top - 1, top))
      if (cells.size() == 1) ++summary.boundary_facets;
  return summary;
}

} // namespace

int info(const InfoArguments& arguments) {
  const Summary summary = summarise(topology(complexify(read_mesh(arguments.file))));
  std::fputs((arguments.json ? as_json(summary) : as_table(summary)).c_str(), stdout);
  return 0;
}

} // namespace faceplex::cli
