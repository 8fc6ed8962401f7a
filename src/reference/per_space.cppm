/// Values that are made once for each reference space.
module;
#include <cassert>

export module faceplex.reference.per_space;

import faceplex.std;
import faceplex.reference;
import faceplex.base.lazy;
import faceplex.reference.shapes;

extern "C++" {
export namespace faceplex::detail {

inline constexpr int num_families = 3;
inline constexpr int first_polygon_index = num_standard_shapes * num_families * (max_order + 1);

/// One more than the largest `SpaceData::index`.
inline constexpr int num_space_indices = first_polygon_index + max_polygon_vertices + 1;

/// The result of the first call of `make` for this `SpaceData::index`, kept for good.
template <class Make>
const auto& once_for_space(int index, const Make& make) {
  assert(0 <= index && index < num_space_indices && "a polyhedron has no index");
  static const auto* const values = new std::array<Lazy<decltype(make())>, num_space_indices>();
  return (*values)[static_cast<std::size_t>(index)].get(make);
}

} // namespace faceplex::detail
}
