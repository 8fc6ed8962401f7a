/// A field lives on the cells of a mesh and on its *loose* faces: the shells, beams and points that
/// are part of no higher face. Each node takes its value from the nearest of them all.
#include <cassert>

import faceplex.std;
import faceplex.geometry;
import faceplex.base.buffer;
import faceplex.base.lazy;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.mesh.field_checks;
import faceplex.mesh.mesh_data;

namespace faceplex::detail {
namespace {

/// The nodes of the given faces, which have the same ids in a face complex.
Table given_nodes(const Mesh& mesh, int dim) {
  return data_of(mesh)->faces->given().chain(dim).nodes.rows;
}

/// The given faces whose nodes are not all in one higher face, ascending. Each is put in the list
/// of one of its nodes, the shortest so far, where the higher faces at that node find it.
Buffer<Id> find_loose_faces(const Mesh& mesh, int dim) {
  const Table faces = given_nodes(mesh, dim);
  if (faces.empty()) return {};
  const Buffer<Id> first = filled_with<Id>(node_coordinates(mesh).size(), -1);
  const Buffer<Id> next(faces.size());
  const Buffer<Id> length_from(faces.size());
  const auto length = [&](Id node) { return first[node] < 0 ? 0 : length_from[first[node]]; };
  for (Id face = 0; std::cmp_less(face, faces.size()); ++face) {
    const Id node = std::ranges::min(faces[face], {}, length);
    length_from[face] = length(node) + 1;
    next[face] = std::exchange(first[node], face);
  }
  const Buffer<std::uint8_t> is_part = filled_with<std::uint8_t>(faces.size(), 0);
  for (int high = dim + 1; high <= num_dims(mesh); ++high) {
    const Table higher = given_nodes(mesh, high);
    parallel_for(higher.size(), [&](std::size_t i) {
      const Row<const Id> row = higher[i];
      const auto is_in_row = [&](Id node) { return std::ranges::find(row, node) != row.end(); };
      for (const Id node : row)
        for (Id face = first[node]; face >= 0; face = next[face])
          if (std::ranges::all_of(faces[face], is_in_row)) raise_flag(is_part[face]);
    });
  }
  return ids_where(faces.size(), [&](std::size_t face) { return is_part[face] == 0; });
}

Row<const Id> loose_faces(const Mesh& mesh, int dim) {
  constexpr CacheKey<Buffer<Id>> key;
  return data_of(mesh)->cache.get(key, {dim}, [&] { return find_loose_faces(mesh, dim); }).row();
}

/// For each node that is in no cell, the highest dimension of the faces that have it; otherwise -1.
std::vector<int> loose_dimensions(const Mesh& mesh) {
  std::vector<int> dims(node_coordinates(mesh).size(), -1);
  for (int dim = 0; dim <= num_dims(mesh); ++dim)
    for (const Id node : given_nodes(mesh, dim).values())
      dims[static_cast<std::size_t>(node)] = dim < num_dims(mesh) ? dim : -1;
  return dims;
}

/// Moves nodes from the cells to nearer loose faces, of which the higher dimension wins a tie. But
/// the node of a beam that runs through a cell, or of such a shell or point, belongs on its own
/// kind.
std::vector<FaceLocation> with_loose_faces(const Mesh& from, const Mesh& to,
                                           Row<const Location> in_cells,
                                           const LocateOptions& options) {
  std::vector<FaceLocation> best;
  best.reserve(in_cells.size());
  for (const auto& [cell, xi, distance, inside] : in_cells)
    best.push_back({cell, xi, distance, inside, num_dims(from)});
  const std::vector<int> own_dims = loose_dimensions(to);
  assert(own_dims.size() == best.size());
  for (int dim = num_dims(from) - 1; dim >= 0; --dim) {
    if (loose_faces(from, dim).empty()) continue;
    const Buffer<Id> open = ids_where(
        best.size(), [&](std::size_t node) { return !best[node].inside || own_dims[node] == dim; });
    const Buffer<Point> points = gathered<Point>(node_coordinates(to), open.row());
    for (std::size_t i = 0; const FaceLocation& at :
                            locate(from, dim, loose_faces(from, dim), points.row(), options)) {
      FaceLocation& place = best[static_cast<std::size_t>(open[i++])];
      if (at.inside || at.distance < place.distance) place = at;
    }
  }
  return best;
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

std::vector<double> interpolate(const Mesh& from, const detail::ArrayArgument<double>& values,
                                const Mesh& to, const InterpolateOptions& options) {
  using namespace detail;
  checked_width(values.row(), options.num_components, node_coordinates(from).size(), "nodes");
  const LocateOptions reach{.max_distance = options.max_distance};
  const std::vector<Location> in_cells = locate(from, node_coordinates(to), reach);
  for (int dim = 0; dim < num_dims(from); ++dim)
    if (!loose_faces(from, dim).empty())
      return evaluate(from, values, with_loose_faces(from, to, in_cells, reach),
                      options.num_components);
  return evaluate(from, values, in_cells, options.num_components);
}

} // namespace faceplex
