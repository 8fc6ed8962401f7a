/// The first use of a face loop: gathering the tables that it reads.
module;
#include <algorithm>
#include <atomic>
#include <cstddef>
#include <memory>

module faceplex:face_impl;

import :error;
import :jagged_array;
import :reference_space;
import :mesh;
import :topology;
import :face;
import :lazy;
import :message;
import :mesh_data;

namespace faceplex::detail {

const FaceSet& face_set(const MeshData& mesh, int dim) {
  const Chain& chain = chain_of(mesh, dim);
  return mesh.cache.get(dim, [&] {
    return FaceSet{.nodes = chain.nodes.rows,
                   .reference_id = chain.reference_id(),
                   .spaces = chain.spaces.data(),
                   .points = mesh.points->data(),
                   .dim = dim,
                   .ambient_dims = mesh.ambient_dims,
                   .mesh = &mesh};
  });
}

const Relation& find_relation(const FaceSet& from, int to) {
  const MeshData& mesh = *from.mesh;
  check_dimension(to, mesh.dim, "mesh");
  const Relation& relation = mesh.cache.get((4 * from.dim) + to, [&] {
    // The mesh keeps its topology alive, so the tables outlive this handle.
    const Topology tables = topology(Mesh(mesh.shared_from_this()));
    return Relation{.to = &face_set(mesh, to),
                    .faces = face_incidence(tables, from.dim, to),
                    .local_faces = from.dim <= to
                                       ? face_local_faces(tables, from.dim, to).values().data()
                                       : nullptr,
                    .permutation_ids = face_permutation_ids(tables, std::max(from.dim, to),
                                                            std::min(from.dim, to))};
  });
  from.relations[static_cast<std::size_t>(to)].store(&relation, std::memory_order_release);
  return relation;
}

void throw_not_on_boundary(Face high, Face low) {
  const auto describe = [](Face face) {
    return message("face ", id(face), " of dimension ", num_dims(face));
  };
  const bool same_mesh = set_of(high).mesh == set_of(low).mesh;
  throw ArgumentError(message(describe(low), " is no local face of ", describe(high),
                              same_mesh ? "" : ": they belong to different meshes"));
}

} // namespace faceplex::detail
