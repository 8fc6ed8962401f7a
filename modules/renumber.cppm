module;
#include <cstdint>
#include <vector>

export module faceplex:renumber;

import :id;
import :point;
import :mesh;

export namespace faceplex {

/// A mesh in a new order. Each map gives the id that a new node or cell had before, so data moves
/// over as `new_values[i] = old_values[parent_nodes[i]]`.
struct Renumbered {
  Mesh mesh;
  std::vector<Id> parent_nodes;
  std::vector<Id> parent_cells;
};

/// The same mesh with its cells along a Hilbert curve and its nodes in the order that those
/// cells first use them, so that what is near in space is near in memory.
///
/// Lower faces that were given keep their ids, and those that `complexify` added are added anew.
/// Groups, periodic links and file numbers follow their faces and nodes.
[[nodiscard]] Renumbered renumber(const Mesh& mesh);

/// How far along a Hilbert curve through the box from `low` to `high` a point lies, from 0 up to
/// 2^63. The curve fills the cube at `low` that holds the box; outside points count as on its
/// sides.
[[nodiscard]] std::uint64_t hilbert_index(const Point& point, const Point& low,
                                          const Point& high) noexcept;

} // namespace faceplex
