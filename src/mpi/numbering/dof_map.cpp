/// Numbering unknowns over all ranks. Those of a face go by the global id of its periodic owner.
///
/// Each rank starts from the serial map of its part, and renumbers it so that its own unknowns come
/// first. A rank's faces have consecutive global ids, so such an id tells the owner, and the face's
/// place among those that it owns. For each face with ghost unknowns, a rank sends that place to
/// the owner. Both list the unknowns in the order of these requests, which is all that `Sharing`
/// needs.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.parallel_lists;
import faceplex.mpi.communicator;
import faceplex.mpi.distribution;
import faceplex.mpi.slicing;
import faceplex.mpi.words;
import faceplex.topology.dof_data;

namespace faceplex {
namespace {

using namespace mpi;

/// What the faces of one dimension need beside a serial map.
struct Level {
  GlobalIds keys;
  Owning<Row<const LocalId>> to_owners;
  /// For each face, the one here that holds its unknowns: its periodic owner, if that is here.
  ById<Id> holders;
  /// The first global id of each rank.
  Words starts;

  [[nodiscard]] int rank_of(Id face) const {
    assert(!starts.empty() && keys[face] >= starts[0]);
    return static_cast<int>(std::ranges::upper_bound(starts, keys[face]) - starts.begin()) - 1;
  }
};

Level level_of(const DistributedMesh& mesh, int dim, bool glues) {
  const Numbering numbering = face_numbering(mesh, dim);
  const NumberingData& faces = *data_of(numbering);
  Level level{glues ? global_periodic_faces(mesh, dim) : global_ids(numbering),
              {},
              ById<Id>(detail::ids_below(faces.owners.count()).row()),
              {}};
  Word next = 0;
  for (const Words& count : faces.comm->gather({faces.owned.count()}))
    level.starts.push_back(std::exchange(next, next + count[0]));
  assert(next == faces.global_count && level.keys.size() == level.holders.size());
  if (!glues) return level;
  level.to_owners = global_periodic_faces_permutation_id(mesh, dim);
  const Flags& is_glued = distribution_of(mesh)->periodic[dim].is_glued;
  std::map<Word, Id> holders;
  for (Id face = 0; face < is_glued.count(); ++face)
    if (is_glued[face] != 0 &&
        (level.keys[face] == faces.global_ids[face] || !holders.contains(level.keys[face])))
      holders[level.keys[face]] = face;
  for (Id face = 0; face < is_glued.count(); ++face)
    if (is_glued[face] != 0) level.holders[face] = holders[level.keys[face]];
  return level;
}

int count_inside(const detail::DofNumbering& map, int dim, Id face) {
  return map.inside(shape(each_face(map.complex, dim)[face])).count;
}

/// Gives the holders their unknowns, first those that this rank owns.
void renumber(detail::DofNumbering& map, const ById<Level>& levels, int rank) {
  for (int dim = 0; dim < levels.count(); ++dim)
    if (map.levels[dim].has_unknowns())
      map.levels[dim] = {detail::Buffer<Id>(levels[dim].holders.size()), 0, 0, {}, {}};
  assert(levels.count() == num_dims(map.complex) + 1);
  map.num_unknowns = 0;
  for (const bool takes_own : {true, false})
    for (int dim = 0; dim < levels.count(); ++dim)
      for (Id face = 0; std::cmp_less(face, map.levels[dim].first.size()); ++face)
        if (levels[dim].holders[face] == face && (levels[dim].rank_of(face) == rank) == takes_own)
          map.levels[dim].first.row()[face] =
              std::exchange(map.num_unknowns, map.num_unknowns + count_inside(map, dim, face));
  for (int dim = 0; dim < levels.count() && map.periodicity == Periodicity::glued; ++dim) {
    const Row<Id> first = map.levels[dim].first.row();
    for (Id face = 0; std::cmp_less(face, first.size()); ++face)
      first[face] = first[levels[dim].holders[face]];
    map.levels[dim].owners = levels[dim].holders;
    map.levels[dim].to_owners = levels[dim].to_owners.view();
  }
}

void append_dofs(std::vector<Id>& dofs, const detail::DofNumbering& map, int dim, Id face) {
  assert(map.levels[dim].has_unknowns() && map.levels[dim].first_of(face) >= 0);
  for (Id i = 0; i < map.num_components * count_inside(map, dim, face); ++i)
    dofs.push_back(map.dof_of(map.levels[dim].first_of(face)) + i);
}

} // namespace

DistributedDofMap::DistributedDofMap(mpi::Internal /*key*/, const DofMap& local,
                                     const Numbering& numbering) noexcept
    : DofMap(local), numbering_(numbering), local_(local) {}
DistributedDofMap::DistributedDofMap(const DistributedDofMap&) = default;
DistributedDofMap& DistributedDofMap::operator=(const DistributedDofMap&) = default;
DistributedDofMap::~DistributedDofMap() = default;

Numbering dof_numbering(const DistributedDofMap& map) {
  if (data_of(map) != data_of(map.local_))
    throw ArgumentError("another map was assigned to this DistributedDofMap through a DofMap&, so "
                        "its unknowns have no owners");
  return map.numbering_;
}

DistributedDofMap dof_map(const DistributedMesh& mesh, const DofLayout& layout,
                          const DofOptions& options, Collective /*tag*/) {
  begin_collective(mesh);
  const SharedCommunicator& comm = distribution_of(mesh)->comm;
  Words form{static_cast<Word>(options.periodicity), options.num_components};
  for (const InnerDofs& dofs : layout) put(form, dofs.shape, dofs.count, dofs.mesh_dimension);
  comm->check_same(form, "layouts or options");
  const bool glues = options.periodicity == Periodicity::glued && !periodic_links(mesh).empty();
  const auto levels = make_shared<ById<Level>>();
  for (int dim = 0; dim <= num_dims(mesh); ++dim) levels->push_back(level_of(mesh, dim, glues));

  detail::DofNumbering map;
  Sharing sharing;
  const Mail requests = comm->post([&](Mail& out) {
    map = *data_of(dof_map(mesh, layout, {.num_components = options.num_components}));
    map.periodicity = glues ? Periodicity::glued : Periodicity::ignored;
    map.storage = levels;
    renumber(map, *levels, comm->rank());
    for (int dim = 0; dim <= num_dims(mesh); ++dim)
      for (Id face = 0; std::cmp_less(face, map.levels[dim].first.size()); ++face) {
        const Level& level = (*levels)[dim];
        const int owner = level.rank_of(face);
        if (level.holders[face] != face || owner == comm->rank() ||
            count_inside(map, dim, face) == 0)
          continue;
        put(out[owner], dim, level.keys[face] - level.starts[static_cast<std::size_t>(owner)]);
        append_dofs(sharing[owner].ghosts, map, dim, face);
      }
  });
  comm->together([&] {
    read_each(requests, [&](int rank, Reader& in) {
      const int dim = in.small();
      append_dofs(sharing[rank].owned, map, dim,
                  data_of(distribution_of(mesh)->numberings.at(dim))->owned[in.small()]);
    });
  });
  const DofMap local = detail::make_dof_map(std::move(map));
  return {mpi::Internal::only, local, make_numbering(of_unknowns, num_dofs(local), sharing, comm)};
}

DistributedDofMap dof_map(const DistributedMesh& mesh, const DofLayout& layout, Collective tag) {
  return dof_map(mesh, layout, {}, tag);
}

Ids closure_dofs(const DistributedDofMap& map, int dim, const Selection& faces,
                 Collective /*tag*/) {
  Ids own;
  data_of(map.numbering_)->comm->together([&] {
    static_cast<void>(dof_numbering(map));
    own = closure_dofs(map, dim, faces);
  });
  return ids_on_any_rank(map.numbering_, own.view());
}

} // namespace faceplex
