module;
#include <cassert>

export module faceplex.reference.space_list;

import faceplex.std;
import faceplex.reference;
import faceplex.reference.per_space;

extern "C++" {
export namespace faceplex::detail {

/// The spaces of some faces, each of which goes by its position. Polyhedra are too many to compare,
/// so one is never found again.
class SpaceList {
public:
  /// The space's first position, or -1.
  [[nodiscard]] inline Id find(const SpaceData& space) const noexcept {
    assert(space.index < num_space_indices);
    return space.index < 0 ? -1 : positions_[static_cast<std::size_t>(space.index)] - 1;
  }

  /// Adds the space even if it is listed, and returns its new position.
  inline Id append(const ReferenceSpace& space) {
    spaces_.push_back(space);
    const auto size = static_cast<Id>(spaces_.size());
    if (const int index = data_of(space).index; index >= 0 && find(data_of(space)) < 0)
      positions_[static_cast<std::size_t>(index)] = size;
    return size - 1;
  }

  /// The space's position, for which it is added if need be.
  inline Id position_of(const ReferenceSpace& space) {
    const Id known = find(data_of(space));
    return known >= 0 ? known : append(space);
  }

  [[nodiscard]] inline const ReferenceSpace& operator[](Subscript position) const noexcept {
    return spaces_.data()[position.below(spaces_.size())];
  }
  [[nodiscard]] inline std::size_t size() const noexcept { return spaces_.size(); }
  [[nodiscard]] inline const std::vector<ReferenceSpace>& all() const noexcept { return spaces_; }

  /// Moves the spaces out, and leaves the list empty.
  inline std::vector<ReferenceSpace> take() noexcept {
    positions_ = {};
    return std::exchange(spaces_, {});
  }

private:
  std::vector<ReferenceSpace> spaces_;
  /// By `SpaceData::index`: one more than the position, or 0.
  std::array<Id, num_space_indices> positions_{};
};

} // namespace faceplex::detail
}
