/// The corners of faces, and finding faces by them.
export module faceplex.topology.corners;

import faceplex.std;
import faceplex.topology;

extern "C++" {
export namespace faceplex::detail {

/// The corners of a face, which are its first nodes.
inline Row<const Id> corner_nodes(const Face& face) noexcept {
  return {nodes(face).data(), static_cast<std::size_t>(num_vertices(reference_space(face)))};
}

/// The least distance above 0 between the ends of one of the face's edges; infinite if none.
inline double shortest_edge_of(const Face& face) {
  double shortest = std::numeric_limits<double>::infinity();
  if (num_dims(face) == 0) return shortest;
  const NodePositions x = node_coordinates(face);
  for (const LocalFace edge : each_local_face(face, 1))
    if (const double length = norm(x[nodes(edge)[0]] - x[nodes(edge)[1]]); length > 0)
      shortest = std::min(shortest, length);
  return shortest;
}

/// Twice the area of a loop of points, times its normal.
inline Point loop_normal(const auto& loop) {
  Point sum{};
  for (std::size_t i = 2; i < loop.size(); ++i)
    sum += cross(loop[i - 1] - loop[0], loop[i] - loop[0]);
  return sum;
}

inline NodePositions corner_positions(const Face& face) noexcept {
  return {{set_of(face).points, nodes(face).data()}, corner_nodes(face).size()};
}

/// A map to ids from short lists of ids, whose order does not matter.
class CornerMap {
public:
  /// The id under `corners`, which becomes `value` if there was none.
  inline Id add(Row<const Id> corners, Id value) {
    if (const Id known = find(corners); known >= 0) return known;
    entries_.emplace(hash(corners), std::pair(lists_.size(), value));
    lists_.push_back(corners);
    return value;
  }

  /// The id under `corners`, or -1.
  [[nodiscard]] inline Id find(Row<const Id> corners) const {
    for (auto [entry, end] = entries_.equal_range(hash(corners)); entry != end; ++entry)
      if (std::ranges::is_permutation(lists_[entry->second.first], corners))
        return entry->second.second;
    return -1;
  }

  /// A sum, so that it is the same in any order.
  static inline std::uint64_t hash(Row<const Id> corners) noexcept {
    std::uint64_t sum = 0;
    for (const Id corner : corners) {
      const std::uint64_t mixed = (static_cast<std::uint64_t>(corner) + 1) * 0x9E3779B97F4A7C15U;
      sum += mixed * (mixed >> 32U);
    }
    return sum;
  }

private:
  JaggedArray<Id> lists_;
  /// From a hash to a row of `lists_` and its id.
  std::unordered_multimap<std::uint64_t, std::pair<std::size_t, Id>> entries_;
};

} // namespace faceplex::detail
}
