import faceplex.std;
import faceplex.topology;
import faceplex.base.id_lists;
import faceplex.base.lazy;
import faceplex.base.buffer;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.sides;

namespace faceplex::detail {
namespace {

/// A mesh of points has no facets, and so stands for their dimension itself.
int facet_dim(const Mesh& mesh) { return std::max(num_dims(mesh) - 1, 0); }

Table facet_to_cells(const Topology& T) {
  return num_dims(T) == 0 ? Table()
                          : faces_beside(T, num_dims(T) - 1, num_dims(T), Periodicity::ignored);
}

Faces facets_with_ids(const Mesh& mesh, Row<const Id> ids) {
  return {{&face_set(*data_of(mesh), facet_dim(mesh)), ids.data()}, ids.size()};
}

/// The facets with one cell beside them or, if `shared`, the owners of those with more. A large
/// facet that small ones cover only in part has one.
Faces facets_by_cell_count(const Mesh& mesh, bool shared, Periodicity periodicity) {
  const bool glued = periodicity == Periodicity::glued && !periodic_links(mesh).empty();
  const auto find = [&] {
    const Topology T = topology(mesh);
    if (num_dims(T) == 0) return Buffer<Id>();
    const Sides sides(T, facet_dim(T), num_dims(T), periodicity);
    return ids_where(num_faces(T, facet_dim(T)), [&](Id facet) {
      const std::size_t count = sides.count(facet);
      return shared ? count > 1 && sides.owner_of(facet) == facet : count == 1;
    });
  };
  constexpr CacheKey<Buffer<Id>> key;
  return facets_with_ids(mesh, data_of(mesh)->cache.get(key, {shared, glued}, find).row());
}

Marks mark_cells(const Mesh& mesh, const Selection& cells) {
  const Ids ids = select_faces(mesh, num_dims(mesh), cells);
  return marks_of(ids.view(), num_faces(mesh, num_dims(mesh)));
}

/// The ids below `size` that the chosen rows of `table` hold.
Ids ids_in_rows(Table table, const Ids& rows, Id size) {
  return owning_row(marked_ids(flags_in_rows(table, rows.view(), static_cast<std::size_t>(size))));
}

/// Facets, and the mesh that they point into.
struct Interface {
  Mesh mesh;
  std::vector<InterfaceFacet> values;
};

} // namespace
} // namespace faceplex::detail

namespace faceplex {

Faces boundary(const Mesh& mesh, Periodicity periodicity) {
  return detail::facets_by_cell_count(mesh, false, periodicity);
}

Faces skeleton(const Mesh& mesh, Periodicity periodicity) {
  return detail::facets_by_cell_count(mesh, true, periodicity);
}

Owning<Faces> boundary(const Mesh& mesh, const Selection& cells) {
  using namespace detail;
  const Topology T = topology(mesh);
  const Marks chosen = mark_cells(mesh, cells);
  const Table around = facet_to_cells(T);
  const Buffer<Id> facets = ids_where(static_cast<Id>(around.size()), [&](Id facet) {
    return std::ranges::count_if(around[facet], [&](Id cell) { return chosen[cell] != 0; }) == 1;
  });
  return each_face(mesh, facet_dim(mesh), facets);
}

Owning<Row<const InterfaceFacet>> interface_between(const Mesh& mesh, const Selection& first,
                                                    const Selection& second) {
  using namespace detail;
  const Marks in_first = mark_cells(mesh, first);
  const Marks in_second = mark_cells(mesh, second);
  const auto is_first = [&](const Face& cell) { return in_first[id(cell)] != 0; };
  const auto is_second = [&](const Face& cell) {
    return in_second[id(cell)] != 0 && !is_first(cell);
  };
  const auto result = make_shared<Interface>(mesh, std::vector<InterfaceFacet>());
  for (const Face facet : skeleton(mesh)) {
    InterfaceFacet found{facet, {}, {}};
    for (const FaceAround cell : cells_beside(facet, Periodicity::ignored)) {
      if (!is_first(cell) && !is_second(cell)) continue;
      FaceAround& lowest = is_first(cell) ? found.first : found.second;
      if (lowest == Face() || cell < lowest) lowest = cell;
    }
    if (found.first != Face() && found.second != Face()) result->values.push_back(found);
  }
  return {result, result->values};
}

Closure closure(const Mesh& mesh, int dim, const Selection& faces) {
  using namespace detail;
  const Topology T = topology(mesh);
  const Ids chosen = select_faces(mesh, dim, faces);
  Closure result{.faces = {}, .nodes = ids_in_rows(face_nodes(T, dim), chosen, num_nodes(T))};
  for (int low = 0; low <= dim; ++low)
    result.faces[static_cast<std::size_t>(low)] =
        low == dim ? chosen : ids_in_rows(face_incidence(T, dim, low), chosen, num_faces(T, low));
  return result;
}

} // namespace faceplex
