/// Searching in faces of any size.
export module faceplex.geometry.rescaled;

import faceplex.std;
import faceplex.geometry;

extern "C++" {
export namespace faceplex::detail {

/// A face whose size can be raised to the sixth power, as the searches do. That is the face itself
/// or, if it is huge or tiny, a copy that is scaled by a power of 2, which rounds nothing. The copy
/// has only its space and its node coordinates: no id, and no faces around it.
class Rescaled {
public:
  explicit inline Rescaled(const Face& face) : face_(face) {
    if (num_nodes(face) > 1 && !is_moderate(reach_of(face, 1))) rescale();
  }

  [[nodiscard]] inline const Face& face() const noexcept { return face_; }

  /// What positions and lengths are multiplied by.
  [[nodiscard]] inline double scale() const noexcept { return scale_; }

private:
  struct Copy {
    std::vector<Point> points;
    std::vector<Id> nodes;
    FaceSet set;
  };

  static inline bool is_moderate(double size) noexcept { return 1e-20 < size && size < 1e20; }

  /// How far a node lies from the first along any axis.
  static inline double reach_of(const Face& face, int node) noexcept {
    const Point d = node_coordinates(face)[node] - node_coordinates(face)[0];
    return std::max({std::abs(d[0]), std::abs(d[1]), std::abs(d[2])});
  }

  void rescale();

  Face face_;
  double scale_ = 1;
  std::unique_ptr<Copy> copy_;
};

} // namespace faceplex::detail
}
