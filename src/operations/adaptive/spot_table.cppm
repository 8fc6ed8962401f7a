/// The nodes that cuts put on edges and 2-faces, which all the faces around those share.
export module faceplex.operations.spot_table;

import faceplex.std;
import faceplex.operations;
import faceplex.base.id_lists;
import faceplex.operations.cut_plan;

extern "C++" {
export namespace faceplex::detail {

/// What is known of the face whose centre a spot is. Each implies those before it.
enum class Cutting : std::uint8_t {
  none,
  cut,     ///< Some face around it is cut there.
  kept,    ///< No cell around it may be merged.
  imposed, ///< Every cell around it must be cut.
};

/// Whatever is entered for a spot is entered for its periodic images too. An image gets a node at
/// once, which is dropped later unless a face comes to use it.
class SpotTable {
public:
  SpotTable(Id num_nodes, const std::vector<PeriodicLink>& links);

  struct Entry {
    Spot spot;
    Id node = -1;
    Cutting state = Cutting::none;
    bool has_images = false;
  };

  /// An entry without a node if there is none.
  [[nodiscard]] inline const Entry& find(const Spot& spot) const noexcept {
    return entries_[slot_of(spot)];
  }

  /// The spot's node. If it has none yet, that is `known` or, if this is -1, a new one.
  Id node_at(const Spot& spot, Id known);

  /// Enters an old node alone. All must be known before any image is made, as a chain of links may
  /// lead from one to another through a spot that has none.
  void recall(const Spot& spot, Id node);

  /// A new node that no other face shares.
  Id new_node();

  /// Raises the state of a face, and that of its images to `of_images`. Appends those that were not
  /// cut before to `newly_cut`.
  void raise(const Spot& spot, Cutting state, Cutting of_images, std::vector<Spot>& newly_cut);

  /// The spot and its images under any number of links.
  void list_images(const Spot& spot, std::vector<Spot>& all) const;

  [[nodiscard]] inline Id num_nodes() const noexcept { return num_nodes_; }
  [[nodiscard]] inline const std::vector<PeriodicLink>& links() const noexcept { return links_; }

private:
  /// Way `2 * k` leads from an original of link `k` to its copy, and the next way back.
  struct Partner {
    std::size_t way;
    Id node;
  };

  [[nodiscard]] inline std::size_t slot_of(const Spot& spot) const noexcept {
    const auto pairs = std::bit_cast<std::array<std::uint64_t, 3>>(spot);
    std::uint64_t hash = (pairs[0] + (pairs[2] << 20U)) * 0x9E3779B97F4A7C15U;
    hash = (hash ^ (hash >> 32U) ^ pairs[1] ^ pairs[2]) * 0xBF58476D1CE4E5B9U;
    const std::size_t mask = entries_.size() - 1;
    std::size_t slot = (hash >> 32U) & mask;
    while (entries_[slot].spot.corners[0] >= 0 && entries_[slot].spot != spot)
      slot = (slot + 1) & mask;
    return slot;
  }

  Entry& enter(const Spot& spot);
  [[nodiscard]] Id partner(Id node, std::size_t way) const;
  [[nodiscard]] std::vector<std::pair<std::size_t, Spot>> images_of(const Spot& spot) const;
  void pair_up(Id original, Id copy, std::size_t link);

  /// Open addressing, at most half full.
  std::vector<Entry> entries_ = std::vector<Entry>(64);
  std::size_t size_ = 0;
  Id num_nodes_;
  std::vector<PeriodicLink> links_;
  std::unordered_map<Id, std::vector<Partner>> partners_;
};

} // namespace faceplex::detail
}
