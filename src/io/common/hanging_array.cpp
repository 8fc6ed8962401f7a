#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.mesh.mesh_data;
import faceplex.mesh.repeats;
import faceplex.topology.hanging;
import faceplex.io.digest;
import faceplex.io.hanging_array;
import faceplex.io.notes;
import faceplex.io.number_index;
import faceplex.io.output_file;
import faceplex.io.reading;
import faceplex.io.text;

namespace faceplex::io {
namespace {

constexpr Id marks_seal = -2;

/// It has 24 bits, which an array of floats still holds.
Id seal_of(const Mesh& mesh, int top, Row<const Id> rows) {
  assert(rows.size() == hanging_array_width * node_coordinates(mesh).size());
  const auto digest = [](Id label) { return scrambled(static_cast<std::uint32_t>(label)); };
  std::uint64_t sum = 0;
  for (const Face cell : each_face(mesh, top)) {
    std::uint64_t corners = 0;
    for (int i = 0, count = num_vertices(reference_space(cell)); i < count; ++i)
      corners += digest(rows[hanging_array_width * static_cast<std::size_t>(nodes(cell)[i])]);
    sum += scrambled(corners);
  }
  for (std::size_t at = 0; at < rows.size(); at += hanging_array_width)
    if (rows[at + 1] >= 0)
      sum += scrambled((3 * digest(rows[at])) + digest(rows[at + 1]) + digest(rows[at + 2]));
  return static_cast<Id>(scrambled(sum) >> 40U);
}

/// Nothing if the array is not as it was written for these cells.
std::optional<std::vector<HangingNode>> hanging_nodes_in(const NodeArray& array, const Mesh& mesh) {
  const std::size_t size = node_coordinates(mesh).size();
  if (std::cmp_not_equal(array.num_components, hanging_array_width)) return std::nullopt;
  std::vector<Id> rows(hanging_array_width * size, -1);
  for (std::size_t i = 0; i < std::min(rows.size(), array.values.size()); ++i)
    if (const double value = array.values[i];
        std::abs(value) <= max_id && value == std::floor(value))
      rows[i] = static_cast<Id>(value);

  NumberIndex labels;
  labels.expect(size);
  Id seal = -1;
  for (std::size_t node = 0; node < size; ++node) {
    const Id* const row = &rows[hanging_array_width * node];
    if (row[0] >= 0 && !labels.add(row[0], static_cast<Id>(node))) return std::nullopt;
    if (row[1] == marks_seal) seal = row[2];
  }
  if (seal != seal_of(mesh, num_dims(mesh), rows)) return std::nullopt;

  std::vector<HangingNode> hanging;
  for (std::size_t node = 0; node < size; ++node) {
    const Id* const row = &rows[hanging_array_width * node];
    if (row[1] < 0) continue;
    const std::array all{static_cast<Id>(node), labels.find(row[1]), labels.find(row[2])};
    if (std::ranges::min(all) < 0 || detail::has_repeats(all)) return std::nullopt;
    hanging.push_back({all[0], {all[1], all[2]}});
  }
  return hanging;
}

/// The pieces of a large facet that have no small cell are lost with the faces below the cells.
void note_missing_pieces(const Mesh& mesh, Notes& notes) {
  if (num_dims(mesh) < 2) return;
  try {
    const Topology T = topology(complexify(mesh));
    const auto count = std::ranges::count(detail::hanging_faces(T, num_dims(T) - 1).roles,
                                          detail::HangingFaces::partly_covered);
    if (count > 0)
      notes.add_for_file("hanging nodes", "hanging facets cover only a part of ", count,
                         " large facets, which so count as boundary: the file was written without ",
                         "the facets that are their other pieces");
  } catch (const MeshError& error) {
    notes.add("hanging nodes", [&] { return std::string(error.what()); });
  }
}

} // namespace

std::vector<Id> hanging_array(const OutputName& file, const Mesh& mesh, int top) {
  if (hanging_nodes(mesh).empty() || top < std::min(num_dims(mesh), 2)) return {};
  std::vector<Id> rows(hanging_array_width * node_coordinates(mesh).size(), -1);
  const auto row_of = [&](Id node) {
    return &rows[hanging_array_width * static_cast<std::size_t>(node)];
  };
  for (Id node = 0; node < num_nodes(mesh); ++node) *row_of(node) = node;
  for (const auto& [node, ends] : hanging_nodes(mesh)) {
    Id* const row = row_of(node);
    if (row[1] >= 0 && !std::ranges::is_permutation(std::array{row[1], row[2]}, ends))
      file.fail("node ", node, " is said to halve two different edges, and a file holds one");
    std::ranges::copy(ends, row + 1);
  }
  Id free = 0;
  while (free < num_nodes(mesh) && row_of(free)[1] >= 0) ++free;
  if (free == num_nodes(mesh)) file.fail("every node is said to hang");
  row_of(free)[1] = marks_seal;
  row_of(free)[2] = seal_of(mesh, top, rows);
  return rows;
}

Mesh with_hanging_nodes_read(const Mesh& mesh, Reading& reading) {
  const auto array =
      std::ranges::find(reading.node_arrays, std::string(hanging_array_name), &NodeArray::name);
  if (array == reading.node_arrays.end()) return mesh;
  std::optional<std::vector<HangingNode>> hanging = hanging_nodes_in(*array, mesh);
  reading.node_arrays.erase(array);
  if (!hanging) {
    reading.notes.add_for_file("hanging nodes", "the array ", quote(hanging_array_name),
                               " was written for other nodes or cells than the file now has, and ",
                               "is left out: the mesh has cracks wherever nodes hung");
    return mesh;
  }
  detail::MeshContent content = *data_of(mesh);
  content.hanging_nodes = detail::owning_row(std::move(*hanging));
  const Mesh result = detail::make_mesh(std::move(content));
  // This takes the complex, which a caller who hears no notes is spared.
  if (reading.options.on_note) note_missing_pieces(result, reading.notes);
  return result;
}

} // namespace faceplex::io
