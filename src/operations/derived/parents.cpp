/// The maps from a derived mesh to its parent.
#include <cassert>

import faceplex.std;
import faceplex.operations;
import faceplex.base.id_lists;
import faceplex.base.lazy;
import faceplex.base.message;
import faceplex.mesh.mesh_data;
import faceplex.operations.node_origins;

namespace faceplex {
namespace {

/// Gives each local face of a face with a known parent that local face of the parent.
void match_local_faces(const DerivedMesh& mesh, int dim, Row<Id> parents) {
  const Topology own = topology(mesh);
  const Topology parent = topology(Mesh(ancestry_of(mesh).same_complex));
  for (int high = dim + 1; high <= num_dims(mesh); ++high) {
    const Ids& known = ancestry_of(mesh).parent_faces[static_cast<std::size_t>(high)];
    for (std::size_t face = 0; face < known.size(); ++face) {
      const Id* theirs = face_incidence(parent, high, dim)[known[face]].data();
      for (const Id local : face_incidence(own, high, dim)[face]) parents[local] = *theirs++;
    }
  }
}

/// Whether the mesh starts with these faces, in any order of their nodes, as its `orient` does.
bool has_faces(const Mesh& mesh, const detail::FaceSource& faces) {
  if (&data_of(mesh)->faces->given() == &faces.given()) return true;
  for (int dim = 0; dim <= 3; ++dim) {
    const Table expected = faces.given().chain(dim).nodes.rows;
    const Table own = dim <= num_dims(mesh) ? face_nodes(mesh, dim) : Table();
    if (dim == num_dims(mesh) ? own.size() != expected.size() : own.size() < expected.size())
      return false;
    for (std::size_t face = 0; face < expected.size(); ++face)
      if (!std::ranges::is_permutation(own[face], expected[face])) return false;
  }
  return true;
}

} // namespace

DerivedMesh::DerivedMesh() : DerivedMesh(Mesh(), {}) {}

DerivedMesh::DerivedMesh(const Mesh& mesh, detail::Ancestry ancestry) noexcept
    : Mesh(mesh), ancestry_(std::move(ancestry)), faces_(data_of(mesh)->faces) {
  assert(ancestry_.parent_nodes.size() == node_coordinates(mesh).size());
}

const detail::Ancestry& ancestry_of(const DerivedMesh& mesh) {
  if (mesh.ancestry_.parent_nodes.size() != node_coordinates(mesh).size() ||
      !has_faces(mesh, *mesh.faces_))
    throw ArgumentError(
        "another mesh was assigned to this DerivedMesh through a Mesh&, so it has no parent");
  return mesh.ancestry_;
}

Ids parent_faces(const DerivedMesh& mesh, int dim) {
  const auto size = static_cast<std::size_t>(num_faces(mesh, dim));
  const detail::Ancestry& ancestry = ancestry_of(mesh);
  if (dim < num_dims(mesh) && ancestry.origins && ancestry.origins->is_adapted)
    throw ArgumentError(detail::message("an adapted mesh knows the parents of its cells only, and ",
                                        "not those of dimension ", dim,
                                        "; groups carry such faces"));
  const Ids& known = ancestry.parent_faces[static_cast<std::size_t>(dim)];
  if (known.size() == size) return known;
  // `complexify` adds faces only when asked. Unless the mesh was renumbered, they have no parents.
  constexpr detail::CacheKey<Ids> key;
  return data_of(mesh)->cache.get(key, {dim}, [&] {
    std::vector<Id> all(known.begin(), known.end());
    all.resize(size, -1);
    if (ancestry.same_complex) match_local_faces(mesh, dim, all);
    return detail::owning_row(std::move(all));
  });
}

Ids parent_nodes(const DerivedMesh& mesh) { return ancestry_of(mesh).parent_nodes; }

Ids child_nodes(const DerivedMesh& mesh) { return ancestry_of(mesh).child_nodes; }

} // namespace faceplex
