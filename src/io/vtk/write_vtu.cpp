/// Writing VTU.
import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.format;
import faceplex.io.number_array;
import faceplex.io.text;
import faceplex.io.vtk_output;
import faceplex.io.vtk_types;
import faceplex.io.vtu_binary;

namespace faceplex::io {
namespace {

class VtuWriter {
public:
  VtuWriter(OutputFile& out, const Mesh& mesh, const Dimensions& dims, const WriteOptions& options)
      : out_(out), mesh_(mesh), grid_(out, mesh, dims, options), options_(options),
        binary_(options.binary) {}

  void write() {
    // Only Lagrange hexahedra need the later version, which older programs refuse.
    const bool new_hexahedra = std::ranges::count(grid_.types, vtk::lagrange_hexahedron) > 0;
    out_.print(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"",
        new_hexahedra ? "2.2" : "1.0", "\" byte_order=\"",
        std::endian::native == std::endian::little ? "LittleEndian" : "BigEndian",
        R"(" header_type="UInt64")", binary_ ? R"( compressor="vtkZLibDataCompressor")" : "",
        ">\n<UnstructuredGrid>\n");
    write_field_data();
    out_.print("<Piece NumberOfPoints=\"", num_nodes(mesh_), "\" NumberOfCells=\"",
               grid_.types.size(), '"');
    if (grid_.stated_dimension() > 0)
      out_.print(' ', dimension_attribute, "=\"", grid_.stated_dimension(), '"');
    out_.print(">\n<Points>\n");
    write_array("Points", flatten(node_coordinates(mesh_)), 3);
    out_.print("</Points>\n");
    write_cells();
    const auto write_one = [&](const std::string& name, const NumberArray& values, int width) {
      write_array(name, values, width);
    };
    out_.print("<PointData>\n");
    grid_.each_point_array(write_one);
    write_numbers(grid_.point_numbers(), options_.node_arrays);
    out_.print("</PointData>\n<CellData>\n");
    grid_.each_cell_array(write_one);
    write_numbers(grid_.cell_numbers(), options_.face_arrays);
    out_.print("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
  }

private:
  void write_array(std::string_view name, const NumberArray& array, int components = 1,
                   std::string_view attributes = "") {
    if (name.empty() || !fits_xml(name))
      out_.refuse(name, "VTU cannot hold the name ", quote(name),
                  ": it must be UTF-8 text, and not empty");
    constexpr std::array type_names{"UInt8", "Int32", "Int64", "Float64"};
    out_.print("<DataArray type=\"", type_names[static_cast<std::size_t>(array.kind)], "\" Name=\"",
               xml_escaped(name), '"', attributes);
    if (components > 1) out_.print(" NumberOfComponents=\"", components, '"');
    out_.print(" format=\"", binary_ ? "binary" : "ascii", "\">\n");
    array.as_row([&](auto values) {
      if (binary_)
        return out_.print(packed_as_base64({static_cast<const char*>(array.data),
                                            values.size() * sizeof(values[0])}),
                          '\n');
      const auto per_line = static_cast<std::size_t>(components > 1 ? components : 12);
      for (std::size_t i = 1; i <= values.size(); ++i)
        out_.print(+values[i - 1], i % per_line == 0 || i == values.size() ? '\n' : ' ');
    });
    out_.print("</DataArray>\n");
  }

  /// They give way to an array of the same name.
  template <class Array>
  void write_numbers(const std::vector<std::int64_t>& numbers, const std::vector<Array>& arrays) {
    if (!numbers.empty() && std::ranges::count(arrays, file_number_name, &Array::name) == 0)
      write_array(file_number_name, numbers);
  }

  void write_field_data() {
    if (periodic_links(mesh_).empty() && grid_.pyramid_bases.empty()) return;
    const auto write_pairs = [&](const std::string& name, const std::vector<Id>& pairs,
                                 const char* mark) {
      write_array(name, pairs, 2,
                  message(" NumberOfTuples=\"", pairs.size() / 2, "\" ", mark, "=\"1\""));
    };
    out_.print("<FieldData>\n");
    for (int link = 0; const auto& [copies, originals] : periodic_links(mesh_)) {
      std::vector<Id> pairs;
      for (std::size_t i = 0; i < copies.size(); ++i)
        pairs.insert(pairs.end(), {copies[i], originals[i]});
      write_pairs(message("periodic_link_", link++), pairs, periodic_link_attribute);
    }
    if (!grid_.pyramid_bases.empty())
      write_pairs("pyramid_bases", grid_.pyramid_bases, pyramid_bases_attribute);
    out_.print("</FieldData>\n");
  }

  void write_cells() {
    out_.print("<Cells>\n");
    write_array("connectivity", grid_.connectivity, 1,
                message(" ", exact_winding_attribute, "=\"", grid_.winding(), '"'));
    write_array("offsets", grid_.offsets);
    write_array("types", grid_.types);
    if (!grid_.faces.empty()) {
      write_array("faces", grid_.faces);
      write_array("faceoffsets", grid_.face_offsets);
    }
    out_.print("</Cells>\n");
  }

  OutputFile& out_;
  const Mesh& mesh_;
  VtkOutput grid_;
  const WriteOptions& options_;
  bool binary_;
};

} // namespace

void write_vtu(OutputFile& file, const Mesh& mesh, const Dimensions& dims,
               const WriteOptions& options) {
  VtuWriter(file, mesh, dims, options).write();
}

} // namespace faceplex::io
