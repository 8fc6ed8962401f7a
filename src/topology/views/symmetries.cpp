#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.topology.symmetries;

namespace faceplex::detail {
namespace {

/// The lowest row of the face's permutations that `fits`; symmetries form a group, so one does.
template <class Fits>
LocalId symmetry_where(const Face& face, const Fits& fits) {
  const Table rows = vertex_permutations(reference_space(face));
  const auto found = std::ranges::find_if(rows, fits);
  assert(found != rows.end());
  return static_cast<LocalId>(found - rows.begin());
}

} // namespace

LocalId composed(const Face& face, LocalId outer, LocalId inner) {
  if (outer == 0 || inner == 0) return std::max(outer, inner);
  const Table rows = vertex_permutations(reference_space(face));
  return symmetry_where(face, [&](Row<const Id> row) {
    return std::ranges::equal(row, rows[inner], {}, {}, [&](Id i) { return rows[outer][i]; });
  });
}

LocalId inverted(const Face& face, LocalId permutation) {
  const Table rows = vertex_permutations(reference_space(face));
  return symmetry_where(face, [&](Row<const Id> row) {
    return std::ranges::equal(rows[0], rows[permutation], {}, {}, [&](Id i) { return row[i]; });
  });
}

} // namespace faceplex::detail
