/// The owners of faces find their partners by rendezvous, and then pass the best periodic owner
/// that they know of from partner to partner until nothing changes.
///
/// A copy and its original both go by the original's corners, and meet at the home of the smallest.
/// A face's label starts as its own and only falls, so in the end all faces of a class have the
/// least. The map of corners travels with the label, and is composed at each step. No rank holds a
/// whole class, which is why `DisjointSets` cannot do this.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mpi.communicator;
import faceplex.mpi.distribution;
import faceplex.mpi.periodic_owners;
import faceplex.mpi.portion;
import faceplex.mpi.words;

namespace faceplex::mpi {
namespace {

/// The way from a face to a partner: corner `i` of the one is corner `corners[i]` of the other.
struct Step {
  int rank = 0;
  Id face = 0;
  Words corners;
};

/// An owned face that has partners, and the best periodic owner that it has heard of.
struct LinkedFace {
  std::vector<Step> steps;
  /// Whether that owner is a copy, and its global id.
  std::pair<Word, Word> label{0, 0};
  /// Corner `corners[i]` of this face is the image of the owner's corner `i`.
  Words corners;
  bool has_news = true;
};

using LinkedFaces = std::map<Id, LinkedFace>;

/// Writes, for each link that has all the face's corners on one side, the corners of the original.
void offer_face(const Face& face, Row<const Word> ids, const std::vector<Partner>& partners,
                Mail& out, const Communicator& comm) {
  const ReferenceSpace& space = reference_space(face);
  const auto partners_of = [&](int corner) {
    return std::ranges::equal_range(partners, ids[nodes(face)[corner]], {}, &Partner::node);
  };
  for (const Partner& side : partners_of(0)) {
    Words originals;
    for (int corner = 0; corner < num_vertices(space); ++corner)
      for (const Partner& partner : partners_of(corner))
        if (partner.link == side.link && partner.is_copy == side.is_copy)
          originals.push_back(side.is_copy ? partner.other : partner.node);
    if (std::cmp_equal(originals.size(), num_vertices(space)))
      put(out[comm.home(std::ranges::min(originals))], side.link, side.is_copy, id(face), originals,
          encode(space));
  }
}

/// At the home: introduces each copy and its original to each other.
void pair_offers(const Mail& offers, Mail& out) {
  struct Offer {
    int rank;
    bool is_copy;
    Word face;
    Row<const Word> originals;
    Row<const Word> space;
  };
  const auto introduce = [&](const Offer& to, const Offer& partner) {
    Words corners;
    for (const Word node : to.originals)
      corners.push_back(std::ranges::find(partner.originals, node) - partner.originals.begin());
    assert(std::ranges::is_permutation(to.originals, partner.originals));
    const bool is_itself = to.rank == partner.rank && to.face == partner.face;
    put(out[to.rank], to.face, to.is_copy && !is_itself, partner.rank, partner.face, corners);
  };
  std::map<Words, Offer> waiting;
  read_each(offers, [&](int rank, Reader& in) {
    const Word link = in.word();
    const Offer offer{rank, in.word() != 0, in.word(), in.row(), in.row()};
    Words key(offer.originals.begin(), offer.originals.end());
    std::ranges::sort(key);
    key.push_back(link);
    const auto [entry, is_first] = waiting.try_emplace(std::move(key), offer);
    if (is_first || entry->second.is_copy == offer.is_copy) return;
    if (offer.space != entry->second.space)
      throw MeshError(message("a periodic link glues the face with the corner nodes ",
                              offer.originals, " to one in another space"));
    introduce(offer, entry->second);
    introduce(entry->second, offer);
  });
}

LinkedFaces find_partners(const Mesh& mesh, const NumberingData& numbering,
                          const std::vector<Partner>& partners) {
  const Communicator& comm = *numbering.comm;
  const Mail offers = comm.post([&](Mail& out) {
    for (const Face face : view_faces(mesh, numbering.dim, numbering.owned))
      offer_face(face, node_file_numbers(mesh), partners, out, comm);
  });
  const Mail pairs = comm.post([&](Mail& out) { pair_offers(offers, out); });
  LinkedFaces glued;
  comm.together([&] {
    read_each(pairs, [&](int, Reader& in) {
      const Id face = in.small();
      LinkedFace& entry = glued[face];
      entry.label = {std::max(entry.label.first, in.word()), numbering.global_ids[face]};
      entry.steps.push_back({in.small(), in.small(), List<Word>(in.row())});
      for (Word i = std::ssize(entry.corners); i < std::ssize(entry.steps[0].corners); ++i)
        entry.corners.push_back(i);
    });
  });
  return glued;
}

/// One round of passing labels on. Tells whether any face anywhere has learnt a better one.
bool spread(LinkedFaces& glued, const Communicator& comm) {
  const Mail news = comm.post([&](Mail& out) {
    for (auto& [face, entry] : glued) {
      if (!std::exchange(entry.has_news, false)) continue;
      for (const Step& step : entry.steps) {
        assert(step.corners.size() == entry.corners.size());
        Words corners = entry.corners;
        for (Word& corner : corners) corner = step.corners[static_cast<std::size_t>(corner)];
        put(out[step.rank], step.face, entry.label.first, entry.label.second, corners);
      }
    }
  });
  Word improved = 0;
  comm.together([&] {
    read_each(news, [&](int, Reader& in) {
      LinkedFace& entry = glued.at(in.small());
      const std::pair<Word, Word> label{in.word(), in.word()};
      const Row<const Word> corners = in.row();
      if (label == entry.label && corners != entry.corners)
        throw MeshError(message("the periodic links glue a face of ", corners.size(),
                                " corners, with the global id ", label.second,
                                ", to itself in another node order"));
      if (label >= entry.label) return;
      entry.label = label;
      entry.corners.assign(corners.begin(), corners.end());
      entry.has_news = true;
      improved = 1;
    });
  });
  return comm.max(improved) == 1;
}

LocalId permutation_with(const Words& corners, const Face& face, Row<const Word> ids) {
  for (LocalId row = 0; const auto symmetry : vertex_permutations(reference_space(face))) {
    if (symmetry == corners) return row;
    ++row;
  }
  Words named;
  for (const Id node : nodes(face)) named.push_back(ids[node]);
  throw MeshError(message("a periodic link glues the face with the nodes ", named,
                          " to another, but not edge to edge"));
}

} // namespace

PeriodicOwners find_periodic_owners(const Mesh& mesh, const Numbering& numbering,
                                    const std::vector<Partner>& partners) {
  const NumberingData& data = *data_of(numbering);
  assert(std::ranges::is_sorted(partners));
  LinkedFaces glued = find_partners(mesh, data, partners);
  while (spread(glued, *data.comm)) {
  }
  PeriodicOwners result;
  data.comm->together([&] {
    result.owners = data.global_ids;
    result.permutation_ids.assign(data.owners.size(), 0);
    result.is_glued.assign(data.owners.size(), 0);
    for (const auto& [face, entry] : glued) {
      assert(!entry.has_news && data.owners[face] == data.comm->rank());
      result.owners[face] = entry.label.second;
      result.permutation_ids[face] =
          permutation_with(entry.corners, each_face(mesh, data.dim)[face], node_file_numbers(mesh));
      for (const Step& step : entry.steps)
        if (step.rank != data.comm->rank() || step.face != face) result.is_glued[face] = 1;
    }
  });
  update_ghosts(numbering, result.owners);
  update_ghosts(numbering, result.permutation_ids);
  update_ghosts(numbering, result.is_glued);
  return result;
}

} // namespace faceplex::mpi
