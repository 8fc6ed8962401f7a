/// Meshes that are a part of their parent.
import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.hanging;
import faceplex.operations.derivation;

namespace faceplex::detail {
namespace {

/// Flags, by dimension, for the faces of a part.
using Taken = ByDim<Buffer<std::uint8_t>>;

void take_closure(const Topology& T, int dim, Row<const Id> faces, Taken& taken,
                  const Buffer<std::uint8_t>& nodes) {
  const auto raise = [&](Table table, const Buffer<std::uint8_t>& flags) {
    parallel_for(faces.size(), [=, out = flags.row()](std::size_t i) {
      for (const Id value : table[faces[i]]) raise_flag(out[value]);
    });
  };
  raise(face_nodes(T, dim), nodes);
  for (int low = 0; low < dim; ++low) raise(face_incidence(T, dim, low), taken[low]);
}

/// A facet of the part that anything in it hangs on keeps all its pieces. Those that have lost
/// their small cells are boundary facets of the large one, which has no other face for them.
void take_bare_pieces(const Topology& T, int facet_dim, Taken& taken,
                      const Buffer<std::uint8_t>& nodes) {
  if (facet_dim < 1 || hanging_faces(T, facet_dim).small.empty()) return;
  Marks is_host(taken[facet_dim].size(), 0);
  for (int dim = 0; dim <= facet_dim; ++dim)
    for (const HangingFace& small : hanging_faces(T, dim).small)
      if (small.host_dim == facet_dim && taken[dim][small.face] != 0 &&
          taken[facet_dim][small.host] != 0)
        is_host[small.host] = 1;
  std::vector<Id> pieces;
  for (const HangingFace& small : hanging_faces(T, facet_dim).small)
    if (small.host_dim == facet_dim && is_host[small.host] != 0) pieces.push_back(small.face);
  for (const Id piece : pieces) taken[facet_dim][piece] = 1;
  take_closure(T, facet_dim, pieces, taken, nodes);
}

/// The nodes that halve an edge of a part of dimension `dim`, in the part's numbers.
std::vector<HangingNode> still_hanging(const Topology& T, int dim, const Taken& taken,
                                       Row<const Id> child_nodes) {
  std::vector<HangingNode> hanging;
  if (dim < 2) return hanging;
  for (const HangingFace& small : hanging_faces(T, 0).small) {
    if (small.host_dim != 1 || taken[0][small.face] == 0 || taken[1][small.host] == 0) continue;
    const Row<const Id> ends = face_nodes(T, 1)[small.host];
    hanging.push_back(
        {child_nodes[face_nodes(T, 0)[small.face][0]],
         {child_nodes[std::min(ends[0], ends[1])], child_nodes[std::max(ends[0], ends[1])]}});
  }
  std::ranges::sort(hanging, {}, &HangingNode::node);
  return hanging;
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
  const auto nodes = filled_with<std::uint8_t>(node_coordinates(parent).size(), 0);
  Taken taken;
  for (int low = 0; low < dim; ++low)
    taken[low] = filled_with<std::uint8_t>(face_nodes(parent, low).size(), 0);
  take_closure(parent, dim, cells.view(), taken, nodes);
  take_bare_pieces(parent, dim - 1, taken, nodes);

  Derivation result(parent, dim);
  result.take_nodes(marked_ids(nodes));
  for (int low = 0; low < dim; ++low) result.take_faces(low, marked_ids(taken[low]));
  result.take_faces(dim, list_of<Id>(cells.size(), [&](std::size_t i) { return cells[i]; }));
  MeshContent content = *data_of(result.assemble());
  content.hanging_nodes = owning_row(still_hanging(parent, dim, taken, result.child_nodes.row()));
  const Mesh part = complexify(make_mesh(std::move(content)));
  Ancestry ancestry = result.ancestry(part);
  ancestry.num_parent_cells[0] = num_faces(mesh, dim);
  return {part, std::move(ancestry)};
}

} // namespace faceplex
