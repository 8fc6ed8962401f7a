/// Keeping a mesh of simplices conforming.
///
/// A simplex is only ever cut at its marked edge; bisection.cppm says which that is, for it and for
/// its two children. That leaves the other faces round the edge with a node in the middle of it. So
/// each newly cut edge is queued, and in its turn every face that has it is bisected, and then the
/// child that still has it, until none has. Those cuts queue other edges. The mesh conforms when
/// the queue is empty, and the marks make sure that this comes to pass.
///
/// Only old faces are indexed. So each node has two old *anchors*: an old node itself, and the
/// middle of an edge two different anchors of that edge's ends. Any old leaf that holds the node
/// has both as corners, so the faces at a new edge are among the descendants of the few old ones
/// that do.
#include <cassert>

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.parallel_lists;
import faceplex.operations.cut_plan;
import faceplex.operations.cutter;
import faceplex.operations.edge_index;
import faceplex.operations.forest;
import faceplex.operations.spot;
import faceplex.operations.spot_table;

namespace faceplex::detail {
namespace {

class Bisector {
public:
  explicit Bisector(Cutter& cutter)
      : cutter_(cutter), forest_(cutter.forest()),
        index_(
            forest_,
            ids_where(forest_.faces.count(), [&](Id face) { return cutter.is_leaf(face); }).row(),
            cutter.num_old_nodes()) {
    for (Id node = 0; node < cutter.num_old_nodes(); ++node) anchors_.push_back({node, node});
    anchor(cutter.take_newly_cut());
  }

  void run(const CutRequests& requests) {
    for (const Id face : requests.to_merge)
      if (cutter_.is_merged(face) && cutter_.is_present(face) && cutter_.has_cut_edge(face))
        cut(face);
    for (const Id face : requests.to_cut)
      if (cutter_.is_leaf(face)) cut(face);
    // An edge comes after those whose cuts made it, so by its turn every face has it that ever
    // will.
    for (std::vector<Spot> edges; !(edges = cutter_.take_newly_cut()).empty();) {
      const std::vector<std::array<Id, 2>> anchors = anchor(edges);
      const Buffer<FaceAtEdge> visits = index_.faces_at(anchors);
      for (std::size_t i = 0; i < visits.size(); ++i) {
        fetch_ahead(visits, i);
        const Spot& edge = edges[static_cast<std::size_t>(visits[i].edge)];
        if (cutter_.is_present(visits[i].face))
          bisect_at(visits[i].face, edge.corners[0], edge.corners[1]);
      }
    }
  }

private:
  /// Returns, for each edge, two old corners that every old leaf has which holds it. They become
  /// the anchors of its middle, unless that is a corner of old leaves itself.
  std::vector<std::array<Id, 2>> anchor(const std::vector<Spot>& edges) {
    anchors_.resize(static_cast<std::size_t>(cutter_.spots().num_nodes()));
    std::vector<std::array<Id, 2>> all;
    all.reserve(edges.size());
    for (const Spot& edge : edges) {
      assert(edge.num_corners() == 2);
      std::array<Id, 2> ends = anchors_[edge.corners[0]];
      const auto [first, second] = anchors_[edge.corners[1]];
      if (first != ends[0] || second != ends[0]) ends[1] = first != ends[0] ? first : second;
      all.push_back(ends);
      if (const Id middle = cutter_.spots().find(edge).node; index_.faces_at(middle).empty())
        anchors_[middle] = ends;
    }
    return all;
  }

  /// The children that a merged face gets back may have cut edges themselves.
  void cut(Id face) {
    const bool was_merged = cutter_.is_merged(face);
    cutter_.cut(face);
    for (Id side = 0; side < 2 && was_merged; ++side)
      if (const Id child = forest_.faces[face].first_child + side;
          cutter_.is_leaf(child) && cutter_.has_cut_edge(child))
        cut(child);
  }

  /// Bisects a face and its descendants until none has the edge.
  void bisect_at(Id face, Id a, Id b) {
    if (cutter_.is_leaf(face)) {
      int ends = 0;
      for (const Id corner : forest_.corners_of(face)) ends += corner == a || corner == b ? 1 : 0;
      if (ends < 2) return;
      cut(face);
    }
    assert(forest_.faces[face].num_children == 2);
    for (const Id side : {0, 1}) bisect_at(forest_.faces[face].first_child + side, a, b);
  }

  void fetch_ahead(const Buffer<FaceAtEdge>& visits, std::size_t i) const noexcept {
    constexpr std::size_t lookahead = 8;
    if (i + (3 * lookahead) >= visits.size()) return;
    prefetch_to_read(&forest_.faces[visits[i + (3 * lookahead)].face]);
    const TreeFace& later = forest_.faces[visits[i + (2 * lookahead)].face];
    prefetch_to_read(&forest_.nodes[later.first_node]);
    prefetch_to_read(&forest_.faces[std::max(later.first_child, 0)]);
    const TreeFace& soon = forest_.faces[visits[i + lookahead].face];
    prefetch_to_read(&forest_.nodes[forest_.faces[std::max(soon.first_child, 0)].first_node]);
  }

  Cutter& cutter_;
  const Forest& forest_;
  EdgeIndex index_;
  /// For each node, two old corners that every old leaf has which holds the node.
  ById<std::array<Id, 2>> anchors_;
};

} // namespace

void bisect(Cutter& cutter, const CutRequests& requests) { Bisector(cutter).run(requests); }

} // namespace faceplex::detail
