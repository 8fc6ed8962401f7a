#include <cassert>

import faceplex.std;
import faceplex.geometry;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.topology.dof_data;

namespace faceplex {

std::vector<Point> dof_coordinates(const DofMap& map) {
  using namespace detail;
  const DofData& data = *data_of(map);
  std::vector<Point> positions(static_cast<std::size_t>(num_dofs(map)));
  const auto place = [&](const Face& face, const InnerDofs& dofs, Id first) {
    const bool has_map = shape(face) < Shape::polygon;
    if (has_map ? std::ssize(dofs.points) != dofs.count : dofs.count > 1)
      throw ArgumentError(
          message("the layout gives no points for the unknowns inside a ", name(shape(face))));
    // One rank's part of a mesh may have only a copy of the face in whose frame the unknowns are.
    const Row<const LocalId> turns = data.levels[num_dims(face)].to_owners;
    const auto own = [&](int i) {
      return turns.empty() || dofs.permutations.empty() ? i : dofs.permutations[turns[id(face)]][i];
    };
    assert(dofs.count == 0 ||
           data.dof_of(first + dofs.count - 1) + data.num_components <= std::ssize(positions));
    for (int i = 0; i < dofs.count; ++i)
      std::fill_n(positions.begin() + data.dof_of(first + i), data.num_components,
                  has_map ? map_to_physical(face, dofs.points[static_cast<std::size_t>(own(i))])
                          : centroid(face));
  };
  for (int dim = 0; dim <= num_dims(data.complex); ++dim)
    if (data.levels[dim].has_unknowns())
      parallel_spans(
          each_face(data.complex, dim).size(),
          [&](Span faces) { each_holder(data, dim, faces, place); }, 1024);
  return positions;
}

} // namespace faceplex
