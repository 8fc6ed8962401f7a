/// What follows from the hanging faces for nodes and for lists of faces.
#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.lazy;
import faceplex.base.parallel_lists;
import faceplex.reference.shapes;
import faceplex.mesh.mesh_data;
import faceplex.topology.hanging;
import faceplex.topology.pieces;
import faceplex.topology.table_product;

namespace faceplex::detail {
namespace {

/// For each node, the nodes of its host if it lies inside a small face and is none of them.
ById<Row<const Id>> followed_nodes(const Topology& T) {
  ById<Row<const Id>> followed(num_nodes(T));
  for (int dim = 0; dim < num_dims(T); ++dim) {
    const Faces faces = each_face(T, dim);
    for (const HangingFace& small : hanging_faces(T, dim).small) {
      const Row<const Id> of_host = face_nodes(T, small.host_dim)[small.host];
      for (const Id i : interior_nodes(reference_space(faces[small.face])))
        if (const Id node = nodes(faces[small.face])[i]; std::ranges::count(of_host, node) == 0)
          followed[node] = of_host;
    }
  }
  return followed;
}

Stored<Id> list_coupled_nodes(const Mesh& mesh, int dim) {
  const Topology T = hanging_complex(mesh);
  const ById<Row<const Id>> followed = followed_nodes(T);
  const Table own = face_nodes(mesh, dim);
  return table_of_rows<Id>(own.size(), "coupled nodes",
                           [&](std::size_t face, std::vector<Id>& row) {
                             row.assign(own[face].begin(), own[face].end());
                             // The nodes of a host may hang in turn, on a larger one.
                             for (std::size_t i = 0; i < row.size(); ++i)
                               for (const Id node : followed[row[i]])
                                 if (std::ranges::find(row, node) == row.end()) row.push_back(node);
                           });
}

} // namespace

AffineMap map_into_host(const Topology& T, int dim, const HangingFace& small) {
  assert(dim <= small.host_dim);
  const Face large = each_face(T, small.host_dim)[small.host];
  const SpaceData& host = data_of(reference_space(large));
  const std::array<Point, 4> corners = positions_of(host, small.corners);
  return dim == 0 ? AffineMap{corners[0]}
                  : affine_map(shape(each_face(T, dim)[small.face]), corners);
}

Ids with_pieces_for_hosts(const Topology& T, int dim, const Ids& faces) {
  const HangingFaces& hanging = hanging_faces(T, dim);
  const auto is_covered = [&](Id face) { return hanging.role_of(face) == HangingFaces::covered; };
  if (std::ranges::none_of(faces, is_covered)) return faces;
  Marks marks = marks_of(faces.view(), num_faces(T, dim));
  for (const HangingFace& small : hanging.small)
    if (small.host_dim == dim && marks[small.host] != 0 && is_covered(small.host))
      marks[small.face] = 1;
  return owning_row(
      ids_where(marks.count(), [&](Id face) { return marks[face] != 0 && !is_covered(face); }));
}

Table coupled_nodes(const Mesh& mesh, int dim) {
  if (hanging_nodes(mesh).empty()) return face_nodes(mesh, dim);
  constexpr CacheKey<Stored<Id>> key;
  return data_of(mesh)->cache.get(key, {dim}, [&] { return list_coupled_nodes(mesh, dim); }).rows;
}

} // namespace faceplex::detail
