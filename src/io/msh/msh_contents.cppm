/// What the sections of a MSH file add up to, and the readers of its nodes and elements.
export module faceplex.io.msh_contents;

import faceplex.std;
import faceplex;
import faceplex.io.mesh_builder;
import faceplex.io.msh_entities;
import faceplex.io.msh_periodic;
import faceplex.io.msh_values;
import faceplex.io.number_index;
import faceplex.io.reading;

extern "C++" {
export namespace faceplex::io {

struct MshContents {
  MeshBuilder mesh;
  /// From the file's numbers to the nodes of `mesh`.
  NumberIndex nodes;
  MshEntities entities;
  MshPeriodic periodic;
  /// Up to version 2: by dimension, the group that each face was listed for.
  std::array<std::vector<std::int64_t>, 4> listed_physicals;
};

/// Each reads the inside of a section. Nodes and elements come in one list up to version 2, and in
/// a block for each entity from version 4 on.
void read_msh_node_list(MshValues& in, bool parametric, MshContents& contents);
void read_msh_node_blocks(MshValues& in, const Reading& reading, MshContents& contents);
void read_msh_1_elements(MshValues& in, Reading& reading, MshContents& contents);
void read_msh_element_list(MshValues& in, Reading& reading, MshContents& contents);
void read_msh_element_blocks(MshValues& in, Reading& reading, MshContents& contents);

/// The number of blocks in a section of version 4, and the number of things in them.
inline std::pair<std::size_t, std::int64_t> read_section_head(MshValues& in) {
  const std::size_t blocks = in.checked(in.large(), 4, "blocks");
  const std::int64_t total = in.large();
  for (int i = 0; i < 2 && in.version == MshVersion::v41; ++i) in.large();
  return {blocks, total};
}

inline EntityKey read_entity_key(MshValues& in) {
  if (in.version == MshVersion::v41) return {in.dimension(), in.small()};
  const std::int64_t tag = in.small();
  return {in.dimension(), tag};
}

} // namespace faceplex::io
}
