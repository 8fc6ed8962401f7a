/// VTK's XML format for unstructured grids, and the files that list such files.
#include <cassert>

#include <pugixml.hpp>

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
import faceplex.io.vtu_binary;
import faceplex.io.notes;

namespace faceplex::io {
namespace {

using Node = pugi::xml_node;

/// How many values an array must have, where that is known.
using Count = std::optional<std::size_t>;

std::string_view attribute(Node node, const char* name) {
  return trimmed(node.attribute(name).value());
}

std::string name_of(Node array) { return as_utf8(array.attribute("Name").value()); }

Node array_named(Node parent, const char* name) {
  return parent.find_child_by_attribute("DataArray", "Name", name);
}

class VtuReader {
public:
  /// What kind of file names this one. Each kind may name only those after it.
  enum class Holder : std::uint8_t { none, series, pieces };

  VtuReader(const InputFile& file, Reading& reading, VtkMesh& mesh)
      : file_(file), reading_(reading), mesh_(mesh) {}

  void read(Holder holder, bool is_one_of_several) {
    parse();
    const Node root = document_.document_element();
    const std::string_view type = attribute(root, "type");
    if (type == "Collection" && holder == Holder::none) return read_series(root);
    if (type == "PUnstructuredGrid" && holder != Holder::pieces) return read_pieces(root);
    read_layout(root);
    const Node grid = root.child("UnstructuredGrid");
    if (!grid.child("Piece")) fail(root, "there is no <Piece> in an <UnstructuredGrid>");
    const bool several = is_one_of_several || !grid.child("Piece").next_sibling("Piece").empty();
    for (const Node node : grid.children("Piece")) {
      VtkPiece piece = read_piece(node, several);
      mesh_.add(piece);
    }
    for (const Node array : grid.child("FieldData").children("DataArray"))
      if (!array.attribute(periodic_link_attribute).empty())
        mesh_.add_periodic_link(values(array, 2 * count(array, "NumberOfTuples")));
  }

private:
  template <class... Parts>
  [[noreturn]] void fail(Node node, const Parts&... parts) const {
    Scanner(file_).fail_at(text_from(node.offset_debug()).begin(), message(parts...));
  }

  void read_named(const std::vector<std::string_view>& names, Holder as) {
    for (const std::string_view name : names) {
      const InputFile other(reading_.named_file(file_.name(), name));
      mesh_.place_of_piece = other.name() + ": ";
      try {
        VtuReader(other, reading_, mesh_).read(as, names.size() > 1);
      } catch (const FileError& error) {
        if (std::string_view(error.what()).starts_with(reading_.file.name() + ": ")) throw;
        reading_.fail(error.what());
      }
    }
  }

  void read_pieces(Node root) {
    std::vector<std::string_view> names;
    for (const Node piece : root.child("PUnstructuredGrid").children("Piece"))
      names.push_back(attribute(piece, "Source"));
    if (names.empty()) fail(root, "there is no <Piece> in a <PUnstructuredGrid>");
    read_named(names, Holder::pieces);
  }

  void read_series(Node root) {
    std::map<double, std::vector<std::string_view>> steps;
    for (const Node set : root.child("Collection").children("DataSet")) {
      const auto time =
          set.attribute("timestep").empty() ? 0.0 : parse_real(attribute(set, "timestep"));
      if (!time || std::isnan(*time))
        fail(set, "the time ", quote(attribute(set, "timestep")), " is not a number");
      steps[*time].push_back(attribute(set, "file"));
    }
    if (steps.empty()) fail(root, "there is no <DataSet> in a <Collection>");
    for (const auto& step : steps) reading_.times.push_back(step.first);
    read_named(steps[reading_.times[reading_.step_among(steps.size())]], Holder::series);
  }

  [[nodiscard]] std::string_view text_from(std::ptrdiff_t offset) const {
    const std::string_view text = file_.contents();
    return text.substr(
        static_cast<std::size_t>(std::clamp<std::ptrdiff_t>(offset, 0, std::ssize(text))));
  }

  /// Appended data is no XML, so the parser gets only what comes before it.
  void parse() {
    const std::string_view text = file_.contents();
    const std::size_t tag_end = text.find('>', text.find("<AppendedData"));
    xml_ = text.substr(0, tag_end);
    if (tag_end != std::string_view::npos) {
      xml_ += xml_.ends_with('/') ? "></VTKFile>" : "/></VTKFile>";
      appended_ = text.substr(std::min(text.find('_', tag_end), text.size() - 1) + 1);
    }
    const auto result = document_.load_buffer_inplace(
        xml_.data(), xml_.size(), pugi::parse_default & ~pugi::parse_eol, pugi::encoding_utf8);
    if (text.find("<VTKFile") == std::string_view::npos)
      fail({}, "this is not a mesh file: it looks like XML or HTML, but has no <VTKFile>");
    if (result) return;
    if (tag_end == std::string_view::npos && text.find("</VTKFile>") == std::string_view::npos)
      Scanner(file_).fail_at(text.end(), "the file ends inside its XML, before </VTKFile>");
    Scanner(file_).fail_at(text_from(result.offset).begin(),
                           message("the XML is malformed: ", result.description()));
  }

  void read_layout(Node root) {
    if (const std::string_view type = attribute(root, "type"); type != "UnstructuredGrid")
      fail(root, "the file holds a ", quote(type), "; save it as an UnstructuredGrid (.vtu)");
    mesh_.old_hexahedra = parse_real(attribute(root, "version")).value_or(0) < 2.1;
    layout_.swapped =
        (attribute(root, "byte_order") == "BigEndian") != (std::endian::native == std::endian::big);
    layout_.header_size = attribute(root, "header_type").ends_with("64") ? 8 : 4;
    compressor_ = attribute(root, "compressor");
    if (compressor_ == "vtkZLibDataCompressor") layout_.compressor = Compressor::zlib;
    if (compressor_ == "vtkLZ4DataCompressor") layout_.compressor = Compressor::lz4;
    if (compressor_ == "vtkLZMADataCompressor") layout_.compressor = Compressor::lzma;
    appended_is_raw_ = attribute(root.child("AppendedData"), "encoding") == "raw";
  }

  std::size_t count(Node node, const char* name, std::int64_t most = max_id) const {
    const auto value = parse_integer(attribute(node, name));
    if (!value || *value < 0 || *value > most)
      fail(node, name, " is ", quote(attribute(node, name)), ", expected 0 to ", most);
    return static_cast<std::size_t>(*value);
  }

  /// The runs of text in an element, as they stand in the file.
  [[nodiscard]] std::vector<Scanner> texts_in(Node array) const {
    std::vector<Scanner> texts;
    for (const Node child : array.children()) {
      if (child.type() != pugi::node_pcdata && child.type() != pugi::node_cdata) continue;
      const std::size_t size = std::string_view(child.value()).size();
      texts.emplace_back(file_, text_from(child.offset_debug()).substr(0, size))
          .enter(message("the array ", quote(name_of(array))));
    }
    return texts;
  }

  [[nodiscard]] Scanner appended_data(Node array) const {
    if (appended_.data() == nullptr) fail(array, "an array is appended, but no <AppendedData> is");
    Scanner in(file_, appended_);
    in.enter(message("the appended data, in the array ", quote(name_of(array))));
    if (appended_is_raw_) in.set_binary();
    in.bytes(count(array, "offset", std::numeric_limits<std::int64_t>::max()));
    return in;
  }

  [[noreturn]] void fail_on_size(Node array, std::size_t found, std::size_t expected) const {
    fail(array, "the array ", quote(name_of(array)), " has ", found, " values, but ", expected,
         " are announced");
  }

  Numbers binary_values(Node array, Scanner in, bool base64, Count expected, double cost) {
    const NumberType* type = number_type(upper(attribute(array, "type")));
    if (type == nullptr) fail(array, quote(attribute(array, "type")), " is not a type of number");
    if (!compressor_.empty() && layout_.compressor == Compressor::none)
      fail(array, "the compressor is ", quote(compressor_),
           "; save the file with zlib, LZ4 or LZMA");
    BinaryArray data(std::move(in), base64, layout_);
    const std::size_t found = data.size() / type->size;
    // Some writers count the header in the size of uncompressed data.
    const std::size_t slack = compressor_.empty() ? layout_.header_size / type->size : 0;
    if (expected && found != *expected && found != *expected + slack)
      fail_on_size(array, found, *expected);
    const std::size_t size = expected.value_or(found);
    mesh_.allowance.spend(size, cost, message("the array ", quote(name_of(array))));
    return type->decode(data.unpack(size * type->size), layout_.swapped);
  }

  /// An array's values, each of which takes `cost` from the allowance.
  Numbers values(Node array, Count expected, double cost = 1) {
    if (expected == 0U) return {};
    const std::string format =
        upper(attribute(array, array.attribute("Format").empty() ? "format" : "Format"));
    if (format == "APPENDED")
      return binary_values(array, appended_data(array), !appended_is_raw_, expected, cost);
    std::vector<Scanner> texts = texts_in(array);
    if (format == "BINARY" && !texts.empty())
      return binary_values(array, texts[0], true, expected, cost);
    Numbers numbers;
    for (Scanner& in : texts)
      while (in.more()) numbers.push_back(in.real());
    if (expected && numbers.size() != *expected) fail_on_size(array, numbers.size(), *expected);
    return numbers;
  }

  Numbers required(Node parent, const char* name, Count expected) {
    const Node array = array_named(parent, name);
    if (!array) fail(parent, "<", parent.name(), "> has no array \"", name, "\"");
    return values(array, expected);
  }

  std::vector<Id> required_ids(Node parent, const char* name, Count expected) {
    return mesh_.as_ids(required(parent, name, expected), name);
  }

  [[nodiscard]] std::size_t components(Node array) const {
    return attribute(array, "NumberOfComponents").empty() ? 1 : count(array, "NumberOfComponents");
  }

  Numbers read_coordinates(Node piece, std::size_t num_points) {
    if (num_points == 0) return {};
    const Node array = piece.child("Points").child("DataArray");
    if (!array) fail(piece, "the piece has no <Points>");
    const std::size_t width = components(array);
    if (width < 1 || width > 3) fail(array, "points have ", width, " components, expected 1 to 3");
    Numbers given = values(array, width * num_points);
    if (width == 3) return given;
    Numbers padded(3 * num_points);
    for (std::size_t i = 0; i < given.size(); ++i)
      padded[(3 * (i / width)) + (i % width)] = given[i];
    return padded;
  }

  VtkRows read_polyhedra(Node cells, std::size_t num_cells) {
    // From version 2.3 on, polyhedra list their faces by number.
    if (!array_named(cells, "polyhedron_offsets").empty())
      return mesh_.polyhedra_from(
          {required_ids(cells, "face_connectivity", {}), required_ids(cells, "face_offsets", {})},
          {required_ids(cells, "polyhedron_to_faces", {}),
           required_ids(cells, "polyhedron_offsets", num_cells)});
    VtkRows streams{required_ids(cells, "faces", {}),
                    required_ids(cells, "faceoffsets", num_cells)};
    // Other cells have the offset -1.
    for (Id last = 0; Id & end : streams.ends) last = end = end < 0 ? last : end;
    return streams;
  }

  void read_cells(Node cells, std::size_t num_cells, VtkPiece& piece) {
    piece.types = required_ids(cells, "types", num_cells);
    piece.cells.ends = required_ids(cells, "offsets", num_cells);
    assert(num_cells > 0 && piece.cells.ends.size() == num_cells);
    const auto size = index_below(piece.cells.ends.back(), max_id);
    if (!size)
      fail(cells, "the last offset is ", piece.cells.ends.back(), ", expected 0 to ", max_id);
    piece.cells.values = required_ids(cells, "connectivity", size);
    const std::string_view winding =
        attribute(array_named(cells, "connectivity"), exact_winding_attribute);
    piece.exact_winding = !winding.empty();
    if (winding == "9.7") piece.wedge_winding = WedgeWinding::since_vtk_9_7;
    if (std::ranges::count(piece.types, vtk::polyhedron) > 0)
      piece.polyhedra = read_polyhedra(cells, num_cells);
  }

  void read_pyramid_bases(Node grid, VtkPiece& piece) {
    for (const Node array : grid.child("FieldData").children("DataArray")) {
      if (array.attribute(pyramid_bases_attribute).empty()) continue;
      const Numbers pairs = values(array, 2 * count(array, "NumberOfTuples"));
      for (std::size_t i = 0; i < pairs.size(); i += 2)
        if (whole(pairs[i])) piece.pyramid_bases[pairs[i]] = pairs[i + 1];
    }
  }

  VtkPiece read_piece(Node node, bool one_of_several) {
    const std::size_t num_points = count(node, "NumberOfPoints");
    const std::size_t num_cells = count(node, "NumberOfCells");
    VtkPiece piece;
    piece.coordinates = read_coordinates(node, num_points);
    const Node point_data = node.child("PointData");
    if (const auto ids = point_data.attribute("GlobalIds"); one_of_several && !ids.empty())
      piece.global_ids = required(point_data, ids.value(), num_points);
    if (const auto weights = point_data.attribute("RationalWeights"); !weights.empty())
      piece.weights = required(point_data, weights.value(), num_points);
    if (!one_of_several) read_pyramid_bases(node.parent(), piece);
    if (!node.attribute(dimension_attribute).empty())
      mesh_.set_dimension(static_cast<int>(count(node, dimension_attribute, 3)));
    if (num_cells > 0 && !node.child("Cells")) fail(node, "the piece has no <Cells>");
    if (num_cells > 0) read_cells(node.child("Cells"), num_cells, piece);
    piece.arrays = arrays_in(node.child("CellData"), num_cells);
    piece.point_arrays = arrays_in(point_data, num_points);
    return piece;
  }

  std::vector<VtkArray> arrays_in(Node data, std::size_t size) {
    // These arrays are dropped one by one, and those of groups compress very well.
    constexpr double cost = 1.0 / 64;
    std::vector<VtkArray> arrays;
    for (const Node array : data.children("DataArray")) {
      const std::string name = name_of(array);
      const std::string_view type = attribute(array, "type");
      const auto width = static_cast<std::size_t>(std::clamp<std::int64_t>(
          parse_integer(attribute(array, "NumberOfComponents")).value_or(1), 0, max_id));
      const auto read = [this, array, size, width] {
        if (width > 3) mesh_.allowance.spend(size, static_cast<double>(width), "its arrays");
        return values(array, width * size, cost);
      };
      arrays.push_back({name, width, read,
                        (name != file_number_name || type != "Int64") &&
                            name != attribute(data, "RationalWeights")});
    }
    return arrays;
  }

  const InputFile& file_;
  Reading& reading_;
  VtkMesh& mesh_;
  std::string xml_;
  pugi::xml_document document_;
  BinaryLayout layout_;
  std::string_view compressor_;
  std::string_view appended_;
  bool appended_is_raw_ = false;
};

} // namespace

void write_vtu(OutputFile& file, const Mesh& mesh, const Dimensions& dims,
               const WriteOptions& options);

Format vtu_format() {
  const auto read = [](Reading& reading) {
    VtkMesh mesh(reading);
    mesh.spares_arrays = true;
    VtuReader(reading.file, reading, mesh).read(VtuReader::Holder::none, false);
    return mesh.finish();
  };
  return {"VTU",
          [](const Clues& file) { return file.start.starts_with('<') && !file.has("<DOLFIN"); },
          read,
          true,
          write_vtu,
          {".vtu"}};
}

} // namespace faceplex::io
