/// The marks of Arnold, Mukherjee and Pouly ("Locally adapted tetrahedral meshes using bisection",
/// 2000), which on a triangle are those of newest vertex bisection.
///
/// Each triangle has a marked edge, on which the cells at its two sides agree. A simplex is cut at
/// an edge that is marked in all its triangles that have it. From any first mesh, making the result
/// conform ends, and a tetrahedron's descendants have at most 72 shapes.
module;
#include <cassert>

export module faceplex.operations.bisection;

import faceplex.std;
import faceplex.operations;
import faceplex.operations.forest;

extern "C++" {
export namespace faceplex::detail {

/// A child has the vertices of its parent, but for one end of the cut edge, in whose place the new
/// vertex stands. So it keeps the winding.
struct Bisection {
  /// The ends of the edge to cut.
  std::array<unsigned, 2> ends{0, 1};
  /// For the triangle opposite each vertex of a tetrahedron, the vertex off its marked edge.
  std::array<unsigned, 4> peaks{};
  /// Whether the marked edges of the parent lay in one plane, and the parent had no flag.
  bool flag = false;

  ///      12    11          4   3    0
  ///     | flag | 2 bits a peak | ends |
  [[nodiscard]] constexpr CutCode packed() const noexcept {
    unsigned code = ends[0] | (ends[1] << 2U) | (flag ? 1U << 12U : 0);
    for (unsigned v = 0; v < 4; ++v) code |= peaks[v] << (4 + (2 * v));
    return static_cast<CutCode>(code);
  }

  static constexpr Bisection from(CutCode packed) noexcept {
    const auto two_bits = [=](unsigned i) { return (unsigned{packed} >> (2 * i)) % 4; };
    return {{two_bits(0), two_bits(1)},
            {two_bits(2), two_bits(3), two_bits(4), two_bits(5)},
            two_bits(6) != 0};
  }

  /// The marks of the child that keeps `ends[side]`.
  ///
  /// A triangle's child is next cut at the edge opposite the new vertex. A tetrahedron's child has
  /// one whole triangle of its parent, opposite the new vertex: that keeps its mark, which becomes
  /// the edge to cut. The two halved triangles are marked opposite the new vertex, as triangles
  /// are, so the cells on their other sides agree. So is the triangle between the two children,
  /// unless the parent's marks lay in one plane and it had its flag: then its marked edge runs from
  /// the new vertex to where they met.
  [[nodiscard]] constexpr Bisection child(int dim, std::size_t side) const noexcept {
    assert(1 <= dim && dim <= 3 && ends[0] != ends[1]);
    const unsigned kept = ends[side];
    const unsigned newest = ends[1 - side];
    if (dim == 1) return *this;
    if (dim == 2) return {{kept, 3 - kept - newest}};
    Bisection result{edge_without(newest, peaks[newest]), {newest, newest, newest, newest}};
    result.peaks[newest] = peaks[newest];
    const bool is_planar = peaks[kept] == peaks[newest];
    if (is_planar && flag) result.peaks[kept] = peaks[kept];
    result.flag = is_planar && !flag;
    return result;
  }

  /// The other two vertices of a tetrahedron.
  static constexpr std::array<unsigned, 2> edge_without(unsigned a, unsigned b) noexcept {
    const auto first = static_cast<unsigned>(std::countr_zero(~((1U << a) | (1U << b))));
    return {first, 6 - a - b - first};
  }
};

} // namespace faceplex::detail
}
