export module faceplex.operations.spot;

import faceplex.std;
import faceplex.operations;

extern "C++" {
export namespace faceplex::detail {

/// A point inside an edge or 2-face, as all the faces around that see it: its corners, each with
/// the whole number that its linear shape function is in proportion to. A triangle itself, which
/// has no node at its centre, has the weights 0.
struct Spot {
  std::array<Id, 4> corners{-1, -1, -1, -1};
  std::array<std::uint16_t, 4> weights{};

  static constexpr Spot middle_of(Id a, Id b) noexcept {
    return {{std::min(a, b), std::max(a, b), -1, -1}, {1, 1}};
  }

  [[nodiscard]] constexpr int num_corners() const noexcept {
    return corners[1] < 0 ? 0 : corners[2] < 0 ? 2 : corners[3] < 0 ? 3 : 4;
  }

  /// The spot with each corner `c` replaced by `image(c)`, in ascending order.
  template <class Image>
  [[nodiscard]] constexpr Spot mapped(const Image& image) const {
    Spot result = *this;
    for (std::size_t i = 0; i < 4 && corners[i] >= 0; ++i) {
      result.corners[i] = image(corners[i]);
      for (std::size_t k = i; k > 0 && result.corners[k] < result.corners[k - 1]; --k) {
        std::swap(result.corners[k], result.corners[k - 1]);
        std::swap(result.weights[k], result.weights[k - 1]);
      }
    }
    return result;
  }

  friend constexpr bool operator==(const Spot&, const Spot&) = default;
};

/// A node that lies on a larger face because a neighbour of that face is cut.
struct HangingSpot {
  Spot spot;
  Id node;
  /// Whether it is the centre of an edge or quadrilateral.
  bool is_centre;
  /// Whether the larger face has it as a node of its own too.
  bool is_shared;
};

} // namespace faceplex::detail
}
