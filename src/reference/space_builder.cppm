/// What the standard spaces and the polytopes have in common when they are built.
module;
#include <cassert>

export module faceplex.reference.space_builder;

import faceplex.std;
import faceplex.reference;
import faceplex.reference.shapes;

extern "C++" {
export namespace faceplex::detail {

/// A space with the tables that its `SpaceData` views.
struct SpaceWithTables : SpaceData {
  std::vector<Point> coordinate_storage;
  std::vector<Id> interior_storage;
  std::array<JaggedArray<Id>, 3> permutation_storage;
};

/// Finds nodes of a reference cell by their positions.
class NodeFinder {
public:
  explicit inline NodeFinder(Row<const Point> nodes) {
    for (const Point& node : nodes) ids_.emplace(key(node), static_cast<Id>(ids_.size()));
    assert(ids_.size() == nodes.size() && "no two nodes coincide");
  }

  /// The nodes at the images of `points` under `map`.
  [[nodiscard]] inline std::vector<Id> images(const AffineMap& map, Row<const Point> points) const {
    std::vector<Id> result;
    for (const Point& point : points) result.push_back(ids_.at(key(map(point))));
    return result;
  }

private:
  using Key = std::array<long, 3>;

  /// Every coordinate is a multiple of 1/2520, as 2520 is a multiple of every order.
  static inline Key key(const Point& p) {
    static_assert(max_order <= 10);
    return {std::lround(p[0] * 2520), std::lround(p[1] * 2520), std::lround(p[2] * 2520)};
  }

  std::map<Key, Id> ids_;
};

/// Records the nodes and, in the same order, the spaces of the local faces of each dimension.
void set_local_faces(SpaceData& space, const std::array<JaggedArray<Id>, 4>& nodes,
                     const std::vector<const SpaceData*>& spaces);

/// Records the node permutations, and derives the interior nodes and the other permutations.
void set_permutations(SpaceWithTables& space, JaggedArray<Id> node_permutations);

/// The positions of the nodes of a standard space, in their order.
std::vector<Point> node_layout(Shape shape, Family family, int order);

} // namespace faceplex::detail
}
