#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.allowance;
import faceplex.io.mesh_builder;
import faceplex.io.msh_entities;
import faceplex.io.msh_links;
import faceplex.io.msh_periodic;
import faceplex.io.msh_values;
import faceplex.io.notes;
import faceplex.io.number_index;
import faceplex.io.scanner;
import faceplex.io.text;

namespace faceplex::io {
namespace {

/// Reads a periodic link's transformation, and returns its number of pairs.
std::int64_t read_link_head(MshValues& in, std::vector<double>& affine) {
  constexpr std::size_t matrix_size = 16;
  if (in.version == MshVersion::v41) {
    affine.resize(in.checked(in.large(), 1, "affine values"));
  } else if (in.binary) {
    if (const std::int64_t size = in.large(); size >= 0) return size;
    affine.resize(matrix_size);
  } else if (in.more() && in.rest().starts_with("Affine")) {
    in.word();
    affine.resize(matrix_size);
  }
  for (double& value : affine) value = in.number();
  return in.large();
}

} // namespace

/// Gmsh also lists the pairs of entities and partitions that it did not save.
void MshPeriodic::read_link(MshValues& in, const NumberIndex& nodes, Notes& notes) {
  EntityLink link;
  link.dim = in.dimension();
  const std::pair entities{in.small(), in.small()};
  const std::size_t size = in.checked(read_link_head(in, link.affine), 2, "pairs");
  for (std::size_t pair = 0; pair < size; ++pair) {
    const Id copy = nodes.find(in.tag());
    const Id original = nodes.find(in.tag());
    if (copy < 0 || original < 0) continue;
    link.pairs.copies.push_back(copy);
    link.pairs.originals.push_back(original);
  }
  if (const std::size_t lost = size - link.pairs.copies.size(); lost > 0)
    notes.add_for_file("periodic links", lost, " of the ", size, " pairs in the periodic link of ",
                       "entity ", entities.first, " (dimension ", link.dim, ") name nodes that ",
                       "the file does not have, and are left out");
  if (size > 0 && link.pairs.copies.empty()) return;
  links_.push_back(std::move(link));
  link_entities_.push_back(entities);
}

void MshPeriodic::read(MshValues& in, const NumberIndex& nodes, Notes& notes) {
  // In version 2 this section is always text.
  const bool binary = std::exchange(in.binary, in.binary && in.version != MshVersion::v2);
  for (std::size_t links = in.checked(in.tag(), 4, "periodic links"); links > 0; --links)
    read_link(in, nodes, notes);
  in.binary = binary;
}

std::vector<Id> MshPeriodic::nodes_on(const EntityKey& entity, MeshBuilder& mesh,
                                      Allowance& allowance) const {
  std::vector<Id> nodes;
  const Row<const Id> all = mesh.faces_of(entity.first).nodes();
  for (const NodeRun& run : std::ranges::equal_range(runs_, entity, {}, &NodeRun::entity)) {
    assert(run.last <= all.size());
    allowance.spend(run.last - run.first, 1, "the entities of its periodic links");
    nodes.insert(nodes.end(), all.begin() + run.first, all.begin() + run.last);
  }
  return nodes;
}

void MshPeriodic::move_into(MeshBuilder& mesh, Allowance& allowance) {
  assert(links_.size() == link_entities_.size());
  if (links_.empty()) return;
  std::ranges::sort(runs_, {}, &NodeRun::entity);
  for (std::size_t i = 0; EntityLink & link : links_) {
    const auto [copy, original] = link_entities_[i++];
    if (link.dim == 0) continue;
    link.copy_nodes = nodes_on({link.dim, copy}, mesh, allowance);
    link.original_nodes = nodes_on({link.dim, original}, mesh, allowance);
  }
  add_boundary_pairs(links_, mesh.points, allowance);
  for (EntityLink& link : links_) mesh.periodic_links.push_back(std::move(link.pairs));
}

} // namespace faceplex::io
