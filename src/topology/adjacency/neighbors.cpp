import faceplex.std;
import faceplex.topology;
import faceplex.base.id_lists;
import faceplex.base.lazy;
import faceplex.base.message;
import faceplex.mesh.mesh_data;
import faceplex.base.buffer;
import faceplex.base.disjoint_sets;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.base.transposition;
import faceplex.topology.hanging;
import faceplex.topology.sides;
import faceplex.topology.table_product;

namespace faceplex::detail {
namespace {

void check_via(const MeshData& mesh, int dim, int via) {
  check_dimension(dim, mesh.dim, "mesh");
  check_dimension(via, mesh.dim, "mesh");
  if (via == dim)
    throw ArgumentError(message("faces of dimension ", dim,
                                " are neighbours via another dimension, and got ", via, " again"));
}

Table neighbors_via(const MeshData& mesh, int dim, int via, Periodicity periodicity) {
  check_via(mesh, dim, via);
  const bool glued = periodicity == Periodicity::glued && !mesh.periodic_links->empty();
  const auto build = [&] {
    const Topology T = topology(Mesh(mesh.shared_from_this()));
    const Table back = faces_beside(T, via, dim, periodicity);
    const std::size_t size = face_nodes(T, dim).size();
    if (dim < mesh.dim || hanging_faces(T, via).small.empty())
      return table_of({face_incidence(T, dim, via), back, size});
    const Stored<Id> there = transposed(faces_beside(T, via, dim, Periodicity::ignored), size);
    return table_of({there.rows, back, size});
  };
  constexpr CacheKey<Stored<Id>> key;
  return mesh.cache.get(key, {dim, via, glued}, build).rows;
}

int usual_via(int dim) { return dim == 0 ? 1 : dim - 1; }

Table usual_neighbors(const MeshData& mesh, int dim) {
  if (mesh.dim > 0) return neighbors_via(mesh, dim, usual_via(dim), Periodicity::ignored);
  return Table::from_uniform(nullptr, static_cast<Id>(chain_of(mesh, dim).size()), 0);
}

Faces row_as_faces(const Face& face, Table neighbors) {
  const Row<const Id> row = neighbors[id(face)];
  return {{&set_of(face), row.data()}, row.size()};
}

/// The pairs of nodes that follow each other along an edge.
JaggedArray<Id> edge_steps(const Mesh& mesh) {
  if (num_dims(mesh) == 0) return {};
  std::vector<Id> ends;
  for (const auto edge : face_nodes(complexify(mesh), 1)) {
    ends.push_back(edge[0]);
    for (std::size_t i = 2; i < edge.size(); ++i) ends.insert(ends.end(), 2, edge[i]);
    ends.push_back(edge[1]);
  }
  return JaggedArray<Id>::from_uniform(std::move(ends), 2);
}

Stored<Id> couple_nodes(const Mesh& mesh) {
  const Table cells = coupled_nodes(mesh, num_dims(mesh));
  const std::size_t size = node_coordinates(mesh).size();
  JaggedArray<Id> elements;
  for (int dim = 0; dim < num_dims(mesh); ++dim)
    for (const Id face : loose_faces(mesh, dim)) elements.push_back(coupled_nodes(mesh, dim)[face]);
  if (elements.empty() && hanging_nodes(mesh).empty())
    return table_of({node_faces(mesh, num_dims(mesh)), cells, size, true});
  for (const auto cell : cells) elements.push_back(cell);
  const JaggedArray<Id> node_to_elements = transpose(elements, num_nodes(mesh));
  return table_of({node_to_elements, elements, size, true});
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

Table face_neighbors(const Topology& topology, int dim) {
  return detail::usual_neighbors(*data_of(topology), dim);
}

Table face_neighbors(const Topology& topology, int dim, int via, Periodicity periodicity) {
  return detail::neighbors_via(*data_of(topology), dim, via, periodicity);
}

Faces each_neighbor(const Face& face) {
  return detail::row_as_faces(face, detail::usual_neighbors(*set_of(face).mesh, num_dims(face)));
}

Faces each_neighbor(const Face& face, int via, Periodicity periodicity) {
  return detail::row_as_faces(
      face, detail::neighbors_via(*set_of(face).mesh, num_dims(face), via, periodicity));
}

Table node_neighbors(const Mesh& mesh) {
  const auto build = [&] {
    const JaggedArray<Id> steps = detail::edge_steps(mesh);
    const JaggedArray<Id> node_to_steps = transpose(steps, num_nodes(mesh));
    return detail::table_of({node_to_steps, steps, node_to_steps.size()});
  };
  constexpr detail::CacheKey<detail::Stored<Id>> key;
  return data_of(mesh)->cache.get(key, {}, build).rows;
}

Table node_faces(const Mesh& mesh, int dim) {
  const Table nodes = face_nodes(mesh, dim);
  const auto build = [&] {
    detail::Stored<Id> table = detail::transposed(nodes, node_coordinates(mesh).size());
    const Table rows = table.rows;
    const auto size = static_cast<Id>(rows.empty() ? 0 : rows[0].size());
    if (std::ranges::all_of(rows,
                            [&](Row<const Id> row) { return std::cmp_equal(row.size(), size); }))
      table.rows = Table::from_uniform(rows.values().data(), num_nodes(mesh), size);
    return table;
  };
  constexpr detail::CacheKey<detail::Stored<Id>> key;
  return data_of(mesh)->cache.get(key, {dim}, build).rows;
}

Table node_graph(const Mesh& mesh) {
  constexpr detail::CacheKey<detail::Stored<Id>> key;
  return data_of(mesh)->cache.get(key, {}, [&] { return detail::couple_nodes(mesh); }).rows;
}

Components connected_components(const Topology& topology) {
  const int dim = num_dims(topology);
  if (dim > 0) return connected_components(topology, dim, dim - 1);
  return {num_faces(topology, 0), detail::owning_row(detail::ids_below(num_faces(topology, 0)))};
}

Components connected_components(const Topology& topology, int dim, int via,
                                Periodicity periodicity) {
  using namespace detail;
  check_via(*data_of(topology), dim, via);
  const Table around = faces_beside(topology, via, dim, periodicity);
  const std::size_t size = face_nodes(topology, dim).size();
  const DisjointSets sets(size);
  parallel_for(around.size(), [&](std::size_t middle) {
    constexpr std::size_t lookahead = 24;
    if (middle + lookahead < around.size())
      for (const Id later : around[middle + lookahead]) sets.prefetch(later);
    const Row<const Id> faces = around[middle];
    for (std::size_t i = 1; i < faces.size(); ++i) sets.join(faces[0], faces[i]);
  });
  const Buffer<Id> lowest =
      list_of<Id>(size, [&](std::size_t face) { return sets.find(static_cast<Id>(face)).lowest; });
  const Buffer<Id> firsts =
      ids_where(size, [&](std::size_t face) { return std::cmp_equal(lowest[face], face); });
  const Buffer<Id> labels = positions_in(firsts.row(), size);
  return {static_cast<Id>(firsts.size()), owning_row(gathered<Id>(labels.row(), lowest.row()))};
}

} // namespace faceplex
