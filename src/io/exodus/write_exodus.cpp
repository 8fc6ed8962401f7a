/// Writing Exodus II.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.exodus_arrays;
import faceplex.io.exodus_plan;
import faceplex.io.exodus_types;
import faceplex.io.format;
import faceplex.io.hanging_array;
import faceplex.io.netcdf_file;
import faceplex.io.text;

namespace faceplex::io {
namespace {

using Names = NetcdfContents::Names;
using Block = ExodusPlan::Block;

constexpr std::size_t longest_name = 255;

template <class Range>
std::vector<Id> from_one(const Range& ids) {
  std::vector<Id> raised(ids.begin(), ids.end());
  for (Id& id : raised) ++id;
  return raised;
}

/// Exodus wants numbers that are positive and differ.
bool are_fit_numbers(std::vector<std::int64_t> numbers) {
  std::ranges::sort(numbers);
  return !numbers.empty() && numbers[0] > 0 && numbers.back() <= max_id &&
         std::ranges::adjacent_find(numbers) == numbers.end();
}

class ExodusWriter {
public:
  ExodusWriter(OutputFile& file, const Mesh& mesh, const Dimensions& dims,
               const WriteOptions& options)
      : file_(file), mesh_(mesh), options_(options), top_(dims.back()),
        plan_(plan_exodus(file, mesh, dims, options)) {
    out_.real_attributes = {{"api_version", 8.03F}, {"version", 8.03F}};
    out_.integer_attributes = {
        {"floating_point_word_size", 8}, {"file_size", 1}, {"int64_status", 0}};
    out_.text_attributes = {{"title", "faceplex"}};
    out_.dimensions = {{"len_string", 33}, {"len_line", 81},
                       {"four", 4},        {"len_name", longest_name + 1},
                       {"time_step", 0},   {"num_dim", plan_.num_axes}};
    if (num_faces(mesh, dims.back()) == 0)
      axis(exodus::stated_dimension, static_cast<std::size_t>(dims.back()));
  }

  void write() {
    const bool has_arrays = !options_.node_arrays.empty() || !options_.face_arrays.empty();
    out_.add("time_whole", {"time_step"}, std::vector<double>(has_arrays ? 1 : 0));
    add_nodes();
    add_blocks();
    add_element_maps();
    add_sets();
    add_links();
    add_hanging_nodes();
    add_node_arrays();
    add_element_arrays();
    std::size_t longest = 32;
    for (const NetcdfContents::Variable& variable : out_.variables)
      for (const std::string& name : variable.names) {
        if (name.empty() || name.size() > longest_name || name != trimmed(name) || !fits_xml(name))
          file_.refuse(name, "Exodus cannot hold the name ", quote(name), ": it must be 1 to ",
                       longest_name, " bytes of UTF-8 text, with no blank at either end");
        longest = std::max(longest, name.size());
      }
    out_.integer_attributes["maximum_name_length"] = static_cast<int>(longest);
    write_netcdf(file_, out_);
  }

private:
  /// A dimension, which is left out if it has no length.
  std::string axis(std::string name, std::size_t length) {
    if (length > 0) out_.dimensions.emplace_back(name, length);
    return name;
  }

  /// The status, number and name of each block or set of a kind.
  void add_headings(const std::string& prefix, const char* count, const Names& names) {
    if (names.empty()) return;
    axis(count, names.size());
    std::vector<Id> numbers(names.size());
    std::iota(numbers.begin(), numbers.end(), 1);
    out_.add(prefix + "_status", {count}, std::vector<Id>(names.size(), 1));
    out_.add(prefix + "_prop1", {count}, numbers).attributes["name"] = "ID";
    out_.variables.push_back({prefix + "_names", {count, "len_name"}, {}, {}, names});
  }

  void add_nodes() {
    const auto points = node_coordinates(mesh_);
    Names axes{"x", "y", "z"};
    axes.resize(plan_.num_axes);
    out_.variables.push_back({"coor_names", {"num_dim", "len_name"}, {}, {}, axes});
    if (points.empty()) return;
    axis("num_nodes", points.size());
    for (std::size_t k = 0; k < plan_.num_axes; ++k) {
      std::vector<double> values(points.size());
      for (std::size_t i = 0; i < values.size(); ++i) values[i] = points[i][k];
      out_.add("coord" + axes[k], {"num_nodes"}, std::move(values));
    }
    const auto numbers = node_file_numbers(mesh_);
    if (numbers.size() == points.size() && are_fit_numbers({numbers.begin(), numbers.end()}))
      out_.add("node_num_map", {"num_nodes"}, std::vector<Id>(numbers.begin(), numbers.end()));
  }

  /// Each polyhedron has faces of its own, in the one block of faces.
  NetcdfContents::Variable& add_connectivity(const Block& block, std::size_t i) {
    assert(!block.faces.empty());
    const std::string count = axis(message("num_el_in_blk", i), block.faces.size());
    const bool has_polyhedra = block.type == "NFACED";
    const auto faces = each_face(mesh_, block.dim);
    std::vector<Id> values;
    std::vector<Id> sizes;
    for (const Id id : block.faces) {
      const Face face = faces[id];
      const std::size_t before = values.size();
      if (has_polyhedra) {
        for (const LocalFace local : each_local_face(reference_space(face), 2)) {
          for (const Id node : nodes(local)) face_nodes_.push_back(nodes(face)[node] + 1);
          face_sizes_.push_back(num_nodes(local));
          values.push_back(static_cast<Id>(face_sizes_.size()));
        }
      } else {
        for (const Id node : nodes(face)) values.push_back(node + 1);
      }
      sizes.push_back(static_cast<Id>(values.size() - before));
    }
    const bool is_jagged = has_polyhedra || block.type == "NSIDED";
    assert(is_jagged || values.size() % sizes.size() == 0);
    const std::string width = axis(message(has_polyhedra ? "num_fac_per_el" : "num_nod_per_el", i),
                                   is_jagged ? values.size() : values.size() / sizes.size());
    if (is_jagged)
      out_.add(message("ebepecnt", i), {count}, std::move(sizes)).attributes = {
          {"entity_type1", has_polyhedra ? "FACE" : "NODE"}, {"entity_type2", "ELEM"}};
    return out_.add(message(has_polyhedra ? "facconn" : "connect", i),
                    is_jagged ? Names{width} : Names{count, width}, std::move(values));
  }

  void add_blocks() {
    std::map<std::string, int> uses;
    for (const Block& block : plan_.blocks) ++uses[block.group.value_or("")];
    for (const ExodusPlan::Set& set : plan_.side_sets) ++uses[set.name];
    Names names;
    for (const Block& block : plan_.blocks) {
      const std::size_t i = names.size() + 1;
      add_connectivity(block, i).attributes = {
          {"elem_type", block.type},
          {exodus::group_attribute, block.group ? "=" + *block.group : "none"}};
      names.push_back(!block.group             ? message("block_", i)
                      : uses[*block.group] > 1 ? message(*block.group, "_", block.type)
                                               : *block.group);
    }
    add_headings("eb", "num_el_blk", names);
    if (face_sizes_.empty()) return;
    add_headings("fa", "num_fa_blk", {"faces"});
    axis("num_face", face_sizes_.size());
    out_.add("fbconn1", {axis("num_nod_per_fa1", face_nodes_.size())}, face_nodes_)
        .attributes["elem_type"] = "NSIDED";
    out_.add("fbepecnt1", {axis("num_fa_in_blk1", face_sizes_.size())}, face_sizes_).attributes = {
        {"entity_type1", "NODE"}, {"entity_type2", "FACE"}};
  }

  void add_element_maps() {
    std::vector<std::int64_t> numbers;
    std::vector<Id> places;
    std::array<Id, 4> last{};
    bool is_in_order = true;
    for (const Block& block : plan_.blocks) {
      const auto given = face_file_numbers(mesh_, block.dim);
      for (const Id face : block.faces) {
        numbers.push_back(std::cmp_less(face, given.size()) ? given[face] : 0);
        places.push_back(face);
        is_in_order &= std::exchange(last[static_cast<std::size_t>(block.dim)], face) <= face;
      }
    }
    axis("num_elem", numbers.size());
    if (are_fit_numbers(numbers))
      out_.add("elem_num_map", {"num_elem"}, std::vector<Id>(numbers.begin(), numbers.end()));
    if (!is_in_order) out_.add(exodus::order_variable, {"num_elem"}, std::move(places));
  }

  void add_sets() {
    Names names;
    for (const ExodusPlan::Set& set : plan_.side_sets) {
      assert(set.sides.size() == set.elements.size());
      names.push_back(set.name);
      const std::string count = axis(message("num_side_ss", names.size()), set.sides.size());
      out_.add(message("elem_ss", names.size()), {count}, set.elements);
      out_.add(message("side_ss", names.size()), {count}, set.sides);
    }
    add_headings("ss", "num_side_sets", std::exchange(names, {}));
    for (const ExodusPlan::Set& set : plan_.element_sets) {
      names.push_back(set.name);
      out_.add(message("elem_els", names.size()),
               {axis(message("num_ele_els", names.size()), set.elements.size())}, set.elements);
    }
    add_headings("els", "num_elem_sets", std::exchange(names, {}));
    for (const std::string& name : node_group_names(mesh_)) {
      const auto members = group_nodes(mesh_, name);
      if (members.empty()) continue;
      names.push_back(name);
      out_.add(message("node_ns", names.size()),
               {axis(message("num_nod_ns", names.size()), members.size())}, from_one(members));
    }
    add_headings("ns", "num_node_sets", names);
  }

  void add_links() {
    std::size_t count = 0;
    for (const auto& [copies, originals] : periodic_links(mesh_)) {
      const std::string name = message(exodus::link_variable, ++count);
      std::vector<Id> pairs;
      for (std::size_t i = 0; i < copies.size(); ++i)
        pairs.insert(pairs.end(), {copies[i], originals[i]});
      if (!pairs.empty())
        out_.add(name, {axis(name + "_pairs", copies.size()), "faceplex_pair"}, from_one(pairs));
    }
    axis(exodus::num_links, count);
    axis("faceplex_pair", count > 0 ? 2 : 0);
  }

  void add_hanging_nodes() {
    if (std::vector<Id> rows = hanging_array(file_, mesh_, top_); !rows.empty())
      out_.add(exodus::hanging_variable,
               {"num_nodes", axis("faceplex_hanging_width", hanging_array_width)}, std::move(rows));
  }

  void add_node_arrays() {
    std::vector<ExodusArray> arrays;
    for (std::size_t variable = 0; const NodeArray& array : options_.node_arrays) {
      const auto width = static_cast<std::size_t>(array.num_components);
      arrays.push_back({array.name, variable + 1, width});
      for (std::size_t k = 0; k < width && !array.values.empty(); ++k) {
        std::vector<double> values(array.values.size() / width);
        for (std::size_t i = 0; i < values.size(); ++i) values[i] = array.values[(width * i) + k];
        out_.add(message("vals_nod_var", ++variable), {"time_step", "num_nodes"},
                 std::move(values));
      }
    }
    add_variable_names(out_, "nod", arrays);
  }

  void add_element_arrays() {
    std::vector<ExodusArray> arrays;
    for (const FaceArray& array : options_.face_arrays)
      if (std::ranges::count(arrays, array.name, &ExodusArray::name) == 0)
        arrays.push_back({array.name,
                          arrays.empty() ? 1 : arrays.back().first + arrays.back().width,
                          static_cast<std::size_t>(array.num_components)});
    const std::size_t count = add_variable_names(out_, "elem", arrays);
    std::vector<Id> is_there(count * plan_.blocks.size());
    for (const FaceArray& array : options_.face_arrays) {
      const auto& [name, first, width] = *std::ranges::find(arrays, array.name, &ExodusArray::name);
      for (std::size_t i = 0; i < plan_.blocks.size(); ++i)
        for (std::size_t k = 0; k < width && plan_.blocks[i].dim == array.dimension; ++k) {
          std::vector<double> values;
          for (const Id face : plan_.blocks[i].faces)
            values.push_back(array.values[(width * static_cast<std::size_t>(face)) + k]);
          out_.add(message("vals_elem_var", first + k, "eb", i + 1),
                   {"time_step", message("num_el_in_blk", i + 1)}, std::move(values));
          is_there[(count * i) + first + k - 1] = 1;
        }
    }
    if (!is_there.empty())
      out_.add("elem_var_tab", {"num_el_blk", "num_elem_var"}, std::move(is_there));
  }

  OutputFile& file_;
  const Mesh& mesh_;
  const WriteOptions& options_;
  int top_;
  ExodusPlan plan_;
  NetcdfContents out_;
  std::vector<Id> face_nodes_;
  std::vector<Id> face_sizes_;
};

} // namespace

void write_exodus(OutputFile& file, const Mesh& mesh, const Dimensions& dims,
                  const WriteOptions& options) {
  ExodusWriter(file, mesh, dims, options).write();
}

} // namespace faceplex::io
