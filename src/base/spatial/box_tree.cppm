/// Finding things by their boxes, at a cost that does not depend on how evenly they are spread, or
/// on how they lie.
export module faceplex.base.box_tree;

import faceplex.std;
import faceplex.base;
import faceplex.base.box_frame;
import faceplex.base.buffer;

extern "C++" {
export namespace faceplex::detail {

/// A hierarchy of boxes with up to 16 children to a node, which one vector instruction tests along
/// an axis. Items are numbered from 0. Searches may also give items whose boxes only come near.
class BoxTree {
public:
  explicit BoxTree(const BoxItems& items);

  /// The box round all items.
  [[nodiscard]] inline const Box& extent() const noexcept { return extent_; }

  /// Sets `items` to those whose boxes meet the box.
  void find(const Box& box, std::vector<Id>& items) const;

  /// An item whose box holds the point of that index.
  struct Hit {
    Id point;
    Id item;
  };

  /// Room for a search, which the next one uses again.
  struct Scratch {
    std::array<std::vector<Hit>, 2> lists;
  };

  /// All hits, in no order. The points go down the tree side by side, so that no step waits for
  /// the one before.
  Row<Hit> find(Row<const Point> points, Scratch& scratch) const;

  /// Calls `visit` for the items whose boxes lie within `reach` of `x`, the nearer ones first on
  /// the whole. What it returns is the reach from then on.
  void visit_near(const Point& x, double reach, const std::function<double(Id)>& visit) const;

  static constexpr std::size_t width = 16;
  using Steps = std::array<std::uint8_t, width>;

  /// The children's boxes are in steps of 1/255 of the node's own, so they are as fine as the items
  /// anywhere in a graded mesh. Points are rounded to steps in the same way, which keeps their
  /// order among the bounds: none is lost.
  struct alignas(width) Node {
    std::array<Steps, 3> low;
    std::array<Steps, 3> high;
    Point origin;
    Point steps_per_length;
    /// The frame that those are in, or null for that of space.
    const BoxFrame* frame;
    /// The children are the nodes, or for a leaf the entries of `items_`, from `first` on.
    Id first;
    std::uint8_t count;
    bool is_leaf;
  };

private:
  void collect(const Node& node, const Box& box, std::vector<Id>& items) const;
  void descend(const Node& node, const Point& x, double& reach,
               const std::function<double(Id)>& visit) const;

  Buffer<Node> nodes_;
  Buffer<Id> items_;
  std::vector<std::unique_ptr<const BoxFrame>> frames_;
  Box extent_;
};

} // namespace faceplex::detail
}
