/// Reading VTKHDF. All steps and partitions of a dataset lie one after the other in its arrays.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.format;
import faceplex.io.hdf5_file;
import faceplex.io.record;
import faceplex.io.text;
import faceplex.io.vtk_mesh;
import faceplex.io.vtk_numbers;
import faceplex.io.vtk_types;
import faceplex.io.vtkhdf_output;

namespace faceplex::io {
namespace {

/// One of VTK's datasets: the file's only one, or a block.
class DatasetReader {
public:
  DatasetReader(const Hdf5File& file, std::string root, Reading& reading, VtkMesh& mesh)
      : file_(file), root_(std::move(root)), reading_(reading), mesh_(mesh) {
    if (!file.has(root_ + "/Steps/Values")) return;
    reading.times = file.numbers(root_ + "/Steps/Values");
    const std::vector<double> stated = file.attribute(root_ + "/Steps", "NSteps");
    if (!stated.empty() && stated[0] >= 0 && stated[0] < static_cast<double>(reading.times.size()))
      reading.times.resize(static_cast<std::size_t>(stated[0]));
    num_steps_ = reading.times.size();
    step_ = reading.step_among(num_steps_);
  }

  /// A block makes a group of its name.
  void read(const std::optional<std::string>& block) {
    const std::string type = file_.text_attribute(root_, "Type");
    if (type == "ImageData" || (type.empty() && !file_.attribute(root_, "WholeExtent").empty()))
      return read_image(block);
    if (!type.empty() && type != "UnstructuredGrid" && type != "PolyData")
      reading_.fail("the file holds a ", quote(type), "; save it as an UnstructuredGrid");
    if (const auto stated = file_.attribute(root_, dimension_attribute); !stated.empty())
      mesh_.set_dimension(static_cast<int>(index_below(stated[0], 4).value_or(0)));
    const std::size_t all_parts = file_.numbers(root_ + "/NumberOfPoints").size();
    const std::size_t num_parts =
        of_step("NumberOfParts")
            .value_or(num_steps_ == 0 ? all_parts
                                      : std::max<std::size_t>(all_parts / num_steps_, 1));
    first_part_ = of_step("PartOffsets").value_or(0);
    for (part_ = first_part_; part_ < first_part_ + num_parts; ++part_) {
      VtkPiece piece;
      const Slab points = next("Points", "PointOffsets", 0, of_part("NumberOfPoints"));
      piece.coordinates = file_.numbers(root_ + "/Points", points);
      if (piece.coordinates.size() != 3 * points.count[0])
        reading_.fail("the points do not have 3 components");
      type == "PolyData" ? read_polygonal(piece) : read_unstructured(piece);
      add_arrays(piece, points.count[0], num_parts > 1);
      add(piece, block);
    }
  }

private:
  [[nodiscard]] std::size_t count_at(const std::string& path, const Slab& slab) const {
    const Numbers values = file_.numbers(path, slab);
    const auto count =
        values.size() == 1 ? index_below(values[0], std::size_t{1} << 48U) : std::nullopt;
    if (!count)
      reading_.fail("the dataset ", quote(path), " holds ", values.empty() ? 0 : values[0],
                    ", expected one count");
    return *count;
  }

  [[nodiscard]] std::size_t of_part(const std::string& name) const {
    return count_at(root_ + "/" + name, {{part_}, {1}});
  }

  [[nodiscard]] std::optional<std::size_t> of_step(const std::string& name,
                                                   std::size_t column = 0) const {
    const std::string path = root_ + "/Steps/" + name;
    if (num_steps_ == 0 || !file_.has(path)) return std::nullopt;
    return count_at(path, file_.extents(path).size() > 1 ? Slab{{step_, column}, {1, 1}}
                                                         : Slab{{step_}, {1}});
  }

  /// The next `count` rows of a dataset, whose first in this step `offsets` gives.
  Slab next(const std::string& dataset, const std::string& offsets, std::size_t column,
            std::size_t count, std::size_t extra = 0) {
    const auto [entry, is_new] = next_rows_.try_emplace(dataset);
    if (is_new) entry->second = of_step(offsets, column).value_or(0) + extra;
    return {{std::exchange(entry->second, entry->second + count)}, {count}};
  }

  std::vector<Id> next_ids(const std::string& dataset, const std::string& offsets,
                           std::size_t column, std::size_t count, std::size_t extra = 0) {
    std::vector<Id> ids =
        file_.ids(root_ + "/" + dataset, next(dataset, offsets, column, count, extra));
    if (ids.size() != count)
      reading_.fail("the dataset ", quote(dataset), " has ", ids.size(), " values, expected ",
                    count);
    return ids;
  }

  /// The ends of `count` rows. Each partition has a 0 before them.
  std::vector<Id> next_ends(const std::string& dataset, const std::string& offsets,
                            std::size_t column, std::size_t count) {
    std::vector<Id> ends = next_ids(dataset, offsets, column, count + 1, first_part_);
    assert(ends.size() == count + 1);
    if (ends[0] != 0)
      reading_.fail("the offsets in ", quote(dataset), " start at ", ends[0], ", expected 0");
    ends.erase(ends.begin());
    return ends;
  }

  VtkRows next_cells(const std::string& folder, std::size_t column) {
    return {
        next_ids(folder + "Connectivity", "ConnectivityIdOffsets", column,
                 of_part(folder + "NumberOfConnectivityIds")),
        next_ends(folder + "Offsets", "CellOffsets", column, of_part(folder + "NumberOfCells"))};
  }

  void read_unstructured(VtkPiece& piece) {
    piece.cells = next_cells("", 0);
    piece.types = next_ids("Types", "CellOffsets", 0, piece.cells.ends.size());
    const std::string winding = file_.text_attribute(root_, exact_winding_attribute);
    piece.exact_winding = !winding.empty();
    if (winding == "9.7") piece.wedge_winding = WedgeWinding::since_vtk_9_7;
    if (!file_.has(root_ + "/NumberOfFaces")) return;
    const VtkRows faces{
        next_ids("FaceConnectivity", "FaceConnectivityOffsets", 0,
                 of_part("NumberOfFaceConnectivityIds")),
        next_ends("FaceOffsets", "FaceOffsetsOffsets", 0, of_part("NumberOfFaces"))};
    if (faces.ends.empty() &&
        file_.extents(root_ + "/PolyhedronOffsets") < Extents{piece.types.size() + 1})
      return;
    piece.polyhedra = mesh_.polyhedra_from(
        faces, {next_ids("PolyhedronToFaces", "PolyhedronToFaceIdOffsets", 0,
                         of_part("NumberOfPolyhedronToFaceIds")),
                next_ends("PolyhedronOffsets", "CellOffsets", 0, piece.types.size())});
  }

  void read_polygonal(VtkPiece& piece) {
    constexpr std::array folders{"Vertices/", "Lines/", "Polygons/", "Strips/"};
    constexpr std::array types{vtk::poly_vertex, vtk::poly_line, vtk::polygon, vtk::triangle_strip};
    for (std::size_t k = 0; k < folders.size(); ++k)
      if (file_.has(root_ + "/" + folders[k] + "NumberOfCells"))
        add_polygonal_cells(piece, next_cells(folders[k], k), types[k], reading_);
    num_cell_columns_ = folders.size();
  }

  /// `slab_of(name)` gives the rows of an array, of which there are `count`.
  std::vector<VtkArray> arrays_in(const std::string& folder, std::size_t count,
                                  const std::function<Slab(const std::string&)>& slab_of) {
    std::vector<VtkArray> arrays;
    for (const std::string& name : file_.children(root_ + "/" + folder)) {
      const std::string path = message(root_, "/", folder, "/", name);
      if (!file_.holds_numbers(path)) continue;
      const Slab slab = slab_of(name);
      const Extents all = file_.extents(path);
      double size = 1;
      for (std::size_t k = 0; k < all.size(); ++k)
        size *= static_cast<double>(k < slab.count.size() ? slab.count[k] : all[k]);
      const double width = count > 0        ? size / static_cast<double>(count)
                           : all.size() > 1 ? static_cast<double>(all.back())
                                            : 1;
      const std::string own_name = file_.text_attribute(path, vtkhdf::name_attribute);
      arrays.push_back({as_utf8(own_name.empty() ? name : own_name),
                        static_cast<std::size_t>(std::clamp<double>(width, 1, max_id)),
                        [this, path, slab] { return file_.numbers(path, slab); }});
    }
    return arrays;
  }

  void add_arrays(VtkPiece& piece, std::size_t num_points, bool is_one_of_several) {
    const auto rows_of = [&](const std::string& folder, std::size_t count,
                             std::size_t usual_start) {
      return [this, folder, count, usual_start](const std::string& name) {
        const std::string offsets = message(folder, "Offsets/", name);
        return next(message(folder, "/", name), offsets, 0, count,
                    of_step(offsets) ? 0 : usual_start);
      };
    };
    std::size_t first_cell = 0;
    for (std::size_t k = 0; k < num_cell_columns_; ++k)
      first_cell += of_step("CellOffsets", k).value_or(0);
    piece.point_arrays =
        arrays_in("PointData", num_points,
                  rows_of("PointData", num_points, of_step("PointOffsets").value_or(0)));
    piece.arrays = arrays_in("CellData", piece.types.size(),
                             rows_of("CellData", piece.types.size(), first_cell));
    const std::string global = file_.text_attribute(root_ + "/PointData", "GlobalIds");
    for (const VtkArray& array : piece.point_arrays)
      if (is_one_of_several && array.width == 1 &&
          (array.name == global || upper(file_.text_attribute(root_ + "/PointData/" + array.name,
                                                              "Attribute")) == "GLOBALIDS"))
        piece.global_ids = array.read();
    if (piece.global_ids.size() != num_points) piece.global_ids.clear();
  }

  void add(VtkPiece& piece, const std::optional<std::string>& block) {
    if (block) piece.cell_sets.push_back({as_utf8(*block)});
    if (block || !file_.has(vtkhdf::own)) return mesh_.add(piece);
    if (file_.has(vtkhdf::point_numbers))
      piece.point_numbers = file_.integers(vtkhdf::point_numbers);
    if (file_.has(vtkhdf::cell_numbers)) piece.cell_numbers = file_.integers(vtkhdf::cell_numbers);
    const auto pairs_in = [&](const std::string& path) {
      Numbers pairs = file_.has(path) ? file_.numbers(path) : Numbers();
      if (pairs.size() % 2 != 0) reading_.fail("the dataset ", quote(path), " does not hold pairs");
      return pairs;
    };
    const Numbers bases = pairs_in(vtkhdf::pyramid_bases);
    for (std::size_t k = 0; k < bases.size(); k += 2)
      if (whole(bases[k])) piece.pyramid_bases[bases[k]] = bases[k + 1];
    mesh_.add(piece);
    for (std::size_t link = 0; file_.has(message(vtkhdf::periodic_link, link)); ++link)
      mesh_.add_periodic_link(pairs_in(message(vtkhdf::periodic_link, link)));
  }

  [[nodiscard]] Numbers attribute(const char* name, Numbers usual) const {
    Numbers values = file_.attribute(root_, name);
    if (!values.empty() && values.size() != usual.size())
      reading_.fail(name, " has ", values.size(), " values, expected ", usual.size());
    return values.empty() ? std::move(usual) : std::move(values);
  }

  void read_image(const std::optional<std::string>& block) {
    const Numbers bounds = attribute("WholeExtent", Numbers(6));
    const Numbers origin = attribute("Origin", Numbers(3));
    const Numbers spacing = attribute("Spacing", {1, 1, 1});
    const Numbers direction = attribute("Direction", {1, 0, 0, 0, 1, 0, 0, 0, 1});
    std::array<std::size_t, 3> extent{};
    for (std::size_t k = 0; k < 3; ++k)
      extent[k] = index_below(bounds[(2 * k) + 1] - bounds[2 * k] + 1, max_id).value_or(0);
    const std::size_t num_points = checked_grid_size(extent, reading_);
    std::array<Numbers, 3> axes;
    for (std::size_t k = 0; k < 3; ++k)
      for (std::size_t i = 0; i < extent[k]; ++i)
        axes[k].push_back((bounds[2 * k] + static_cast<double>(i)) * spacing[k]);
    VtkPiece piece;
    piece.coordinates = grid_points(axes);
    for (std::size_t i = 0; i < 3 * num_points; i += 3) {
      const Point along{piece.coordinates[i], piece.coordinates[i + 1], piece.coordinates[i + 2]};
      for (std::size_t k = 0; k < 3; ++k)
        piece.coordinates[i + k] =
            origin[k] +
            dot(Point{direction[3 * k], direction[(3 * k) + 1], direction[(3 * k) + 2]}, along);
    }
    add_grid_cells(piece, extent);
    const auto of_this_step = [&](const std::string& /*name*/) {
      return num_steps_ == 0 ? Slab{} : Slab{{step_}, {1}};
    };
    piece.point_arrays = arrays_in("PointData", num_points, of_this_step);
    piece.arrays = arrays_in("CellData", piece.types.size(), of_this_step);
    add(piece, block);
  }

  const Hdf5File& file_;
  std::string root_;
  Reading& reading_;
  VtkMesh& mesh_;
  std::size_t num_steps_ = 0;
  std::size_t step_ = 0;
  std::size_t first_part_ = 0;
  std::size_t part_ = 0;
  std::size_t num_cell_columns_ = 1;
  std::map<std::string, std::size_t> next_rows_;
};

Mesh read_vtkhdf(Reading& reading) {
  const std::unique_ptr<Hdf5File> file = open_hdf5(reading.file.name(), reading);
  if (file->has(vtkhdf::checkpoint)) return checkpoint_in(*file, reading).mesh;
  VtkMesh mesh(reading);
  const std::string type = file->text_attribute("/VTKHDF", "Type");
  if (type != "MultiBlockDataSet" && type != "PartitionedDataSetCollection") {
    DatasetReader(*file, "/VTKHDF", reading, mesh).read(std::nullopt);
    return mesh.finish();
  }
  for (const std::string& name : file->children("/VTKHDF"))
    if (!file->text_attribute("/VTKHDF/" + name, "Type").empty())
      DatasetReader(*file, "/VTKHDF/" + name, reading, mesh).read(name);
  return mesh.finish();
}

} // namespace

void write_vtkhdf(OutputFile& file, const Mesh& mesh, const Dimensions& dims,
                  const WriteOptions& options);

Format vtkhdf_format() {
  return {"VTKHDF",     [](const Clues& file) { return file.is_hdf_with("VTKHDF", ".VTKHDF"); },
          read_vtkhdf,  true,
          write_vtkhdf, {".vtkhdf"}};
}

} // namespace faceplex::io
