#include <cassert>

import faceplex.std;
import faceplex.geometry;
import faceplex.reference.per_space;
import faceplex.geometry.reference_sides;

namespace faceplex::detail {

const std::vector<ReferenceSide>& sides_of(const SpaceData& space) {
  assert(space.dim > 0 && space.shape < Shape::polygon);
  return once_for_space(space.index, [&] {
    std::vector<ReferenceSide> sides;
    for (const LocalFace facet : each_local_face(ReferenceSpace(space), space.dim - 1)) {
      Point out = normal(facet);
      out /= std::max({std::abs(out[0]), std::abs(out[1]), std::abs(out[2])});
      sides.push_back({out, dot(out, space.coordinates[nodes(facet)[0]])});
    }
    return sides;
  });
}

} // namespace faceplex::detail
