/// From what each rank passes to a checked portion.
#include <cassert>

#include <mpi.h>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.base.buffer;
import faceplex.mesh.mesh_data;
import faceplex.mpi.communicator;
import faceplex.mpi.id_index;
import faceplex.mpi.portion;
import faceplex.mpi.words;

namespace faceplex::mpi {
namespace {

Word checked_id(Word id, const char* of_what) {
  if (id < 0 || id >= Claim::by_lower_face(3))
    throw MeshError(message("a ", of_what, " has the id ", id, ", expected 0 to ",
                            Claim::by_lower_face(3) - 1));
  return id;
}

void check_row_lengths(const GlobalFaceBlock& block) {
  for (std::size_t face = 0; face < block.nodes.size(); ++face) {
    const Id reference = block.reference_ids.empty() ? 0 : block.reference_ids[face];
    const ReferenceSpace& space = block.spaces[static_cast<std::size_t>(reference)];
    if (std::cmp_not_equal(block.nodes[face].size(), num_nodes(space)))
      throw MeshError(message("the face with the nodes ", block.nodes[face], " has ",
                              block.nodes[face].size(), " of them, expected ", num_nodes(space),
                              " for a ", name(space)));
  }
}

void append_block(const GlobalFaceBlock& block, ClaimedFaces& list, IdIndex& index) {
  ById<Id> positions;
  for (const ReferenceSpace& space : block.spaces) {
    const Words code = encode(space);
    positions.push_back(list.add_space(code));
  }
  std::vector<Id> numbers;
  detail::reserve_huge(numbers, block.nodes.values().size());
  numbers.resize(block.nodes.values().size());
  std::ranges::transform(block.nodes.values(), numbers.begin(),
                         [&](Word node) { return index.add(checked_id(node, "node")); });
  if (list.count() == 0 && list.block.spaces.size() == 1) {
    list.block.nodes =
        JaggedArray<Id>::from_uniform(std::move(numbers), num_nodes(block.spaces[0]));
    return;
  }
  list.block.reference_ids.resize(list.block.nodes.size(), 0);
  for (std::size_t face = 0; const auto row : block.nodes.view().with_values(numbers.data())) {
    list.block.nodes.push_back(row);
    list.block.reference_ids.push_back(
        positions[block.reference_ids.empty() ? 0 : block.reference_ids[face++]]);
  }
}

struct InputIds {
  Words ids;
  /// Whether the caller chose them.
  bool are_given;
};

/// The given ids, or else the next free ones after those of the lower ranks.
InputIds input_ids(List<GlobalId> given, std::size_t count, const char* of_what,
                   const Communicator& comm) {
  const bool numbered = comm.max(given.empty() ? 0 : 1) == 1;
  Word next = comm.sum_before(static_cast<Word>(count));
  comm.together([&] {
    if (numbered && given.size() != count)
      throw MeshError(message("there are ", given.size(), " ids for ", count, " ", of_what, "s"));
    detail::reserve_huge(given, count);
    given.resize(count);
    for (Word& id : given) id = numbered ? checked_id(id, of_what) : next++;
  });
  return {std::move(given), numbered};
}

void agree_on_group_names(const std::vector<Group>& groups, Portion& portion,
                          const Communicator& comm) {
  Words mine;
  for (const Group& group : groups) put(mine, group.dimension, group.name);
  read_each(comm.gather(mine), [&](int, Reader& reader) {
    const int dim = reader.small();
    if (dim < 0 || dim > portion.dim)
      throw MeshError(message("the group \"", reader.text(), "\" has the dimension ", dim,
                              ", and the mesh has ", portion.dim));
    portion.group_names.emplace_back(dim, reader.text());
  });
  sort_unique(portion.group_names);
}

/// For each face of one dimension, the groups that it is in.
JaggedArray<Id> groups_of_faces(const std::vector<Group>& groups, const Portion& portion, int dim) {
  const Id count = portion.faces[dim].count();
  ById<std::vector<Id>> members(portion.group_names.size());
  for (const Group& group : groups) {
    if (group.dimension != dim) continue;
    for (const Id face : group.faces)
      if (face < 0 || face >= count)
        throw MeshError(message("the group \"", group.name, "\" names face ", face,
                                ", and its slice has ", count, " faces of dimension ", dim));
    std::vector<Id>& faces =
        members[std::ranges::lower_bound(portion.group_names, std::pair(dim, group.name)) -
                portion.group_names.begin()];
    faces.insert(faces.end(), group.faces.begin(), group.faces.end());
  }
  const JaggedArray<Id> table = members;
  return transpose(table, count);
}

/// The fewest dimensions that hold the points, or the length of their rows.
int ambient_dims_of(const Points& points, const Words& ids) {
  int dims = points.num_dims;
  for (std::size_t i = 0; i < ids.size(); ++i)
    for (int axis = 1; const double x : points.coordinates[i]) {
      if (!std::isfinite(x))
        throw MeshError(message("node ", ids[i], " has a coordinate that is not finite"));
      if (x != 0) dims = std::max(dims, axis);
      ++axis;
    }
  return dims;
}

void send_points_home(MeshSlice& slice, Portion& portion, const Communicator& comm) {
  const std::vector<Point>& points = slice.points.coordinates;
  const Words ids = input_ids(std::move(slice.point_ids), points.size(), "point", comm).ids;
  assert(ids.size() == points.size());
  const Mail mail = comm.post([&](Mail& out) {
    portion.ambient_dims = ambient_dims_of(slice.points, ids);
    for (std::size_t i = 0; i < ids.size(); ++i) put(out[comm.home(ids[i])], ids[i], points[i]);
  });
  portion.ambient_dims = std::max(portion.dim, static_cast<int>(comm.max(portion.ambient_dims)));
  NodeHome& home = portion.home;
  comm.together([&] {
    read_each(mail, [&](int, Reader& reader) {
      const Word id = reader.word();
      const Point point = reader.point();
      assert(comm.home(id) == comm.rank());
      const Id number = home.index.add(id);
      if (number == home.points.count()) home.points.push_back(point);
      if (home.points[number] != point)
        throw MeshError(message("node ", id, " is given twice, at different places"));
    });
  });
}

void send_links_home(const std::vector<GlobalPeriodicLink>& links, Portion& portion,
                     const Communicator& comm) {
  portion.num_links = static_cast<Id>(comm.max(std::ssize(links)));
  if (portion.num_links == 0) return;
  const Mail mail = comm.post([&](Mail& out) {
    for (int link = 0; const auto& [copies, originals] : links) {
      if (copies.size() != originals.size())
        throw MeshError(message("periodic link ", link, " has ", copies.size(), " copies for ",
                                originals.size(), " originals"));
      for (std::size_t i = 0; i < copies.size(); ++i) {
        put(out[comm.home(copies[i])], copies[i], link, true, originals[i]);
        put(out[comm.home(originals[i])], originals[i], link, false, copies[i]);
      }
      ++link;
    }
  });
  std::vector<Partner>& partners = portion.home.partners;
  comm.together([&] {
    read_each(mail, [&](int, Reader& reader) { partners.push_back(read_partner(reader)); });
    sort_unique(partners);
    for (const Partner* last = nullptr; const Partner& partner : partners) {
      if (portion.home.index.find(partner.node) < 0)
        throw MeshError(message("periodic link ", partner.link, " names node ", partner.node,
                                ", and no rank gives a point with that id"));
      if (last != nullptr && last->node == partner.node && last->link == partner.link &&
          last->is_copy == partner.is_copy)
        throw MeshError(message("one periodic link pairs node ", partner.node, " with both ",
                                last->other, " and ", partner.other,
                                "; give each periodic direction a link of its own"));
      last = &partner;
    }
  });
}

/// Ids that the caller chose meet at their homes, where a repeat shows.
void check_distinct(const Words& cell_ids, const Communicator& comm) {
  const Mail mail = comm.tell_homes(cell_ids);
  comm.together([&] {
    IdIndex seen;
    read_each(mail, [&](int, Reader& reader) {
      const Word id = reader.word();
      if (const Id before = seen.ids().count(); seen.add(id) < before)
        throw MeshError(message("two cells have the id ", id));
    });
  });
}

} // namespace

Portion make_portion(MeshSlice slice, const Communicator& comm) {
  Portion portion;
  comm.together([&] {
    for (GlobalFaceBlock& block : slice.faces) {
      detail::check_block(block);
      check_row_lengths(block);
      if (block.spaces.empty()) continue;
      const int dim = num_dims(block.spaces[0]);
      portion.dim = std::max(portion.dim, dim);
      append_block(std::exchange(block, {}), portion.faces[dim], portion.nodes);
    }
  });
  portion.dim = static_cast<int>(comm.max(portion.dim));
  agree_on_group_names(slice.groups, portion, comm);

  const auto [cell_ids, are_given] =
      input_ids(std::move(slice.cell_ids), portion.cells().block.nodes.size(), "cell", comm);
  if (are_given) check_distinct(cell_ids, comm);
  comm.together([&] {
    for (int dim = 0; dim <= portion.dim; ++dim) {
      ClaimedFaces& list = portion.faces[dim];
      list.groups = groups_of_faces(slice.groups, portion, dim);
      detail::reserve_huge(list.claims, list.block.nodes.size());
      list.claims.assign(list.block.nodes.size(), {Claim::by_lower_face(dim), comm.rank()});
    }
    assert(cell_ids.size() == portion.cells().claims.size());
    for (std::size_t cell = 0; cell < cell_ids.size(); ++cell)
      portion.faces[portion.dim].claims[cell].cell = cell_ids[cell];
  });
  send_points_home(slice, portion, comm);
  send_links_home(slice.periodic_links, portion, comm);
  send_node_groups_home(slice.node_groups, portion, comm);
  return portion;
}

/// A home answers in the order of the questions, so the answers need no ids.
std::vector<Point> fetch_points(const std::vector<Word>& ids, const NodeHome& home,
                                const Communicator& comm) {
  const Mail asked = comm.tell_homes(ids);
  const Mail answers = comm.post([&](Mail& out) {
    read_each(asked, [&](int rank, Reader& reader) {
      put(out[rank], home.points[home.number_of(reader.word())]);
    });
  });
  std::vector<Point> points;
  comm.together([&] {
    ById<Reader> readers;
    for (const Words& answer : answers) readers.emplace_back(answer);
    points.reserve(ids.size());
    for (const Word id : ids) points.push_back(readers[comm.home(id)].point());
    assert(are_used_up(readers));
  });
  return points;
}

} // namespace faceplex::mpi
