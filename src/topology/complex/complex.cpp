/// The rule by which each table of a complex follows from the others.
#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.lazy;
import faceplex.base.transposition;
import faceplex.mesh.mesh_data;
import faceplex.topology.complex;
import faceplex.topology.derived_tables;
import faceplex.topology.level;

namespace faceplex::detail {

const Vertices& Complex::vertices() const {
  return vertices_.get([&] { return build_vertices(given_); });
}

const Level& Complex::level(int dim) const {
  return levels_[dim].get([&] { return build_level(given_, dim); });
}

const Chain& Complex::chain(int dim) const {
  if (dim == given_.dim) return given_.faces->chain(dim);
  return dim == 0 ? vertices().chain : level(dim).chain;
}

const Downward& Complex::downward(int high, int low) const {
  assert(0 < low && low < high && high <= given_.dim);
  if (high == given_.dim) return level(low).from_cells;
  return edges_of_facets_.get([&] { return edges_of_facets(chain(3), level(2), level(1)); });
}

const Stored<Id>& Complex::incidence(int from, int to) const {
  return incidence_[from][to].get([&] {
    if (from == to) return identity_table(chain(from).size());
    if (to == 0) return vertices_of(chain(from), vertices());
    if (from > to) return downward(from, to).faces;
    if (comes_with_level(from, to)) return level(from).to_cells;
    return transposed(incidence(to, from).rows, chain(from).size());
  });
}

const Stored<LocalId>& Complex::permutation_ids(int high, int low) const {
  assert(low <= high);
  return permutation_ids_[high][low].get([&] {
    if (low == 0 || low == high) return zeros_like(incidence(high, low));
    return downward(high, low).permutation_ids;
  });
}

const Stored<LocalId>& Complex::local_faces(int low, int high) const {
  assert(low <= high);
  return local_faces_[low][high].get([&] {
    if (low == high) return permutation_ids(high, low);
    if (comes_with_level(low, high)) return level(low).local_faces_in_cells;
    return transposed<LocalId>(
        incidence(high, low).rows, chain(low).size(),
        [](std::size_t /*face*/, std::size_t local) { return static_cast<LocalId>(local); });
  });
}

} // namespace faceplex::detail
