/// A MSH file's $Periodic section, and the mesh's periodic links that come of it.
module;
#include <cassert>

export module faceplex.io.msh_periodic;

import faceplex.std;
import faceplex;
import faceplex.io.allowance;
import faceplex.io.mesh_builder;
import faceplex.io.msh_entities;
import faceplex.io.msh_links;
import faceplex.io.msh_values;
import faceplex.io.notes;
import faceplex.io.number_index;

extern "C++" {
export namespace faceplex::io {

class MshPeriodic {
public:
  /// Reads the inside of the section.
  void read(MshValues& in, const NumberIndex& nodes, Notes& notes);

  /// Notes that faces on an entity have the nodes from `first` up to `last`, among those of all
  /// faces of their dimension.
  inline void add_run(const EntityKey& entity, std::size_t first, std::size_t last) {
    if (runs_.empty() || runs_.back().entity != entity) runs_.push_back({entity, first, first});
    assert(runs_.back().last == first && first <= last);
    runs_.back().last = last;
  }

  /// Completes the links, once all faces are read, and moves them into the mesh.
  void move_into(MeshBuilder& mesh, Allowance& allowance);

private:
  struct NodeRun {
    EntityKey entity;
    std::size_t first;
    std::size_t last;
  };

  void read_link(MshValues& in, const NumberIndex& nodes, Notes& notes);
  std::vector<Id> nodes_on(const EntityKey& entity, MeshBuilder& mesh, Allowance& allowance) const;

  std::vector<NodeRun> runs_;
  std::vector<EntityLink> links_;
  /// For each link, the tags of the copy and of the original.
  std::vector<std::pair<std::int64_t, std::int64_t>> link_entities_;
};

} // namespace faceplex::io
}
