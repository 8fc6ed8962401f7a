import faceplex.std;
import faceplex.topology;
import faceplex.base.lazy;
import faceplex.base.message;
import faceplex.mesh.mesh_data;
import faceplex.topology.complex;

namespace faceplex {
namespace {

using detail::complex_of;
using detail::message;
using detail::with_lazy_complex;

/// Builds every face of `complex`, and throws if `mesh` lacks any.
void check_complete(const Mesh& mesh, const Mesh& complex) {
  for (int dim = num_dims(mesh) - 1; dim >= 0; --dim)
    if (num_faces(mesh, dim) != num_faces(complex, dim))
      throw MeshError(message(detail::Names(*data_of(mesh)).file(),
                              "the mesh is not a face complex: it has ", num_faces(mesh, dim),
                              " of its ", num_faces(complex, dim), " faces of dimension ", dim,
                              "; call complexify first"));
}

void check_dimensions(const Mesh& mesh, int first, int second) {
  detail::check_dimension(first, num_dims(mesh), "mesh");
  detail::check_dimension(second, num_dims(mesh), "mesh");
}

} // namespace

const detail::Complex& detail::complex_of(const Mesh& mesh) {
  const FaceSource& faces = *data_of(mesh)->faces;
  // The mesh keeps its topology, and only a `Complex` says that it is one.
  return faces.is_complex() ? static_cast<const Complex&>(faces) : complex_of(topology(mesh));
}

Mesh detail::with_lazy_complex(const Mesh& mesh) {
  detail::MeshContent content = *data_of(mesh);
  content.faces = make_shared<const detail::Complex>(content);
  return make_mesh(std::move(content));
}

Mesh complexify(const Mesh& mesh) {
  if (data_of(mesh)->faces->is_complex()) return mesh;
  const Mesh complex = with_lazy_complex(mesh);
  chain_of(*data_of(complex), std::max(num_dims(mesh) - 1, 0));
  return complex;
}

bool is_face_complex(const Mesh& mesh) {
  try {
    check_complete(mesh, topology(mesh));
    return true;
  } catch (const MeshError&) {
    return false;
  }
}

Topology::Topology() : Topology(topology(Mesh())) {}

Topology topology(const Mesh& mesh) {
  if (data_of(mesh)->faces->is_complex()) return Topology(mesh);
  constexpr detail::CacheKey<Mesh> key;
  return Topology(data_of(mesh)->cache.get(key, {}, [&] {
    const Mesh complex = with_lazy_complex(mesh);
    check_complete(mesh, complex);
    return complex;
  }));
}

Table face_incidence(const Topology& topology, int from, int to) {
  check_dimensions(topology, from, to);
  return complex_of(topology).incidence(from, to).rows;
}

LocalTable face_permutation_ids(const Topology& topology, int high, int low) {
  check_dimensions(topology, high, low);
  if (high < low)
    throw ArgumentError(message("face_permutation_ids takes the higher dimension first, and got ",
                                high, " before ", low));
  return complex_of(topology).permutation_ids(high, low).rows;
}

LocalTable face_local_faces(const Topology& topology, int low, int high) {
  check_dimensions(topology, low, high);
  if (high < low)
    throw ArgumentError(message("face_local_faces takes the lower dimension first, and got ", low,
                                " before ", high));
  return complex_of(topology).local_faces(low, high).rows;
}

} // namespace faceplex
