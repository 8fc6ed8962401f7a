/// Finding nodes by position, at a cost that does not depend on how evenly they are spread.
export module faceplex.base.node_tree;

import faceplex.std;
import faceplex.base;
import faceplex.base.buffer;

extern "C++" {
export namespace faceplex::detail {

/// A balanced k-d tree.
class NodeTree {
public:
  NodeTree(Row<const Point> points, Row<const Id> nodes);

  /// Calls `visit(node, position)` for the nodes of every leaf whose box `may_hold` accepts.
  template <class MayHold, class Visit>
  void search(const MayHold& may_hold, const Visit& visit) const {
    descend({0, 0, entries_.size()}, may_hold, visit);
  }

  /// Calls `visit(node, distance)` for each node at most `radius` from `centre`.
  template <class Visit>
  void within(const Point& centre, double radius, const Visit& visit) const {
    search([&](const Box& box) { return meet(box, {centre, centre}, radius); },
           [&](Id node, const Point& p) {
             if (const double distance = norm(p - centre); distance <= radius)
               visit(node, distance);
           });
  }

  /// For each node of the tree, sets `lowest` to the lowest within the radius of both.
  void find_lowest_near(Row<const double> radii, Row<Id> lowest) const;

private:
  static constexpr std::size_t leaf_size = 12;

  struct Entry {
    Point position;
    Id node;
  };

  /// The entries from `first` up to `last`.
  struct Branch {
    std::size_t index;
    std::size_t first;
    std::size_t last;

    [[nodiscard]] inline bool is_leaf() const noexcept { return last - first <= leaf_size; }
    [[nodiscard]] inline std::array<Branch, 2> halves() const noexcept {
      const std::size_t middle = (first + last) / 2;
      return {Branch{(2 * index) + 1, first, middle}, Branch{(2 * index) + 2, middle, last}};
    }
  };

  void build(const Branch& branch, const Box& bounds);
  void lower_within(const Branch& branch, const Entry& entry, Row<const double> radii,
                    Id& lowest) const;
  void find_lowest_near(std::vector<Branch>& path, Row<const double> radii, Row<Id> lowest) const;

  template <class MayHold, class Visit>
  void descend(const Branch& branch, const MayHold& may_hold, const Visit& visit) const {
    if (branch.first == branch.last || !may_hold(boxes_[branch.index])) return;
    if (branch.is_leaf()) {
      for (std::size_t i = branch.first; i < branch.last; ++i)
        visit(entries_[i].node, entries_[i].position);
      return;
    }
    for (const Branch& half : branch.halves()) descend(half, may_hold, visit);
  }

  Buffer<Entry> entries_;
  /// For each branch.
  Buffer<Box> boxes_;
  Buffer<Id> lowest_nodes_;
};

/// Each node's leader. In turn, each of `nodes`, which ascend, that has none yet leads the later
/// ones that lie within the radius of both. Nodes that are not listed lead themselves.
Buffer<Id> cluster_nodes(Row<const Point> points, Row<const Id> nodes, Row<const double> radii);

} // namespace faceplex::detail
}
