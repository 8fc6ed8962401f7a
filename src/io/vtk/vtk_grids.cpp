/// Grids and polygonal data, as the pieces of an unstructured grid.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io.reading;
import faceplex.io.vtk_mesh;
import faceplex.io.vtk_numbers;
import faceplex.io.vtk_types;

namespace faceplex::io {

Numbers grid_points(const std::array<Numbers, 3>& axes) {
  Numbers points;
  for (const double z : axes[2])
    for (const double y : axes[1])
      for (const double x : axes[0]) points.insert(points.end(), {x, y, z});
  return points;
}

std::size_t checked_grid_size(const std::array<std::size_t, 3>& extent, Reading& reading) {
  const auto [nx, ny, nz] = extent;
  const double size = static_cast<double>(nx) * static_cast<double>(ny) * static_cast<double>(nz);
  if (size == 0 || 8 * size > max_id)
    reading.fail("the DIMENSIONS are ", nx, ", ", ny, " and ", nz, "; expected 1 to ", max_id / 8,
                 " points");
  reading.allowance.spend(nx * ny * nz, 24, "the points of its grid");
  return nx * ny * nz;
}

/// The corners of a cell lie at fixed distances from its first point. Each axis with more than one
/// point doubles them, which gives the order of a pixel or voxel.
void add_grid_cells(VtkPiece& piece, const std::array<std::size_t, 3>& extent) {
  std::vector<std::size_t> corners{0};
  for (std::size_t k = 0, stride = 1; k < 3; stride *= extent[k++])
    for (std::size_t i = 0, known = corners.size(); i < known && extent[k] > 1; ++i)
      corners.push_back(corners[i] + stride);
  assert(std::popcount(corners.size()) == 1 && corners.size() <= 8);
  const std::array types{vtk::vertex, vtk::line, vtk::pixel, vtk::voxel};
  for (std::size_t point = 0; point < extent[0] * extent[1] * extent[2]; ++point) {
    bool starts_cell = true;
    for (std::size_t k = 0, rest = point; k < 3; rest /= extent[k++])
      starts_cell &= extent[k] == 1 || rest % extent[k] + 1 < extent[k];
    if (!starts_cell) continue;
    for (const std::size_t corner : corners)
      piece.cells.values.push_back(static_cast<Id>(point + corner));
    piece.cells.ends.push_back(static_cast<Id>(piece.cells.values.size()));
    piece.types.push_back(types[static_cast<std::size_t>(std::countr_zero(corners.size()))]);
  }
}

void add_polygonal_cells(VtkPiece& piece, const VtkRows& rows, Id type, const Reading& reading) {
  const Id start = static_cast<Id>(piece.cells.values.size());
  const Id size = rows.ends.empty() ? 0 : rows.ends.back();
  if (!std::ranges::is_sorted(rows.ends) || (!rows.ends.empty() && rows.ends[0] < 0) ||
      std::cmp_greater(size, rows.values.size()))
    reading.fail("the offsets of its cells do not ascend within the ", rows.values.size(),
                 " values of their array");
  piece.cells.values.insert(piece.cells.values.end(), rows.values.begin(),
                            rows.values.begin() + size);
  detail::checked_count(piece.cells.values.size(), "points of cells");
  for (const Id end : rows.ends) piece.cells.ends.push_back(start + end);
  piece.types.resize(piece.cells.ends.size(), type);
}

} // namespace faceplex::io
