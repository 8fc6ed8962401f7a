/// Reading Exodus II.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.base.buffer;
import faceplex.io.exodus_arrays;
import faceplex.io.exodus_types;
import faceplex.io.format;
import faceplex.io.hanging_array;
import faceplex.io.hdf5_file;
import faceplex.io.lattice;
import faceplex.io.loose_face;
import faceplex.io.mesh_builder;
import faceplex.io.netcdf_file;
import faceplex.io.text;

namespace faceplex::io {
namespace {

using Placed = MeshBuilder::Placed;

struct Block {
  /// Its place among the blocks, from 1, and that of its first element among all, from 0.
  std::size_t number = 0;
  std::size_t first = 0;
  std::size_t count = 0;
  std::optional<std::string> group{};
  /// The type, and the nodes of its space for each element; or else polygons or polyhedra.
  std::optional<ElementType> type{};
  std::vector<Id> nodes{};
  bool is_shell = false;
  /// The nodes of each polygon, or the faces of each polyhedron from 1 up.
  JaggedArray<Id> rows{};
  bool has_polyhedra = false;

  [[nodiscard]] Row<const Id> row(std::size_t element) const {
    assert(element >= first && element - first < count);
    assert(!type || nodes.size() == count * type->to_space.size());
    if (!type) return rows[element - first];
    return {nodes.data() + ((element - first) * type->to_space.size()), type->to_space.size()};
  }
};

class ExodusReader {
public:
  explicit ExodusReader(Reading& reading) : reading_(reading), file_(open_netcdf(reading)) {}

  Mesh read() {
    if (num_axes_ < 1 || num_axes_ > 3)
      reading_.fail("this netCDF file is no Exodus mesh: num_dim is ", num_axes_,
                    ", expected 1 to 3");
    reading_.times = file_->has("time_whole")
                         ? file_->numbers("time_whole", file_->dimension("time_step"))
                         : std::vector<double>();
    const std::size_t step = reading_.step_among(reading_.times.size());
    mesh_.least_dimension =
        static_cast<int>(std::min<std::size_t>(file_->dimension(exodus::stated_dimension), 3));
    read_nodes();
    read_faces_of_polyhedra();
    read_blocks();
    add_elements();
    if (!reading_.times.empty()) read_node_arrays(step);
    if (reading_.wants_arrays && !reading_.times.empty()) read_other_arrays(step);
    read_hanging_nodes();
    read_sets();
    read_links();
    for (auto& [key, faces] : groups_)
      mesh_.groups.push_back({key.first, key.second, std::move(faces)});
    return mesh_.finish(reading_);
  }

private:
  /// The names of the blocks or sets with a `prefix`, such as "ss".
  std::vector<std::string> names_of(const std::string& prefix, std::size_t count,
                                    const char* unnamed) {
    std::vector<std::string> names = file_->names(prefix + "_names", count);
    const auto ids = file_->has(prefix + "_prop1") ? file_->integers(prefix + "_prop1", count)
                                                   : std::vector<std::int64_t>();
    for (std::size_t i = 0; i < count; ++i)
      if (names[i].empty())
        names[i] = message(unnamed, ids.empty() ? static_cast<std::int64_t>(i + 1) : ids[i]);
    return names;
  }

  std::vector<Id> nodes_in(const std::string& variable, std::size_t count) {
    std::vector<Id> nodes = file_->ids(variable, count);
    mesh_.count_from_zero(nodes, variable, reading_);
    return nodes;
  }

  void read_nodes() {
    const std::size_t count = file_->dimension("num_nodes");
    for (std::size_t k = 0; k < num_axes_; ++k) {
      const std::vector<double> values =
          file_->has("coord") ? file_->numbers("coord", count, {k})
                              : file_->numbers(std::string("coord") + "xyz"[k], count);
      detail::reserve_huge(mesh_.points, count);
      mesh_.points.resize(count);
      assert(values.size() == count);
      for (std::size_t i = 0; i < count; ++i) mesh_.points[i][k] = values[i];
    }
    if (file_->has("node_num_map")) {
      mesh_.node_numbers = file_->integers("node_num_map", count);
    } else {
      mesh_.node_numbers.resize(count);
      std::iota(mesh_.node_numbers.begin(), mesh_.node_numbers.end(), 1);
    }
  }

  /// Appends `values` as `count` rows, which are as long as the variable `sizes` says, or else
  /// alike.
  void add_rows(JaggedArray<Id>& rows, const std::vector<Id>& values, const std::string& sizes,
                std::size_t count) {
    assert(count > 0);
    reading_.allowance.spend(count, 1, "its polygons");
    const std::vector<Id> lengths =
        file_->has(sizes) ? file_->ids(sizes, count)
                          : std::vector(count, static_cast<Id>(values.size() / count));
    for (std::size_t at = 0; const Id length : lengths) {
      if (length < 0 || std::cmp_greater(length, values.size() - at))
        reading_.fail("the sizes in ", sizes, " add up to more than the ", values.size(),
                      " values that they divide");
      rows.push_back(Row<const Id>(values.data() + at, static_cast<std::size_t>(length)));
      at += static_cast<std::size_t>(length);
    }
  }

  void read_faces_of_polyhedra() {
    for (std::size_t i = 1; i <= file_->dimension("num_fa_blk"); ++i) {
      const std::size_t count = file_->dimension(message("num_fa_in_blk", i));
      const bool has_sizes = file_->has(message("fbepecnt", i));
      if (count == 0) continue;
      const std::size_t size =
          file_->dimension(message("num_nod_per_fa", i)) * (has_sizes ? 1 : count);
      add_rows(faces_, nodes_in(message("fbconn", i), size), message("fbepecnt", i), count);
    }
  }

  void read_standard(Block& block, const std::string& variable, const std::string& type_name,
                     const std::string& name) {
    const std::size_t width = file_->dimension(message("num_nod_per_el", block.number));
    const auto type = exodus_type(type_name, width, num_axes_);
    if (!type)
      reading_.fail("the block ", quote(name), " has the element type ", quote(type_name), " with ",
                    width, " nodes, which is not one that faceplex knows");
    block.type = in_own_order(type->space);
    block.is_shell = type->is_shell;
    block.nodes = nodes_in(variable, block.count * width);
    const std::size_t kept = block.type->to_space.size();
    if (kept == width) return;
    reading_.notes.add_for_file("blocks with more nodes", "the elements of the block ", quote(name),
                                " keep the ", kept, " nodes of a ", faceplex::name(type->space),
                                ", out of ", width);
    std::vector<Id> all = std::exchange(block.nodes, {});
    for (std::size_t i = 0; i < all.size(); ++i)
      i % width < kept ? block.nodes.push_back(all[i]) : reading_.notes.leave_out(all[i]);
  }

  void read_block(Block& block, const std::string& name) {
    const std::size_t i = block.number;
    block.has_polyhedra = !file_->has(message("connect", i)) && file_->has(message("facconn", i));
    const std::string variable = message(block.has_polyhedra ? "facconn" : "connect", i);
    const std::string type = upper(trimmed(file_->attribute(variable, "elem_type")));
    const std::string group = file_->attribute(variable, exodus::group_attribute);
    if (group != "none") block.group = group.starts_with('=') ? as_utf8(group.substr(1)) : name;
    if (!block.has_polyhedra && type != "NSIDED") return read_standard(block, variable, type, name);
    block.is_shell = !block.has_polyhedra && num_axes_ == 3;
    add_rows(block.rows,
             block.has_polyhedra
                 ? file_->ids(variable, file_->dimension(message("num_fac_per_el", i)))
                 : nodes_in(variable, file_->dimension(message("num_nod_per_el", i))),
             message("ebepecnt", i), block.count);
  }

  void read_blocks() {
    std::size_t total = 0;
    for (std::size_t i = 0;
         const std::string& name : names_of("eb", file_->dimension("num_el_blk"), "block_")) {
      const std::size_t count = file_->dimension(message("num_el_in_blk", ++i));
      if (count > 0) read_block(blocks_.emplace_back(Block{i, total, count}), name);
      total += count;
    }
    if (total != file_->dimension("num_elem"))
      reading_.fail("its blocks have ", total, " elements, but num_elem is ",
                    file_->dimension("num_elem"));
    if (file_->has("elem_num_map")) numbers_ = file_->integers("elem_num_map", total);
    detail::reserve_huge(placed_, total);
    placed_.resize(total);
  }

  [[nodiscard]] std::int64_t number_of(std::size_t element) const {
    return numbers_.empty() ? static_cast<std::int64_t>(element + 1) : numbers_[element];
  }

  [[nodiscard]] const Block& block_of(std::size_t element) const {
    assert(element < placed_.size() && !blocks_.empty() && blocks_[0].first == 0);
    return *(std::ranges::upper_bound(blocks_, element, {}, &Block::first) - 1);
  }

  [[nodiscard]] std::size_t element_named(Id number, std::string_view holder) const {
    if (number < 1 || std::cmp_greater(number, placed_.size()))
      reading_.fail(holder, " names element ", number, ", and there are ", placed_.size(),
                    " elements, from 1 up");
    return static_cast<std::size_t>(number - 1);
  }

  void add_element(std::size_t element) {
    const Block& block = block_of(element);
    const std::int64_t number = number_of(element);
    if (!block.has_polyhedra) {
      placed_[element] = block.type ? mesh_.add_element(*block.type, block.row(element), number)
                                    : mesh_.add_polygon(block.row(element), number);
      return;
    }
    JaggedArray<Id> loops;
    for (const Id face : block.row(element)) {
      if (face < 1 || std::cmp_greater(face, faces_.size()))
        reading_.fail("element ", number, " names face ", face, ", and there are ", faces_.size(),
                      " faces, from 1 up");
      reading_.allowance.spend(faces_[face - 1].size(), 1, "its polyhedra");
      loops.push_back(faces_[face - 1]);
    }
    placed_[element] = mesh_.add_polyhedron(loops, number, reading_);
  }

  /// The mesh takes over the block's nodes, unless side sets will need them.
  void add_block(Block& block) {
    std::vector<Id> copy = file_->dimension("num_side_sets") > 0 ? block.nodes : std::vector<Id>();
    const Id first =
        block.type ? mesh_.add_plain_faces(*block.type, copy.empty() ? block.nodes : copy, 0) : -1;
    if (!block.type || first < 0) {
      for (std::size_t i = 0; i < block.count; ++i) add_element(block.first + i);
      return;
    }
    const int dim = num_dims(block.type->space);
    std::int64_t* const numbers = mesh_.faces_of(dim).numbers().data() + first;
    for (std::size_t i = 0; i < block.count; ++i) {
      placed_[block.first + i] = {dim, first + static_cast<Id>(i)};
      numbers[i] = number_of(block.first + i);
    }
  }

  void add_elements() {
    if (file_->has(exodus::order_variable)) {
      const std::vector<Id> places = file_->ids(exodus::order_variable, placed_.size());
      std::vector<std::size_t> elements(places.size());
      std::iota(elements.begin(), elements.end(), 0);
      std::ranges::sort(elements, {},
                        [&](std::size_t element) { return std::pair(places[element], element); });
      for (const std::size_t element : elements) add_element(element);
    } else {
      for (Block& block : blocks_) add_block(block);
    }
    for (const Block& block : blocks_) {
      if (!block.group) continue;
      std::vector<Id>& members = groups_[{placed_[block.first].dim, *block.group}];
      detail::reserve_huge(members, members.size() + block.count);
      for (std::size_t i = 0; i < block.count; ++i)
        members.push_back(placed_[block.first + i].face);
    }
  }

  /// Nothing if the side has collapsed.
  std::optional<Placed> add_side(std::size_t element, Id side, const std::string& set) {
    const Block& block = block_of(element);
    const Row<const Id> row = block.row(element);
    const int dim = placed_[element].dim;
    const bool has_faces = block.is_shell || (dim < 2 && (dim == 0 || top_ > 1));
    if (has_faces && (side == 1 || side == 2)) return placed_[element];
    const std::int64_t index = std::int64_t{side} - (has_faces ? 3 : 1);
    const auto check = [&](std::size_t count) {
      if (index < 0 || std::cmp_greater_equal(index, count))
        reading_.fail("the side set ", quote(set), " names side ", side, " of element ",
                      number_of(element), ", which has no such side");
    };
    if (block.has_polyhedra) {
      check(row.size());
      return mesh_.add_polygon(faces_[row[index] - 1], no_number);
    }
    const ReferenceSpace space =
        block.type ? block.type->space : polygon_space(static_cast<int>(row.size()));
    check(dim == 0 ? 0 : each_local_face(space, dim - 1).size());
    const auto face = side_of(row, each_local_face(space, dim - 1)[index]);
    if (!face) return std::nullopt;
    return Placed{dim - 1, mesh_.add_face(face->space, face->nodes, no_number)};
  }

  void read_sets() {
    top_ = mesh_.dimension();
    for (std::size_t i = 0;
         const std::string& name : names_of("els", file_->dimension("num_elem_sets"), "elemset_")) {
      const std::string variable = message("elem_els", ++i);
      for (const Id number : file_->ids(variable, file_->dimension(message("num_ele_els", i)))) {
        const Placed placed = placed_[element_named(number, variable)];
        groups_[{placed.dim, name}].push_back(placed.face);
      }
    }
    for (std::size_t i = 0;
         const std::string& name : names_of("ss", file_->dimension("num_side_sets"), "sideset_")) {
      const std::size_t count = file_->dimension(message("num_side_ss", ++i));
      const std::string variable = message("elem_ss", i);
      const std::vector<Id> elements = file_->ids(variable, count);
      const std::vector<Id> sides = file_->ids(message("side_ss", i), count);
      reading_.allowance.spend(count, 8, "its side sets");
      for (std::size_t k = 0; k < count; ++k)
        if (const auto side = add_side(element_named(elements[k], variable), sides[k], name))
          groups_[{side->dim, name}].push_back(side->face);
    }
    for (std::size_t i = 0;
         const std::string& name : names_of("ns", file_->dimension("num_node_sets"), "nodeset_"))
      if (const std::size_t count = file_->dimension(message("num_nod_ns", ++i)); count > 0)
        mesh_.node_groups.push_back({name, nodes_in(message("node_ns", i), count)});
  }

  void read_links() {
    for (std::size_t i = 1; i <= file_->dimension(exodus::num_links); ++i) {
      const std::string variable = message(exodus::link_variable, i);
      reading_.allowance.spend(1, 16, "its periodic links");
      const std::vector<Id> pairs = nodes_in(variable, 2 * file_->dimension(variable + "_pairs"));
      PeriodicLink& link = mesh_.periodic_links.emplace_back();
      for (std::size_t k = 0; k < pairs.size(); ++k)
        (k % 2 == 0 ? link.copies : link.originals).push_back(pairs[k]);
    }
  }

  /// A variable of another size gets the note that any stale one does.
  void read_hanging_nodes() {
    if (!file_->has(exodus::hanging_variable)) return;
    const std::size_t size = mesh_.points.size();
    const Row<double> out = reading_.node_values(hanging_array_name, hanging_array_width, size);
    if (file_->extents(exodus::hanging_variable) == Extents{size, hanging_array_width})
      std::ranges::copy(file_->numbers(exodus::hanging_variable, out.size()), out.begin());
  }

  /// Another program may have made nodal variables of the array of hanging nodes.
  void read_node_arrays(std::size_t step) {
    const std::size_t size = mesh_.points.size();
    for (const auto& [name, first, width] : exodus_arrays(*file_, "nod"))
      for (std::size_t k = 0; k < width && (reading_.wants_arrays || name == hanging_array_name);
           ++k) {
        const std::vector<double> values =
            file_->has("vals_nod_var")
                ? file_->numbers("vals_nod_var", size, {step, first + k - 1})
                : file_->numbers(message("vals_nod_var", first + k), size, {step});
        const Row<double> out = reading_.node_values(name, width, size);
        for (std::size_t i = 0; i < size; ++i) out[(width * i) + k] = values[i];
      }
  }

  void read_other_arrays(std::size_t step) {
    for (const auto& [name, first, width] : exodus_arrays(*file_, "elem"))
      for (const Block& block : blocks_)
        for (std::size_t k = 0; k < width; ++k) {
          const std::string variable = message("vals_elem_var", first + k, "eb", block.number);
          if (!file_->has(variable)) continue;
          const int dim = placed_[block.first].dim;
          const Row<double> out = reading_.face_values(
              dim, name, width, static_cast<std::size_t>(mesh_.faces_of(dim).size()));
          for (std::size_t element = block.first;
               const double value : file_->numbers(variable, block.count, {step}))
            out[(width * static_cast<std::size_t>(placed_[element++].face)) + k] = value;
        }
    for (const char* kind : {"num_sset_var", "num_nset_var", "num_glo_var"})
      if (file_->dimension(kind) > 0)
        reading_.notes.add_for_file("variables", "the variables that ", kind,
                                    " counts are on no nodes or elements, and are left out");
  }

  Reading& reading_;
  std::unique_ptr<NetcdfFile> file_;
  std::size_t num_axes_ = file_->dimension("num_dim");
  MeshBuilder mesh_;
  int top_ = 0;
  std::vector<Block> blocks_;
  JaggedArray<Id> faces_;
  std::vector<std::int64_t> numbers_;
  std::vector<Placed> placed_;
  std::map<std::pair<int, std::string>, std::vector<Id>> groups_;
};

} // namespace

void write_exodus(OutputFile& file, const Mesh& mesh, const Dimensions& dims,
                  const WriteOptions& options);

Format exodus_format() {
  const auto recognises = [](const Clues& clues) {
    const std::string_view bytes = clues.file.contents();
    const auto by_name = [&](const char* extension) {
      return clues.is_hdf_with("num_dim", extension);
    };
    return (bytes.starts_with("CDF") && bytes.size() > 3 && bytes[3] < 6) ||
           std::ranges::any_of(std::array{".E", ".EXO", ".EX2", ".G", ".GEN"}, by_name);
  };
  return {"Exodus II", recognises,   [](Reading& reading) { return ExodusReader(reading).read(); },
          false,       write_exodus, {".exo", ".e", ".g"}};
}

} // namespace faceplex::io
