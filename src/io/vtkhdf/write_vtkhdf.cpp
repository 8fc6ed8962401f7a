/// Writing VTKHDF, as one partition of an unstructured grid.
import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.format;
import faceplex.io.hdf5_file;
import faceplex.io.number_array;
import faceplex.io.text;
import faceplex.io.vtk_output;
import faceplex.io.vtk_types;

namespace faceplex::io {
namespace {

using Wide = std::vector<std::int64_t>;

constexpr const char* root = "/VTKHDF";

void add_count(Hdf5Writer& out, const char* name, std::size_t count) {
  out.add_dataset(message(root, "/", name), Wide{static_cast<std::int64_t>(count)});
}

/// Each polyhedron has faces of its own.
void add_polyhedra(Hdf5Writer& out, const VtkOutput& grid) {
  Wide points;
  Wide face_offsets{0};
  Wide cell_offsets{0};
  auto at = grid.faces.begin();
  for (const std::int64_t end : grid.face_offsets) {
    for (Id count = end < 0 ? 0 : *at++; count > 0; --count) {
      points.insert(points.end(), at + 1, at + 1 + *at);
      at += 1 + *at;
      face_offsets.push_back(std::ssize(points));
    }
    cell_offsets.push_back(std::ssize(face_offsets) - 1);
  }
  Wide faces(face_offsets.size() - 1);
  std::iota(faces.begin(), faces.end(), 0);
  add_count(out, "NumberOfFaces", faces.size());
  add_count(out, "NumberOfFaceConnectivityIds", points.size());
  add_count(out, "NumberOfPolyhedronToFaceIds", faces.size());
  out.add_dataset(message(root, "/FaceConnectivity"), points);
  out.add_dataset(message(root, "/FaceOffsets"), face_offsets);
  out.add_dataset(message(root, "/PolyhedronToFaces"), faces);
  out.add_dataset(message(root, "/PolyhedronOffsets"), cell_offsets);
}

/// What writes each array into a folder, under a name that HDF5 takes.
VtkOutput::Visit array_writer(Hdf5Writer& out, const OutputFile& file, const std::string& folder) {
  out.add_group(folder);
  return [&out, &file, folder, taken = std::set<std::string>{"."}](
             const std::string& name, const NumberArray& values, int width) mutable {
    if (name.empty() || !fits_xml(name))
      file.refuse(name, "VTKHDF cannot hold the name ", quote(name),
                  ": it must be UTF-8 text, and not empty");
    std::string stored = name;
    std::ranges::replace(stored, '/', '_');
    while (!taken.insert(stored).second) stored += '_';
    const std::string path = message(folder, "/", stored);
    out.add_dataset(path, values, static_cast<std::size_t>(width));
    if (stored != name) out.add_text_attribute(path, name_attribute, name);
    if (values.kind == NumberKind::int64) out.add_text_attribute(path, numbers_attribute, "1");
  };
}

} // namespace

void write_vtkhdf(OutputFile& file, const Mesh& mesh, const Dimensions& dims,
                  const WriteOptions& options) {
  const std::unique_ptr<Hdf5Writer> out = create_hdf5(file, options.binary);
  VtkOutput grid(file, mesh, dims, options);
  out->add_group(root);
  // Only polyhedra need the later version, which older programs refuse.
  out->add_attribute(root, "Version", grid.faces.empty() ? Wide{1, 0} : Wide{2, 5});
  out->add_text_attribute(root, "Type", "UnstructuredGrid");
  out->add_text_attribute(root, exact_winding_attribute, grid.winding());
  if (grid.stated_dimension() > 0)
    out->add_attribute(root, dimension_attribute, Wide{grid.stated_dimension()});
  add_count(*out, "NumberOfPoints", node_coordinates(mesh).size());
  add_count(*out, "NumberOfCells", grid.types.size());
  add_count(*out, "NumberOfConnectivityIds", grid.connectivity.size());
  out->add_dataset(message(root, "/Points"), flatten(node_coordinates(mesh)), 3);
  out->add_dataset(message(root, "/Connectivity"),
                   Wide(grid.connectivity.begin(), grid.connectivity.end()));
  grid.offsets.insert(grid.offsets.begin(), 0);
  out->add_dataset(message(root, "/Offsets"), grid.offsets);
  out->add_dataset(message(root, "/Types"), grid.types);
  if (!grid.faces.empty()) add_polyhedra(*out, grid);
  grid.each_point_array(array_writer(*out, file, message(root, "/PointData")));
  grid.each_cell_array(array_writer(*out, file, message(root, "/CellData")));

  std::size_t num_lists = 0;
  grid.each_list_of_pairs(
      [&](const std::string& /*name*/, const std::vector<Id>& pairs, const char* mark) {
        if (num_lists == 0) out->add_group(pairs_folder);
        const std::string path = message(pairs_folder, "/", num_lists++);
        out->add_dataset(path, pairs, 2);
        out->add_text_attribute(path, mark, "1");
      });
  out->finish();
}

} // namespace faceplex::io
