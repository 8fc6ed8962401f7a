/// The maps from a derived mesh to its parent.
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

} // namespace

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
  return data_of(mesh)->cache.get("parent faces", dim, [&] {
    std::vector<Id> all(known.begin(), known.end());
    all.resize(size, -1);
    if (ancestry.same_complex) match_local_faces(mesh, dim, all);
    return detail::owning_row(std::move(all));
  });
}

Ids parent_nodes(const DerivedMesh& mesh) { return ancestry_of(mesh).parent_nodes; }

Ids child_nodes(const DerivedMesh& mesh) { return ancestry_of(mesh).child_nodes; }

} // namespace faceplex
