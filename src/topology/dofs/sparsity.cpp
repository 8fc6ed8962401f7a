/// A pattern is a product of tables: from unknowns to their elements, for `Coupling::facets` on to
/// those elements' neighbours, and from elements to their unknowns.
#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.lazy;
import faceplex.base.transposition;
import faceplex.mesh.mesh_data;
import faceplex.topology.dof_data;
import faceplex.topology.table_product;

namespace faceplex::detail {
namespace {

/// The unknowns of each cell, and then of each shell, beam and point that bounds none.
Stored<Id> element_dofs(const DofMap& map, const ByDim<std::vector<Id>>& loose) {
  const Table cells = coupled_dofs(map, num_dims(data_of(map)->complex));
  if (std::ranges::all_of(loose, &std::vector<Id>::empty)) return {cells, {}, {}};
  JaggedArray<Id> all = cells;
  for (int dim = 0; dim < 3; ++dim)
    for (const Id face : loose[dim]) all.push_back(coupled_dofs(map, dim)[face]);
  return store(std::move(all));
}

/// For each element, itself and the cells across its facets.
JaggedArray<Id> with_neighbors(const Topology& T, Periodicity periodicity,
                               std::size_t num_elements) {
  const int dim = num_dims(T);
  const Table neighbors = dim > 0 ? face_neighbors(T, dim, dim - 1, periodicity) : Table();
  JaggedArray<Id> rows;
  std::vector<Id> row;
  for (std::size_t element = 0; element < num_elements; ++element) {
    row.assign(1, static_cast<Id>(element));
    if (element < neighbors.size())
      row.insert(row.end(), neighbors[element].begin(), neighbors[element].end());
    rows.push_back(row);
  }
  return rows;
}

Stored<Id> couple(const DofMap& rows, const DofMap& columns, Coupling coupling) {
  const Topology& T = data_of(rows)->complex;
  ByDim<std::vector<Id>> loose;
  for (int dim = 0; dim < num_dims(T); ++dim) loose[dim] = loose_faces(T, dim);
  const Stored<Id> of_rows = element_dofs(rows, loose);
  const Stored<Id> of_columns = &rows == &columns ? of_rows : element_dofs(columns, loose);
  assert(of_rows.rows.size() == of_columns.rows.size());
  Stored<Id> to_elements = transposed(of_rows.rows, static_cast<std::size_t>(num_dofs(rows)));
  if (coupling == Coupling::facets) {
    const DofData& glued =
        *data_of(data_of(rows)->periodicity == Periodicity::glued ? rows : columns);
    const JaggedArray<Id> across =
        with_neighbors(glued.complex, glued.periodicity, of_rows.rows.size());
    to_elements = table_of({to_elements.rows, across, across.size(), true});
  }
  return table_of(
      {to_elements.rows, of_columns.rows, static_cast<std::size_t>(num_dofs(columns)), true});
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

Table sparsity(const DofMap& map, Coupling coupling) {
  const auto build = [&] { return detail::couple(map, map, coupling); };
  constexpr detail::CacheKey<detail::Stored<Id>> key;
  return data_of(map)->cache.get(key, {static_cast<int>(coupling)}, build).rows;
}

Owning<Table> sparsity(const DofMap& rows, const DofMap& columns, Coupling coupling) {
  const auto faces_of = [](const DofMap& map) {
    return &data_of(data_of(map)->complex)->faces->given();
  };
  if (faces_of(rows) != faces_of(columns))
    throw ArgumentError("sparsity got maps on two different meshes: make both from one mesh");
  const auto table = make_shared<const detail::Stored<Id>>(detail::couple(rows, columns, coupling));
  return {table, table->rows};
}

} // namespace faceplex
