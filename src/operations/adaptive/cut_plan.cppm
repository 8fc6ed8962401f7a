/// What cutting a face does to its nodes, worked out once for each space.
export module faceplex.operations.cut_plan;

import faceplex.std;
import faceplex.operations;
import faceplex.operations.forest;
import faceplex.operations.node_origins;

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

/// A node of the children. All numbers are the parent's local ones.
struct CutNode {
  /// The parent's node that it is, or -1.
  Id old_node = -1;
  /// No corners if it is a vertex of the parent or lies inside a solid.
  Spot spot{};
  /// Whether it is the centre of an edge or quadrilateral.
  bool is_centre = false;
  /// The parent's shape functions there.
  std::vector<NodeTerm> terms{};
};

struct CutPlan {
  std::vector<CutNode> nodes;
  std::vector<ReferenceSpace> child_spaces;
  /// Each child's nodes, and the ends of the children's edges, as positions in `nodes`.
  JaggedArray<Id> children;
  std::set<std::pair<Id, Id>> child_edges;
  /// The edges and 2-faces that must be cut for all who share them, by their centres.
  std::vector<Spot> cut_faces;
};

/// It lives as long as the program.
const CutPlan& cut_plan(const SpaceData& space, bool bisects, CutCode code);

} // namespace faceplex::detail
}
