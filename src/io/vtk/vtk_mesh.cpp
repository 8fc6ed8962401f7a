#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.mesh.repeats;
import faceplex.io.allowance;
import faceplex.base.buffer;
import faceplex.io.reading;
import faceplex.io.lattice;
import faceplex.io.loose_face;
import faceplex.io.mesh_builder;
import faceplex.io.number_index;
import faceplex.io.text;
import faceplex.io.vtk_mesh;
import faceplex.io.vtk_numbers;
import faceplex.io.vtk_types;
import faceplex.io.bezier;
import faceplex.io.notes;

namespace faceplex::io {

std::vector<Id> VtkMesh::as_ids(const Numbers& numbers, std::string_view what) const {
  std::vector<Id> ids(numbers.size());
  for (std::size_t i = 0; i < ids.size(); ++i) {
    ids[i] = std::abs(numbers[i]) <= max_id ? static_cast<Id>(numbers[i]) : 0;
    if (numbers[i] != ids[i])
      fail("the array ", quote(what), " holds ", numbers[i], ", expected whole numbers up to ",
           max_id);
  }
  return ids;
}

VtkRows VtkMesh::polyhedra_from(const VtkRows& faces, const VtkRows& faces_of_cells) {
  VtkRows streams;
  for (std::size_t cell = 0; cell < faces_of_cells.ends.size(); ++cell) {
    const Row<const Id> numbers = row(faces_of_cells, static_cast<double>(cell));
    streams.values.push_back(static_cast<Id>(numbers.size()));
    for (const Id number : numbers) {
      const Row<const Id> face = row(faces, number);
      allowance.spend(face.size() + 1, 1, "its polyhedra");
      streams.values.push_back(static_cast<Id>(face.size()));
      streams.values.insert(streams.values.end(), face.begin(), face.end());
    }
    streams.ends.push_back(detail::checked_count(streams.values.size(), "corners of polyhedra"));
  }
  return streams;
}

Row<const Id> VtkMesh::row(const VtkRows& rows, double i) const {
  const auto index = index_below(i, rows.ends.size());
  if (!index) fail("needs offset number ", i, ", and there are ", rows.ends.size());
  const double from = *index == 0 ? 0 : rows.ends[*index - 1];
  const auto start = index_below(from, rows.values.size() + 1);
  const auto end = index_below(rows.ends[*index], rows.values.size() + 1);
  if (!start || !end || *end < *start)
    fail("has the offsets ", from, " to ", rows.ends[*index], ", which do not ascend within the ",
         rows.values.size(), " values of their array");
  return {rows.values.data() + *start, *end - *start};
}

Id VtkMesh::node(double point) const {
  const auto index = index_below(point, node_of_point_.size());
  if (!index)
    fail(cell_ < 0 ? "a periodic link " : "", "names point ", point, ", and there are ",
         node_of_point_.size(), " points, from 0 up");
  return node_of_point_[*index];
}

void VtkMesh::add_points(const VtkPiece& piece) {
  if (piece.shares_points) {
    if (!first_shared_)
      first_shared_ = {{mesh_.faces[0].size(), mesh_.faces[1].size(), mesh_.faces[2].size(),
                        mesh_.faces[3].size()}};
    return;
  }
  assert(piece.coordinates.size() % 3 == 0);
  assert(piece.global_ids.empty() || 3 * piece.global_ids.size() == piece.coordinates.size());
  node_of_point_.clear();
  detail::reserve_huge(mesh_.points, mesh_.points.size() + (piece.coordinates.size() / 3));
  detail::reserve_huge(mesh_.node_numbers, mesh_.points.capacity());
  node_of_point_.reserve(piece.coordinates.size() / 3);
  for (std::size_t i = 0; i < piece.coordinates.size() / 3; ++i, ++num_points_) {
    const double* x = &piece.coordinates[3 * i];
    const auto next = static_cast<Id>(mesh_.points.size());
    const auto global = piece.global_ids.empty() ? std::nullopt : whole(piece.global_ids[i]);
    const bool is_new = !global || *global < 0 || global_ids_.add(*global, next);
    node_of_point_.push_back(is_new ? next : global_ids_.find(*global));
    if (!is_new) continue;
    mesh_.points.push_back({x[0], x[1], x[2]});
    mesh_.node_numbers.push_back(num_points_);
  }
}

void VtkMesh::place(const ReferenceSpace& space, Row<const Id> nodes) {
  const Id face = mesh_.add_face(space, nodes, cell_);
  Placed& placed = placed_.back();
  assert(placed.count == 0 ||
         (placed.dim == num_dims(space) && placed.first + placed.count == face));
  if (placed.count++ == 0) placed = {placed.cell, false, num_dims(space), face, 1};
}

const VtkMesh::Windings& VtkMesh::windings(std::int64_t type, std::size_t num_nodes) {
  if (const auto known = types_.find({type, num_nodes}); known != types_.end())
    return known->second;
  const auto found = vtk_type(type, num_nodes, old_hexahedra);
  if (!found)
    fail("has cell type ", type, " with ", num_nodes, " points, which is not one that faceplex ",
         "knows (orders go up to ", max_order, ", and polygons up to ", max_polygon_vertices,
         " points)");
  Windings both{*found, shape(found->space) == Shape::wedge ? mirrored(*found) : *found};
  if (is_mirrored_in_vtk(type) && piece_->wedge_winding == WedgeWinding::before_vtk_9_7)
    std::swap(both.usual, both.other);
  return types_[{type, num_nodes}] = std::move(both);
}

void VtkMesh::add_standard(std::int64_t type, Row<const Id> listed) {
  const auto& [usual, other] = windings(type, listed.size());
  to_space_order(usual, listed, ordered_);
  // Programs disagree on the winding of a wedge, and so do VTK's own classes.
  if (!piece_->exact_winding && shape(usual.space) == Shape::wedge &&
      signed_volume(usual.space, ordered_, mesh_.points) < 0)
    to_space_order(other, listed, ordered_);
  if (const auto real = collapsed(usual.space, ordered_)) return place(real->space, real->nodes);
  place(usual.space, ordered_);
}

/// Moves each point onto the cell. Cells that share a point agree on where it goes.
void VtkMesh::add_bezier(std::int64_t type) {
  const ElementType& layout = windings(type, listed_.size()).usual;
  const std::size_t size = listed_.size();
  const auto cost = static_cast<double>(size) / (bezier_bases_.contains(layout.space) ? 64 : 1);
  allowance.spend(size, cost, "its Bezier cells");
  const BezierBasis& basis = bezier_bases_.try_emplace(layout.space, layout.space).first->second;

  const Row<const Id> points = row(piece_->cells, static_cast<double>(cell_ - first_cell_));
  assert(points.size() == size && layout.to_space.size() == size);
  std::vector<Point> control_points(size);
  std::vector<double> weights(size, 1.0);
  for (std::size_t i = 0; i < size; ++i) {
    const auto point = static_cast<std::size_t>(points[i]);
    const auto local = static_cast<std::size_t>(layout.to_space[i]);
    std::copy_n(&piece_->coordinates[3 * point], 3, control_points[local].begin());
    if (point < piece_->weights.size()) weights[local] = piece_->weights[point];
  }
  if (std::ranges::min(weights) != std::ranges::max(weights))
    notes_.add_for_file("rational cells", "cell ", cell_, " is rational, and becomes the ",
                        name(layout.space), " that meets it at the nodes");
  for (std::size_t i = 0; i < size; ++i)
    mesh_.points[static_cast<std::size_t>(listed_[i])] =
        basis.position(static_cast<std::size_t>(layout.to_space[i]), control_points, weights);
  add_standard(type, listed_);
}

void VtkMesh::add_polyhedron(const JaggedArray<Id>& loops) {
  // A polyhedron brings a reference space of its own.
  allowance.spend(loops.values().size(), 16, "its polyhedra");
  try {
    const LooseFace cell = piece_->exact_winding
                               ? polyhedron_from(loops, listed_)
                               : positive_polyhedron(loops, mesh_.points, listed_);
    place(cell.space, cell.nodes);
  } catch (const ArgumentError& error) {
    fail("is malformed: ", error.what());
  }
}

void VtkMesh::add_prism(std::int64_t type) {
  const std::size_t sides = type == vtk::pentagonal_prism ? 5 : 6;
  if (listed_.size() != 2 * sides) fail("has ", listed_.size(), " points, expected ", 2 * sides);
  JaggedArray<Id> loops;
  loops.push_back(Row<const Id>(&listed_[sides], sides));
  loops.push_back(Row<const Id>(listed_.data(), sides));
  for (std::size_t i = 0, j = sides - 1; i < sides; j = i++)
    loops.push_back({listed_[j], listed_[i], listed_[i + sides], listed_[j + sides]});
  add_polyhedron(loops);
}

JaggedArray<Id> VtkMesh::loops_in(Row<const Id> stream) const {
  const Id* at = stream.begin();
  const auto next_count = [&] {
    const auto left = static_cast<std::size_t>(stream.end() - at);
    const auto count = left > 0 ? index_below(*at++, left) : std::nullopt;
    if (!count) fail("is a polyhedron whose list of faces is shorter than it announces");
    return *count;
  };
  JaggedArray<Id> loops;
  for (std::size_t faces = next_count(); faces > 0; --faces) {
    std::vector<Id> loop(next_count());
    for (Id& corner : loop) corner = node(*at++);
    loops.push_back(loop);
  }
  return loops;
}

void VtkMesh::add_cell(const VtkPiece& piece, std::size_t cell) {
  const std::int64_t type = piece.types[cell];
  const Row<const Id> points = row(piece.cells, static_cast<double>(cell));
  listed_.clear();
  if (type == vtk::polyhedron && piece.polyhedra.ends.empty())
    return add_polyhedron(loops_in(points));
  for (const double point : points) listed_.push_back(node(point));
  const auto add_each = [&](int part, std::size_t size) {
    for (std::size_t i = 0; i + size <= listed_.size(); ++i) {
      std::array<Id, 3> nodes{};
      std::copy_n(&listed_[i], size, nodes.begin());
      if (part == vtk::triangle && i % 2 == 1) std::swap(nodes[0], nodes[1]);
      // A strip turns a corner by repeating a point.
      if (!detail::has_repeats({nodes.data(), size})) add_standard(part, {nodes.data(), size});
    }
  };
  if (is_bezier(type)) return add_bezier(type);
  if (const auto base = piece.pyramid_bases.find(static_cast<double>(cell));
      base != piece.pyramid_bases.end() && type == vtk::quadratic_pyramid) {
    to_space_order(windings(type, listed_.size()).usual, listed_, ordered_);
    ordered_.push_back(node(base->second));
    return place(lagrange_space(Shape::pyramid, 2), ordered_);
  }
  switch (type) {
  case vtk::empty_cell:
    return notes_.add_for_file("empty cells", "cell ", cell_, " is empty, and is left out");
  case vtk::poly_vertex: return add_each(vtk::vertex, 1);
  case vtk::poly_line: return add_each(vtk::line, 2);
  case vtk::triangle_strip: return add_each(vtk::triangle, 3);
  case vtk::pentagonal_prism:
  case vtk::hexagonal_prism: return add_prism(type);
  case vtk::polyhedron:
    return add_polyhedron(loops_in(row(piece.polyhedra, static_cast<double>(cell))));
  default: return add_standard(type, listed_);
  }
}

/// Such cells could have as many nodes as one of a single order, and be taken for that.
void VtkMesh::check_degrees(const VtkPiece& piece) {
  const Numbers degrees = read_array(piece, "HigherOrderDegrees", 3);
  for (std::size_t cell = 0; 3 * cell < degrees.size(); ++cell) {
    const std::int64_t type = without_bezier(piece.types[cell]);
    const double* p = &degrees[3 * cell];
    const bool solid = type == vtk::lagrange_hexahedron || type == vtk::lagrange_wedge;
    if ((solid || type == vtk::lagrange_quadrilateral) && (p[0] != p[1] || (solid && p[0] != p[2])))
      fail("cell ", num_cells_ + static_cast<std::int64_t>(cell), " has the orders ", p[0], ", ",
           p[1], " and ", p[2], " along its axes; faceplex needs one order for all of them");
  }
}

/// For each cell, what the file says of it if it is no part of the mesh, and otherwise null. It is
/// empty if the file says nothing of any.
std::vector<const char*> VtkMesh::reasons_to_leave_out(const VtkPiece& piece) {
  constexpr std::int64_t duplicate = 1;
  constexpr std::int64_t hidden_point = 2;
  constexpr std::int64_t refined = 8;
  constexpr std::int64_t hidden = 32;
  const auto bits = [](const Numbers& array, double i) {
    const auto index = index_below(i, array.size());
    return index ? whole(array[*index]).value_or(0) : 0;
  };
  const Numbers types = read_array(piece, "vtkGhostType", 1);
  const Numbers levels = read_array(piece, "vtkGhostLevels", 1);
  if (types.empty() && levels.empty() && piece.point_ghosts.empty()) return {};
  std::vector<const char*> reasons(piece.types.size());
  for (double cell = 0; const char*& reason : reasons) {
    if (bits(levels, cell) > 0 || (bits(types, cell) & duplicate) != 0) reason = "a ghost";
    if ((bits(types, cell) & refined) != 0) reason = "replaced by finer cells";
    if ((bits(types, cell) & hidden) != 0) reason = "hidden";
    if (!piece.point_ghosts.empty())
      for (const double point : row(piece.cells, cell))
        if ((bits(piece.point_ghosts, point) & hidden_point) != 0) reason = "hidden by a point";
    ++cell;
  }
  return reasons;
}

void VtkMesh::find_order_of_hexahedra(const VtkPiece& piece) {
  double votes_for_old = 0;
  for (std::size_t cell = 0; cell < std::min(piece.types.size(), piece.cells.ends.size()); ++cell) {
    if (without_bezier(piece.types[cell]) != vtk::lagrange_hexahedron) continue;
    const Row<const Id> points = row(piece.cells, static_cast<double>(cell));
    const auto position = [&](std::size_t i) {
      Point x{};
      if (const auto point = index_below(points[i], piece.coordinates.size() / 3))
        std::copy_n(&piece.coordinates[3 * *point], 3, x.begin());
      return x;
    };
    // The orders differ in whether the eleventh edge rises from corner 2 or 3, and so the twelfth.
    std::size_t inside_edge = 0;
    for (std::size_t k = 1; k < max_order; ++k)
      if ((k + 2) * (k + 2) * (k + 2) == points.size()) inside_edge = k;
    if (inside_edge == 0) continue;
    const Point across = position(8 + (11 * inside_edge)) - position(8 + (10 * inside_edge));
    votes_for_old += dot(across, position(3) - position(2)) < 0 ? 1 : -1;
  }
  old_hexahedra = votes_for_old > 0;
  if (old_hexahedra)
    notes_.add_for_file("orders of nodes",
                        "by their positions, the nodes of the Lagrange hexahedra ",
                        "are taken to be in the order of VTK 8");
}

/// Adds the cells from `first` on at once, as far as they are alike and below `last`. Returns where
/// they end; if they have to be added one by one, `placed_` is as it was.
std::size_t VtkMesh::add_run(VtkPiece& piece, std::size_t first, std::size_t last) {
  const std::vector<Id>& ends = piece.cells.ends;
  assert(first < last && last <= ends.size());
  const Id type = piece.types[first];
  const Row<const Id> row_of_first = row(piece.cells, static_cast<double>(first));
  const std::size_t size = row_of_first.size();
  std::size_t end = first + 1;
  while (end < last && piece.types[end] == type &&
         std::cmp_equal(std::int64_t{ends[end]} - ends[end - 1], size))
    ++end;
  const auto kind = end - first < 64 || is_bezier(type) || !piece.pyramid_bases.empty() ||
                            !piece.global_ids.empty()
                        ? std::nullopt
                        : vtk_type(type, size, old_hexahedra);
  if (!kind || shape(kind->space) == Shape::wedge ||
      std::cmp_greater(ends[end - 1], piece.cells.values.size()) ||
      node_of_point_.size() != mesh_.points.size())
    return end;
  const bool is_all =
      (end - first) * size == piece.cells.values.size() && end - first == ends.size();
  std::vector<Id> copy(row_of_first.data(),
                       row_of_first.data() + (is_all ? 0 : (end - first) * size));
  const Id face = mesh_.add_plain_faces(*kind, is_all ? piece.cells.values : copy, cell_);
  if (face >= 0)
    placed_.push_back({first, true, num_dims(kind->space), face, static_cast<Id>(end - first)});
  return end;
}

void VtkMesh::take_numbers(const VtkPiece& piece) {
  if (piece.point_numbers.size() == mesh_.points.size()) mesh_.node_numbers = piece.point_numbers;
  while (!mesh_.node_numbers.empty() && mesh_.node_numbers.back() == -1)
    mesh_.node_numbers.pop_back();
  if (piece.cell_numbers.size() != piece.types.size()) return;
  each_placed([&](std::size_t cell, int dim, Id face) {
    mesh_.faces_of(dim).numbers()[face] =
        piece.cell_numbers[cell] == -1 ? no_number : piece.cell_numbers[cell];
  });
}

/// A long run of plain cells is added at once, and any other cell by itself: it may become several
/// faces, or none. `placed_` records what each became, in the order of the cells, and that is how
/// numbers, groups and arrays find their faces afterwards.
void VtkMesh::add(VtkPiece& piece) {
  const std::size_t size = piece.types.size();
  if (size != piece.cells.ends.size())
    fail("there are ", size, " cell types for ", piece.cells.ends.size(), " cells");
  piece_ = &piece;
  add_points(piece);
  check_degrees(piece);
  const std::vector<const char*> reasons = reasons_to_leave_out(piece);
  first_cell_ = std::exchange(num_cells_, num_cells_ + static_cast<std::int64_t>(size));
  placed_.clear();
  for (std::size_t cell = 0, run_end = 0; cell < size; ++cell) {
    cell_ = first_cell_ + static_cast<std::int64_t>(cell);
    if (cell >= run_end && reasons.empty()) {
      run_end = add_run(piece, cell, size);
      if (!placed_.empty() && placed_.back().cell == cell) {
        cell = run_end - 1;
        continue;
      }
    }
    placed_.push_back({cell});
    if (reasons.empty() || reasons[cell] == nullptr) {
      add_cell(piece, cell);
      continue;
    }
    notes_.add_for_file("ghost or hidden cells", place_of_piece, "cell ", cell_, " is ",
                        reasons[cell], ", and is left out");
    for (const double point : row(piece.cells, static_cast<double>(cell)))
      if (index_below(point, node_of_point_.size())) notes_.leave_out(node(point));
  }
  cell_ = -1;
  take_numbers(piece);
  add_groups(piece);
  add_fields(piece);
}

void VtkMesh::add_periodic_link(const Numbers& pairs) {
  assert(pairs.size() % 2 == 0);
  PeriodicLink& link = mesh_.periodic_links.emplace_back();
  for (std::size_t i = 0; i < pairs.size(); ++i)
    (i % 2 == 0 ? link.copies : link.originals).push_back(node(pairs[i]));
}

Mesh VtkMesh::finish() {
  check_group_arrays();
  for (auto& [key, faces] : groups_)
    mesh_.groups.push_back({key.first, key.second, std::move(faces)});
  for (auto& [name, nodes] : node_groups_) mesh_.node_groups.push_back({name, std::move(nodes)});
  if (!first_shared_) return mesh_.finish(reading_);
  const Id first = (*first_shared_)[static_cast<std::size_t>(mesh_.dimension())];
  return mesh_.finish(reading_, [=](Id /*earlier*/, Id later) { return later >= first; });
}

} // namespace faceplex::io
