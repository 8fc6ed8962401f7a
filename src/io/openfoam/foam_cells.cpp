/// A cell is known only by its faces. Their numbers and sizes say which standard shape it can be,
/// and one face as the base gives the order of the corners. The guess holds if each face of the
/// cell is a different face of that shape; any other cell is a polyhedron.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.base.buffer;
import faceplex.base.counting_sort;
import faceplex.base.parallel;
import faceplex.io.foam_cells;
import faceplex.io.mesh_builder;
import faceplex.io.reading;

namespace faceplex::io {
namespace {

/// A face, as a cell has it: its number, or the complement of that if it points into the cell.
using Side = Id;

struct Solid {
  explicit Solid(Shape shape)
      : space(lagrange_space(shape, 1)), num_corners(static_cast<std::size_t>(num_nodes(space))) {
    for (const LocalFace face : each_local_face(space, 2)) {
      unsigned corners = 0;
      for (const Id corner : nodes(face)) corners |= 1U << static_cast<unsigned>(corner);
      face_with[corners] = static_cast<std::uint8_t>(1U << num_faces++);
      num_triangles += num_nodes(face) == 3 ? 1U : 0;
    }
  }

  ReferenceSpace space;
  std::size_t num_corners;
  std::size_t num_faces = 0;
  std::size_t num_triangles = 0;
  /// For each set of corners, the bit of the face that has them, or 0.
  std::array<std::uint8_t, 256> face_with{};
};

const std::array<Solid, 4>& solids() {
  static const std::array all{Solid(Shape::tetrahedron), Solid(Shape::pyramid), Solid(Shape::wedge),
                              Solid(Shape::hexahedron)};
  return all;
}

struct Recognised {
  /// Null for a polyhedron.
  const Solid* solid;
  std::array<Id, 8> corners;
};

JaggedArray<Side> sides_of_cells(Row<const Id> owners, Row<const Id> neighbours, Reading& reading) {
  Id last = -1;
  for (const Row<const Id> cells : {owners, neighbours})
    for (const Id cell : cells) last = std::max(last, cell);
  if (std::cmp_greater_equal(last, owners.size()) ||
      (!owners.empty() && std::ranges::min(owners) < 0))
    reading.fail("its faces name the cells ", std::ranges::min(owners), " to ", last,
                 ", and there are only ", owners.size(), " faces");
  detail::checked_count(owners.size() + neighbours.size(), "sides of cells");
  // The sides without a cell go to one more row, which is dropped.
  const std::size_t size = owners.size() + neighbours.size();
  const auto num_rows = static_cast<std::size_t>(std::max(last + 2, 1));
  std::vector<Id> offsets(num_rows + 1);
  std::vector<Side> sides;
  detail::reserve_huge(sides, size);
  sides.resize(size);
  const auto cell_of = [=](std::size_t i) {
    const Id cell = i < owners.size() ? owners[i] : neighbours[i - owners.size()];
    return cell < 0 ? last + 1 : cell;
  };
  detail::counting_sort({offsets.data() + 1, num_rows}, size, cell_of,
                        [=, out = Row<Side>(sides)](std::size_t i, Id place) {
                          out[place] = i < owners.size() ? static_cast<Side>(i)
                                                         : ~static_cast<Side>(i - owners.size());
                        });
  offsets.pop_back();
  sides.resize(static_cast<std::size_t>(offsets.back()));
  return JaggedArray<Side>::from_offsets(std::move(sides), std::move(offsets));
}

/// Stands the solid on one face, and finds the corner that an edge leads up to from each of its
/// own.
void find_corners(Recognised& cell, Row<const Row<const Id>> loops, Row<const Side> sides) {
  const Solid& solid = *cell.solid;
  assert(loops.size() == solid.num_faces && sides.size() == loops.size());
  const std::size_t size = solid.num_corners == 5 || solid.num_corners == 8 ? 4 : 3;
  std::size_t base = 0;
  while (loops[base].size() != size) ++base;
  for (std::size_t i = 0; i < size; ++i)
    cell.corners[i] = loops[base][sides[base] < 0 ? i : (size - i) % size];
  const auto place_of = [&](Id node) {
    return static_cast<std::size_t>(std::find(cell.corners.data(), &cell.corners[size], node) -
                                    cell.corners.data());
  };
  for (const Row<const Id> loop : loops)
    for (Id last = loop.back(); const Id node : loop) {
      const std::size_t from = place_of(last);
      const std::size_t to = place_of(node);
      if ((from == size) != (to == size))
        cell.corners[solid.num_corners == size + 1 ? size : size + std::min(from, to)] =
            to == size ? node : last;
      last = node;
    }
}

/// The commonest case, without a branch that depends on the order of the nodes. Each face becomes a
/// set of four bits for the corners that it has, and `found` has one bit for each such set.
Recognised as_tetrahedron(Row<const Row<const Id>> loops, bool first_points_in) {
  const Id a = loops[0][0];
  const Id b = loops[0][first_points_in ? 1 : 2];
  const Id c = loops[0][first_points_in ? 2 : 1];
  const auto bits_of = [&](Id node) {
    return (node == a ? 1U : 0) | (node == b ? 2U : 0) | (node == c ? 4U : 0);
  };
  Id apex = -1;
  for (const Id node : Row(loops[1].data(), 3)) apex = bits_of(node) == 0 ? node : apex;
  unsigned found = 0;
  for (const Row<const Id> loop : Row(loops.data(), 4)) {
    unsigned corners = 0;
    for (const Id node : Row(loop.data(), 3)) corners |= bits_of(node) | (node == apex ? 8U : 0);
    found |= 1U << corners;
  }
  constexpr unsigned each_three_of_four = (1U << 7U) | (1U << 11U) | (1U << 13U) | (1U << 14U);
  return found == each_three_of_four ? Recognised{solids().data(), {a, b, c, apex}} : Recognised{};
}

Recognised recognise(const JaggedArray<Id>& faces, Row<const Side> sides) {
  if (sides.size() > 6) return {};
  std::array<Row<const Id>, 6> all_loops;
  const Row<Row<const Id>> loops(all_loops.data(), sides.size());
  std::size_t num_triangles = 0;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    loops[i] = faces[std::max(sides[i], ~sides[i])];
    if (loops[i].size() > 4) return {};
    num_triangles += loops[i].size() == 3 ? 1U : 0;
  }
  if (sides.size() == 4 && num_triangles == 4) return as_tetrahedron(loops, sides[0] < 0);
  Recognised cell{nullptr, {-1, -1, -1, -1, -1, -1, -1, -1}};
  for (const Solid& solid : solids())
    if (solid.num_faces == sides.size() && solid.num_triangles == num_triangles)
      cell.solid = &solid;
  if (cell.solid == nullptr) return {};
  find_corners(cell, loops, sides);
  unsigned found = 0;
  for (const Row<const Id> loop : loops) {
    unsigned corners = 0;
    for (const Id node : loop)
      for (unsigned k = 0; k < 8; ++k) corners |= (cell.corners[k] == node ? 1U : 0) << k;
    if (std::cmp_equal(std::popcount(corners), loop.size()))
      found |= cell.solid->face_with[corners];
  }
  return found + 1 == 1U << sides.size() ? cell : Recognised{};
}

/// A cell's faces lie anywhere, so their offsets are fetched far ahead, and then their nodes.
void recognise_all(const JaggedArray<Id>& faces, Table sides, std::size_t first,
                   Row<Recognised> cells) {
  constexpr std::size_t lookahead = 8;
  const Id* const offsets = faces.view().stored_offsets().data();
  detail::parallel_for(cells.size(), [&](std::size_t i) {
    if (first + i + (2 * lookahead) < sides.size()) {
      for (const Side side : sides[first + i + (2 * lookahead)])
        if (offsets != nullptr) detail::prefetch_to_read(offsets + std::max(side, ~side));
      for (const Side side : sides[first + i + lookahead])
        detail::prefetch_to_read(faces[std::max(side, ~side)].data());
    }
    cells[i] = recognise(faces, sides[first + i]);
  });
}

} // namespace

void add_foam_cells(MeshBuilder& mesh, const JaggedArray<Id>& faces, Row<const Id> owners,
                    Row<const Id> neighbours, Reading& reading) {
  assert(owners.size() == faces.size() && neighbours.size() <= faces.size());
  const JaggedArray<Side> sides = sides_of_cells(owners, neighbours, reading);
  mesh.faces_of(3).reserve(sides.size(), sides.values().size());
  const detail::Buffer<Recognised> room(std::min<std::size_t>(sides.size(), 100'000));
  for (std::size_t start = 0; start < sides.size(); start += room.size()) {
    const Row<Recognised> cells(room.data(), std::min(room.size(), sides.size() - start));
    recognise_all(faces, sides.view(), start, cells);
    for (std::size_t first = 0, end = 1; first < cells.size(); first = end++) {
      const Solid* solid = cells[first].solid;
      const auto number = static_cast<std::int64_t>(start + first);
      if (solid == nullptr) {
        JaggedArray<Id> loops;
        for (const Side side : sides[number]) loops.push_back(faces[std::max(side, ~side)]);
        mesh.add_polyhedron(loops, number, reading);
        continue;
      }
      while (end < cells.size() && cells[end].solid == solid) ++end;
      const NewFaces added = mesh.add_faces(solid->space, end - first);
      std::iota(added.numbers, added.numbers + (end - first), number);
      for (std::size_t cell = first; cell < end; ++cell)
        std::copy_n(cells[cell].corners.begin(), solid->num_corners,
                    added.nodes + ((cell - first) * solid->num_corners));
    }
  }
}

} // namespace faceplex::io
