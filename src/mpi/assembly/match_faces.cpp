/// The rendezvous of faces, from the facets down. Each dimension takes two rounds of messages.
///
/// 1. A rank *bids* for each local face of its cells whose corners are all contested, and for each
///    face that the caller passed. It merges its cells' bids for one face, and sends the rest to
///    the home of the smallest corner. So all bids for a face meet on one rank.
/// 2. The home sorts the bids by their corners, and *awards* each face to all that have it as a
///    local face. A lone bid from a cell gets no answer: that face is on one rank after all.
///
/// The first bid gives the node order: that of a passed face if there is one, or else that of the
/// cell with the lowest input id. The owner of that cell owns the face. A passed face that bounds
/// nothing is *loose*. It stays with one rank that passed it, and bids for its own local faces in
/// the later rounds, as a cell does.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mesh.repeats;
import faceplex.mpi.communicator;
import faceplex.mpi.distribution;
import faceplex.mpi.id_index;
import faceplex.mpi.portion;
import faceplex.mpi.rendezvous;
import faceplex.mpi.words;

namespace faceplex::mpi {
namespace {

/// A rank's word that it has a face: as a local face of one of its own or, if it was passed, alone.
struct Bid {
  /// Ascending.
  Row<const Word> corners{};
  Row<const Word> space{};
  Row<const Word> nodes{};
  Row<const Word> groups{};
  Claim claim{};
  bool was_passed = false;
  /// The cells around it that the rank owns.
  Word num_cells = 0;
  int rank = 0;
};

void put_bid(Words& out, const Bid& bid) {
  put(out, bid.corners, bid.space, bid.nodes, bid.groups, bid.claim.cell, bid.claim.owner,
      bid.was_passed, bid.num_cells);
}

/// Calls `visit` with the bids for each face, by ascending corners: those of passed faces first,
/// then the others, each from the least claim up.
template <class Visit>
void for_each_face(const Mail& mail, const Visit& visit) {
  std::vector<Bid> bids;
  read_each(mail, [&](int rank, Reader& in) {
    bids.push_back({in.row(),
                    in.row(),
                    in.row(),
                    in.row(),
                    {in.word(), in.small()},
                    in.word() != 0,
                    in.word(),
                    rank});
  });
  // The smallest corner decides most comparisons, so it is kept at hand.
  std::vector<std::pair<Word, const Bid*>> order;
  order.reserve(bids.size());
  for (const Bid& bid : bids) order.emplace_back(bid.corners[0], &bid);
  std::ranges::sort(order, [](const auto& first, const auto& second) {
    if (first.first != second.first) return first.first < second.first;
    const Bid& a = *first.second;
    const Bid& b = *second.second;
    if (a.corners != b.corners) return std::ranges::lexicographical_compare(a.corners, b.corners);
    return std::tuple(!a.was_passed, a.claim.cell, a.claim.owner, &a) <
           std::tuple(!b.was_passed, b.claim.cell, b.claim.owner, &b);
  });
  std::vector<Bid> run;
  for (const auto& entry : order) {
    if (!run.empty() && run[0].corners != entry.second->corners) {
      visit(run);
      run.clear();
    }
    run.push_back(*entry.second);
  }
  if (!run.empty()) visit(run);
}

/// Writes the bids of one rank for the faces of one dimension.
class Bidder {
public:
  Bidder(const Portion& portion, const Survey& survey, int dim, int rank)
      : portion_(portion), contested_(survey.is_contested), dim_(dim), rank_(rank) {}

  void add_local_faces(const ClaimedFaces& parents, Id parent) {
    const Row<const Id> all = parents.block.nodes[parent];
    const auto is_contested = [&](Id node) { return contested_[node] != 0; };
    if (std::ranges::count_if(all, is_contested) <= dim_) return;
    const ReferenceSpace& space = parents.space_of(parent);
    const Claim claim = parents.claims[parent];
    const bool counts = num_dims(space) == portion_.dim && claim.owner == rank_;
    for (const LocalFace local : each_local_face(space, dim_)) {
      const Row<const Id> positions = nodes(local);
      const auto contested_at = [&](Id i) { return is_contested(all[i]); };
      if (!std::all_of(positions.begin(), positions.begin() + dim_ + 1, contested_at)) continue;
      const ReferenceSpace own = reference_space(local);
      if (!std::all_of(positions.begin(), positions.begin() + num_vertices(own), contested_at))
        continue;
      numbers_.clear();
      for (const Id i : positions) numbers_.push_back(all[i]);
      add(own, numbers_, {.claim = claim, .num_cells = counts ? 1 : 0});
    }
  }

  void add_passed(const ClaimedFaces& faces, Id face) {
    const Words groups(faces.groups[face].begin(), faces.groups[face].end());
    add(faces.space_of(face), faces.block.nodes[face],
        {.groups = groups, .claim = faces.claims[face], .was_passed = true});
  }

  /// Sends one bid for each face that is a local face here, and one for each that was passed.
  void send(Mail& out, const Communicator& comm) const {
    for_each_face(bids_, [&](const std::vector<Bid>& run) {
      Words& message = out[comm.home(run[0].corners[0])];
      auto bid = run.begin();
      for (; bid != run.end() && bid->was_passed; ++bid) put_bid(message, *bid);
      if (bid == run.end()) return;
      Bid best = *bid;
      while (++bid != run.end()) {
        assert(!bid->was_passed && !(bid->claim < best.claim));
        best.num_cells += bid->num_cells;
      }
      put_bid(message, best);
    });
  }

private:
  /// The face's nodes come as `numbers` in the portion, and leave as input ids.
  void add(const ReferenceSpace& space, Row<const Id> numbers, Bid bid) {
    assert(num_dims(space) == dim_ && std::cmp_equal(numbers.size(), num_nodes(space)));
    if (code_.empty() || space != coded_) code_ = encode(coded_ = space);
    nodes_.clear();
    for (const Id node : numbers) nodes_.push_back(portion_.nodes.ids()[node]);
    corners_.assign(nodes_.begin(), nodes_.begin() + num_vertices(space));
    if (detail::has_repeats({numbers.data(), corners_.size()}))
      throw MeshError(message("the face with the nodes ", nodes_, " repeats a corner node"));
    std::ranges::sort(corners_);
    bid.corners = corners_;
    bid.space = code_;
    bid.nodes = nodes_;
    put_bid(bids_[0], bid);
  }

  const Portion& portion_;
  const ById<char>& contested_;
  int dim_;
  int rank_;
  Mail bids_ = Mail(1);
  std::vector<Id> numbers_;
  Words nodes_;
  Words corners_;
  ReferenceSpace coded_;
  Words code_;
};

/// Edges that differ are left to `complexify`, which meets the agreed face beside the rank's own.
void check_same_nodes(const Bid& a, const Bid& b) {
  if (a.space == b.space &&
      (a.nodes.size() == a.corners.size() || std::ranges::is_permutation(a.nodes, b.nodes)))
    return;
  const auto side = [](const Bid& bid) {
    return bid.claim.cell < Claim::by_lower_face(3) ? message("cell ", bid.claim.cell)
                                                    : message("a face from rank ", bid.claim.owner);
  };
  throw MeshError(message("the mesh is not conforming: ", side(a), " and ", side(b),
                          " share the corner nodes ", a.corners,
                          " but not the nodes between them, ", a.nodes, " against ", b.nodes));
}

/// At the home: tells the ranks that are to hold a face its node order, owner and groups.
void award_face(const std::vector<Bid>& bids, Mail& out) {
  const Bid& first = bids[0];
  if (bids.size() == 1 && !first.was_passed) return;
  const Bid* winner = nullptr;
  Words holders;
  Words groups;
  Word num_cells = 0;
  for (const Bid& bid : bids) {
    assert(bid.corners == first.corners);
    check_same_nodes(first, bid);
    groups.insert(groups.end(), bid.groups.begin(), bid.groups.end());
    num_cells += bid.num_cells;
    if (bid.was_passed) continue;
    holders.push_back(bid.rank);
    if (winner == nullptr) winner = &bid;
  }
  const bool is_loose = winner == nullptr;
  if (is_loose) holders.push_back(first.rank);
  const int owner = (is_loose ? first : *winner).claim.owner;
  assert(std::ranges::count(holders, owner) == 1 && "the owner of a cell holds its faces");
  for (const Word holder : holders)
    put(out[holder], first.space, first.nodes, groups, owner,
        holder == owner ? Row<const Word>(holders) : Row<const Word>(), num_cells, is_loose);
}

void accept_award(Reader& reader, NamedFaces& named, Portion& portion, Claim claim) {
  const Id face = named.faces.count();
  assert(named.num_cells.count() == face);
  const auto space = reader.row();
  const auto nodes = reader.row();
  named.faces.add(space, nodes, reader.row(), claim, portion.nodes);
  const int owner = reader.small();
  add_shared(named.sharing, face, owner, reader.row(), claim.owner);
  named.num_cells.push_back(reader.word());
  if (reader.word() != 0) named.loose.push_back(face);
}

} // namespace

ById<NamedFaces> match_faces(Portion& portion, const Survey& survey, const Communicator& comm) {
  ById<NamedFaces> named(static_cast<std::size_t>(portion.dim));
  for (int dim = portion.dim - 1; dim >= 0; --dim) {
    const Mail bids = comm.post([&](Mail& out) {
      Bidder bidder(portion, survey, dim, comm.rank());
      for (Id cell = 0; cell < portion.cells().count(); ++cell)
        bidder.add_local_faces(portion.cells(), cell);
      for (int above = dim + 1; above < portion.dim; ++above)
        for (const Id face : named[above].loose) bidder.add_local_faces(named[above].faces, face);
      for (Id face = 0; face < portion.faces[dim].count(); ++face)
        bidder.add_passed(portion.faces[dim], face);
      bidder.send(out, comm);
    });
    const Mail awards = comm.post([&](Mail& out) {
      for_each_face(bids, [&](const std::vector<Bid>& run) {
        assert(comm.home(run[0].corners[0]) == comm.rank());
        award_face(run, out);
      });
    });
    // A home awards by ascending corners, and every rank reads the homes in the same order. So any
    // two list the faces that they share in the same order.
    comm.together([&] {
      read_each(awards, [&](int, Reader& reader) {
        accept_award(reader, named[dim], portion, {Claim::by_lower_face(dim), comm.rank()});
      });
    });
    assert(portion.nodes.ids().size() == survey.is_contested.size() &&
           "an award brings no new node");
  }
  return named;
}

} // namespace faceplex::mpi
