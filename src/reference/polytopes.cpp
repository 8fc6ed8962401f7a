/// Polygons and polyhedra: spaces whose only nodes are their vertices.
#include <cassert>

#include <boost/container/small_vector.hpp>

import faceplex.std;
import faceplex.reference;
import faceplex.base.message;
import faceplex.reference.per_space;
import faceplex.reference.shapes;
import faceplex.reference.space_builder;

namespace faceplex::detail {
namespace {

template <class T>
using Scratch = boost::container::small_vector<T, 128>;

void set_outline(SpaceData& space, Outline cell, int num_vertices) {
  space.shape = cell.shape;
  space.dim = cell.dim;
  space.num_vertices = space.num_nodes = num_vertices;
  add_trivial_faces(cell, num_vertices);
  std::vector<const SpaceData*> spaces(cell.faces[0].size(), &data_of(ReferenceSpace()));
  spaces.insert(spaces.end(), cell.faces[1].size(), &data_of(lagrange_space(Shape::segment, 1)));
  spaces.push_back(&space);
  set_local_faces(space, cell.faces, spaces);
}

std::unique_ptr<SpaceWithTables> build_polygon(int size) {
  assert(4 < size && size <= max_polygon_vertices);
  auto space = std::make_unique<SpaceWithTables>();
  space->index = first_polygon_index + size;
  Outline cell{Shape::polygon, 2, {}, {}};
  for (int i = 0; i < size; ++i) {
    const double angle = 2 * std::numbers::pi * i / size;
    space->coordinate_storage.push_back({std::cos(angle), std::sin(angle), 0});
    cell.faces[1].push_back({i, (i + 1) % size});
  }
  space->coordinates = space->coordinate_storage;
  set_outline(*space, std::move(cell), size);

  std::vector<Id> permutations;
  for (const int step : {1, size - 1})
    for (int first = 0; first < size; ++first)
      for (int i = 0; i < size; ++i) permutations.push_back((first + (i * step)) % size);
  set_permutations(*space, JaggedArray<Id>::from_uniform(std::move(permutations), size));
  return space;
}

/// Checks the vertex numbers in a polyhedron's faces, and returns how many vertices there are.
int count_vertices(const JaggedArray<Id>& faces) {
  if (faces.empty()) throw ArgumentError("a polyhedron has no faces");
  if (faces.values().size() > 2 * std::size_t{max_local_faces})
    throw ArgumentError(message("a polyhedron of ", faces.values().size() / 2,
                                " edges is past the limit of ", max_local_faces));
  Scratch<int> last_face;
  for (int face = 0; std::cmp_less(face, faces.size()); ++face) {
    if (faces[face].size() < 3 || faces[face].size() > max_polygon_vertices)
      throw ArgumentError(message("face ", face, " of a polyhedron has ", faces[face].size(),
                                  " vertices, expected 3 to ", max_polygon_vertices));
    for (const Id vertex : faces[face]) {
      if (vertex < 0 || vertex >= max_local_faces)
        throw ArgumentError(message("face ", face, " of a polyhedron names vertex ", vertex,
                                    ", expected 0 to ", max_local_faces - 1));
      const auto slot = static_cast<std::size_t>(vertex);
      if (slot >= last_face.size()) last_face.resize(slot + 1, -1);
      if (std::exchange(last_face[slot], face) == face)
        throw ArgumentError(message("face ", face, " of a polyhedron repeats vertex ", vertex));
    }
  }
  if (const auto unused = std::ranges::find(last_face, -1); unused != last_face.end())
    throw ArgumentError(message("no face of a polyhedron has vertex ", unused - last_face.begin()));
  return static_cast<int>(last_face.size());
}

/// One edge of one face, and the same edge in the face across it.
struct Side {
  Id from;
  Id to;
  Id face;
  Id twin;
  /// The edge, which runs as the first of its two sides does.
  Id edge;
};

[[noreturn]] void throw_not_closed(const Scratch<Side>& sides) {
  std::map<std::pair<Id, Id>, int> counts;
  for (const Side& side : sides)
    ++counts[{std::min(side.from, side.to), std::max(side.from, side.to)}];
  const auto open =
      std::ranges::find_if(counts, [](const auto& entry) { return entry.second != 2; });
  assert(open != counts.end());
  const auto& [ends, count] = *open;
  throw ArgumentError(message("a polyhedron is not closed: the edge between its vertices ",
                              ends.first, " and ", ends.second, " lies in ", count,
                              " faces, expected 2"));
}

constexpr int most_tabled_vertices = 48;

/// Sets each side's `twin` to the first side with the same ends, which may be itself.
void find_firsts_by_table(Row<Side> sides, int num_vertices) {
  assert(num_vertices <= most_tabled_vertices);
  std::array<LocalId, std::size_t{most_tabled_vertices} * most_tabled_vertices> table;
  const auto first = [&](const Side& side) -> LocalId& {
    return table
        .data()[(std::min(side.from, side.to) * num_vertices) + std::max(side.from, side.to)];
  };
  for (std::size_t k = sides.size(); k-- > 0;) first(sides[k]) = static_cast<LocalId>(k);
  for (Side& side : sides) side.twin = first(side);
}

/// The same for any number of vertices: the first side of each edge is in a list at its lower one.
void find_firsts_by_lists(Row<Side> sides, int num_vertices) {
  Scratch<Id> heads(static_cast<std::size_t>(num_vertices), -1);
  Scratch<Id> links(sides.size(), boost::container::default_init);
  for (Side& side : sides) {
    Id& head = heads[static_cast<std::size_t>(std::min(side.from, side.to))];
    Id first = head;
    while (first >= 0 && sides[first].from + sides[first].to != side.from + side.to)
      first = links[static_cast<std::size_t>(first)];
    if (first < 0)
      links[static_cast<std::size_t>(side.twin)] = std::exchange(head, side.twin);
    else
      side.twin = first;
  }
}

/// The sides of all faces, in the order of `faces.values()`.
///
/// At first each side's `twin` is the first side of its edge. One pass then writes each side into
/// the `twin` of that first one, which until then must still name itself, or the edge has a third
/// side. The same pass numbers the edges by their first sides. If there are half as many edges as
/// sides, each has exactly two.
Scratch<Side> pair_sides(const JaggedArray<Id>& faces, int num_vertices) {
  Scratch<Side> sides(faces.values().size(), boost::container::default_init);
  const Row<Side> all(sides.data(), sides.size());
  for (Id face = 0, side = 0; const auto loop : faces) {
    for (std::size_t i = 0; i < loop.size(); ++i, ++side)
      all[side] = {loop[i], loop[i + 1 < loop.size() ? i + 1 : 0], face, side, -1};
    ++face;
  }
  num_vertices <= most_tabled_vertices ? find_firsts_by_table(all, num_vertices)
                                       : find_firsts_by_lists(all, num_vertices);
  // No branch here depends on whether a side is the first of its edge, which is hard to predict.
  Id num_edges = 0;
  bool is_closed = true;
  for (Id k = 0; Side & side : all) {
    Side& first = all[side.twin];
    is_closed &= std::exchange(first.twin, k) == &first - all.data();
    side.edge = num_edges;
    side.edge = first.edge;
    num_edges += &first == &side ? 1 : 0;
    ++k;
  }
  if (!is_closed || std::cmp_not_equal(2 * num_edges, all.size())) throw_not_closed(sides);
  return sides;
}

/// For each face, -1 if it must be turned round so that each edge is run in both directions, or 1.
/// Face 0 keeps its winding, and hands it on across the edges. A sign of 0 marks a face not
/// reached.
Scratch<int> windings(const JaggedArray<Id>& faces, Row<const Side> sides) {
  Scratch<int> signs(faces.size(), 0);
  const Row<int> sign(signs.data(), signs.size());
  Scratch<Id> reached{0};
  sign[0] = 1;
  for (std::size_t next = 0; next < reached.size(); ++next) {
    const Id face = reached[next];
    for (Id k = faces.offsets()[face], end = faces.offsets()[face + 1]; k < end; ++k) {
      const Side& twin = sides[sides[k].twin];
      assert(twin.twin == k && twin.edge == sides[k].edge && sign[face] != 0);
      const int wanted = sides[k].from == twin.from ? -sign[face] : sign[face];
      if (sign[twin.face] == -wanted)
        throw ArgumentError("the faces of a polyhedron form a surface with only one side");
      if (std::exchange(sign[twin.face], wanted) == 0) reached.push_back(twin.face);
    }
  }
  if (reached.size() != faces.size())
    throw ArgumentError("the faces of a polyhedron form more than one surface");
  return signs;
}

/// The data of a vertex, a segment or a polygon, without the cost of a `ReferenceSpace`.
const SpaceData* loop_space(std::size_t size) {
  assert(1 <= size && size <= max_polygon_vertices);
  static std::array<std::atomic<const SpaceData*>, max_polygon_vertices + 1> known{};
  if (const SpaceData* data = known[size].load(std::memory_order_acquire)) return data;
  return known[size] = &data_of(size == 1   ? ReferenceSpace()
                                : size == 2 ? lagrange_space(Shape::segment, 1)
                                            : polygon_space(static_cast<int>(size)));
}

/// The identity on `size` nodes, in storage that outlives every polyhedron.
Table identity_permutation(int size) {
  assert(0 <= size && size <= max_local_faces);
  static constexpr auto numbers = [] {
    std::array<Id, max_local_faces> result{};
    std::iota(result.begin(), result.end(), 0);
    return result;
  }();
  return Table::from_uniform(numbers.data(), 1, size);
}

/// The local vertices of every polyhedron.
const LocalFaceData* local_vertices() {
  static const auto all = [] {
    std::array<LocalFaceData, max_local_faces> vertices{};
    for (std::size_t i = 0; i < vertices.size(); ++i)
      vertices[i] = {identity_permutation(0).values().data() + i, loop_space(1)};
    return vertices;
  }();
  return all.data();
}

/// As `set_local_faces` would, but a mesh may have a million such spaces. The storage has the two
/// ends of each edge, and then the vertices of each face in the winding of `signs`. It is sized
/// first, as the local faces point into it.
void set_polyhedron_faces(SpaceData& space, const JaggedArray<Id>& faces, Row<const Side> sides,
                          const Scratch<int>& signs) {
  assert(sides.size() % 2 == 0 && signs.size() == faces.size());
  const std::size_t num_edges = sides.size() / 2;
  space.local_node_storage.resize(2 * sides.size());
  space.local_face_storage.resize(num_edges + faces.size() + 1);
  Id* node = space.local_node_storage.data();
  LocalFaceData* face = space.local_face_storage.data();
  space.local_faces = {{{local_vertices(), static_cast<std::size_t>(space.num_vertices)},
                        {face, num_edges},
                        {face + num_edges, faces.size()},
                        {face + num_edges + faces.size(), 1}}};
  const Id* const ends = node;
  for (Id k = 0; const Side& side : sides) {
    if (side.twin < k++) continue;
    *face++ = {node, loop_space(2)};
    *node++ = side.from;
    *node++ = side.to;
  }
  assert(face == space.local_faces[2].data());
  std::vector<FaceEdge> edges(sides.size());
  std::vector<Id> offsets(faces.size() + 1);
  for (std::size_t i = 0; i < faces.size(); ++i) {
    const Id size = static_cast<Id>(faces[i].size());
    *face++ = {node, loop_space(faces[i].size())};
    for (Id k = 0; k < size; ++k) {
      const Side& side = sides[offsets[i] + (signs[i] > 0 ? k : size - 1 - k)];
      *node = signs[i] > 0 ? side.from : side.to;
      edges[static_cast<std::size_t>(offsets[i]) + static_cast<std::size_t>(k)] = {
          static_cast<LocalId>(side.edge),
          static_cast<LocalId>(*node++ != ends[2 * std::ptrdiff_t{side.edge}])};
    }
    offsets[i + 1] = offsets[i] + size;
  }
  assert(node == ends + space.local_node_storage.size() && face == space.local_faces[3].data());
  *face = {local_vertices()->nodes, &space};
  space.face_edges = JaggedArray<FaceEdge>::from_offsets(std::move(edges), std::move(offsets));
}

} // namespace

std::strong_ordering compare(const SpaceData& a, const SpaceData& b) noexcept {
  if (a.index != b.index || a.index >= 0) return a.index <=> b.index;
  if (a.local_node_storage != b.local_node_storage)
    return a.local_node_storage <=> b.local_node_storage;
  const Offsets first = a.face_edges.offsets();
  const Offsets second = b.face_edges.offsets();
  if (first == second) return std::strong_ordering::equal;
  return std::ranges::lexicographical_compare(first, second) ? std::strong_ordering::less
                                                             : std::strong_ordering::greater;
}

} // namespace faceplex::detail

namespace faceplex {

ReferenceSpace polygon_space(int num_vertices) {
  if (num_vertices < 3 || num_vertices > max_polygon_vertices)
    throw ArgumentError(detail::message("a polygon has ", num_vertices, " vertices, expected 3 to ",
                                        max_polygon_vertices));
  if (num_vertices <= 4)
    return lagrange_space(num_vertices == 3 ? Shape::triangle : Shape::quadrilateral, 1);
  return ReferenceSpace(*detail::once_for_space(detail::first_polygon_index + num_vertices, [&] {
    return detail::build_polygon(num_vertices);
  }));
}

ReferenceSpace polyhedron_space(const JaggedArray<Id>& faces) {
  const int num_vertices = detail::count_vertices(faces);
  const auto all_sides = detail::pair_sides(faces, num_vertices);
  const Row<const detail::Side> sides(all_sides.data(), all_sides.size());
  const auto signs = detail::windings(faces, sides);
  const auto space = make_shared<detail::SpaceData>();
  space->self = space;
  space->shape = Shape::polyhedron;
  space->dim = 3;
  space->num_vertices = space->num_nodes = num_vertices;
  detail::set_polyhedron_faces(*space, faces, sides, signs);
  space->node_permutations = space->vertex_permutations =
      detail::identity_permutation(num_vertices);
  space->interior_node_permutations = detail::identity_permutation(0);
  return ReferenceSpace(*space);
}

} // namespace faceplex
