/// Each rank builds its complex with the serial `complexify`, after the ranks have agreed on what
/// they share. The faces that were agreed on go in as given faces, which keep their node orders and
/// have the first ids. So the position of a named face is its id in the complex.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.base.buffer;
import faceplex.mesh.mesh_data;
import faceplex.mpi.assembly;
import faceplex.mpi.communicator;
import faceplex.mpi.distribution;
import faceplex.mpi.id_index;
import faceplex.mpi.migration;
import faceplex.mpi.periodic_owners;
import faceplex.mpi.portion;
import faceplex.mpi.rendezvous;
import faceplex.mpi.words;

namespace faceplex::mpi {
namespace {

void add_faces(MeshParts& parts, const Portion& portion, ClaimedFaces list, int dim,
               const HeldNodes& nodes) {
  // A rank without cells has a mesh of the same dimension as the others.
  if (dim == portion.dim && list.block.spaces.empty()) list.block.spaces = {simplest_space(dim)};
  for (Id& node : list.block.nodes.values()) {
    node = nodes.positions[node];
    assert(node >= 0 && "a rank holds the nodes of its faces");
  }
  assert(list.groups.size() == list.block.nodes.size());
  parts.faces.push_back(std::move(list.block));
  const JaggedArray<Id> members = transpose(list.groups, portion.group_names.count());
  for (Id group = 0; const auto& [group_dim, name] : portion.group_names) {
    if (group_dim == dim) parts.groups.push_back({dim, name, members[group]});
    ++group;
  }
}

/// The periodic pairs of which this rank holds both nodes.
std::vector<PeriodicLink> local_links(const HeldNodes& nodes, Id num_links) {
  std::vector<PeriodicLink> links(static_cast<std::size_t>(num_links));
  const auto position = [&](Word id) {
    return static_cast<Id>(std::ranges::lower_bound(nodes.ids, id) - nodes.ids.begin());
  };
  for (const Partner& partner : nodes.partners) {
    if (!partner.is_copy || !std::ranges::binary_search(nodes.ids, partner.other)) continue;
    PeriodicLink& link = links[static_cast<std::size_t>(partner.link)];
    link.copies.push_back(position(partner.node));
    link.originals.push_back(position(partner.other));
  }
  return links;
}

/// Input ids become file numbers, so that errors about the local mesh use them.
Topology local_complex(const Portion& portion, ClaimedFaces cells, ById<NamedFaces>& named,
                       HeldNodes& nodes) {
  MeshParts parts{.points = {std::move(nodes.points), portion.ambient_dims},
                  .periodic_links = local_links(nodes, portion.num_links),
                  .node_groups = std::move(nodes.groups)};
  parts.file_numbers.nodes = std::move(nodes.ids);
  auto& cell_ids = parts.file_numbers.faces[static_cast<std::size_t>(portion.dim)];
  detail::reserve_huge(cell_ids, cells.claims.size());
  for (const Claim& claim : cells.claims) cell_ids.push_back(claim.cell);
  for (int dim = 0; dim < portion.dim; ++dim)
    add_faces(parts, portion, std::move(named[dim].faces), dim, nodes);
  add_faces(parts, portion, std::move(cells), portion.dim, nodes);
  return topology(complexify(create_mesh(std::move(parts))));
}

/// Named facets know their cells in the whole mesh. The others have all of them here.
void classify_facets(const Topology& local, const ById<Word>& num_cells, Distribution& result) {
  const int dim = num_dims(local) - 1;
  const ById<char>& is_glued = result.periodic[dim].is_glued;
  for (Id facet = 0; const auto cells : face_incidence(local, dim, dim + 1)) {
    const Word total = facet < num_cells.count() ? num_cells[facet] : std::ssize(cells);
    assert(total >= std::ssize(cells));
    if (total > std::ssize(cells)) result.cuts.push_back(facet);
    if (total == 1) result.boundary.push_back(facet);
    if (total == 1 && (is_glued.empty() || is_glued[facet] == 0))
      result.glued_boundary.push_back(facet);
    ++facet;
  }
}

/// A draft only tells which cells other ranks need as ghosts, and leaves the portion its cells.
enum class Pass : bool { draft, last };

/// The mesh of a portion, with the numberings of the dimensions `dims`.
DistributedMesh build(Portion& portion, const Sharing& cell_sharing, const std::vector<int>& dims,
                      Pass pass, const std::shared_ptr<Distribution>& result) {
  const SharedCommunicator& comm = result->comm;
  const Survey survey = survey_nodes(portion, *comm);
  ById<NamedFaces> named = match_faces(portion, survey, *comm);
  HeldNodes nodes = match_nodes(portion, named, survey, *comm);
  Topology local;
  comm->together([&] {
    ClaimedFaces& cells = portion.faces[portion.dim];
    local = local_complex(portion, pass == Pass::draft ? ClaimedFaces(cells) : std::move(cells),
                          named, nodes);
    for (const int dim : dims) static_cast<void>(num_faces(local, dim));
  });

  assert(num_dims(local) == portion.dim);
  result->numberings.emplace(-1, make_numbering(-1, num_nodes(local), nodes.sharing, comm));
  for (const int dim : dims) {
    const Sharing& sharing = dim == portion.dim ? cell_sharing : named[dim].sharing;
    const Numbering numbering = make_numbering(dim, num_faces(local, dim), sharing, comm);
    result->numberings.emplace(dim, numbering);
    if (portion.num_links > 0)
      result->periodic[dim] = find_periodic_owners(local, numbering, nodes.partners);
  }
  if (pass == Pass::last && portion.dim > 0)
    comm->together([&] { classify_facets(local, named[portion.dim - 1].num_cells, *result); });
  result->partners = std::move(nodes.partners);
  result->faces = data_of(local)->faces;
  result->periodic_links = data_of(local)->periodic_links;
  result->input_ids = data_of(local)->file_numbers;
  return {local, result};
}

/// The own cells that other ranks need: those around a face of dimension `via` that has a cell
/// there too, or whose periodic partner has. Ranks meet under the global id of the periodic owner.
std::vector<Shipment> cells_next_to_others(const DistributedMesh& mesh, int via, Id num_owned,
                                           const Communicator& comm) {
  const Numbering numbering = face_numbering(mesh, via);
  const NumberingData& data = *data_of(numbering);
  const GlobalIds keys = global_periodic_faces(mesh, via);
  Table cells_around;
  const Mail visits = comm.post([&](Mail& out) {
    cells_around = face_incidence(mesh, via, num_dims(mesh));
    ById<char> is_candidate = distribution_of(mesh)->periodic[via].is_glued;
    is_candidate.resize(keys.size(), 0);
    for (const Lists* lists : {&data.shared, &data.ghosts})
      for (const Id face : lists->ids) is_candidate[face] = 1;
    for (Id face = 0; face < is_candidate.count(); ++face)
      if (is_candidate[face] != 0 && !cells_around[face].empty())
        put(out[comm.home(keys[face])], keys[face], face);
  });
  const Mail meetings = comm.post([&](Mail& out) {
    std::map<Word, std::vector<std::pair<int, Word>>> visitors;
    read_each(visits, [&](int rank, Reader& in) {
      auto& list = visitors[in.word()];
      list.emplace_back(rank, in.word());
    });
    for (const auto& [key, list] : visitors)
      for (const auto& [rank, face] : list)
        for (const auto& other : list)
          if (other.first != rank) put(out[rank], face, other.first);
  });
  std::vector<Shipment> shipments;
  comm.together([&] {
    read_each(meetings, [&](int, Reader& in) {
      const Row<const Id> cells = cells_around[in.word()];
      const int rank = in.small();
      for (const Id cell : cells)
        if (cell < num_owned) shipments.push_back({cell, rank});
    });
    sort_unique(shipments);
  });
  return shipments;
}

/// Each layer builds a draft of the mesh so far, to find the cells next to another rank's. Only the
/// owner of a cell sends it, and only once to each rank. Ghosts arrive in the order of the
/// shipments, so both sides list them alike.
Sharing add_ghost_cells(Portion& portion, int via, int layers, const SharedCommunicator& comm) {
  const Id num_owned = portion.cells().count();
  Sharing sharing;
  std::set<Shipment> sent;
  for (int layer = 0; layer < layers; ++layer) {
    const auto draft = make_shared<Distribution>();
    draft->comm = comm;
    std::vector<Shipment> shipments =
        cells_next_to_others(build(portion, {}, {via}, Pass::draft, draft), via, num_owned, *comm);
    std::erase_if(shipments,
                  [&](const Shipment& shipment) { return !sent.insert(shipment).second; });
    if (comm->max(std::ssize(shipments)) == 0) break;
    const Id before = portion.cells().count();
    copy_cells(portion, shipments, *comm);
    comm->together([&] {
      for (const auto [cell, rank] : shipments) {
        assert(cell < num_owned && rank != comm->rank());
        sharing[rank].owned.push_back(cell);
      }
      for (Id cell = before; cell < portion.cells().count(); ++cell)
        sharing[portion.cells().claims[cell].owner].ghosts.push_back(cell);
    });
  }
  return sharing;
}

} // namespace

DistributedMesh assemble(Portion portion, const DistributeOptions& options,
                         const SharedCommunicator& comm, std::shared_ptr<const Lineage> lineage) {
  comm->check_same(
      {static_cast<Word>(options.ghosts), options.rebalance ? 1 : 0, options.ghost_layers},
      "options");
  if (options.ghost_layers < 0)
    throw ArgumentError(message("ghost_layers is ", options.ghost_layers, ", expected 0 or more"));
  if (options.rebalance) rebalance(portion, Words(portion.cells().claims.size(), 1), *comm);
  Sharing cell_sharing;
  if (options.ghosts != Ghosts::none && portion.dim > 0 && comm->size() > 1)
    cell_sharing =
        add_ghost_cells(portion, options.ghosts == Ghosts::through_facets ? portion.dim - 1 : 0,
                        options.ghost_layers, comm);
  std::vector<int> dims;
  for (int dim = portion.dim; dim >= 0; --dim) dims.push_back(dim);
  const auto result = make_shared<Distribution>();
  result->comm = comm;
  result->options = {.ghosts = options.ghosts, .ghost_layers = options.ghost_layers};
  result->lineage = std::move(lineage);
  return build(portion, cell_sharing, dims, Pass::last, result);
}

} // namespace faceplex::mpi
