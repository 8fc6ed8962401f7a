#include <cassert>

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.base.transposition;
import faceplex.operations.edge_index;
import faceplex.operations.forest;

namespace faceplex::detail {

EdgeIndex::EdgeIndex(const Forest& forest, Row<const Id> faces, Id num_nodes) {
  assert(ascend(faces));
  const Buffer<Id> offsets = offsets_of(
      faces.size(), [&](std::size_t i) { return forest.corners_of(faces[i]).size(); }, "corners");
  const Buffer<Id> corners(static_cast<std::size_t>(offsets[faces.size()]));
  parallel_for(faces.size(), [&](std::size_t i) {
    Id* out = &corners[offsets[i]];
#pragma GCC unroll 1
    for (const Id corner : forest.corners_of(faces[i])) *out++ = corner;
  });
  at_nodes_ =
      transposed<Id>(store_jagged(corners, offsets).rows, static_cast<std::size_t>(num_nodes),
                     [faces](std::size_t i, std::size_t /*j*/) { return faces[i]; });
}

Buffer<FaceAtEdge> EdgeIndex::faces_at(Row<const std::array<Id, 2>> edges) const {
  const auto intersect = [&](std::size_t i, std::vector<FaceAtEdge>& visits) {
    constexpr std::size_t lookahead = 8;
    for (std::size_t end = 0; end < 2 && i + lookahead < edges.size(); ++end) {
      prefetch_to_read(faces_at(edges[i + lookahead][end]).begin());
      prefetch_to_read(faces_at(edges[i + lookahead][end]).end());
    }
    Row<const Id> few = faces_at(edges[i][0]);
    Row<const Id> many = faces_at(edges[i][1]);
    if (few.size() > many.size()) std::swap(few, many);
    for (const Id face : few) {
      // Comparing with all is quicker than a search, except round the hub of a fan.
      int found = many.size() > 128 && std::ranges::binary_search(many, face) ? 1 : 0;
      for (const Id other : many.size() > 128 ? Row<const Id>() : many)
        found |= other == face ? 1 : 0;
      if (found != 0) visits.push_back({face, static_cast<Id>(i)});
    }
  };
  return collected<FaceAtEdge>(edges.size(), intersect, 2048);
}

} // namespace faceplex::detail
