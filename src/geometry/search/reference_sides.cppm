export module faceplex.geometry.reference_sides;

import faceplex.std;
import faceplex.geometry;

extern "C++" {
export namespace faceplex::detail {

/// The plane of a facet of a reference cell. The normal points out, and its largest entry is 1 or
/// -1, so that `beyond` measures as `excess` does.
struct ReferenceSide {
  Point normal;
  double offset;

  [[nodiscard]] inline double beyond(const Point& xi) const noexcept {
    return dot(normal, xi) - offset;
  }
};

/// One for each local facet of a standard shape other than a vertex.
const std::vector<ReferenceSide>& sides_of(const SpaceData& space);

} // namespace faceplex::detail
}
