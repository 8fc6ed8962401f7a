/// The nodes of a MSH file, one value at a time.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.base.buffer;
import faceplex.io.mesh_builder;
import faceplex.io.msh_blocks;
import faceplex.io.msh_contents;
import faceplex.io.msh_values;
import faceplex.io.number_index;
import faceplex.io.reading;
import faceplex.io.scanner;
import faceplex.io.text;

namespace faceplex::io {
namespace {

void expect_nodes(std::size_t count, MshContents& contents) {
  contents.nodes.expect(count);
  detail::reserve_huge(contents.mesh.points, contents.mesh.points.size() + count);
  detail::reserve_huge(contents.mesh.node_numbers, contents.mesh.points.size() + count);
}

std::int64_t read_node_number(MshValues& in, MshContents& contents) {
  const std::int64_t number = in.tag();
  if (!contents.nodes.add(number, static_cast<Id>(contents.mesh.node_numbers.size())))
    in.fail("node ", number, " is defined twice");
  return contents.mesh.node_numbers.emplace_back(number);
}

} // namespace

void read_msh_node_list(MshValues& in, bool parametric, MshContents& contents) {
  const std::size_t count = in.checked(in.integer(), 4, "nodes");
  in.line();
  expect_nodes(count, contents);
  for (std::size_t i = 0; i < count; ++i) {
    const std::int64_t number = read_node_number(in, contents);
    contents.mesh.points.push_back(in.point());
    if (!parametric) {
      in.end_record("node", number, 4);
    } else if (in.binary) {
      const int dim = in.dimension();
      in.small();
      in.skip_numbers(static_cast<std::size_t>(dim % 3));
    } else {
      in.line();
    }
  }
}

void read_msh_node_blocks(MshValues& in, const Reading& reading, MshContents& contents) {
  const auto [blocks, total] = read_section_head(in);
  expect_nodes(in.checked(total, 4, "nodes"), contents);
  for (std::size_t block = 0; block < blocks; ++block) {
    assert(contents.mesh.points.size() == contents.mesh.node_numbers.size());
    const int dim = read_entity_key(in).first;
    const std::size_t parameters = in.small() != 0 ? static_cast<std::size_t>(dim) : 0;
    const std::size_t count = in.checked(in.large(), 4, "nodes");
    if (parameters == 0 && read_plain_nodes(in, reading.file, count, contents.nodes, contents.mesh))
      continue;
    for (std::size_t i = 0; i < count && in.version == MshVersion::v41; ++i)
      read_node_number(in, contents);
    for (std::size_t i = 0; i < count; ++i) {
      if (in.version == MshVersion::v40) read_node_number(in, contents);
      contents.mesh.points.push_back(in.point());
      in.skip_numbers(parameters);
      in.end_record("node", contents.mesh.node_numbers[contents.mesh.points.size() - 1],
                    (in.version == MshVersion::v40 ? 4 : 3) + parameters);
    }
  }
}

} // namespace faceplex::io
