/// Writing MSH 4.1.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.format;
import faceplex.io.hanging_array;
import faceplex.io.lattice;
import faceplex.io.msh_types;
import faceplex.io.text;
import faceplex.mesh.mesh_data;

namespace faceplex::io {
namespace {

/// The file numbers, where -1 stands for none, completed; or 1, 2, 3.. if Gmsh cannot take them. If
/// `zero_tag` is not null, 0 is completed too, and its tag is put there.
std::vector<std::size_t> tags_from(const std::vector<std::int64_t>& numbers,
                                   std::size_t* zero_tag) {
  std::vector<std::int64_t> given = numbers;
  std::erase(given, -1);
  std::ranges::sort(given);
  const bool usable = !given.empty() && given.front() >= (zero_tag != nullptr ? 0 : 1) &&
                      given.back() <= max_id && std::ranges::adjacent_find(given) == given.end();
  auto last = static_cast<std::size_t>(usable ? given.back() : 0);
  std::vector<std::size_t> tags;
  tags.reserve(numbers.size());
  for (const std::int64_t number : numbers) {
    tags.push_back(usable && number > 0 ? static_cast<std::size_t>(number) : ++last);
    if (usable && number == 0 && zero_tag != nullptr) *zero_tag = last;
  }
  return tags;
}

void append_numbers(std::vector<std::int64_t>& numbers, Row<const std::int64_t> given, Id count) {
  const std::size_t end = numbers.size() + static_cast<std::size_t>(count);
  assert(std::cmp_less_equal(given.size(), count));
  numbers.insert(numbers.end(), given.begin(), given.end());
  numbers.resize(end, -1);
}

/// The number that a group is named for, if its name is one that Gmsh could have given it.
std::optional<int> number_in(const std::string& name) {
  const std::int64_t number = parse_integer(name).value_or(0);
  if (number < 1 || number > max_id || message(number) != name) return std::nullopt;
  return static_cast<int>(number);
}

/// MSH puts entities in groups, not faces. So faces in the same groups make one entity.
struct Entities {
  /// The physical tags of each entity, whose own tag is its position plus 1.
  std::vector<std::vector<int>> physicals;
  std::vector<int> of_face;
};

Entities entities_of(const Mesh& mesh, int dim, const std::vector<int>& group_tags) {
  // Each group splits the classes of faces that it meets; a class is its parent and one more tag.
  std::vector<std::pair<int, int>> classes{{0, 0}};
  std::vector<int> class_of(static_cast<std::size_t>(num_faces(mesh, dim)), 0);
  Entities entities;
  assert(group_tags.size() == group_names(mesh, dim).size());
  for (std::size_t i = 0; i < group_tags.size(); ++i) {
    std::map<int, int> split;
    for (const Id face : group_faces(mesh, dim, group_names(mesh, dim)[i])) {
      int& current = class_of[static_cast<std::size_t>(face)];
      const auto [entry, is_new] = split.try_emplace(current, static_cast<int>(classes.size()));
      if (is_new) classes.emplace_back(current, group_tags[i]);
      current = entry->second;
    }
    if (split.empty()) entities.physicals.push_back({group_tags[i]});
  }
  std::vector<int> entity_of_class(classes.size(), 0);
  for (int current : class_of) {
    int& entity = entity_of_class[static_cast<std::size_t>(current)];
    if (entity == 0) {
      std::vector<int>& tags = entities.physicals.emplace_back();
      for (; current != 0; current = classes[static_cast<std::size_t>(current)].first)
        tags.push_back(classes[static_cast<std::size_t>(current)].second);
      std::ranges::reverse(tags);
      entity = static_cast<int>(entities.physicals.size());
    }
    entities.of_face.push_back(entity);
  }
  assert(entities.of_face.size() == class_of.size());
  return entities;
}

/// Consecutive faces of one entity and one type. Writing them so keeps their ids.
struct Block {
  int dim;
  int entity;
  int type;
  Id first;
  Id end;
};

class MshWriter {
public:
  MshWriter(OutputFile& out, const Mesh& mesh, const Dimensions& dims, const WriteOptions& options)
      : out_(out), mesh_(mesh), dims_(dims), options_(options), binary_(options.binary) {}

  void write() {
    out_.print("$MeshFormat\n4.1 ", binary_ ? 1 : 0, " 8\n");
    if (binary_) record(1);
    close("MeshFormat");
    write_names();
    write_entities();
    write_nodes();
    write_elements();
    write_periodic();
    write_arrays();
    write_node_groups();
    write_hanging_nodes();
    if (zero_node_ + zero_element_ > 0)
      out_.print('$', zero_section, '\n', zero_node_, ' ', zero_element_, "\n$End", zero_section,
                 '\n');
    if (dims_.back() > 0 && num_faces(mesh_, dims_.back()) == 0)
      out_.print('$', dimension_section, '\n', dims_.back(), "\n$End", dimension_section, '\n');
  }

private:
  /// A file that counts from 0 is numbered anew, but a program's own numbers mean something to it.
  [[nodiscard]] bool keeps_zero() const { return data_of(mesh_)->file_numbers->file.empty(); }

  /// The type of each value is the one that the format gives it.
  template <class Value>
    requires std::same_as<Value, int> || std::same_as<Value, std::size_t> ||
             std::same_as<Value, double>
  void put(Value value) {
    if (binary_) return out_.write_bytes_of(value);
    if (std::exchange(in_line_, true)) out_.print(' ');
    out_.print(value);
  }

  /// Writes values, and ends the line.
  template <class... Values>
  void record(Values... values) {
    (put(values), ...);
    if (std::exchange(in_line_, false)) out_.print('\n');
  }

  void close(const char* section) { out_.print(binary_ ? "\n$End" : "$End", section, '\n'); }

  void check_name(const std::string& name, const char* of_what) const {
    constexpr std::size_t longest = 127;
    const auto forbidden = [](char c) {
      return c == '"' || (is_blank(c) && c != ' ' && c != '\t');
    };
    if (name.empty() || name.size() > longest || !is_utf8(name) ||
        std::ranges::any_of(name, forbidden))
      out_.refuse(name, "MSH cannot hold the ", of_what, " name ", quote(name), ": a name is 1 to ",
                  longest,
                  " bytes of UTF-8, without double quotes or line ends; VTU can hold more");
  }

  /// Gives each group a tag, and each face an entity.
  void write_names() {
    std::set<int> taken;
    for (const int dim : dims_)
      for (const std::string& name : group_names(mesh_, dim))
        taken.insert(number_in(name).value_or(0));
    std::vector<std::string> lines;
    int last = 0;
    for (const int dim : dims_) {
      std::vector<int> tags;
      for (const std::string& name : group_names(mesh_, dim)) {
        if (const auto number = number_in(name)) {
          tags.push_back(*number);
          continue;
        }
        check_name(name, "group");
        while (taken.contains(++last)) {
        }
        tags.push_back(last);
        lines.push_back(message(dim, ' ', last, " \"", name, "\"\n"));
      }
      entities(dim) = entities_of(mesh_, dim, tags);
    }
    if (lines.empty()) return;
    out_.print("$PhysicalNames\n", lines.size(), '\n');
    for (const std::string& line : lines) out_.print(line);
    out_.print("$EndPhysicalNames\n");
  }

  Entities& entities(int dim) { return entities_[static_cast<std::size_t>(dim)]; }

  /// The lowest and the highest corner of each entity's box.
  std::vector<std::array<Point, 2>> boxes(int dim) {
    std::vector<std::array<Point, 2>> found(entities(dim).physicals.size());
    std::vector<bool> started(found.size(), false);
    const auto points = node_coordinates(mesh_);
    const Table nodes = entities(dim).of_face.empty() ? Table() : face_nodes(mesh_, dim);
    for (std::size_t face = 0; face < nodes.size(); ++face) {
      const auto entity = static_cast<std::size_t>(entities(dim).of_face[face] - 1);
      auto& [low, high] = found[entity];
      if (!started[entity]) low = high = points[nodes[face][0]];
      started[entity] = true;
      for (const Id node : nodes[face])
        for (std::size_t k = 0; k < 3; ++k) {
          low[k] = std::min(low[k], points[node][k]);
          high[k] = std::max(high[k], points[node][k]);
        }
    }
    return found;
  }

  void write_entities() {
    // The nodes need an entity to lie on, and each periodic link needs two to join.
    if (entities(dims_.back()).physicals.empty()) entities(dims_.back()).physicals.emplace_back();
    first_link_entity_ = static_cast<int>(entities(0).physicals.size()) + 1;
    entities(0).physicals.resize(entities(0).physicals.size() + (2 * periodic_links(mesh_).size()));

    out_.print("$Entities\n");
    for (const Entities& of_dim : entities_) put(of_dim.physicals.size());
    record();
    for (int dim = 0; dim <= 3; ++dim)
      for (int tag = 0; const auto& box : boxes(dim)) {
        const std::vector<int>& physicals = entities(dim).physicals[static_cast<std::size_t>(tag)];
        put(++tag);
        for (std::size_t i = 0; i < (dim == 0 ? 3 : 6); ++i) put(box[i / 3][i % 3]);
        put(physicals.size());
        for (const int physical : physicals) put(physical);
        if (dim > 0) put(std::size_t{0});
        record();
      }
    close("Entities");
  }

  void open_numbered(const char* section, std::size_t blocks,
                     const std::vector<std::size_t>& tags) {
    out_.print('$', section, '\n');
    record(blocks, tags.size(), tags.empty() ? 0 : std::ranges::min(tags),
           tags.empty() ? 0 : std::ranges::max(tags));
  }

  [[nodiscard]] std::size_t node_tag(Id node) const {
    return node_tags_[static_cast<std::size_t>(node)];
  }

  void write_nodes() {
    std::vector<std::int64_t> numbers;
    append_numbers(numbers, node_file_numbers(mesh_), num_nodes(mesh_));
    node_tags_ = tags_from(numbers, keeps_zero() ? &zero_node_ : nullptr);
    open_numbered("Nodes", 1, node_tags_);
    record(dims_.back(), static_cast<int>(entities(dims_.back()).physicals.size()), 0,
           node_tags_.size());
    for (const std::size_t tag : node_tags_) record(tag);
    for (const Point& p : node_coordinates(mesh_)) record(p[0], p[1], p[2]);
    close("Nodes");
  }

  void append_blocks(std::vector<Block>& blocks, int dim) {
    const auto spaces = reference_spaces(mesh_, dim);
    for (Id face = 0; const Id reference : face_reference_id(mesh_, dim)) {
      const auto type = msh_type_number(spaces[reference]);
      if (!type) out_.fail("MSH has no element type for a ", name(spaces[reference]));
      const int entity = entities(dim).of_face[static_cast<std::size_t>(face)];
      if (face == 0 || blocks.back().entity != entity || blocks.back().type != *type)
        blocks.push_back({dim, entity, *type, face, face});
      blocks.back().end = ++face;
    }
  }

  void write_elements() {
    std::vector<Block> blocks;
    std::vector<std::int64_t> numbers;
    for (const int dim : dims_) {
      append_blocks(blocks, dim);
      append_numbers(numbers, face_file_numbers(mesh_, dim), num_faces(mesh_, dim));
    }
    element_tags_ = tags_from(numbers, keeps_zero() ? &zero_element_ : nullptr);
    open_numbered("Elements", blocks.size(), element_tags_);
    auto tag = element_tags_.begin();
    for (const auto& [dim, entity, type, first, end] : blocks) {
      record(dim, entity, type, static_cast<std::size_t>(end - first));
      const Table nodes = face_nodes(mesh_, dim);
      const std::vector<Id>& to_space = msh_type(type)->to_space;
      for (Id face = first; face < end; ++face) {
        put(*tag++);
        for (const Id local : to_space) put(node_tag(nodes[face][local]));
        record();
      }
    }
    assert(tag == element_tags_.end());
    close("Elements");
  }

  void write_periodic() {
    if (periodic_links(mesh_).empty()) return;
    out_.print("$Periodic\n");
    record(periodic_links(mesh_).size());
    for (int entity = first_link_entity_; const auto& [copies, originals] : periodic_links(mesh_)) {
      record(0, entity, entity + 1);
      record(std::size_t{0});
      record(copies.size());
      for (std::size_t i = 0; i < copies.size(); ++i)
        record(node_tag(copies[i]), node_tag(originals[i]));
      entity += 2;
    }
    close("Periodic");
  }

  /// Values, and the tags of the nodes or elements that they belong to.
  struct Tagged {
    Row<const std::size_t> tags;
    Row<const double> values;
  };

  /// Writes `count` components from `first` on, of values that have `width`, as one view.
  void write_view(const char* section, const std::string& name, const std::vector<Tagged>& parts,
                  std::size_t width, std::size_t first, std::size_t count) {
    assert(first + count <= width);
    check_name(name, "array");
    std::size_t size = 0;
    for (const Tagged& part : parts) size += part.tags.size();
    out_.print('$', section, "\n1\n\"", name, "\"\n1\n0\n3\n0\n", count, '\n', size, '\n');
    for (const auto& [tags, values] : parts)
      for (std::size_t i = 0; i < tags.size(); ++i) {
        if (std::cmp_greater(tags[i], max_id))
          out_.fail("an array cannot name the number ", tags[i], ", which is past ", max_id);
        put(static_cast<int>(tags[i]));
        for (std::size_t k = first; k < first + count; ++k) put(values[(i * width) + k]);
        record();
      }
    close(section);
  }

  /// Gmsh knows scalars, vectors and tensors. Any other array becomes a view for each component.
  void write_array(const char* section, const std::string& name, const std::vector<Tagged>& parts,
                   int num_components) {
    const auto width = static_cast<std::size_t>(num_components);
    if (width == 1 || width == 3 || width == 9)
      return write_view(section, name, parts, width, 0, width);
    for (std::size_t k = 0; k < width; ++k)
      write_view(section, message(name, '[', k, ']'), parts, width, k, 1);
  }

  void write_arrays() {
    for (const NodeArray& array : options_.node_arrays)
      write_array("NodeData", array.name, {{node_tags_, array.values}}, array.num_components);
    std::map<std::pair<std::string, int>, std::vector<Tagged>> by_name;
    const std::size_t* tags = element_tags_.data();
    for (const int dim : dims_) {
      const auto count = static_cast<std::size_t>(num_faces(mesh_, dim));
      for (const FaceArray& array : options_.face_arrays)
        if (array.dimension == dim)
          by_name[{array.name, array.num_components}].push_back({{tags, count}, array.values});
      tags += count;
    }
    for (const auto& [key, parts] : by_name)
      write_array("ElementData", key.first, parts, key.second);
  }

  void write_node_groups() {
    for (const std::string& name : node_group_names(mesh_)) {
      std::vector<std::size_t> tags;
      for (const Id node : group_nodes(mesh_, name)) tags.push_back(node_tag(node));
      const std::vector ones(tags.size(), 1.0);
      write_array("NodeData", message(node_group_prefix, name), {{tags, ones}}, 1);
    }
  }

  void write_hanging_nodes() {
    const std::vector<Id> rows = hanging_array(out_, mesh_, dims_.back());
    const std::vector<double> values(rows.begin(), rows.end());
    if (!values.empty())
      write_array("NodeData", hanging_array_name, {{node_tags_, values}}, hanging_array_width);
  }

  OutputFile& out_;
  const Mesh& mesh_;
  const Dimensions& dims_;
  const WriteOptions& options_;
  bool binary_;
  std::size_t zero_node_ = 0;
  std::size_t zero_element_ = 0;
  bool in_line_ = false;
  std::array<Entities, 4> entities_;
  int first_link_entity_ = 0;
  std::vector<std::size_t> node_tags_;
  std::vector<std::size_t> element_tags_;
};

} // namespace

void write_msh(OutputFile& file, const Mesh& mesh, const Dimensions& dims,
               const WriteOptions& options) {
  MshWriter(file, mesh, dims, options).write();
}

} // namespace faceplex::io
