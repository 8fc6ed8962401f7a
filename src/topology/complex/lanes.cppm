/// The corners of a parent's local faces, eight faces at a time in the lanes of a vector.
export module faceplex.topology.lanes;

import faceplex.std;
import faceplex.topology;
import faceplex.base.parallel;
import faceplex.mesh.mesh_data;
import faceplex.topology.parents;
import faceplex.topology.records;

extern "C++" {
export namespace faceplex::detail {

inline constexpr unsigned num_lanes = 8;
using Lanes [[gnu::vector_size(num_lanes * sizeof(std::uint32_t))]] = std::uint32_t;
inline constexpr Lanes lane_numbers{0, 1, 2, 3, 4, 5, 6, 7};

/// Local faces `first` to `first + size - 1` of one parent.
template <int K>
struct alignas(sizeof(Lanes)) FaceLanes {
  /// All corners as the face lists them, then `no_corner`; of a larger polygon, the lowest.
  std::array<Lanes, K> corners;
  /// All ones for such a polygon.
  Lanes is_polygon;
  std::uint32_t parent;
  unsigned first;
  unsigned size;
};

/// For a standard cell, whose corners fit one vector: the shuffles that make its `FaceLanes`.
template <int K>
struct alignas(sizeof(Lanes)) Shuffles {
  /// Two vectors hold the twelve edges of a hexahedron.
  std::array<std::array<Lanes, K>, 2> corners{};
  std::array<Lanes, 2> is_triangle{};

  Shuffles() = default;
  explicit Shuffles(Row<const LocalFaceData> faces) {
    for (unsigned local = 0; local < faces.size(); ++local) {
      const auto size = static_cast<std::size_t>(faces[local].space->num_vertices);
      for (std::size_t i = 0; i < size; ++i)
        corners[local / num_lanes][i][local % num_lanes] =
            static_cast<std::uint32_t>(faces[local].nodes[i]);
      is_triangle[local / num_lanes][local % num_lanes] = size < K ? ~0U : 0;
    }
  }

  /// Reads `num_lanes` nodes, however many the parent has.
  [[gnu::always_inline]] void fill(FaceLanes<K>& lanes, const Id* nodes) const noexcept {
    Lanes own;
    std::memcpy(&own, nodes, sizeof own);
#pragma GCC unroll 8
    for (std::size_t i = 0; i < K; ++i) {
#ifdef __clang__
      lanes.corners[i] = __builtin_shufflevector(own, corners[lanes.first / num_lanes][i]);
#else
      lanes.corners[i] = __builtin_shuffle(own, corners[lanes.first / num_lanes][i]);
#endif
    }
    if constexpr (K == 4) lanes.corners[3] |= is_triangle[lanes.first / num_lanes];
    lanes.is_polygon = Lanes{};
  }
};

/// The same for any parent, whose `faces` list positions in `nodes` or, if that is null, the nodes.
template <int K>
[[gnu::noinline]] void fill_one_by_one(FaceLanes<K>& lanes, const Id* nodes,
                                       const LocalFaceData* faces) {
  std::array<std::array<std::uint32_t, num_lanes>, K + 1> rows{};
  for (unsigned lane = 0; lane < lanes.size; ++lane) {
    const LocalFaceData& local = faces[lanes.first + lane];
    const int size = K == 2 ? 2 : local.space->num_vertices;
    const auto corner = [&](int i) {
      return static_cast<std::uint32_t>(nodes != nullptr ? nodes[local.nodes[i]] : local.nodes[i]);
    };
    std::array<std::uint32_t, K> corners;
#pragma GCC unroll 4
    for (int i = 0; i < K; ++i)
      corners.data()[i] = i < 3 || size > 3 ? corner(i) : static_cast<std::uint32_t>(no_corner);
#pragma GCC unroll 1
    for (int i = K; i < size; ++i) {
      std::uint32_t node = corner(i);
      for (std::uint32_t& lower : corners) {
        const std::uint32_t higher = std::max(lower, node);
        lower = std::min(lower, node);
        node = higher;
      }
    }
    for (std::size_t i = 0; i < K; ++i) rows[i][lane] = corners[i];
    rows[K][lane] = size > K ? ~0U : 0;
  }
  std::memcpy(lanes.corners.data(), rows.data(), sizeof lanes.corners);
  std::memcpy(&lanes.is_polygon, rows[K].data(), sizeof lanes.is_polygon);
}

/// Calls `visit(FaceLanes<K>)` for all local faces of the parents in `span`, in order.
template <int K, class Visit>
[[gnu::always_inline]] inline void for_each_face_lanes(const Parents& parents, Span span,
                                                       Visit visit) {
  std::array<Shuffles<K>, static_cast<std::size_t>(Shape::polygon)> by_shape;
  for (const ParentSet& set : parents.sets()) {
    const Chain& chain = *set.chain;
    std::array<bool, static_cast<std::size_t>(Shape::polygon)> is_known{};
    const Table rows = chain.nodes.rows;
    const Id* const end = rows.values().end();
    const auto dim = static_cast<std::size_t>(parents.dim);
    const std::size_t last = std::min<std::size_t>(span.last, set.last);
    for (std::size_t parent = std::max<std::size_t>(span.first, set.first); parent < last;
         ++parent) {
      const std::size_t row = parent - set.first;
      const Id* nodes = nullptr;
      Row<const LocalFaceData> faces;
      auto kind = static_cast<std::size_t>(Shape::polygon);
      if (set.chain == parents.cells.chain && !parents.resolved.empty()) {
        faces = parents.resolved[row];
      } else {
        if (chain.has_many_spaces()) chain.fetch_ahead(row, parents.dim);
        nodes = rows[row].data();
        faces = chain.space_of(row).local_faces[dim];
        kind = static_cast<std::size_t>(chain.space_of(row).shape);
      }
      if (kind < is_known.size() && !is_known[kind]) [[unlikely]] {
        is_known[kind] = true;
        by_shape[kind] = Shuffles<K>(faces);
      }
      const auto count = static_cast<unsigned>(faces.size());
      for (unsigned first = 0; first < count; first += num_lanes) {
        FaceLanes<K> lanes{
            {}, {}, static_cast<std::uint32_t>(parent), first, std::min(num_lanes, count - first)};
        if (kind < is_known.size() && end - nodes >= num_lanes) [[likely]] {
          by_shape[kind].fill(lanes, nodes);
        } else {
          FaceLanes<K> in_memory = lanes;
          fill_one_by_one(in_memory, nodes, faces.data());
          lanes = in_memory;
        }
        visit(lanes);
      }
    }
  }
}

} // namespace faceplex::detail
}
