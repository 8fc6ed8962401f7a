import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.dof_data;

namespace faceplex::detail {
namespace {

/// For each space, its nodes in the order of a row of `face_dofs`.
std::vector<std::vector<Id>> nodes_of_unknowns(const DofNumbering& map, const Chain& chain) {
  std::vector<std::vector<Id>> orders;
  for (const ReferenceSpace& space : chain.spaces) {
    for (int dim = 0; dim <= num_dims(space); ++dim)
      for (const LocalFace local : each_local_face(space, dim))
        if (const InnerDofs& dofs = map.inside(shape(local));
            std::cmp_not_equal(dofs.count, data_of(local).space->interior_nodes.size()) ||
            std::cmp_not_equal(dofs.points.size(), dofs.count))
          throw ArgumentError(message("the unknowns are not at the nodes of a ", name(space),
                                      ": node_dofs needs a Lagrange layout of the mesh's order, "
                                      "which lagrange_mesh changes"));
    orders.push_back(List<Id>(nodes_by_local_face(space)));
  }
  return orders;
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

Ids node_dofs(const DofMap& map) {
  using namespace detail;
  const DofData& data = *data_of(map);
  const auto width = static_cast<std::size_t>(data.num_components);
  const Buffer<Id> dofs = filled_with<Id>(width * node_coordinates(data.complex).size(), -1);
  const Marks hangs =
      hanging_dofs(map).empty() ? Marks() : marks_of(hanging_dofs(map), num_dofs(map));
  for (int dim = 0; dim <= num_dims(data.complex); ++dim) {
    const Chain& chain = data_of(data.complex)->faces->given().chain(dim);
    if (chain.size() == 0) continue;
    const std::vector<std::vector<Id>> orders = nodes_of_unknowns(data, chain);
    const Table rows = face_dofs(map, dim);
    const auto write = [&](std::size_t face) {
      const std::vector<Id>& order =
          orders[static_cast<std::size_t>(chain.reference_id()(static_cast<Id>(face)))];
      for (std::size_t i = 0; i < rows[face].size(); ++i) {
        const auto node = static_cast<std::size_t>(chain.nodes.rows[face][order[i / width]]);
        const std::atomic_ref entry(dofs[(width * node) + (i % width)]);
        if (entry.load(std::memory_order_relaxed) < 0 ||
            (!hangs.empty() && hangs[rows[face][i]] == 0))
          entry.store(rows[face][i], std::memory_order_relaxed);
      }
    };
    // Faces that share a node agree on its unknown, unless it lies inside a large face and is a
    // corner of small ones. It then takes the free unknown, or else the first.
    if (hangs.empty()) {
      parallel_for(chain.size(), write);
    } else {
      for (std::size_t face = 0; face < chain.size(); ++face) write(face);
    }
  }
  return owning_row(dofs);
}

} // namespace faceplex
