/// Node groups lie at the homes of their nodes, as the points do.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mpi.communicator;
import faceplex.mpi.portion;
import faceplex.mpi.words;

namespace faceplex::mpi {

void send_node_groups_home(const std::vector<GlobalNodeGroup>& groups, Portion& portion,
                           const Communicator& comm) {
  ById<std::string>& names = portion.node_group_names;
  Words mine;
  for (const GlobalNodeGroup& group : groups) put(mine, group.name);
  read_each(comm.gather(mine), [&](int, Reader& reader) { names.push_back(reader.text()); });
  sort_unique(names);
  if (names.empty()) return;
  const Mail mail = comm.post([&](Mail& out) {
    for (const auto& [name, nodes] : groups)
      for (const auto group = std::ranges::lower_bound(names, name) - names.begin();
           const Word node : nodes)
        put(out[comm.home(node)], node, group);
  });
  comm.together([&] {
    read_each(mail, [&](int, Reader& reader) {
      const Word node = reader.word();
      const Id group = reader.small();
      if (portion.home.index.find(node) < 0)
        throw MeshError(message("the node group \"", names[group], "\" names node ", node,
                                ", and no rank gives a point with that id"));
      portion.home.memberships.emplace_back(node, group);
    });
    sort_unique(portion.home.memberships);
  });
}

std::vector<NodeGroup> fetch_node_groups(const std::vector<Word>& ids, const Portion& portion,
                                         const Communicator& comm) {
  assert(std::ranges::is_sorted(ids) && std::ranges::is_sorted(portion.home.memberships));
  std::vector<NodeGroup> groups;
  for (const std::string& name : portion.node_group_names) groups.push_back({name, {}});
  if (groups.empty()) return groups;
  const Mail asked = comm.tell_homes(ids);
  const Mail answers = comm.post([&](Mail& out) {
    read_each(asked, [&](int rank, Reader& reader) {
      for (const auto& [node, group] : std::ranges::equal_range(
               portion.home.memberships, reader.word(), {}, &std::pair<Word, Id>::first))
        put(out[rank], node, group);
    });
  });
  comm.together([&] {
    read_each(answers, [&](int, Reader& reader) {
      const auto node = static_cast<Id>(std::ranges::lower_bound(ids, reader.word()) - ids.begin());
      groups[static_cast<std::size_t>(reader.word())].nodes.push_back(node);
    });
  });
  return groups;
}

} // namespace faceplex::mpi
