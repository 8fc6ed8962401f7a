/// VTK's legacy format, up to version 5.1.
import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.allowance;
import faceplex.io.format;
import faceplex.io.scanner;
import faceplex.io.text;
import faceplex.io.vtk_mesh;
import faceplex.io.vtk_numbers;
import faceplex.io.vtk_types;
import faceplex.io.notes;

namespace faceplex::io {
namespace {

/// An array's name, in which "%20" stands for a space.
std::string decoded_name(std::string_view word) {
  std::string name;
  for (std::size_t i = 0; i < word.size(); ++i) {
    const std::string_view digits = word.substr(i + 1, 2);
    unsigned code = 0;
    const bool escaped =
        word[i] == '%' && digits.size() == 2 &&
        std::from_chars(digits.begin(), digits.end(), code, 16).ptr == digits.end();
    name += escaped ? static_cast<char>(code) : word[i];
    if (escaped) i += 2;
  }
  return as_utf8(name);
}

/// The words and arrays of a legacy file.
class LegacyValues : public Scanner {
public:
  using Scanner::Scanner;

  bool binary = false;

  /// Moves past the keyword if it comes next. Binary data may come instead, and look like blanks.
  bool accept(std::string_view keyword) {
    Scanner ahead = *this;
    if (!ahead.more() || upper(ahead.rest().substr(0, keyword.size())) != keyword ||
        ahead.word().size() != keyword.size())
      return false;
    word();
    return true;
  }

  std::size_t count() {
    const std::int64_t value = integer();
    if (value < 0 || value > max_id) fail("a count is ", value, ", expected 0 to ", max_id);
    return static_cast<std::size_t>(value);
  }

  /// An array that starts after the current line.
  Numbers numbers(std::string_view type_name, std::size_t size) {
    if (binary) {
      const NumberType& type = type_named(type_name);
      return type.decode(block(size, type.size), std::endian::native == std::endian::little);
    }
    if (size > rest().size() / 2) fail_at_end(message(size, " values are announced"));
    Numbers values(size);
    for (double& value : values) value = real();
    return values;
  }

  void skip_array(std::string_view type_name, std::size_t size) {
    const std::string type = upper(type_name);
    if (type == "STRING" || type == "UTF8_STRING") {
      line();
      for (; size > 0; --size) skip_string();
    } else if (type == "VARIANT") {
      // Each value is a line of text that starts with its type, in binary files too.
      for (; size > 0; --size) {
        integer();
        line();
      }
    } else if (!binary) {
      for (; size > 0; --size) word();
    } else if (type == "BIT") {
      block((size + 7) / 8, 1);
    } else {
      block(size, type_named(type).size);
    }
  }

  /// Metadata ends at a blank line, other than the empty name of one of the array's components.
  void skip_metadata(std::size_t components) {
    if (!accept("METADATA")) return;
    line();
    for (std::size_t names = 0; !rest().empty();) {
      const std::string text = upper(line());
      if (text == "COMPONENT_NAMES") {
        names = components;
      } else if (names > 0) {
        --names;
      } else if (text.empty() && !goes_on_with_metadata()) {
        return;
      }
    }
  }

private:
  [[nodiscard]] bool goes_on_with_metadata() const {
    LegacyValues ahead = *this;
    return ahead.accept("INFORMATION") || ahead.accept("COMPONENT_NAMES") || ahead.accept("NAME") ||
           ahead.accept("DATA");
  }

  [[nodiscard]] const NumberType& type_named(std::string_view name) const {
    const NumberType* type = number_type(upper(name));
    if (type == nullptr) fail(quote(name), " is not a type of number");
    return *type;
  }

  std::string_view block(std::size_t size, std::size_t width) {
    line();
    if (size > rest().size() / width) fail_at_end(message(size, " values are announced"));
    return {bytes(size * width), size * width};
  }

  /// In binary, the first two bits say how many bytes the length takes.
  void skip_string() {
    if (rest().empty()) fail_at_end();
    if (!binary) return void(line());
    const auto first = static_cast<unsigned char>(*bytes(1));
    std::size_t length = first & 0x3FU;
    for (unsigned more = (8U >> (first >> 6U)) - 1; more > 0; --more)
      length = (length << 8U) | static_cast<unsigned char>(*bytes(1));
    bytes(length);
  }
};

class LegacyReader {
public:
  explicit LegacyReader(Reading& reading) : reading_(reading), in_(reading.file), mesh_(reading) {
    mesh_.spares_arrays = true;
  }

  Mesh read() {
    read_header();
    while (in_.more()) {
      const std::string keyword = upper(in_.word());
      in_.enter(message("the section ", quote(keyword)));
      components_ = keyword == "POINTS" ? 3 : 1;
      if (!read_geometry(keyword) && !read_attribute(keyword))
        in_.fail(quote(keyword), " is no keyword: the section before holds more than it announces");
      in_.skip_metadata(components_);
    }
    if (dataset_ == "POLYDATA") {
      // VTK numbers these cells kind by kind, whatever their order in the file.
      for (const auto& [keyword, type] :
           {std::pair("VERTICES", vtk::poly_vertex), std::pair("LINES", vtk::poly_line),
            std::pair("POLYGONS", vtk::polygon), std::pair("TRIANGLE_STRIPS", vtk::triangle_strip)})
        add_polygonal_cells(piece_, polygonal_[keyword], type, reading_);
    } else if (dataset_ != "UNSTRUCTURED_GRID") {
      add_grid();
    }
    if (piece_.cells.ends.empty() && !has_cells_) in_.fail("the file ends before any cells");
    // Writers of versions before 5.1 use either order.
    mesh_.find_order_of_hexahedra(piece_);
    mesh_.add(piece_);
    return mesh_.finish();
  }

private:
  void read_header() {
    in_.more();
    in_.line();
    // The title may be any line, or an empty one, or be missing.
    for (int lines = 0;; ++lines) {
      if (!in_.more()) in_.fail_at_end();
      if (lines > 1) in_.fail("expected a line with ASCII or BINARY, and then DATASET");
      const std::string line = upper(in_.line());
      in_.binary = line.starts_with("BINARY");
      if ((in_.binary || line.starts_with("ASCII")) && in_.accept("DATASET")) break;
    }
    dataset_ = upper(in_.word());
    if (dataset_ != "UNSTRUCTURED_GRID" && dataset_ != "POLYDATA" &&
        dataset_ != "STRUCTURED_GRID" && dataset_ != "STRUCTURED_POINTS" &&
        dataset_ != "RECTILINEAR_GRID")
      in_.fail(quote(dataset_), " is no kind of dataset that holds a mesh");
    if (in_.binary) in_.set_binary();
  }

  Numbers typed_numbers(std::size_t size) { return in_.numbers(in_.word(), size); }

  VtkRows read_rows() {
    const std::size_t num_rows = in_.count();
    const std::size_t size = in_.count();
    has_cells_ = true;
    VtkRows rows;
    if (in_.accept("OFFSETS")) {
      rows.ends = mesh_.as_ids(typed_numbers(num_rows), "OFFSETS");
      if (num_rows > 0 && rows.ends[0] != 0)
        in_.fail("the first offset is ", rows.ends[0], ", expected 0");
      if (num_rows > 0) rows.ends.erase(rows.ends.begin());
      in_.skip_metadata(1);
      if (!in_.accept("CONNECTIVITY")) in_.fail("CONNECTIVITY does not follow the OFFSETS");
      rows.values = mesh_.as_ids(typed_numbers(size), "CONNECTIVITY");
      return rows;
    }
    // Up to version 4.2, each row starts with its length.
    const std::vector<Id> stream = mesh_.as_ids(in_.numbers("int", size), "CELLS");
    for (auto at = stream.begin(); at != stream.end();) {
      const auto length = index_below(*at, static_cast<std::size_t>(stream.end() - at));
      if (!length)
        in_.fail("cell ", rows.ends.size(), " announces ", *at, " points, and fewer follow");
      const auto first = ++at;
      rows.values.insert(rows.values.end(), first, at += static_cast<std::ptrdiff_t>(*length));
      rows.ends.push_back(static_cast<Id>(rows.values.size()));
    }
    if (rows.ends.size() != num_rows)
      in_.fail(num_rows, " cells are announced, but ", rows.ends.size(), " follow");
    return rows;
  }

  /// The first and the last index along each axis. The origin is the place of index 0.
  void read_extent() {
    for (std::size_t k = 0; k < 3; ++k) {
      const std::int64_t first = in_.integer();
      const std::int64_t last = in_.integer();
      if (first < -max_id || last > max_id || last < first || last - first >= max_id)
        in_.fail("the EXTENT cannot go from ", first, " to ", last);
      first_index_[k] = static_cast<double>(first);
      extent_[k] = static_cast<std::size_t>(last - first + 1);
    }
  }

  bool read_geometry(const std::string& keyword) {
    if (keyword == "POINTS") {
      piece_.coordinates = typed_numbers(3 * in_.count());
    } else if (keyword == "CELLS") {
      piece_.cells = read_rows();
    } else if (keyword == "CELL_TYPES") {
      piece_.types = mesh_.as_ids(in_.numbers("int", in_.count()), "CELL_TYPES");
    } else if (keyword == "VERTICES" || keyword == "LINES" || keyword == "POLYGONS" ||
               keyword == "TRIANGLE_STRIPS") {
      polygonal_[keyword] = read_rows();
    } else if (keyword == "DIMENSIONS") {
      extent_ = {in_.count(), in_.count(), in_.count()};
    } else if (keyword == "EXTENT") {
      read_extent();
    } else if (keyword == "ORIGIN") {
      origin_ = {in_.real(), in_.real(), in_.real()};
    } else if (keyword == "SPACING" || keyword == "ASPECT_RATIO") {
      spacing_ = {in_.real(), in_.real(), in_.real()};
    } else if (keyword.substr(1) == "_COORDINATES" && keyword[0] >= 'X' && keyword[0] <= 'Z') {
      axes_[static_cast<std::size_t>(keyword[0] - 'X')] = typed_numbers(in_.count());
    } else {
      return false;
    }
    return true;
  }

  /// Keeps an array if it may be needed. Its values are whole multiples of `unit`, unless that
  /// is 1.
  void take_array(std::string_view name, std::string_view type, std::size_t size, double unit = 1) {
    const auto read = [in = in_, type, size, unit] {
      Numbers values = LegacyValues(in).numbers(type, size);
      if (unit != 1)
        for (double& value : values) value = std::round(value / unit);
      return values;
    };
    const bool is_grid = dataset_ != "UNSTRUCTURED_GRID" && dataset_ != "POLYDATA";
    const bool is_field = number_type(upper(type)) != nullptr && name != "RationalWeights" &&
                          (name != file_number_name || upper(type) == "DOUBLE");
    if (has_attributes_)
      (on_cells_ ? piece_.arrays : piece_.point_arrays)
          .push_back({decoded_name(name), size / std::max<std::size_t>(num_tuples_, 1), read,
                      is_field && size > 0});
    if (!on_cells_ && is_grid && name == "vtkGhostType") piece_.point_ghosts = read();
    if (!on_cells_ && name == "RationalWeights") piece_.weights = read();
    in_.skip_array(type, size);
  }

  void read_field() {
    in_.word();
    for (std::size_t arrays = in_.count(); arrays > 0; --arrays) {
      const std::string_view name = in_.word();
      if (name == "NULL_ARRAY") continue;
      const std::size_t components = in_.count();
      const std::size_t size = components * in_.count();
      take_array(name, in_.word(), size);
      in_.skip_metadata(components);
    }
  }

  bool read_attribute(const std::string& keyword) {
    static const std::map<std::string, std::size_t> widths{
        {"SCALARS", 1},  {"VECTORS", 3},      {"NORMALS", 3},    {"TENSORS", 9},
        {"TENSORS6", 6}, {"PEDIGREE_IDS", 1}, {"GLOBAL_IDS", 1}, {"EDGE_FLAGS", 1}};
    if (keyword == "CELL_DATA" || keyword == "POINT_DATA") {
      has_attributes_ = true;
      on_cells_ = keyword == "CELL_DATA";
      num_tuples_ = in_.count();
    } else if (keyword == "FIELD") {
      read_field();
    } else if (keyword == "LOOKUP_TABLE") {
      in_.word();
      in_.skip_array("char", 4 * in_.count());
    } else if (keyword == "COLOR_SCALARS") {
      // VTK saves any scalars of bytes so, and in text divides them by 255.
      const std::string_view name = in_.word();
      components_ = in_.count();
      take_array(name, "unsigned_char", components_ * num_tuples_, in_.binary ? 1 : 1.0 / 255);
    } else if (keyword == "TEXTURE_COORDINATES") {
      in_.word();
      components_ = in_.count();
      in_.skip_array(in_.word(), components_ * num_tuples_);
    } else if (const auto known = widths.find(keyword); known != widths.end()) {
      const std::string_view name = in_.word();
      const std::string_view type = in_.word();
      const bool scalars = keyword == "SCALARS";
      components_ = scalars && in_.more_in_line() ? in_.count() : known->second;
      if (scalars && in_.accept("LOOKUP_TABLE")) in_.word();
      take_array(name, type, components_ * num_tuples_);
    } else {
      return false;
    }
    return true;
  }

  void add_grid() {
    const std::size_t size = checked_grid_size(extent_, reading_);
    for (std::size_t k = 0; k < 3 && dataset_ != "STRUCTURED_GRID"; ++k) {
      for (std::size_t i = 0; dataset_ == "STRUCTURED_POINTS" && i < extent_[k]; ++i)
        axes_[k].push_back(origin_[k] + ((first_index_[k] + static_cast<double>(i)) * spacing_[k]));
      if (axes_[k].size() != extent_[k])
        in_.fail("axis ", k, " has ", axes_[k].size(), " coordinates, expected ", extent_[k]);
    }
    if (dataset_ != "STRUCTURED_GRID") piece_.coordinates = grid_points(axes_);
    if (piece_.coordinates.size() != 3 * size)
      in_.fail("there are ", piece_.coordinates.size() / 3, " points, expected ", size);
    add_grid_cells(piece_, extent_);
  }

  Reading& reading_;
  LegacyValues in_;
  VtkMesh mesh_;
  VtkPiece piece_;
  std::string dataset_;
  /// Those of the array that was read last.
  std::size_t components_ = 1;
  bool has_cells_ = false;
  bool has_attributes_ = false;
  bool on_cells_ = false;
  std::size_t num_tuples_ = 0;
  std::map<std::string, VtkRows> polygonal_;
  std::array<std::size_t, 3> extent_{};
  std::array<Numbers, 3> axes_;
  Point first_index_{};
  Point origin_{};
  Point spacing_{1, 1, 1};
};

} // namespace

Format legacy_vtk_format() {
  return {"legacy VTK",
          [](const Clues& file) {
            return file.start.starts_with('#') && file.start.find("VTK DATAFILE") < 10;
          },
          [](Reading& reading) { return LegacyReader(reading).read(); }, true};
}

} // namespace faceplex::io
