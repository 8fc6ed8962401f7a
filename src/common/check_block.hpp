// What a block of faces must satisfy, whether its nodes have local or global ids. Each module
// includes this in its own namespace.

/// Throws unless the spaces have one dimension and each face refers to one of them.
template <class Block>
void check_block(const Block& block) {
  const auto& [nodes, spaces, reference_ids] = block;
  if (spaces.empty() && !nodes.empty())
    throw MeshError(message(nodes.size(), " faces come without a reference space"));
  for (const auto& space : spaces)
    if (num_dims(space) != num_dims(spaces[0]))
      throw MeshError(message("one block of faces mixes two dimensions: a ", name(spaces[0]),
                              " and a ", name(space)));
  if (reference_ids.size() != nodes.size() && (spaces.size() > 1 || !reference_ids.empty()))
    throw MeshError(
        message("there are ", reference_ids.size(), " reference ids for ", nodes.size(), " faces"));
  for (std::size_t face = 0; face < reference_ids.size(); ++face)
    if (reference_ids[face] < 0 || std::cmp_greater_equal(reference_ids[face], spaces.size()))
      throw MeshError(message("face ", face, " has the reference id ", reference_ids[face],
                              ", and there are ", spaces.size(), " spaces"));
}
