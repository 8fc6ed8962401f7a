/// Checking a batch, and sharing it out among threads.
#include "base/parallel/dispatch.hpp"

import faceplex.std;
import faceplex.geometry;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.geometry.batch_kernel;
import faceplex.geometry.facet_normal;

namespace faceplex::detail {
namespace {

void check_table(const Tabulation& table) {
  const std::size_t size = table.points.size() * node_coordinates(table.space).size();
  if (table.local == LocalFace() || parent_data_of(table.local) != data_of(table.space) ||
      table.values.values().size() != size || table.gradients.values().size() != size)
    throw ArgumentError("the parts of the tabulation do not fit each other: make it with tabulate");
}

void check_buffers(const GeometryBuffers& buffers, std::size_t num_cells, std::size_t num_points) {
  bool any = num_cells * num_points == 0;
  const auto check = [&](std::size_t size, const char* what) {
    any = any || size > 0;
    if (size > 0 && size < num_cells * num_points)
      throw ArgumentError(message("the buffer of ", what, " has ", size, " entries, expected ",
                                  num_cells * num_points, " for ", num_cells, " cells of ",
                                  num_points, " points"));
  };
  check(buffers.points.size(), "points");
  check(buffers.jacobians.size(), "jacobians");
  check(buffers.determinants.size(), "determinants");
  check(buffers.tangents.size(), "tangents");
  check(buffers.normals.size(), "normals");
  check(buffers.unit_normals.size(), "unit_normals");
  if (!any)
    throw ArgumentError(
        message("all buffers are empty, expected one of ", num_cells * num_points, " entries"));
}

} // namespace

void throw_not_in_batch(const Batch& batch, const Face& cell) {
  throw ArgumentError(message("face ", id(cell), " is a ", name(reference_space(cell)), " in ",
                              set_of(cell).ambient_dims, " dimensions, and the batch is for a ",
                              name(batch.table->space), " in ", batch.ambient_dims,
                              ": split the faces with worksets"));
}

void evaluate_batch(const AnyFaces& cells, const Tabulation& table,
                    const GeometryBuffers& buffers) {
  check_table(table);
  check_buffers(buffers, cells.size, table.points.size());
  if (cells.size == 0 || table.points.empty()) return;
  const Face first = cells.at(cells.first, 0);
  if (!buffers.normals.empty() || !buffers.unit_normals.empty()) {
    if (num_dims(table.local) == num_dims(table.space)) {
      check_hypersurface(first);
    } else {
      check_facet(table.local);
    }
  }

  Matrix along = tangents(table.local);
  for (Point& column : along.columns) column *= table.scale;
  const Batch batch{cells, &table, buffers, along, set_of(first).ambient_dims};
  // A task takes some tens of microseconds, and whole vectors of cells.
  constexpr std::size_t widest = 8;
  const std::size_t per_task = widest * (1 + (default_grain / (table.values.values().size() + 32)));
  parallel_tasks((cells.size + per_task - 1) / per_task, [&](std::size_t task) {
    const Span span{task * per_task, std::min(cells.size, (task + 1) * per_task)};
    run_vectorised([&]<std::size_t Bits>(VectorBits<Bits>)
                       __attribute__((always_inline)) { run_kernel<Bits / 64>(batch, span); });
  });
}

} // namespace faceplex::detail

namespace faceplex {

void evaluate_geometry(const Workset& workset, const Tabulation& table,
                       const GeometryBuffers& buffers) {
  detail::check_table(table);
  const auto describe = [](const LocalFace& local) {
    return detail::message("local face ", id(local), " of dimension ", num_dims(local), " of a ",
                           name(parent_space(local)));
  };
  if (!workset.parents.empty() && table.local != workset.local)
    throw ArgumentError(detail::message("the tabulation is for ", describe(table.local),
                                        ", and the workset for ", describe(workset.local)));
  if ((workset.permutation_id >= detail::piece_step) != (table.scale != 1))
    throw ArgumentError("hanging facets cover only a piece of their large cells' local face, and "
                        "have tabulations of their own: make it with tabulate(workset, points)");
  evaluate_geometry(workset.parents, table, buffers);
}

} // namespace faceplex
