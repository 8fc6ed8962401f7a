/// Each facet with two cells beside it says whether they are wound alike. Union-find with a parity
/// joins the cells into patches, and a facet that contradicts the parities shows that no winding
/// exists. Each patch then takes the winding that its signs, its volume or its majority speak for.
import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.disjoint_sets;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.corners;
import faceplex.topology.sides;
import faceplex.operations.cell_windings;
import faceplex.operations.derivation;

namespace faceplex::detail {
namespace {

/// Whether `cell` runs through `facet` against the facet's own sense.
bool runs_against(const FaceAround& cell, const Face& facet) {
  return incidence_sign(cell, local_face(cell, facet)) < 0;
}

/// Joins the two cells of each facet, and returns two that cannot agree if it meets any. Which two
/// depends on the order of the facets, and so on the threads unless they go `in_order`.
std::optional<std::pair<Id, Id>> join_cells(const DisjointSets& sets, const Topology& T,
                                            Periodicity periodicity, bool in_order) {
  const int dim = num_dims(T);
  const Faces facets = each_face(T, dim - 1);
  const Table around = face_incidence(T, dim - 1, dim);
  const LocalTable locals = face_local_faces(T, dim - 1, dim);
  const LocalTable permutations = dim > 1 ? face_permutation_ids(T, dim, dim - 1) : LocalTable();
  const Sides sides(T, dim - 1, dim, periodicity);
  std::optional<std::pair<Id, Id>> conflict;
  std::mutex mutex;
  const auto join = [&](std::size_t i) {
    constexpr std::size_t lookahead = 24;
    if (i + lookahead < facets.size() && dim > 1)
      for (const Id later : around[i + lookahead]) {
        sets.prefetch(later);
        prefetch_to_read(permutations[later].data());
      }
    const Face facet = facets[i];
    std::pair<Id, Id> cells;
    bool differ = false;
    if (sides.count(id(facet)) != 2) return;
    if (around[i].size() == 2 && dim > 1) {
      // The reflections are the second half of the symmetries.
      const auto half = static_cast<int>(node_permutations(reference_space(facet)).size() / 2);
      cells = {around[i][0], around[i][1]};
      differ = (permutations[cells.first][locals[i][0]] < half) ==
               (permutations[cells.second][locals[i][1]] < half);
    } else {
      const FacesAround beside = cells_beside(facet, periodicity);
      cells = {std::min(id(beside[0]), id(beside[1])), std::max(id(beside[0]), id(beside[1]))};
      differ = runs_against(beside[0], facet) == runs_against(beside[1], facet);
    }
    if (sets.join(cells.first, cells.second, differ)) return;
    const std::scoped_lock lock(mutex);
    if (!conflict) conflict = cells;
  };
  if (in_order) {
    for (std::size_t i = 0; i < facets.size(); ++i) join(i);
  } else {
    parallel_for(facets.size(), join);
  }
  return conflict;
}

/// What speaks for the winding of a patch's lowest cell, as against the other.
struct Votes {
  /// Mirrored cells of that winding count against it, and those of the other for it.
  std::int64_t by_sign = 0;
  std::int64_t by_number = 0;
  /// Six times the volume that a surface encloses, from cones with their tips at `origin`.
  double volume = 0;
  double unsigned_volume = 0;
  std::optional<Point> origin;
  bool closed = true;

  void add_cone(const Face& cell, int sign) {
    const NodePositions x = corner_positions(cell);
    if (!origin) origin = x[0];
    const double cone = dot(x[0] - *origin, loop_normal(x));
    volume += sign * cone;
    unsigned_volume += std::abs(cone);
  }

  [[nodiscard]] bool keep() const {
    if (closed && std::abs(volume) > 1e-10 * unsigned_volume) return volume > 0;
    return by_sign != 0 ? by_sign > 0 : by_number >= 0;
  }
};

ById<Id> cells_to_mirror(const Topology& T, const Windings& windings) {
  const Faces cells = each_face(T, num_dims(T));
  const ById<Id> negative = mirrored_cells(T);
  const auto is_against = [&](std::size_t cell) { return windings.against[cell]; };
  if (negative.empty() && num_dims(T) != 2 && ids_where(cells.size(), is_against).empty())
    return {};

  const auto sign = [&](Id cell) { return windings.against[cell] ? -1 : 1; };
  const Buffer<Id> lowest = ids_where(
      cells.size(), [&](std::size_t cell) { return std::cmp_equal(windings.patches[cell], cell); });
  const Buffer<Id> patches =
      gathered<Id>(positions_in(lowest.row(), cells.size()).row(), windings.patches.row());
  ById<Votes> votes(lowest.size(), {});
  for (const Face cell : cells) {
    Votes& patch = votes[patches[id(cell)]];
    patch.by_number += sign(id(cell));
    if (num_dims(cell) == 2) patch.add_cone(cell, sign(id(cell)));
  }
  if (num_dims(T) == 2)
    for (const auto beside : faces_beside(T, 1, 2, Periodicity::ignored))
      for (const Id cell : beside.size() != 2 ? beside : Row<const Id>())
        votes[patches[cell]].closed = false;
  for (const Id cell : negative) votes[patches[cell]].by_sign -= sign(cell);
  const Buffer<Id> found = ids_where(cells.size(), [&](std::size_t cell) {
    return votes[patches[cell]].keep() == windings.against[cell];
  });
  ById<Id> result;
  result.assign(found.begin(), found.end());
  return result;
}

ReferenceSpace mirrored_polyhedron(const ReferenceSpace& space) {
  JaggedArray<Id> faces;
  for (const LocalFace face : each_local_face(space, 2)) faces.push_back(nodes(face));
  for (const Row<Id> loop : faces) std::ranges::reverse(loop);
  return polyhedron_space(faces);
}

Chain mirrored_chain(const Chain& old, Row<const Id> faces) {
  if (faces.empty()) return old;
  // A polyhedron has no reflection to permute its nodes by, and moves to another space instead.
  std::vector<ReferenceSpace> spaces = old.spaces;
  Buffer<Id> references = old.reference_ids;
  if (std::ranges::count(spaces, Shape::polyhedron,
                         [](const auto& space) { return shape(space); }) > 0) {
    references = list_of<Id>(old.size(),
                             [&](std::size_t f) { return old.reference_id()(static_cast<Id>(f)); });
    ById<Id> mirror_space(spaces.size(), -1);
    for (const Id face : faces) {
      const ReferenceSpace& space = old.spaces[static_cast<std::size_t>(references[face])];
      if (shape(space) != Shape::polyhedron) continue;
      if (mirror_space[references[face]] < 0) {
        mirror_space[references[face]] = static_cast<Id>(spaces.size());
        spaces.push_back(mirrored_polyhedron(space));
      }
      references[face] = mirror_space[references[face]];
    }
  }
  const ChainBuffers result(old.size(), std::move(spaces), references);
  parallel_for(old.nodes.rows.values().size(),
               [from = old.nodes.rows.values(), to = result.rows.values()](std::size_t i) {
                 to[i] = from[i];
               });
  parallel_for(faces.size(), [&](std::size_t i) {
    const Table symmetries = old.space_of(static_cast<std::size_t>(faces[i])).node_permutations;
    std::ranges::transform(symmetries[symmetries.size() / 2], result.rows[faces[i]].begin(),
                           [row = old.nodes.rows[faces[i]]](Id node) { return row[node]; });
  });
  return result.chain;
}

/// A link that mirrors makes cells agree across it only if those on one side are negative.
void check_links_keep_signs(const Mesh& mesh, const Mesh& oriented) {
  const ById<Id> negative = mirrored_cells(oriented);
  if (negative.empty() ||
      mirrored_cells(orient(mesh, Periodicity::ignored)).size() >= negative.size())
    return;
  const Names names(*data_of(mesh));
  throw MeshError(message(names.file(), "a periodic link mirrors the mesh, so to be wound alike ",
                          "across it ",
                          names.face(num_dims(mesh), static_cast<std::size_t>(negative[0])),
                          " would have to be negative; orient it with Periodicity::ignored"));
}

} // namespace

Windings compare_windings(const Topology& T, Periodicity periodicity) {
  const std::size_t size = face_nodes(T, num_dims(T)).size();
  DisjointSets sets(size);
  Windings windings{Buffer<Id>(size), Buffer<bool>(size), {}};
  if (num_dims(T) > 0 && join_cells(sets, T, periodicity, false)) {
    sets = DisjointSets(size);
    windings.conflict = join_cells(sets, T, periodicity, true);
  }
  parallel_for(size, [&](std::size_t cell) {
    const DisjointSets::Root root = sets.find(static_cast<Id>(cell));
    windings.patches[cell] = root.lowest;
    windings.against[cell] = root.is_against;
  });
  return windings;
}

Mesh with_mirrored_faces(const Mesh& mesh, const ByDim<ById<Id>>& faces) {
  if (std::ranges::all_of(faces, [](const ById<Id>& ids) { return ids.empty(); })) return mesh;
  MeshContent content = *data_of(mesh);
  ByDim<Chain> chains;
  for (int dim = 0; dim <= content.dim; ++dim)
    chains[dim] = mirrored_chain(chain_of(content, dim), faces[dim]);
  content.faces = given_faces(std::move(chains));
  return make_mesh(std::move(content));
}

ById<Id> mirrored_cells(const Mesh& mesh) {
  const InvalidCells invalid = invalid_cells(mesh);
  ById<Id> cells;
  std::ranges::set_difference(invalid.inverted, invalid.degenerate, std::back_inserter(cells));
  return cells;
}

} // namespace faceplex::detail

namespace faceplex {

bool is_orientable(const Mesh& mesh, Periodicity periodicity) {
  return !detail::compare_windings(topology(complexify(mesh)), periodicity).conflict;
}

Mesh orient(const Mesh& mesh, Periodicity periodicity) {
  using namespace detail;
  const int dim = num_dims(mesh);
  const Topology T = topology(complexify(mesh));
  const Windings windings = compare_windings(T, periodicity);
  if (windings.conflict) {
    const Names names(*data_of(mesh));
    const auto cell = [&](Id c) { return names.face(dim, static_cast<std::size_t>(c)); };
    throw MeshError(
        message(names.file(), "the mesh is not orientable: the winding comes back ",
                "reversed round a loop from ", cell(windings.conflict->first), " to ",
                cell(windings.conflict->second),
                periodicity == Periodicity::glued && is_orientable(T, Periodicity::ignored)
                    ? " that crosses a periodic facet"
                    : ""));
  }

  ByDim<ById<Id>> mirrored;
  mirrored[dim] = cells_to_mirror(T, windings);
  const Marks turns = marks_of(mirrored[dim], num_faces(T, dim));
  if (dim > 1) {
    const Faces facets = boundary(T);
    const Table around = face_incidence(T, dim - 1, dim);
    const Id num_given = num_faces(mesh, dim - 1);
    const auto points_inward = [&](std::size_t i) {
      const Face facet = facets[i];
      if (around[id(facet)].empty()) {
        const FaceAround large = cells_beside(facet, Periodicity::ignored)[0];
        return id(facet) < num_given && runs_against(large, facet) != (turns[id(large)] != 0);
      }
      const Face cell = each_face(T, dim)[around[id(facet)][0]];
      const LocalFace local =
          each_local_face(cell, dim - 1)[face_local_faces(T, dim - 1, dim)[id(facet)][0]];
      const int row = face_permutation_ids(T, dim, dim - 1)[id(cell)][id(local)];
      const bool against =
          std::cmp_greater_equal(2 * row, node_permutations(reference_space(facet)).size());
      return id(facet) < num_given && against != (turns[id(cell)] != 0);
    };
    for (const Id i : ids_where(facets.size(), points_inward))
      mirrored[dim - 1].push_back(id(facets[i]));
  }
  const Mesh result = with_mirrored_faces(mesh, mirrored);
  if (periodicity == Periodicity::glued && !periodic_links(mesh).empty())
    check_links_keep_signs(mesh, result);
  return result;
}

} // namespace faceplex
