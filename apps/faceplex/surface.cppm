module;
#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

export module faceplex.surface;

import faceplex;
import faceplex.io;
import faceplex.model;

namespace faceplex::cli {
namespace {

/// Gives each cell of the surface the node order that it has in the cell behind it.
void wind_outward(FaceBlock& cells, const DerivedMesh& surface, const Mesh& complex) {
  const int dim = num_dims(surface);
  const auto parents = parent_faces(surface, dim);
  const auto node_in_surface = child_nodes(surface);
  const auto facets = each_face(complex, dim);
  assert(cells.nodes.size() == parents.size());
  for (std::size_t i = 0; i < parents.size(); ++i) {
    const Face facet = facets[parents[i]];
    const auto cell = each_cell_beside(facet)[0];
    if (each_face_around(facet, dim + 1).empty()) {
      // It is a piece of the cell's local face, and has other nodes. Reflections follow rotations.
      const auto symmetries = node_permutations(reference_space(facet));
      const bool is_outward = incidence_sign(cell, local_face(cell, facet)) > 0;
      for (std::size_t k = 0; const Id local : symmetries[is_outward ? 0 : symmetries.size() / 2])
        cells.nodes[i][k++] = node_in_surface[nodes(facet)[local]];
      continue;
    }
    for (std::size_t k = 0; const Id local : nodes(local_face(cell, facet)))
      cells.nodes[i][k++] = node_in_surface[nodes(cell)[local]];
  }
}

/// Keeps the faces that are in a group, have a value, or lie on no higher face.
void keep_only_marked(MeshWithArrays& model, MeshParts& parts, int dim) {
  FaceBlock& block = parts.faces[static_cast<std::size_t>(dim)];
  std::vector<Id> new_ids(block.nodes.size(), -1);
  const auto above = face_incidence(topology(model.mesh), dim, dim + 1);
  for (std::size_t face = 0; face < new_ids.size(); ++face)
    if (above[face].empty()) new_ids[face] = 0;
  std::vector<Id*> memberships;
  for (Group& group : parts.groups)
    if (group.dimension == dim)
      for (Id& face : group.faces) memberships.push_back(&face);
  for (const Id* face : memberships) new_ids[static_cast<std::size_t>(*face)] = 0;
  for (const FaceArray& array : model.face_arrays)
    for (std::size_t i = 0; i < array.values.size() && array.dimension == dim; ++i)
      if (!std::isnan(array.values[i]))
        new_ids[i / static_cast<std::size_t>(array.num_components)] = 0;

  auto& numbers = parts.file_numbers.faces[static_cast<std::size_t>(dim)];
  const std::vector<std::int64_t> old_numbers = std::exchange(numbers, {});
  FaceBlock kept({}, block.spaces, {});
  std::vector<Id> old_ids;
  for (std::size_t face = 0; face < new_ids.size(); ++face) {
    if (new_ids[face] < 0) continue;
    new_ids[face] = static_cast<Id>(old_ids.size());
    old_ids.push_back(static_cast<Id>(face));
    kept.nodes.push_back(block.nodes[face]);
    if (!block.reference_ids.empty()) kept.reference_ids.push_back(block.reference_ids[face]);
    if (face < old_numbers.size()) numbers.push_back(old_numbers[face]);
  }
  for (Id* face : memberships) *face = new_ids[static_cast<std::size_t>(*face)];
  for (FaceArray& array : model.face_arrays)
    if (array.dimension == dim) take_from(array, old_ids);
  block = std::move(kept);
}

/// `parts` are those of the model's mesh, which is a face complex.
void become_marked_faces(MeshWithArrays& model, MeshParts parts) {
  for (int dim = 0; dim < num_dims(model.mesh); ++dim) keep_only_marked(model, parts, dim);
  model.mesh = create_mesh(std::move(parts));
}

} // namespace

/// Drops the lower faces of a face complex that say nothing.
export void keep_only_marked_faces(MeshWithArrays& model) {
  become_marked_faces(model, mesh_parts(model.mesh));
}

/// The boundary facets as a mesh, wound as their cells say, with the lower faces that are in
/// groups. Each has the values of the cell behind it, unless facets have an array of that name.
export void become_outer_surface(MeshWithArrays& model) {
  const Mesh complex = complexify(model.mesh);
  const int dim = num_dims(complex) - 1;
  if (dim < 0 || boundary(complex).empty()) throw MeshError("the mesh has no boundary");
  std::vector<Id> cells_behind;
  for (const Face facet : each_face(complex, dim)) {
    const auto cells = each_cell_beside(facet);
    cells_behind.push_back(cells.empty() ? -1 : id(cells[0]));
  }
  for (FaceArray& array : model.face_arrays) {
    const auto is_namesake = [&](const FaceArray& other) {
      return other.dimension == dim && other.name == array.name;
    };
    if (array.dimension <= dim || std::ranges::any_of(model.face_arrays, is_namesake)) continue;
    take_from(array, cells_behind);
    array.dimension = dim;
  }
  const DerivedMesh surface = submesh(complex, dim, boundary(complex));
  become(model, surface);
  MeshParts parts = mesh_parts(surface);
  wind_outward(parts.faces.back(), surface, complex);
  std::erase_if(parts.groups, [](const Group& group) { return group.faces.empty(); });
  become_marked_faces(model, std::move(parts));
}

} // namespace faceplex::cli
