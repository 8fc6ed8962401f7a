/// Meshes that are a part of their parent.
import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.hanging;
import faceplex.operations.derivation;

namespace faceplex::detail {
namespace {

/// Whether a hanging face was taken together with its host.
bool any_still_hangs(const Topology& parent, const Derivation& part) {
  const auto is_taken = [&](int dim, Id face) {
    return std::ranges::binary_search(part.parent_faces[dim], face);
  };
  for (int dim = 0; dim < num_dims(parent); ++dim)
    for (const HangingFace& small : hanging_faces(parent).small[dim])
      if (is_taken(dim, small.face) && is_taken(small.host_dim, small.host)) return true;
  return false;
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

using namespace detail;

DerivedMesh drop_unused_nodes(const Mesh& mesh) {
  const auto used = filled_with<std::uint8_t>(node_coordinates(mesh).size(), 0);
  for (int dim = 0; dim <= num_dims(mesh); ++dim) {
    const Row<const Id> nodes = face_nodes(mesh, dim).values();
    parallel_for(nodes.size(), [&](std::size_t i) { raise_flag(used[nodes[i]]); });
  }
  Derivation result(mesh, num_dims(mesh));
  result.take_nodes(marked_ids(used));
  for (int dim = 0; dim <= num_dims(mesh); ++dim)
    result.take_faces(dim, ids_below(face_nodes(mesh, dim).size()));
  return result.finish(result.assemble());
}

DerivedMesh submesh(const Mesh& mesh, int dim, const Selection& faces) {
  const Ids cells = select_faces(mesh, dim, faces);
  const Topology parent = topology(complexify(mesh));
  const auto in_cells = [&](Table table, std::size_t size) {
    return marked_ids(flags_in_rows(table, cells.view(), size));
  };
  Derivation result(parent, dim);
  result.take_nodes(in_cells(face_nodes(parent, dim), node_coordinates(parent).size()));
  for (int low = 0; low < dim; ++low)
    result.take_faces(low,
                      in_cells(face_incidence(parent, dim, low), face_nodes(parent, low).size()));
  result.take_faces(dim, list_of<Id>(cells.size(), [&](std::size_t i) { return cells[i]; }));
  MeshContent content = *data_of(result.assemble());
  if (!content.hanging_nodes.empty() && !any_still_hangs(parent, result))
    content.hanging_nodes = {};
  const Mesh part = complexify(make_mesh(std::move(content)));
  Ancestry ancestry = result.ancestry(part);
  ancestry.num_parent_cells[0] = num_faces(mesh, dim);
  return {part, std::move(ancestry)};
}

} // namespace faceplex
