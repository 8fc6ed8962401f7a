/// Bisecting a distributed mesh. The ranks first agree on which edges are halved, and then each
/// cuts its cells until those are.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.parallel_lists;
import faceplex.mpi.communicator;
import faceplex.mpi.directory;
import faceplex.mpi.distribution;
import faceplex.mpi.lineage;
import faceplex.mpi.slicing;
import faceplex.mpi.words;
import faceplex.operations.forest;
import faceplex.topology.corners;

namespace faceplex {
namespace {

using namespace mpi;

void check_simplices(const Mesh& mesh) {
  for (int dim = 2; dim <= num_dims(mesh); ++dim)
    for (const ReferenceSpace& space : reference_spaces(mesh, dim))
      if (shape(space) != Shape::triangle && shape(space) != Shape::tetrahedron)
        throw MeshError(message("the collective adapt cannot cut a ", name(space),
                                "; it takes segments, triangles and tetrahedra"));
}

/// Each edge's place in the order that `adaptive_mesh` gives the edges of the whole mesh.
ById<Id> rank_edges(const DistributedMesh& mesh) {
  using Rank = std::array<Word, 5>;
  const Row<const Word> ids = node_file_numbers(mesh);
  const GlobalIds global = global_ids(face_numbering(mesh, 1));
  const GlobalIds owners = global_periodic_faces(mesh, 1);
  const Flags& is_glued = distribution_of(mesh)->periodic[1].is_glued;
  ById<Rank> ranks;
  Keys offered;
  Keys wanted;
  Words values;
  for (Id edge = 0; const auto nodes : face_nodes(mesh, 1)) {
    const Point along = node_coordinates(mesh)[nodes[0]] - node_coordinates(mesh)[nodes[1]];
    const Word low = std::min(ids[nodes[0]], ids[nodes[1]]);
    const Word high = std::max(ids[nodes[0]], ids[nodes[1]]);
    // Numbers from 0 up are in the order of their bits.
    const Rank& rank =
        ranks.emplace_back(Rank{std::bit_cast<Word>(dot(along, along)), low, high, low, high});
    if (!is_glued.empty() && is_glued[edge] != 0) {
      offered.push_back({global[edge], 0, 0});
      values.insert(values.end(), rank.begin(), rank.begin() + 3);
      wanted.push_back({owners[edge], 0, 0});
    }
    ++edge;
  }
  values = fetch(offered, values, 3, wanted, 0, *distribution_of(mesh)->comm);
  assert(values.size() == 3 * wanted.size());
  for (Id edge = 0, next = 0; edge < is_glued.count(); ++edge)
    if (is_glued[edge] != 0)
      std::copy_n(values.begin() + (3 * std::ptrdiff_t{next++}), 3, ranks[edge].begin());
  const detail::Buffer<Id> ascending = detail::ids_below(ranks.count());
  std::ranges::sort(ascending, [&](Id a, Id b) { return ranks[a] < ranks[b]; });
  return ById<Id>(detail::positions_in(ascending, ranks.count()).row());
}

/// A simplex that has a halved edge has its highest edge halved too. Each rank follows that rule as
/// far as its part goes, and then tells those that share an edge or its periodic partner. Edges
/// only ever become halved, so this ends, and with the same edges for any partition.
Flags halved_edges(const DistributedMesh& mesh, const ById<Id>& ranks,
                   const std::vector<Id>& cells) {
  const int top = num_dims(mesh);
  assert(top > 0 && ranks.count() == num_faces(mesh, 1));
  const DistributedDofMap glued =
      dof_map(mesh, {{Shape::segment, 1}}, {.periodicity = Periodicity::glued}, collective);
  const Table unknowns = face_dofs(glued, 1);
  Flags is_halved(ranks.size(), 0);
  std::vector<Id> news;
  const auto halve = [&](Id edge) {
    if (std::exchange(is_halved[edge], 1) == 0) news.push_back(edge);
  };
  const auto halve_highest = [&](int dim, Id face) {
    halve(std::ranges::max(face_incidence(mesh, dim, 1)[face], {},
                           [&](Id edge) { return ranks[edge]; }));
  };
  for (const Id cell : cells) halve_highest(top, cell);
  while (distribution_of(mesh)->comm->max(std::ssize(news)) > 0) {
    std::vector<Id> halved;
    while (!news.empty()) {
      const Id edge = news.back();
      news.pop_back();
      halved.push_back(unknowns[edge][0]);
      for (int dim = 2; dim <= top; ++dim)
        for (const Id face : face_incidence(mesh, 1, dim)[edge]) halve_highest(dim, face);
    }
    const Flags flags = flags_on_any_rank(dof_numbering(glued), halved);
    for (Id edge = 0; edge < ranks.count(); ++edge)
      if (flags[unknowns[edge][0]] != 0) halve(edge);
  }
  return is_halved;
}

/// Three steps of bisection halve every edge of a tetrahedron.
std::vector<DerivedMesh> cut(const Mesh& mesh, const ById<Id>& ranks, const Flags& is_halved,
                             const AdaptOptions& options) {
  const Table edges_at = node_faces(mesh, 1);
  const Table ends = face_nodes(mesh, 1);
  const auto edge_between = [&](Id a, Id b) {
    if (edges_at[b].size() < edges_at[a].size()) std::swap(a, b);
    for (const Id edge : edges_at[a])
      if ((ends[edge][0] == a && ends[edge][1] == b) || (ends[edge][0] == b && ends[edge][1] == a))
        return edge;
    return Id{-1};
  };
  AdaptiveMesh current =
      detail::adaptive_mesh_by(mesh, [&](Id a, Id b) { return ranks[edge_between(a, b)]; });
  std::vector<DerivedMesh> steps{current};
  ById<Id> first_nodes(detail::ids_below(num_nodes(mesh)).row());
  const auto has_halved_edge = [&](Row<const Id> corners) {
    for (std::size_t i = 0; i < corners.size(); ++i)
      for (std::size_t j = 0; j < i; ++j) {
        const Id a = first_nodes[corners[i]];
        const Id b = first_nodes[corners[j]];
        if (const Id edge = std::min(a, b) < 0 ? -1 : edge_between(a, b);
            edge >= 0 && is_halved[edge] != 0)
          return true;
      }
    return false;
  };
  while (true) {
    const Ids cells = select_faces(current, num_dims(mesh), [&](const Face& cell) {
      return has_halved_edge(detail::corner_nodes(cell));
    });
    // A shell or beam may have no cell on its rank to cut it.
    std::vector<Id> lower;
    const detail::Forest& forest = *forest_of(current);
    for (int dim = 1; dim < num_dims(mesh); ++dim)
      for (const Id leaf : forest.leaves[dim])
        if (has_halved_edge(forest.corners_of(leaf))) lower.push_back(leaf);
    if (cells.empty() && lower.empty()) return steps;
    current = detail::adapt_with(
        current,
        {.refine = cells, .project = options.project, .project_group = options.project_group},
        lower);
    steps.push_back(current);
    const ById<Id> before = std::exchange(first_nodes, {});
    for (const Id parent : parent_nodes(current))
      first_nodes.push_back(parent < 0 ? -1 : before[parent]);
  }
}

} // namespace

DistributedMesh adapt(const DistributedMesh& mesh, const AdaptOptions& options,
                      Collective /*tag*/) {
  const Communicator& comm = begin_collective(mesh);
  const int top = num_dims(mesh);
  comm.together([&] {
    check_simplices(mesh);
    if (!select_faces(mesh, top, options.coarsen).empty())
      throw ArgumentError(
          "the collective adapt does not coarsen, since a distributed mesh keeps no history");
  });
  const std::vector<Id> cells = selected_on_any_rank(mesh, top, options.refine);
  if (top == 0) return refine(mesh, collective);
  const ById<Id> ranks = rank_edges(mesh);
  const Flags is_halved = halved_edges(mesh, ranks, cells);

  SerialSteps serial{{}, true};
  comm.together([&] {
    AdaptOptions local{.project = options.project, .project_group = options.project_group};
    Mesh part = mesh;
    // The boundary of a rank's part has the cuts too.
    if (options.project && options.project_group.empty())
      part = with_group(part, top - 1, local.project_group = serial.scaffold = "\1boundary",
                        global_boundary(mesh, Periodicity::glued));
    serial.steps = cut(part, ranks, is_halved, local);
    if (!options.project) return;
    const Mesh& last = serial.steps.back();
    serial.knows_best.assign(node_coordinates(last).size(), 0);
    for (int dim = 0; dim <= top; ++dim)
      if (std::ranges::binary_search(group_names(last, dim), local.project_group))
        for (const Face face : each_face(last, dim, local.project_group))
          for (const Id node : nodes(face)) serial.knows_best[node] = 1;
  });
  return derived(mesh, serial);
}

} // namespace faceplex
