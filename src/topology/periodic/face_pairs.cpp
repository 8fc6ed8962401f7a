/// Only the faces whose corners are all in some link are indexed, by their corners. For each link
/// in turn, a face whose corners are all copies looks up the face that their originals form.
#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.mesh.mesh_data;
import faceplex.topology.corners;
import faceplex.topology.face_pairs;

namespace faceplex::detail {
namespace {

class Matcher {
public:
  Matcher(const Mesh& mesh, int dim, Row<const PeriodicLink> links)
      : faces_(each_face(mesh, dim)), names_(*data_of(mesh)), original_of_(num_nodes(mesh), -1),
        copy_of_(original_of_) {
    ById<Id> uses(num_nodes(mesh), 0);
    for (const auto& [copies, originals] : links)
      for (const auto* side : {&copies, &originals})
        for (const Id node : *side) ++uses[node];
    // A face is tried from its corner in the fewest links: a node on an axis may be in all.
    for (const Face face : faces_) {
      const Id anchor = std::ranges::min(corner_nodes(face), {}, [&](Id n) { return uses[n]; });
      if (uses[anchor] == 0) continue;
      by_corners_.add(corner_nodes(face), id(face));
      by_anchor_.emplace_back(anchor, id(face));
    }
    std::ranges::sort(by_anchor_);
  }

  LinkedFaces match(const PeriodicLink& link) {
    const std::vector<Id> copies = enter(link);
    LinkedFaces result;
    for (const Id node : copies)
      for (const auto& entry :
           std::ranges::equal_range(by_anchor_, node, {}, &std::pair<Id, Id>::first))
        match(faces_[entry.second], result);
    for (const Id node : copies) copy_of_[std::exchange(original_of_[node], -1)] = -1;
    return result;
  }

private:
  /// Records the link's pairs, and returns its copies without repeats.
  std::vector<Id> enter(const PeriodicLink& link) {
    const auto pair_up = [&](ById<Id>& partners, Id node, Id partner, const char* role) {
      const Id before = std::exchange(partners[node], partner);
      if (before >= 0 && before != partner)
        throw MeshError(message(names_.file(), "one periodic link makes node ", names_.node(node),
                                role, " of both ", names_.node(before), " and ",
                                names_.node(partner),
                                "; give each periodic direction a link of its own"));
    };
    std::vector<Id> copies;
    for (std::size_t i = 0; i < link.copies.size(); ++i) {
      if (original_of_[link.copies[i]] < 0) copies.push_back(link.copies[i]);
      pair_up(original_of_, link.copies[i], link.originals[i], " a copy");
      pair_up(copy_of_, link.originals[i], link.copies[i], " the original");
    }
    return copies;
  }

  void match(const Face& copy, LinkedFaces& result) {
    sources_.clear();
    for (const Id corner : corner_nodes(copy)) {
      if (original_of_[corner] < 0) return;
      sources_.push_back(original_of_[corner]);
    }
    const Id original = by_corners_.find(sources_);
    if (original < 0) return result.unmatched.push_back(id(copy));
    result.pairs.push_back({id(copy), original, permutation(copy, faces_[original])});
  }

  [[nodiscard]] LocalId permutation(const Face& copy, const Face& original) const {
    assert(sources_.size() == corner_nodes(copy).size());
    const bool alike = reference_space(copy) == reference_space(original);
    const Table symmetries = vertex_permutations(reference_space(copy));
    for (std::size_t row = 0; alike && row < symmetries.size(); ++row)
      if (std::ranges::equal(symmetries[row], corner_nodes(original), {},
                             [&](Id i) { return sources_[static_cast<std::size_t>(i)]; }))
        return static_cast<LocalId>(row);
    throw MeshError(message(names_.file(), "a periodic link glues the ",
                            name(reference_space(copy)), " ", names_.nodes(nodes(copy)), " to the ",
                            name(reference_space(original)), " ", names_.nodes(nodes(original)),
                            alike ? ", but not edge to edge" : ", which differs from it"));
  }

  Faces faces_;
  Names names_;
  ById<Id> original_of_;
  ById<Id> copy_of_;
  CornerMap by_corners_;
  std::vector<std::pair<Id, Id>> by_anchor_;
  /// The originals of the corners of the face being matched.
  std::vector<Id> sources_;
};

} // namespace

std::vector<LinkedFaces> match_faces(const Mesh& complex, int dim, Row<const PeriodicLink> links) {
  std::vector<LinkedFaces> result;
  if (links.empty()) return result;
  Matcher matcher(complex, dim, links);
  result.reserve(links.size());
  for (const PeriodicLink& link : links) result.push_back(matcher.match(link));
  return result;
}

void link_nodes_inside(const Mesh& complex, int dim, const NodesInside& inside,
                       std::vector<PeriodicLink>& links) {
  assert(links.size() == periodic_links(complex).size());
  if (links.empty()) return;
  const Faces faces = each_face(complex, dim);
  const std::vector<LinkedFaces> matches = match_faces(complex, dim, periodic_links(complex));
  for (std::size_t i = 0; i < links.size(); ++i)
    for (const FacePair& pair : matches[i].pairs) {
      auto& [copies, originals] = links[i];
      inside(faces[pair.copy], pair.permutation, copies);
      inside(faces[pair.original], 0, originals);
      copies.resize(std::min(copies.size(), originals.size()));
      originals.resize(copies.size());
    }
}

std::vector<PeriodicLink> links_of_all_nodes(const Mesh& complex) {
  std::vector<PeriodicLink> links(periodic_links(complex).size());
  const auto inside = [](const Face& face, LocalId symmetry, std::vector<Id>& found) {
    for (const Id i : interior_nodes(reference_space(face)))
      found.push_back(nodes(face)[node_permutations(reference_space(face))[symmetry][i]]);
  };
  for (int dim = 0; dim <= num_dims(complex); ++dim) link_nodes_inside(complex, dim, inside, links);
  return links;
}

} // namespace faceplex::detail
