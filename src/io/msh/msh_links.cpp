/// The links of lower entities split the nodes into classes. A node on the boundary of a copy has
/// its original in its own class, and the link's map says which member that is. `link_nodes_inside`
/// goes the other way, from glued faces to their nodes, and so needs the corners that this finds.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.base.buffer;
import faceplex.base.disjoint_sets;
import faceplex.base.id_lists;
import faceplex.base.parallel_lists;
import faceplex.io.allowance;
import faceplex.io.msh_links;

namespace faceplex::io {
namespace {

using detail::ById;

/// The sets of nodes that the links of entities below some dimension identify.
class Classes {
public:
  Classes(const std::vector<EntityLink>& links, int below, Id num_nodes)
      : leaders_(detail::ids_below(num_nodes).row()) {
    const detail::DisjointSets sets(leaders_.size());
    for (const EntityLink& link : links)
      for (std::size_t i = 0; link.dim < below && i < link.pairs.copies.size(); ++i) {
        sets.join(link.pairs.copies[i], link.pairs.originals[i]);
        linked_.insert(linked_.end(), {link.pairs.copies[i], link.pairs.originals[i]});
      }
    detail::sort_unique(linked_);
    for (const Id node : linked_) leaders_[node] = sets.find(node).lowest;
    members_ = transpose(Table::from_uniform(leaders_.data(), num_nodes, 1), num_nodes);
  }

  /// The nodes that those links name, ascending.
  [[nodiscard]] const std::vector<Id>& linked() const noexcept { return linked_; }
  /// A node's class, itself included.
  [[nodiscard]] Row<const Id> of(Id node) const { return members_[leaders_[node]]; }

private:
  ById<Id> leaders_;
  std::vector<Id> linked_;
  JaggedArray<Id> members_;
};

Point mean(Row<const Id> nodes, Row<const Point> points) {
  Point sum{};
  for (const Id node : nodes) sum += points[node] / static_cast<double>(nodes.size());
  return sum;
}

/// What is known of the map of one link, to judge other pairs by.
class LinkMap {
public:
  LinkMap(const EntityLink& link, Row<const Point> points, double tolerance)
      : affine_(link.affine), tolerance_(tolerance) {
    const auto& [copies, originals] = link.pairs;
    for (std::size_t i = 0; i < copies.size(); i += 1 + (copies.size() / 8))
      known_.emplace_back(points[copies[i]], points[originals[i]]);
    if (known_.empty() && !link.copy_nodes.empty() && !link.original_nodes.empty())
      known_.emplace_back(mean(link.copy_nodes, points), mean(link.original_nodes, points));
    const auto fits = [&](const auto& pair) {
      return misfit(pair.first, pair.second) <= tolerance;
    };
    if (affine_.size() != 16 || !std::ranges::all_of(known_, fits)) affine_.clear();
    is_shift_ = affine_.empty() && !known_.empty();
    is_shift_ = is_shift_ && std::ranges::all_of(known_, fits);
  }

  /// Whether it is known well enough to say that a pair does not fit.
  [[nodiscard]] bool is_known() const noexcept { return !affine_.empty() || !known_.empty(); }
  [[nodiscard]] bool is_given() const noexcept { return !affine_.empty(); }

  /// One pair is a shift by chance, and may belong to a rotation. Returns whether it was taken so.
  bool doubt_shift() noexcept { return known_.size() == 1 && std::exchange(is_shift_, false); }

  [[nodiscard]] double misfit(const Point& copy, const Point& original) const {
    if (!affine_.empty()) {
      assert(affine_.size() == 16);
      Point image{};
      for (std::size_t i = 0; i < 3; ++i) {
        const double* row = &affine_[4 * i];
        image[i] = dot({row[0], row[1], row[2]}, original) + row[3];
      }
      return norm(copy - image);
    }
    if (is_shift_) return norm((copy - known_[0].first) - (original - known_[0].second));
    // Any other map is taken to keep distances. So would the swap of the two sides.
    double worst = 0;
    for (const auto& [to, from] : known_)
      worst = std::max({worst, std::abs(norm(copy - to) - norm(original - from)),
                        norm(copy - to) - norm(copy - from)});
    return worst;
  }

  [[nodiscard]] bool fits(const Point& copy, const Point& original) const {
    return misfit(copy, original) <= tolerance_;
  }

private:
  std::vector<double> affine_;
  /// A few copies, and their originals.
  std::vector<std::pair<Point, Point>> known_;
  double tolerance_;
  bool is_shift_ = false;
};

class Completer {
public:
  Completer(Row<const Point> points, Allowance& allowance)
      : points_(points), allowance_(allowance) {
    for (const Point& point : points) size_ = std::max(size_, norm(point - points[0]));
  }

  void complete(EntityLink& link, const Classes& classes) const {
    assert(link.dim > 0 && link.pairs.copies.size() == link.pairs.originals.size());
    const auto is_linked = [&](Id n) { return std::ranges::binary_search(classes.linked(), n); };
    if (std::ranges::any_of(link.pairs.copies, is_linked)) return;
    detail::sort_unique(link.copy_nodes);
    detail::sort_unique(link.original_nodes);
    LinkMap map(link, points_, 1e-6 * size_);
    if (!map.is_known()) return;
    PeriodicLink found = find_pairs(link, classes, map);
    if (found.copies.empty() && map.doubt_shift()) found = find_pairs(link, classes, map);

    // A link takes no node twice, on either side.
    std::set<Id> copies(link.pairs.copies.begin(), link.pairs.copies.end());
    std::set<Id> originals(link.pairs.originals.begin(), link.pairs.originals.end());
    for (std::size_t i = 0; i < found.copies.size(); ++i) {
      if (!copies.insert(found.copies[i]).second || !originals.insert(found.originals[i]).second)
        continue;
      link.pairs.copies.push_back(found.copies[i]);
      link.pairs.originals.push_back(found.originals[i]);
    }
  }

private:
  /// Where the entities' elements were saved, they say which nodes are meant, and the map only
  /// chooses among those of a class. Otherwise each pair must fit the map.
  [[nodiscard]] PeriodicLink find_pairs(const EntityLink& link, const Classes& classes,
                                        const LinkMap& map) const {
    const bool saved = !link.copy_nodes.empty() && !link.original_nodes.empty();
    // The nodes on the axis of a rotation are in no other link.
    const std::vector<Id> candidates =
        saved            ? link.copy_nodes
        : map.is_given() ? std::vector<Id>(List<Id>(detail::ids_below(points_.size())))
                         : classes.linked();
    PeriodicLink found;
    for (const Id copy : candidates) {
      allowance_.spend(classes.of(copy).size(), 0.1, "the boundaries of its periodic links");
      std::pair best(std::numeric_limits<double>::infinity(), Id{-1});
      for (const Id original : classes.of(copy))
        if (saved ? std::ranges::binary_search(link.original_nodes, original)
                  : map.fits(points_[copy], points_[original]))
          best = std::min(best, {map.misfit(points_[copy], points_[original]), original});
      if (best.second < 0) continue;
      found.copies.push_back(copy);
      found.originals.push_back(best.second);
    }
    return found;
  }

  Row<const Point> points_;
  Allowance& allowance_;
  double size_ = 0;
};

} // namespace

void add_boundary_pairs(std::vector<EntityLink>& links, Row<const Point> points,
                        Allowance& allowance) {
  for (int dim = 2; dim > 0; --dim) {
    if (std::ranges::count(links, dim, &EntityLink::dim) == 0) continue;
    const Classes classes(links, dim, static_cast<Id>(points.size()));
    if (classes.linked().empty()) continue;
    const Completer completer(points, allowance);
    for (EntityLink& link : links)
      if (link.dim == dim) completer.complete(link, classes);
  }
}

} // namespace faceplex::io
