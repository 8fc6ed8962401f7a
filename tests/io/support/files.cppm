/// What the tests of files share.
module;
#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <initializer_list>
#include <iterator>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

export module test_files;

import faceplex;
import faceplex.io;
import test_support;

namespace fp = faceplex;
namespace fs = std::filesystem;

export namespace test {

/// A folder that lasts as long as this object.
class Folder {
public:
  Folder() {
    if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot make " + path_);
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() { fs::remove_all(path_); }

  [[nodiscard]] std::string operator/(const std::string& name) const { return path_ + "/" + name; }

  // NOLINTNEXTLINE(modernize-use-nodiscard)
  std::string put(const std::string& name, std::string_view bytes) const {
    fs::create_directories(fs::path(*this / name).parent_path());
    std::ofstream(*this / name, std::ios::binary) << bytes;
    return *this / name;
  }

  [[nodiscard]] std::vector<std::string> names() const {
    std::vector<std::string> found;
    for (const auto& entry : fs::directory_iterator(path_))
      found.push_back(entry.path().filename());
    std::ranges::sort(found);
    return found;
  }

private:
  std::string path_ = (fs::temp_directory_path() / "faceplex-test-XXXXXX").string();
};

std::string contents(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  if (text.find(from) == std::string::npos) throw std::runtime_error("nothing to replace");
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

/// Throws unless the mesh's whole complex is valid.
void validate(const fp::Mesh& mesh) {
  if (const std::string text = first_violation(mesh); !text.empty())
    throw std::runtime_error("the mesh that was read is not valid: " + text);
}

/// `read_mesh` and `read_mesh_with_arrays`, for a file whose mesh must be valid.
fp::Mesh read_valid(const fs::path& path, const fp::ReadOptions& options = {}) {
  const fp::Mesh mesh = fp::read_mesh(path, options);
  validate(mesh);
  return mesh;
}

fp::MeshWithArrays read_valid_with_arrays(const fs::path& path,
                                          const fp::ReadOptions& options = {}) {
  fp::MeshWithArrays model = fp::read_mesh_with_arrays(path, options);
  validate(model.mesh);
  return model;
}

/// The mesh in a file called "sample" that holds these bytes.
fp::Mesh parsed(std::string_view bytes, const fp::ReadOptions& options = {}) {
  return read_valid(Folder().put("sample", bytes), options);
}

/// The notes on such a file, a line each.
std::string notes_on(std::string_view bytes) {
  std::string text;
  parsed(bytes, {.on_note = [&](const fp::ReadNote& note) { text += note.text + "\n"; }});
  return text;
}

/// "ok" if the notes on such a file hold all the words.
std::string noted(std::string_view bytes, std::initializer_list<std::string_view> words) {
  const std::string text = notes_on(bytes);
  const auto is_there = [&](std::string_view word) { return text.find(word) != std::string::npos; };
  return std::ranges::all_of(words, is_there) ? "ok" : "the notes are: " + text;
}

/// "ok" if such a file is refused with its name and all the words.
std::string refused(std::string_view bytes, std::initializer_list<std::string_view> words,
                    const fp::ReadOptions& options = {}) {
  const auto read = [&] { return parsed(bytes, options); };
  const std::string named = refusal<fp::Error>(read, {"sample: "});
  return named == "ok" ? refusal<fp::Error>(read, words) : named;
}

/// Each face of a dimension, as in "triangle 0 1 2; segment 2 3".
std::string faces_text(const fp::Mesh& mesh, int dim) {
  std::string text;
  for (const fp::Face face : fp::each_face(mesh, dim)) {
    text += text.empty() ? "" : "; ";
    text += fp::name(fp::shape(fp::reference_space(face)));
    for (const fp::Id node : fp::nodes(face)) text += " " + std::to_string(node);
  }
  return text;
}

/// Each group, as in "2:all 0 1; 2:left 0".
std::string groups_text(const fp::Mesh& mesh) {
  std::string text;
  for (int dim = 0; dim <= fp::num_dims(mesh); ++dim)
    for (const std::string& name : fp::group_names(mesh, dim)) {
      text += (text.empty() ? "" : "; ") + std::to_string(dim) + ":" + name;
      for (const fp::Id face : fp::group_faces(mesh, dim, name)) text += " " + std::to_string(face);
    }
  return text;
}

/// Each node group, as in "held 0 1; top 2".
std::string node_groups_text(const fp::Mesh& mesh) {
  std::string text;
  for (const std::string& name : fp::node_group_names(mesh)) {
    text += (text.empty() ? "" : "; ") + name;
    for (const fp::Id node : fp::group_nodes(mesh, name)) text += " " + std::to_string(node);
  }
  return text;
}

/// Each array and the times, as in "u/2 0 1 2 3; 2:p/1 7; times 0 0.5".
std::string arrays_text(const fp::MeshWithArrays& model) {
  std::ostringstream text;
  text.precision(17);
  const auto add = [&](const std::string& name, const std::vector<double>& values) {
    text << (text.tellp() > 0 ? "; " : "") << name;
    for (const double value : values) text << ' ' << value;
  };
  for (const auto& [name, values, width] : model.node_arrays)
    add(name + "/" + std::to_string(width), values);
  for (const auto& [dim, name, values, width] : model.face_arrays)
    add(std::to_string(dim) + ":" + name + "/" + std::to_string(width), values);
  if (!model.times.empty()) add("times", model.times);
  return text.str();
}

/// All of a mesh but its file numbers, exactly.
std::string whole_text(const fp::Mesh& mesh) {
  std::ostringstream text;
  text << std::hexfloat << groups_text(mesh) << '\n';
  for (const fp::Point& p : fp::node_coordinates(mesh))
    text << p[0] << ' ' << p[1] << ' ' << p[2] << '\n';
  for (int dim = 0; dim <= fp::num_dims(mesh); ++dim) {
    text << faces_text(mesh, dim) << '\n';
    for (const fp::Face face : fp::each_face(mesh, dim))
      text << fp::order(fp::reference_space(face));
  }
  text << node_groups_text(mesh);
  for (const auto& [copies, originals] : fp::periodic_links(mesh)) {
    text << "\nlink";
    for (std::size_t i = 0; i < copies.size(); ++i) text << ' ' << copies[i] << '=' << originals[i];
  }
  return text.str();
}

/// How far the worst node lies from the image of its reference position under its face's corners.
double crookedness(const fp::Mesh& mesh) {
  const auto points = fp::node_coordinates(mesh);
  double worst = 0;
  for (int dim = 1; dim <= fp::num_dims(mesh); ++dim)
    for (const fp::Face face : fp::each_face(mesh, dim)) {
      const fp::ReferenceSpace space = fp::reference_space(face);
      if (fp::order(space) == 1) continue;
      Cell cell{fp::shape(space), {}};
      for (int i = 0; i < fp::num_vertices(space); ++i)
        cell.corners.push_back(points[fp::nodes(face)[i]]);
      for (int i = 0; i < fp::num_nodes(space); ++i)
        worst = std::max(worst, fp::norm(points[fp::nodes(face)[i]] -
                                         place(cell, fp::node_coordinates(space)[i])));
    }
  return worst;
}

/// A small mesh with all four solids, faces of every dimension, awkward groups and a periodic link.
fp::Mesh rich_mesh() {
  fp::MeshParts parts = fp::mesh_parts(with_some_lower_faces(mesh_of(mixed_solid_cells(1)), 9));
  parts.groups = {{3, "all <&> 'Fläche'", {0, 1, 2, 3, 4, 5}},
                  {3, "odd", {1, 3, 5, 7}},
                  {3, "1", {2}},
                  {2, "odd", {1, 3}},
                  {2, "none", {}},
                  {1, "007", {0, 2}},
                  {0, "corner", {1}}};
  parts.periodic_links = {{{3, 5}, {0, 1}}, {{7}, {2}}};
  parts.points.coordinates.push_back({0.1, 1e-300, -1.0 / 3});
  return fp::create_mesh(parts);
}

} // namespace test
