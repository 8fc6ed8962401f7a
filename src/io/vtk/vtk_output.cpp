#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.format;
import faceplex.io.hanging_array;
import faceplex.io.lattice;
import faceplex.io.number_array;
import faceplex.io.text;
import faceplex.io.vtk_output;
import faceplex.io.vtk_types;

namespace faceplex::io {
namespace {

/// VTK's node order for a space, wound so that VTK finds the volume that faceplex does.
ElementType layout_of(const ReferenceSpace& space, int number, WedgeWinding winding) {
  const auto type = vtk_type(number, static_cast<std::size_t>(num_nodes(space)), false);
  if (!type) return in_own_order(space);
  return is_mirrored_in_vtk(number) && winding == WedgeWinding::before_vtk_9_7 ? mirrored(*type)
                                                                               : *type;
}

} // namespace

VtkOutput::VtkOutput(const OutputName& file, const Mesh& mesh, const Dimensions& dims,
                     const WriteOptions& options)
    : file_(file), mesh_(mesh), dims_(dims.rbegin(), dims.rend()), options_(options) {
  for (const int dim : dims_) add_cells(dim);
  assert(offsets.size() == types.size());
  if (!faces.empty()) face_offsets.resize(types.size(), -1);
}

void VtkOutput::add_polyhedron_faces(const ReferenceSpace& space, Row<const Id> cell) {
  faces.push_back(static_cast<Id>(each_local_face(space, 2).size()));
  for (const LocalFace face : each_local_face(space, 2)) {
    faces.push_back(num_nodes(face));
    for (const Id local : nodes(face)) faces.push_back(cell[local]);
  }
  face_offsets.resize(types.size() - 1, -1);
  face_offsets.push_back(static_cast<std::int64_t>(faces.size()));
}

void VtkOutput::add_cells(int dim) {
  first_cell_[dim] = types.size();
  const auto spaces = reference_spaces(mesh_, dim);
  const auto references = face_reference_id(mesh_, dim);
  const Table nodes = face_nodes(mesh_, dim);
  std::vector<std::pair<int, std::vector<Id>>> layouts(spaces.size());
  for (std::size_t face = 0; face < nodes.size(); ++face) {
    const ReferenceSpace& space = spaces[references[face]];
    auto& [type, to_space] = layouts[static_cast<std::size_t>(references[face])];
    if (to_space.empty()) {
      const ReferenceSpace shown =
          space == lagrange_space(Shape::pyramid, 2) ? serendipity_space(Shape::pyramid, 2) : space;
      const auto number = vtk_type_number(shown);
      if (!number) file_.fail("VTK has no cell type for a ", name(space));
      type = *number;
      to_space = layout_of(shown, type, options_.wedge_winding).to_space;
    }
    for (const Id local : to_space) connectivity.push_back(nodes[face][local]);
    assert(to_space.size() + 1 >= nodes[face].size() && "VTK lacks only the base of a pyramid");
    if (to_space.size() < nodes[face].size())
      pyramid_bases.insert(pyramid_bases.end(),
                           {static_cast<Id>(types.size()), nodes[face].back()});
    offsets.push_back(static_cast<std::int64_t>(connectivity.size()));
    types.push_back(static_cast<std::uint8_t>(type));
    if (type == vtk::polyhedron) add_polyhedron_faces(space, nodes[face]);
  }
}

const char* VtkOutput::winding() const noexcept {
  return options_.wedge_winding == WedgeWinding::since_vtk_9_7 ? "9.7" : "1";
}

int VtkOutput::stated_dimension() const { return num_faces(mesh_, dims_[0]) == 0 ? dims_[0] : 0; }

std::vector<std::int64_t> VtkOutput::point_numbers() const {
  std::vector<std::int64_t> numbers = List<std::int64_t>(node_file_numbers(mesh_));
  if (!numbers.empty()) numbers.resize(node_coordinates(mesh_).size(), -1);
  return numbers;
}

std::vector<std::int64_t> VtkOutput::cell_numbers() const {
  std::vector<std::int64_t> numbers;
  for (const int dim : dims_) {
    if (face_file_numbers(mesh_, dim).empty()) continue;
    numbers.resize(types.size(), -1);
    std::ranges::copy(face_file_numbers(mesh_, dim), numbers.data() + first_cell_.at(dim));
  }
  return numbers;
}

void VtkOutput::each_point_array(const Visit& visit) const {
  const std::size_t size = node_coordinates(mesh_).size();
  for (const NodeArray& array : options_.node_arrays)
    visit(array.name, array.values, array.num_components);
  for (const std::string& name : node_group_names(mesh_)) {
    std::vector<std::uint8_t> flags(size, 0);
    for (const Id node : group_nodes(mesh_, name)) flags[static_cast<std::size_t>(node)] = 1;
    visit(message(node_group_prefix, name), flags, 1);
  }
  if (const std::vector<Id> rows = hanging_array(file_, mesh_, dims_[0]); !rows.empty())
    visit(hanging_array_name, rows, hanging_array_width);
}

void VtkOutput::each_cell_array(const Visit& visit) const {
  std::map<std::string, std::map<int, const FaceArray*>> by_name;
  for (const FaceArray& array : options_.face_arrays) {
    if (is_reserved_array(array.name))
      file_.refuse(array.name, "the name ", quote(array.name), " means something else to readers");
    by_name[array.name][array.dimension] = &array;
  }
  for (const auto& [name, parts] : by_name) {
    const int components = parts.begin()->second->num_components;
    const auto width = static_cast<std::size_t>(components);
    assert(std::ranges::all_of(
        parts, [&](const auto& part) { return part.second->num_components == components; }));
    std::vector<double> values(width * types.size(), std::numeric_limits<double>::quiet_NaN());
    for (const auto& [dim, array] : parts)
      std::ranges::copy(array->values, values.data() + (width * first_cell_.at(dim)));
    visit(name, values, components);
  }

  for (const int dim : dims_)
    for (const std::string& name : group_names(mesh_, dim)) {
      std::vector<std::uint8_t> flags(types.size(), 0);
      std::uint8_t* const of_dim = flags.data() + first_cell_.at(dim);
      for (const Id face : group_faces(mesh_, dim, name)) of_dim[face] = 1;
      visit(group_array_name(dim, name), flags, 1);
    }
}

} // namespace faceplex::io
