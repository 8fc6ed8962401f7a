/// The queries on a mesh.
module;
#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

module faceplex;

import :message;
import :mesh_data;

namespace faceplex {

namespace detail {

std::string Names::file() const { return numbers_->file.empty() ? "" : numbers_->file + ": "; }

std::string Names::node(Id node) const {
  const auto& numbers = numbers_->nodes;
  return is_below(node, numbers.size()) ? message(numbers[static_cast<std::size_t>(node)])
                                        : message(node);
}

std::string Names::nodes(Row<const Id> nodes) const {
  std::vector<std::string> names;
  for (const Id each : nodes) names.push_back(node(each));
  return message(names);
}

std::string Names::face(int dim, std::size_t face) const {
  const auto& numbers = numbers_->faces[static_cast<std::size_t>(dim)];
  if (face < numbers.size()) return message("element ", numbers[face]);
  constexpr ByDim<const char*> kinds{{"vertex ", "edge ", "face ", "cell "}};
  return message(kinds[dim == mesh_dim_ ? 3 : dim], face);
}

} // namespace detail

Mesh::Mesh() : Mesh(create_mesh(MeshParts{})) {}

int num_dims(const Mesh& mesh) noexcept { return data_of(mesh)->dim; }

int num_ambient_dims(const Mesh& mesh) noexcept { return data_of(mesh)->ambient_dims; }

Id num_nodes(const Mesh& mesh) noexcept { return static_cast<Id>(data_of(mesh)->points->size()); }

Id num_faces(const Mesh& mesh, int dim) { return static_cast<Id>(face_nodes(mesh, dim).size()); }

Row<const Point> node_coordinates(const Mesh& mesh) noexcept { return *data_of(mesh)->points; }

Table face_nodes(const Mesh& mesh, int dim) { return chain_of(*data_of(mesh), dim).nodes.rows; }

ReferenceIds face_reference_id(const Mesh& mesh, int dim) {
  const detail::Chain& chain = chain_of(*data_of(mesh), dim);
  return {chain.reference_id(), chain.size()};
}

Row<const ReferenceSpace> reference_spaces(const Mesh& mesh, int dim) {
  return chain_of(*data_of(mesh), dim).spaces;
}

Row<const PeriodicLink> periodic_links(const Mesh& mesh) noexcept {
  return *data_of(mesh)->periodic_links;
}

Row<const std::int64_t> node_file_numbers(const Mesh& mesh) noexcept {
  return data_of(mesh)->file_numbers->nodes;
}

Row<const std::int64_t> face_file_numbers(const Mesh& mesh, int dim) {
  detail::check_dimension(dim, num_dims(mesh), "mesh");
  return data_of(mesh)->file_numbers->faces[static_cast<std::size_t>(dim)];
}

MeshParts mesh_parts(const Mesh& mesh) {
  const detail::MeshData& data = *data_of(mesh);
  MeshParts parts{.points = {std::vector(*data.points), data.ambient_dims},
                  .periodic_links = *data.periodic_links,
                  .file_numbers = *data.file_numbers};
  for (int dim = 0; dim <= data.dim; ++dim) {
    parts.faces.emplace_back(face_nodes(mesh, dim), reference_spaces(mesh, dim),
                             face_reference_id(mesh, dim));
    for (const std::string& name : group_names(mesh, dim))
      parts.groups.push_back({dim, name, group_faces(mesh, dim, name)});
  }
  return parts;
}

} // namespace faceplex
