/// The rendezvous of nodes, which takes place before that of faces and again after it.
///
/// The survey only finds the contested nodes. Owners are chosen afterwards, since a passed face may
/// by then have gone to the ranks of its cells, and taken its nodes along. Each rank sends its
/// least claim to a contested node to the home, and the least of all wins. Homes answer by
/// ascending node, so any two ranks list the nodes that they share in the same order.
#include <cassert>

#include <range/v3/view/chunk_by.hpp>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mpi.communicator;
import faceplex.mpi.distribution;
import faceplex.mpi.id_index;
import faceplex.mpi.portion;
import faceplex.mpi.rendezvous;
import faceplex.mpi.words;

namespace faceplex::mpi {
namespace {

/// The least claim of this rank's faces to each node of the portion.
ById<Claim> claim_nodes(const Portion& portion, const ById<NamedFaces>& named) {
  ById<Claim> claims(portion.nodes.ids().size(), {Claim::by_nothing, 0});
  const auto claim_for = [&](const ClaimedFaces& list, Id face) {
    for (const Id node : list.block.nodes[face])
      claims[node] = std::min(claims[node], list.claims[face]);
  };
  for (Id cell = 0; cell < portion.cells().count(); ++cell) claim_for(portion.cells(), cell);
  for (const NamedFaces& level : named)
    for (const Id face : level.loose) claim_for(level.faces, face);
  return claims;
}

void list_nodes(const Portion& portion, const ById<Claim>& claims, const Survey& survey,
                HeldNodes& local) {
  std::vector<std::pair<Word, Id>> nodes;
  nodes.reserve(claims.size() + survey.unused.size());
  for (Id node = 0; node < claims.count(); ++node)
    if (claims[node].cell != Claim::by_nothing) nodes.emplace_back(portion.nodes.ids()[node], node);
  for (const Word id : survey.unused) nodes.emplace_back(id, -1);
  std::ranges::sort(nodes);
  local.positions.assign(claims.size(), -1);
  for (const auto& [id, node] : nodes) {
    assert(local.ids.empty() || local.ids.back() < id);
    if (node >= 0) local.positions[node] = local.ids.count();
    local.ids.push_back(id);
  }
}

/// At the home: tells each rank that claims a node who owns it, and the owner who else holds it.
void award_nodes(const Mail& claims, Mail& out) {
  struct Bid {
    Word node;
    Claim claim;
    int rank;
    Id position;
  };
  std::vector<Bid> bids;
  read_each(claims, [&](int rank, Reader& reader) {
    bids.push_back({reader.word(), {reader.word(), reader.small()}, rank, reader.small()});
  });
  std::ranges::sort(bids, {}, [](const Bid& bid) { return std::pair(bid.node, bid.rank); });
  Words holders;
  const auto same_node = [](const Bid& a, const Bid& b) { return a.node == b.node; };
  for (const auto run : bids | ranges::views::chunk_by(same_node)) {
    Claim best = run.begin()->claim;
    holders.clear();
    for (const Bid& bid : run) {
      best = std::min(best, bid.claim);
      holders.push_back(bid.rank);
    }
    assert(std::ranges::count(holders, best.owner) == 1 && "the owner of a cell holds its nodes");
    for (const Bid& bid : run)
      put(out[bid.rank], bid.position, best.owner,
          bid.rank == best.owner ? Row<const Word>(holders) : Row<const Word>());
  }
}

std::vector<Partner> fetch_partners(const Words& ids, const NodeHome& home,
                                    const Communicator& comm) {
  assert(std::ranges::is_sorted(home.partners));
  const Mail asked = comm.tell_homes(ids);
  const Mail answers = comm.post([&](Mail& out) {
    read_each(asked, [&](int rank, Reader& reader) {
      for (const Partner& p :
           std::ranges::equal_range(home.partners, reader.word(), {}, &Partner::node))
        put(out[rank], p.node, p.link, p.is_copy, p.other);
    });
  });
  std::vector<Partner> partners;
  comm.together([&] {
    read_each(answers, [&](int, Reader& reader) { partners.push_back(read_partner(reader)); });
    sort_unique(partners);
  });
  return partners;
}

} // namespace

/// A rank sends each node's id and one more word:
///
///     | its number in the portion | whether a passed face has it |
///
/// A use weighs 1, or 2 with that bit. A node is contested if its uses weigh more than 1.
Survey survey_nodes(const Portion& portion, const Communicator& comm) {
  const ById<Word>& ids = portion.nodes.ids();
  const Mail uses = comm.post([&](Mail& out) {
    ById<char> weights(ids.size(), 1);
    for (int dim = 0; dim < portion.dim; ++dim)
      for (const Id node : portion.faces[dim].block.nodes.values()) weights[node] = 2;
    for (Id node = 0; node < ids.count(); ++node)
      put(out[comm.home(ids[node])], ids[node], (2 * Word{node}) + weights[node] - 1);
  });

  Survey survey;
  const Mail contested = comm.post([&](Mail& out) {
    ById<Word> weights(portion.home.points.size(), 0);
    read_each(uses, [&](int, Reader& reader) {
      Word& weight = weights[portion.home.number_of(reader.word())];
      weight += 1 + (reader.word() % 2);
    });
    read_each(uses, [&](int rank, Reader& reader) {
      const Word weight = weights[portion.home.number_of(reader.word())];
      if (const Word node = reader.word() / 2; weight > 1) put(out[rank], node);
    });
    for (Id point = 0; point < weights.count(); ++point)
      if (weights[point] == 0) survey.unused.push_back(portion.home.index.ids()[point]);
  });
  comm.together([&] {
    survey.is_contested.assign(ids.size(), 0);
    read_each(contested, [&](int, Reader& reader) { survey.is_contested[reader.word()] = 1; });
  });
  return survey;
}

HeldNodes match_nodes(const Portion& portion, const ById<NamedFaces>& named, const Survey& survey,
                      const Communicator& comm) {
  assert(survey.is_contested.size() == portion.nodes.ids().size());
  HeldNodes local;
  const Mail claimed = comm.post([&](Mail& out) {
    const ById<Claim> claims = claim_nodes(portion, named);
    list_nodes(portion, claims, survey, local);
    for (Id node = 0; node < survey.is_contested.count(); ++node)
      if (const Word id = portion.nodes.ids()[node];
          survey.is_contested[node] != 0 && local.positions[node] >= 0)
        put(out[comm.home(id)], id, claims[node].cell, claims[node].owner, local.positions[node]);
  });
  const Mail awards = comm.post([&](Mail& out) { award_nodes(claimed, out); });
  comm.together([&] {
    read_each(awards, [&](int, Reader& reader) {
      const Id node = reader.small();
      const int owner = reader.small();
      add_shared(local.sharing, node, owner, reader.row(), comm.rank());
    });
  });
  local.points = fetch_points(local.ids, portion.home, comm);
  if (portion.num_links > 0) local.partners = fetch_partners(local.ids, portion.home, comm);
  local.groups = fetch_node_groups(local.ids, portion, comm);
  return local;
}

} // namespace faceplex::mpi
