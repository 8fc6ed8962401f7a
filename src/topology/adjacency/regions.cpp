import faceplex.std;
import faceplex.topology;
import faceplex.base.id_lists;
import faceplex.base.lazy;
import faceplex.base.buffer;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.hanging;

namespace faceplex::detail {
namespace {

/// A mesh of points has no facets, and so stands for their dimension itself.
int facet_dim(const Mesh& mesh) { return std::max(num_dims(mesh) - 1, 0); }

Table facet_to_cells(const Topology& T) {
  return num_dims(T) == 0 ? Table() : cells_of_faces(T, num_dims(T) - 1);
}

Faces facets_with_ids(const Mesh& mesh, Row<const Id> ids) {
  return {{&face_set(*data_of(mesh), facet_dim(mesh)), ids.data()}, ids.size()};
}

/// The facets with one cell or, if `shared`, with more.
Faces facets_by_cell_count(const Mesh& mesh, bool shared, Periodicity periodicity) {
  const bool glued = periodicity == Periodicity::glued && !periodic_links(mesh).empty();
  const auto find = [&] {
    const Topology T = topology(mesh);
    const Table cells = facet_to_cells(T);
    if (!glued)
      return ids_where(cells.size(), [=](std::size_t f) {
        return shared ? cells[f].size() > 1 : cells[f].size() == 1;
      });
    const Row<const Id> owners = periodic_faces(T, facet_dim(T));
    ById<Id> counts(cells.size(), 0);
    for (Id f = 0; f < counts.count(); ++f) counts[owners[f]] += static_cast<Id>(cells[f].size());
    return ids_where(cells.size(), [&](std::size_t f) {
      return shared ? counts[f] > 1 : counts[owners[f]] == 1 && !cells[f].empty();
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
  const Topology T = topology(mesh);
  const HangingFaces& hanging = hanging_faces(T);
  for (const Face facet : skeleton(mesh)) {
    const FacesAround cells = cells_against(hanging, facet);
    const auto a = std::ranges::find_if(cells, is_first);
    const auto b = std::ranges::find_if(cells, is_second);
    if (a != cells.end() && b != cells.end()) result->values.push_back({facet, *a, *b});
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
