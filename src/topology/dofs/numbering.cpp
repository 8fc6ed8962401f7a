/// Checking a layout, and giving each face its unknowns.
#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.dof_data;

namespace faceplex::detail {
namespace {

void check_tables(const InnerDofs& dofs) {
  const auto fail = [&](const auto&... parts) {
    throw ArgumentError(message("the layout's entry for a ", name(dofs.shape), " has ", parts...));
  };
  if (dofs.count < -1) fail("the count ", dofs.count);
  const auto count = static_cast<std::size_t>(std::max(dofs.count, 0));
  const std::size_t symmetries =
      dofs.shape < Shape::polygon ? node_permutations(lagrange_space(dofs.shape, 1)).size() : 0;
  if (!dofs.permutations.empty() && dofs.permutations.size() != symmetries)
    fail(dofs.permutations.size(), " permutations, expected ", symmetries, " or none");
  for (const auto row : dofs.permutations)
    if (row.size() != count || !std::ranges::is_permutation(row, ids_below(dofs.count)))
      fail("the row ", row, ", which is no permutation of its ", count, " unknowns");
  if (!dofs.signs.empty() && dofs.signs.size() != symmetries && dofs.signs.size() != 2)
    fail(dofs.signs.size(), " rows of signs, expected one for each symmetry, two or none");
  for (const auto row : dofs.signs)
    if (row.size() != count ||
        std::ranges::any_of(row, [](int sign) { return sign != 1 && sign != -1; }))
      fail("the signs ", row, ", expected 1 or -1 for each of its ", count, " unknowns");
  if (!dofs.points.empty() && dofs.points.size() != count)
    fail(dofs.points.size(), " points for ", count, " unknowns");
}

void take_layout(DofNumbering& map, const DofLayout& layout) {
  std::set<Shape> seen;
  for (const InnerDofs& dofs : layout) {
    check_tables(dofs);
    if (dofs.mesh_dimension != -1 && dofs.mesh_dimension != num_dims(map.complex)) continue;
    if (!seen.insert(dofs.shape).second)
      throw ArgumentError(message("the layout has two entries for a ", name(dofs.shape)));
    map.layout[static_cast<std::size_t>(dofs.shape)] = dofs;
  }
}

/// The numbers of unknowns inside the faces of one dimension, told from the given faces' spaces so
/// that a dimension without any is never built.
std::set<int> counts_in(const DofNumbering& map, int dim) {
  std::set<int> counts;
  const FaceSource& given = data_of(map.complex)->faces->given();
  for (int high = dim; high <= num_dims(map.complex); ++high)
    for (const ReferenceSpace& space : given.chain(high).spaces)
      for (const LocalFace local : each_local_face(space, dim))
        counts.insert(map.inside(shape(local)).count);
  return counts;
}

/// Marks the closure of the cells and, with each face, all that are glued to it.
void include_closure(DofNumbering& map, const Ids& cells) {
  const int top = num_dims(map.complex);
  const Closure all = closure(map.complex, top, cells);
  for (int dim = 0; dim <= top; ++dim) {
    Marks& marks = map.included[dim] =
        marks_of(all.faces[static_cast<std::size_t>(dim)].view(), num_faces(map.complex, dim));
    if (map.periodicity == Periodicity::ignored) continue;
    const Row<const Id> owners = periodic_faces(map.complex, dim);
    for (const Id face : all.faces[static_cast<std::size_t>(dim)]) marks[owners[face]] = 1;
    for (Id face = 0; face < marks.count(); ++face) marks[face] = marks[owners[face]];
  }
}

/// Numbers the unknowns inside the faces of one dimension from `next` on, and returns where they
/// end.
std::size_t number_level(DofNumbering& map, int dim, std::size_t next) {
  const std::set<int> counts = counts_in(map, dim);
  if (counts.empty() || counts == std::set{0}) return next;
  DofLevel& level = map.levels[dim];
  const Faces faces = each_face(map.complex, dim);
  if (map.periodicity == Periodicity::glued) {
    level.owners = periodic_faces(map.complex, dim);
    level.to_owners = periodic_faces_permutation_id(map.complex, dim);
  } else if (counts.size() == 1 && *counts.begin() > 0 && map.included[dim].empty()) {
    level.start = static_cast<Id>(next);
    level.common_count = *counts.begin();
    return next + (faces.size() * static_cast<std::size_t>(level.common_count));
  }
  level.first = Buffer<Id>(faces.size());
  const Row<Id> first = level.first.row();
  std::ranges::fill(first, -1);
  each_holder(map, dim, {0, faces.size()},
              [&](const Face& face, const InnerDofs& dofs, Id /*first*/) {
                if (dofs.count < 0)
                  throw ArgumentError(
                      message("the layout is not defined on a ", name(reference_space(face))));
                first[id(face)] = checked_count(next, "or more unknowns");
                next += static_cast<std::size_t>(dofs.count);
              });
  for (std::size_t face = 0; face < level.owners.size(); ++face) {
    assert(level.owners[level.owners[face]] == level.owners[face]);
    first[face] = first[level.owners[face]];
  }
  return next;
}

DofMap number(const Mesh& mesh, const Selection* cells, const DofLayout& layout,
              const DofOptions& options) {
  if (options.num_components < 1)
    throw ArgumentError(
        message("num_components is ", options.num_components, ", expected 1 or more"));
  DofNumbering map;
  map.complex = topology(complexify(mesh));
  map.periodicity = periodic_links(mesh).empty() ? Periodicity::ignored : options.periodicity;
  map.num_components = options.num_components;
  take_layout(map, layout);
  check_hanging_layout(map);
  if (cells != nullptr) include_closure(map, select_faces(mesh, num_dims(mesh), *cells));
  for (int dim = 0; dim <= num_dims(mesh); ++dim) {
    const std::size_t count = number_level(map, dim, static_cast<std::size_t>(map.num_unknowns));
    map.num_unknowns = checked_count(count, "or more unknowns");
    checked_count(count * static_cast<std::size_t>(map.num_components), "or more unknowns");
  }
  return make_dof_map(std::move(map));
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

DofMap::DofMap() : DofMap(dof_map(Mesh(), {})) {}

DofMap dof_map(const Mesh& mesh, const DofLayout& layout, const DofOptions& options) {
  return detail::number(mesh, nullptr, layout, options);
}

DofMap dof_map(const Mesh& mesh, const Selection& cells, const DofLayout& layout,
               const DofOptions& options) {
  return detail::number(mesh, &cells, layout, options);
}

Id num_dofs(const DofMap& map) noexcept {
  return data_of(map)->num_unknowns * data_of(map)->num_components;
}

} // namespace faceplex
