module;
#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module faceplex.commands;

import faceplex;
import faceplex.io;
import faceplex.model;
import faceplex.progress;
import faceplex.report;
import faceplex.summary;
import faceplex.surface;

namespace faceplex::cli {
namespace {

constexpr const char* reading = "reading";
constexpr const char* building = "building the faces";

void print(const std::string& text) { std::fputs(text.c_str(), stdout); }

/// They print the reader's notes, and put the nodes that only left-out elements had in
/// `idle_nodes`.
ReadOptions options_of(const Input& input, std::vector<Id>* idle_nodes = nullptr) {
  ReadOptions options{.group_arrays = input.group_arrays,
                      .on_note =
                          [=](const ReadNote& note) {
                            print_note(note.text);
                            if (idle_nodes != nullptr && !note.nodes.empty())
                              *idle_nodes = note.nodes;
                          },
                      .step = input.step};
  if (input.max_expansion > 0) options.max_expansion = input.max_expansion;
  return options;
}

Mesh read(const Input& input, std::vector<Id>* idle_nodes = nullptr) {
  return read_mesh(input.file, options_of(input, idle_nodes));
}

/// An array that the format has no room for is left out with a note.
void write(const std::string& path, const Mesh& mesh, WriteOptions& options) {
  while (true) {
    try {
      return write_mesh(path, mesh, options);
    } catch (const detail::ArrayRefused& error) {
      const auto is_refused = [&](const auto& array) { return array.name == error.name; };
      if (std::erase_if(options.node_arrays, is_refused) +
              std::erase_if(options.face_arrays, is_refused) ==
          0)
        throw;
      print_note(error.what() + std::string("; the array is left out"));
    }
  }
}

/// Refuses at once what would pass the limit of ids, rather than after the steps before it.
void check_refinement(const Mesh& mesh, int times) {
  const double size =
      std::ldexp(static_cast<double>(face_nodes(mesh, num_dims(mesh)).values().size()),
                 times * num_dims(mesh));
  if (size > max_id)
    throw ArgumentError("after --refine " + std::to_string(times) +
                        " the cells would list more nodes than the limit of " +
                        std::to_string(max_id));
}

/// Merges each set of nodes that `diagnose` finds to coincide, however finely the mesh is graded.
DerivedMesh merge_coincident_nodes(const Mesh& mesh) {
  std::vector<Point> points = List<Point>(node_coordinates(mesh));
  const Diagnosis diagnosis = diagnose(mesh);
  for (const Fault& fault : diagnosis.faults)
    if (fault.kind == FaultKind::coincident_nodes)
      for (const Id node : fault.nodes)
        points[static_cast<std::size_t>(node)] = node_coordinates(mesh)[fault.nodes[0]];
  return merge_nodes(with_node_coordinates(mesh, std::move(points)), 0);
}

Summary summarise(const Input& input) {
  Progress progress(reading);
  const MeshWithArrays model = read_mesh_with_arrays(input.file, options_of(input));
  progress.step(building);
  const Topology complex = topology(complexify(model.mesh));
  const int top = num_dims(complex);
  Summary summary{.dimension = top, .nodes = num_nodes(complex)};
  for (int dim = 0; dim <= top; ++dim) {
    summary.faces.push_back(num_faces(complex, dim));
    std::int64_t& owners = summary.periodic_faces.emplace_back(0);
    for (Id face = 0; const Id owner : periodic_faces(complex, dim))
      owners += owner == face++ ? 1 : 0;
    for (const std::string& name : group_names(complex, dim))
      summary.groups.push_back(
          {dim, name, static_cast<std::int64_t>(group_faces(complex, dim, name).size())});
  }
  for (const std::string& name : node_group_names(complex))
    summary.node_groups.emplace_back(name, group_nodes(complex, name).size());
  add_arrays(summary, model.node_arrays, model.face_arrays, model.times);
  if (top > 0) summary.boundary_facets = static_cast<std::int64_t>(boundary(complex).size());
  progress.step("measuring");
  summary.measure = measure(complex);
  return summary;
}

/// The space that a word such as "wedge" or "hexahedron:20" names.
std::optional<ReferenceSpace> space_named(std::string_view word) {
  const std::size_t colon = std::min(word.find(':'), word.size());
  for (int index = 0; index <= static_cast<int>(Shape::polygon); ++index) {
    const auto shape = static_cast<Shape>(index);
    if (word.substr(0, colon) != name(shape)) continue;
    if (colon == word.size())
      return shape == Shape::polygon ? polygon_space(5) : lagrange_space(shape, 1);
    int size = 0;
    if (std::from_chars(word.begin() + colon + 1, word.end(), size).ptr == word.end())
      return reference_space(shape, size);
  }
  return std::nullopt;
}

} // namespace

std::vector<std::string> mesh_extensions() { return written_extensions(); }

int highest_order() { return max_order; }

int info(const Input& input, const InfoOptions& options) {
  const Summary summary = summarise(input);
  print(options.json ? as_json(summary) : as_table(summary));
  return 0;
}

std::vector<std::string> fault_words() {
  std::vector<std::string> words;
  for (int kind = 0; kind <= static_cast<int>(FaultKind::unused_node); ++kind)
    words.push_back(word_for(static_cast<FaultKind>(kind)));
  return words;
}

int check(const Input& input, const CheckOptions& options) {
  Findings findings{.file = input.file, .allowed = options.allowed, .lists_all = options.all};
  {
    Progress progress(reading);
    const Mesh mesh = read(input, &findings.idle_nodes);
    progress.step("checking");
    findings.dimension = num_dims(mesh);
    findings.diagnosis = diagnose(mesh);
  }
  const Report report = report_on(findings);
  print(report.text);
  return report.num_faults == 0 ? 0 : 1;
}

int convert(const Input& input, const ConvertOptions& options) {
  Progress progress(reading);
  MeshWithArrays model = options.no_arrays ? MeshWithArrays{read(input)}
                                           : read_mesh_with_arrays(input.file, options_of(input));
  const Mesh& mesh = model.mesh;
  progress.step(building);
  if (options.merge_nodes)
    become(model, options.merge_distance < 0 ? merge_coincident_nodes(mesh)
                                             : merge_nodes(mesh, options.merge_distance));
  if (options.drop_unused_nodes) become(model, drop_unused_nodes(mesh));
  if (options.orient) become_in_place(model, orient(mesh));
  if (options.boundary) become_outer_surface(model);
  if (options.refine > 0) {
    check_refinement(mesh, options.refine);
    for (int i = 0; i < options.refine; ++i) become(model, refine(mesh));
    keep_only_marked_faces(model);
  }
  if (options.order > 0) become(model, detail::derived_lagrange_mesh(mesh, options.order));
  if (options.complexify) become_in_place(model, complexify(mesh));
  progress.step("writing");
  WriteOptions how{.binary = options.binary,
                   .node_arrays = std::move(model.node_arrays),
                   .face_arrays = std::move(model.face_arrays)};
  if (options.for_vtk_9_7) how.wedge_winding = WedgeWinding::since_vtk_9_7;
  if (options.cells_only) {
    how.dimensions = {num_dims(mesh)};
    std::erase_if(how.face_arrays,
                  [&](const FaceArray& array) { return array.dimension < num_dims(mesh); });
  }
  write(options.output, mesh, how);
  return 0;
}

int probe(const Input& input, const std::vector<double>& coordinates) {
  Point point{};
  std::ranges::copy(coordinates, point.begin());
  const Mesh mesh = [&] {
    const Progress progress(reading);
    return read(input);
  }();
  const Location found =
      locate(mesh, point, {.max_distance = std::numeric_limits<double>::infinity()});
  print(in_words(mesh, found));
  return found.inside ? 0 : 1;
}

int draw(const Input& input, const std::string& output) {
  const Progress progress(reading);
  const auto space =
      std::filesystem::is_regular_file(input.file) ? std::nullopt : space_named(input.file);
  draw_mesh(output, space ? local_faces(*space) : complexify(read(input)));
  return 0;
}

} // namespace faceplex::cli
