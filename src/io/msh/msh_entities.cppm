/// A MSH file's entities and physical groups, and the mesh's groups that come of them.
export module faceplex.io.msh_entities;

import faceplex.std;
import faceplex;
import faceplex.io.allowance;
import faceplex.io.msh_values;
import faceplex.io.reading;

extern "C++" {
export namespace faceplex::io {

/// An entity or a physical group: its dimension and its number.
using EntityKey = std::pair<int, std::int64_t>;

/// A group's number; its sign only says which way round the group takes an entity.
constexpr std::int64_t without_sign(std::int64_t tag) {
  return tag < 0 && tag != std::numeric_limits<std::int64_t>::min() ? -tag : tag;
}

class MshEntities {
public:
  /// Each reads the inside of its section.
  void read_names(MshValues& in, Reading& reading);
  void read_entities(MshValues& in, bool partitioned);

  /// Whether the entity's elements were made by partitioning: interfaces, or copies of cells that
  /// belong to another file.
  [[nodiscard]] bool is_artefact(const EntityKey& key) const;

  /// Up to version 2, each element names its group.
  void add_member(const EntityKey& group, Id face);
  /// Later, consecutive faces lie on one entity, which names the groups.
  void add_block(const EntityKey& entity, Id first, Id count);

  std::vector<Group> take_groups(Allowance& allowance);

private:
  struct Entity {
    std::set<std::int64_t> physicals;
    /// Made by partitioning, between two parts. Its elements are none of the user's.
    bool is_interface = false;
  };

  struct Block {
    EntityKey entity;
    Id first;
    Id count;
  };

  void read_entity(MshValues& in, int dim, bool partitioned);

  std::map<EntityKey, std::string> names_;
  std::map<EntityKey, Entity> entities_;
  std::set<std::int64_t> ghost_entities_;
  std::vector<Block> blocks_;
  std::map<EntityKey, std::vector<Id>> members_;
};

} // namespace faceplex::io
}
