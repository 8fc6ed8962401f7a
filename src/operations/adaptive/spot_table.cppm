/// The nodes that cuts put on edges and 2-faces, which all the faces around those share.
export module faceplex.operations.spot_table;

import faceplex.std;
import faceplex.operations;
import faceplex.base.id_lists;
import faceplex.operations.spot;

extern "C++" {
export namespace faceplex::detail {

/// What is known of the face whose centre a spot is. Each implies those before it.
enum class Cutting : std::uint8_t {
  none,
  mirrored, ///< It or a periodic image is cut.
  cut,      ///< Some face around it is cut there.
  kept,     ///< No cell around it may be merged.
  imposed,  ///< Every cell around it must be cut.
};

/// Whatever is entered for a spot is entered for its periodic images too. An image gets a node at
/// once, which is dropped later unless a face comes to use it. So this table extends the links node
/// by node, where `link_nodes_inside` would need the new faces to exist.
class SpotTable {
public:
  SpotTable(Id num_nodes, const std::vector<PeriodicLink>& links, std::size_t expected_size);

  struct Entry {
    Spot spot;
    Id node = -1;
    /// The entry before it in its bucket, or 0.
    Id next = 0;
    Cutting state = Cutting::none;
    bool has_images = false;
  };

  /// An entry without a node if there is none.
  [[nodiscard]] inline const Entry& find(const Spot& spot) const noexcept {
    return entries_[index_of(spot)];
  }

  /// The edge that a node halves; it has no corners if none is entered.
  [[nodiscard]] inline const Spot& edge_halved_by(Id node) const noexcept {
    return entries_[node < edge_of_.count() ? edge_of_[node] : 0].spot;
  }

  /// The spot's node. If it has none yet, that is `known` or, if this is -1, a new one.
  Id node_at(const Spot& spot, Id known);

  /// Enters an old node alone. All must be known before any image is made, as a chain of links may
  /// lead from one to another through a spot that has none.
  void recall(const Spot& spot, Id node);

  /// A new node that no other face shares.
  Id new_node();

  /// Raises the state of a face to `state`, and that of its images to `of_images`. Appends those
  /// that were not cut before to `newly_cut`.
  void raise(const Spot& spot, Cutting state, Cutting of_images, std::vector<Spot>& newly_cut);

  [[nodiscard]] inline Id num_nodes() const noexcept { return num_nodes_; }
  [[nodiscard]] inline const std::vector<PeriodicLink>& links() const noexcept { return links_; }

private:
  /// Way `2 * k` leads from an original of link `k` to its copy, and the next way back.
  struct Partner {
    std::size_t way;
    Id node;
  };

  /// Spots that are near in the mesh get buckets that are near in memory, as far as their nodes
  /// are, and the many edges at the hub of a fan still get different ones.
  [[nodiscard]] inline std::size_t bucket_of(const Spot& spot) const noexcept {
    const auto weights = std::bit_cast<std::uint64_t>(spot.weights);
    const std::uint64_t off_centre = weights & 0xFFFEFFFEFFFEFFFEU;
    return ((5 * static_cast<std::size_t>(spot.corners[0])) +
            (2 * static_cast<std::size_t>(spot.corners[1])) +
            (spot.corners[2] < 0
                 ? 0
                 : 1 + static_cast<std::size_t>(spot.corners[2] - spot.corners[1])) +
            ((off_centre * 0x9E3779B97F4A7C15U) >> 40U)) &
           (buckets_.size() - 1);
  }

  [[nodiscard]] inline Id index_of(const Spot& spot) const noexcept {
    Id index = buckets_[bucket_of(spot)];
    while (index > 0 && entries_[index].spot != spot) index = entries_[index].next;
    return index;
  }

  Id enter(const Spot& spot);
  void set_node(Id index, Id node);
  [[nodiscard]] Id partner(Id node, std::size_t way) const;
  [[nodiscard]] std::vector<std::pair<std::size_t, Spot>> images_of(const Spot& spot) const;
  void pair_up(Id original, Id copy, std::size_t link);

  /// In the order of their coming. Entry 0 stays empty.
  ById<Entry> entries_;
  /// The last entry of each. Their number is a power of two, and at least that of the entries.
  ById<Id> buckets_;
  /// For each node, the entry of the edge that it halves.
  ById<Id> edge_of_;
  Id num_nodes_;
  std::vector<PeriodicLink> links_;
  std::unordered_map<Id, std::vector<Partner>> partners_;
};

} // namespace faceplex::detail
}
