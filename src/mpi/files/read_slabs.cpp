/// Reading a VTKHDF file on all ranks. Each takes some runs of its cells and one of its points.
///
/// A point's *place* is its row in the file. A rank's cells name places that others have read, so
/// it fetches their input ids, and then has a slice for `make_portion`. Arrays are read by the same
/// runs once the mesh is made, and fetched by the ranks that hold their nodes and faces.
#include <cassert>

#include <mpi.h>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.mpi;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.parallel_lists;
import faceplex.io.format;
import faceplex.io.hanging_array;
import faceplex.io.hdf5_file;
import faceplex.io.text;
import faceplex.io.vtk_mesh;
import faceplex.io.vtk_numbers;
import faceplex.io.vtk_types;
import faceplex.io.vtkhdf_output;
import faceplex.mpi.assembly;
import faceplex.mpi.communicator;
import faceplex.mpi.directory;
import faceplex.mpi.distribution;
import faceplex.mpi.file_parts;
import faceplex.mpi.id_index;
import faceplex.mpi.portion;
import faceplex.mpi.slicing;
import faceplex.mpi.words;

namespace faceplex::mpi {
namespace {

namespace vtkhdf = io::vtkhdf;

/// Runs of the rows of a dataset.
using Runs = std::vector<io::Slab>;

std::string in_grid(std::string_view name) { return message(vtkhdf::root, "/", name); }

/// Runs of rows would part the hanging nodes from their edges, so rank 0 reads a file with any.
/// It also reads a checkpoint, whose grid has only the cells.
bool can_be_read_in_slabs(const std::filesystem::path& path, const ReadOptions& options) {
  if (std::error_code error; !std::filesystem::is_regular_file(path, error) || !io::has_hdf5() ||
                             !options.group_arrays.empty())
    return false;
  const io::InputFile input(path);
  io::Reading reading(input, options, false);
  if (!input.contents().starts_with("\x89HDF")) return false;
  const std::unique_ptr<io::Hdf5File> file = io::open_hdf5(path, reading);
  return file->has(vtkhdf::own) && !file->has(vtkhdf::checkpoint) &&
         !file->has(in_grid(message("PointData/", io::hanging_array_name)));
}

class SlabReader {
public:
  SlabReader(const std::filesystem::path& path, const ReadOptions& options,
             const Communicator& comm)
      : input_(path), reading_(input_, options, false), file_(io::open_hdf5(path, reading_)),
        comm_(comm) {
    static_cast<void>(reading_.step_among(0));
    // Cells and lower faces lie in long runs, and so each rank takes several short ones.
    cells_ = share_of(in_grid("Types"), 16);
    points_ = share_of(in_grid("Points"), 1);
    const std::vector<double> stated = file_->attribute(vtkhdf::root, io::dimension_attribute);
    dim_ = static_cast<int>(io::index_below(stated.empty() ? 0 : stated[0], 4).value_or(0));
  }

  MeshSlice slice() {
    MeshSlice slice;
    Words places;
    comm_.together([&] {
      places = places_in(points_);
      point_ids_ = ids_in(vtkhdf::point_numbers, points_);
      add_points(slice);
      part_ = read_cells();
      for (std::size_t link = 0; file_->has(message(vtkhdf::periodic_link, link)); ++link) {
        const std::string path = message(vtkhdf::periodic_link, link);
        for (const Word place : links_.emplace_back(integers(path, share_of(path, 1))))
          used_.add(checked(place));
      }
    });
    node_ids_ = fetch(keys_of(places), point_ids_, 1, keys_of(used_.ids()), -1, comm_);
    comm_.together([&] {
      for (int dim = 0; dim <= num_dims(part_); ++dim)
        add_faces(slice, part_, dim, List<Id>(detail::ids_below(num_faces(part_, dim))), node_ids_);
      const Words ids = ids_in(vtkhdf::cell_numbers, cells_);
      for (const Word row : face_file_numbers(part_, num_dims(part_)))
        slice.cell_ids.push_back(ids[static_cast<std::size_t>(row)]);
      // The faces of a mesh that was written without its cells have no input ids.
      if (std::ranges::count(slice.cell_ids, -1) > 0)
        std::ranges::transform(
            face_file_numbers(part_, num_dims(part_)), slice.cell_ids.begin(),
            [rows = places_in(cells_)](Word row) { return rows[static_cast<std::size_t>(row)]; });
      cell_ids_ = slice.cell_ids;
      for (const Words& pairs : links_) {
        GlobalPeriodicLink& link = slice.periodic_links.emplace_back();
        for (std::size_t i = 0; i < pairs.size(); ++i)
          (i % 2 == 0 ? link.copies : link.originals)
              .push_back(node_ids_[static_cast<std::size_t>(used_.find(pairs[i]))]);
      }
    });
    return slice;
  }

  void add_arrays(DistributedMeshWithArrays& result) {
    std::vector<Array> on_points;
    std::vector<Array> on_cells;
    comm_.together([&] {
      on_points = arrays_in("PointData");
      on_cells = arrays_in("CellData");
    });
    io::Numbers values;
    for (const Array& array : on_points) {
      if (array.name.starts_with(io::node_group_prefix)) continue;
      comm_.together([&] { values = numbers(array.path, points_, array.width); });
      result.node_arrays.push_back({array.name,
                                    fetch_numbers(keys_of(point_ids_), values, array.width,
                                                  keys_in_files(result.mesh, -1), comm_),
                                    static_cast<int>(array.width)});
    }
    for (const Array& array : on_cells) {
      if (io::is_reserved_array(array.name)) continue;
      comm_.together([&] { values = numbers(array.path, cells_, array.width); });
      add_face_arrays(result, array, values);
    }
  }

private:
  struct Array {
    std::string name;
    std::string path;
    std::size_t width;
  };

  [[nodiscard]] Runs share_of(const std::string& path, std::size_t num_runs) const {
    const io::Extents extents = file_->extents(path);
    const std::size_t size = extents.empty() ? 0 : extents[0];
    reading_.allowance.spend(size, 1, message("the dataset ", io::quote(path)));
    assert(num_runs > 0);
    const auto ranks = static_cast<std::size_t>(comm_.size());
    const std::size_t length = (size / (ranks * num_runs)) + 1;
    Runs runs;
    for (std::size_t start = length * static_cast<std::size_t>(comm_.rank()); start < size;
         start += length * ranks)
      runs.push_back({{start}, {std::min(length, size - start)}});
    return runs;
  }

  static Words places_in(const Runs& runs) {
    Words places;
    for (const io::Slab& run : runs)
      for (std::size_t i = 0; i < run.count[0]; ++i)
        places.push_back(static_cast<Word>(run.start[0] + i));
    return places;
  }

  [[nodiscard]] Words integers(const std::string& path, const Runs& runs) const {
    Words all;
    for (const io::Slab& run : runs) {
      const Words part = file_->integers(path, run);
      all.insert(all.end(), part.begin(), part.end());
    }
    return all;
  }

  [[nodiscard]] io::Numbers numbers(const std::string& path, const Runs& runs,
                                    std::size_t width) const {
    io::Numbers all;
    for (const io::Slab& run : runs) {
      const io::Numbers part = file_->numbers(path, run);
      if (part.size() != width * run.count[0])
        reading_.fail("the rows of ", io::quote(path), " do not have ", width, " values");
      all.insert(all.end(), part.begin(), part.end());
    }
    return all;
  }

  /// A serial mesh has its own ids as input ids, whatever its numbers.
  [[nodiscard]] Words ids_in(const char* path, const Runs& runs) const {
    if (file_->text_attribute(vtkhdf::own, vtkhdf::input_ids_attribute).empty() ||
        !file_->has(path))
      return places_in(runs);
    Words ids = integers(path, runs);
    if (ids.size() != places_in(runs).size())
      reading_.fail("the rows of ", io::quote(path), " do not have 1 value");
    return ids;
  }

  [[nodiscard]] std::vector<Array> arrays_in(const char* folder) const {
    std::vector<Array> arrays;
    for (const std::string& stored : file_->children(in_grid(folder))) {
      const std::string path = message(in_grid(folder), "/", stored);
      const std::string name = file_->text_attribute(path, vtkhdf::name_attribute);
      const io::Extents extents = file_->extents(path);
      arrays.push_back({name.empty() ? stored : name, path,
                        extents.size() > 1 ? std::clamp<std::size_t>(extents[1], 1, max_id) : 1});
    }
    std::ranges::sort(arrays, {}, &Array::name);
    return arrays;
  }

  void add_points(MeshSlice& slice) const {
    const io::Numbers x = numbers(in_grid("Points"), points_, 3);
    assert(x.size() == 3 * point_ids_.size());
    for (std::size_t i = 0; i < x.size(); i += 3)
      slice.points.coordinates.push_back({x[i], x[i + 1], x[i + 2]});
    slice.point_ids = point_ids_;
    for (const Array& array : arrays_in("PointData")) {
      if (!array.name.starts_with(io::node_group_prefix)) continue;
      GlobalNodeGroup& group = slice.node_groups.emplace_back(
          GlobalNodeGroup{array.name.substr(io::node_group_prefix.size())});
      for (std::size_t i = 0; const double flag : numbers(array.path, points_, 1))
        if (const Word id = point_ids_[i++]; flag != 0) group.nodes.push_back(id);
    }
  }

  [[nodiscard]] Word checked(Word place) const {
    if (place < 0 || std::cmp_greater_equal(place, num_points_))
      reading_.fail("it names point ", place, ", and there are ", num_points_,
                    " points, from 0 up");
    return place;
  }

  /// Appends the rows of a run, and returns the run of the values that they have.
  io::Slab add_ends(std::vector<Id>& ends, const char* offsets, const io::Slab& run) const {
    const Words all = file_->integers(in_grid(offsets), {run.start, {run.count[0] + 1}});
    const Word start = ends.empty() ? 0 : ends.back();
    if (!std::ranges::is_sorted(all) || all[0] < 0 || all.back() - all[0] > max_id - start)
      reading_.fail("the offsets in ", offsets, " do not ascend, or give one rank more than ",
                    max_id, " values");
    for (std::size_t i = 1; i < all.size(); ++i)
      ends.push_back(static_cast<Id>(start + all[i] - all[0]));
    return {{static_cast<std::size_t>(all[0])}, {static_cast<std::size_t>(all.back() - all[0])}};
  }

  void add_rows(io::VtkRows& rows, const char* offsets, const char* points, const io::Slab& run) {
    for (const Word place : file_->integers(in_grid(points), add_ends(rows.ends, offsets, run)))
      rows.values.push_back(used_.add(checked(place)));
  }

  void add_pyramid_bases(io::VtkPiece& piece) {
    if (!file_->has(vtkhdf::pyramid_bases)) return;
    const Words places = places_in(cells_);
    constexpr std::size_t length = 1U << 16U;
    const std::size_t size = file_->extents(vtkhdf::pyramid_bases).at(0);
    for (std::size_t start = 0; start < size; start += length) {
      const Words pairs =
          file_->integers(vtkhdf::pyramid_bases, {{start, 0}, {std::min(length, size - start), 2}});
      for (std::size_t i = 0; i < pairs.size(); i += 2)
        if (const auto at = std::ranges::lower_bound(places, pairs[i]);
            at != places.end() && *at == pairs[i])
          piece.pyramid_bases[static_cast<double>(at - places.begin())] =
              used_.add(checked(pairs[i + 1]));
    }
  }

  /// Its nodes are those of `used_`, without their positions, and its file numbers are its rows
  /// here.
  Mesh read_cells() {
    io::VtkMesh mesh(reading_);
    mesh.set_dimension(dim_);
    io::VtkPiece piece;
    io::VtkRows faces;
    io::VtkRows faces_of_cells;
    num_points_ = file_->extents(in_grid("Points")).at(0);
    for (const io::Slab& run : cells_) {
      add_rows(piece.cells, "Offsets", "Connectivity", run);
      for (const Id type : file_->ids(in_grid("Types"), run)) piece.types.push_back(type);
      if (file_->has(in_grid("PolyhedronOffsets")))
        add_rows(faces, "FaceOffsets", "FaceConnectivity",
                 add_ends(faces_of_cells.ends, "PolyhedronOffsets", run));
    }
    faces_of_cells.values = List<Id>(detail::ids_below(faces.ends.size()));
    piece.polyhedra = mesh.polyhedra_from(faces, faces_of_cells);
    add_pyramid_bases(piece);
    piece.coordinates.resize(3 * used_.ids().size());
    piece.exact_winding = true;
    if (file_->text_attribute(vtkhdf::root, io::exact_winding_attribute) == "9.7")
      piece.wedge_winding = WedgeWinding::since_vtk_9_7;
    for (const Array& array : arrays_in("CellData"))
      piece.arrays.push_back({array.name, array.width,
                              [=, this] { return numbers(array.path, cells_, array.width); }});
    mesh.add(piece);
    return mesh.finish();
  }

  /// One for each dimension in which the array has values, or else one for the cells.
  void add_face_arrays(DistributedMeshWithArrays& result, const Array& array,
                       const io::Numbers& rows) const {
    const std::size_t before = result.face_arrays.size();
    for (int dim = 0; dim <= num_dims(result.mesh); ++dim) {
      io::Numbers values;
      const bool is_here = dim <= num_dims(part_);
      for (const Word row : is_here ? face_file_numbers(part_, dim) : Row<const Word>())
        for (std::size_t k = 0; k < array.width; ++k)
          values.push_back(rows[(array.width * static_cast<std::size_t>(row)) + k]);
      const bool has_values = !std::ranges::all_of(values, [](double x) { return std::isnan(x); });
      if (comm_.max(has_values ? 1 : 0) == 0 &&
          (dim < num_dims(result.mesh) || result.face_arrays.size() > before))
        continue;
      const Keys offered = !is_here                       ? Keys()
                           : dim == num_dims(result.mesh) ? keys_of(cell_ids_)
                                                          : keys_of_faces(part_, dim, node_ids_);
      result.face_arrays.push_back(
          {dim, array.name,
           fetch_numbers(offered, values, array.width, keys_in_files(result.mesh, dim), comm_),
           static_cast<int>(array.width)});
    }
  }

  io::InputFile input_;
  mutable io::Reading reading_;
  std::unique_ptr<io::Hdf5File> file_;
  const Communicator& comm_;
  int dim_ = 0;
  std::size_t num_points_ = 0;
  Runs cells_;
  Runs points_;
  /// The input ids of the points and the cells that this rank reads.
  Words point_ids_;
  Words cell_ids_;
  /// The places of the points that its cells and links name, and their input ids.
  IdIndex used_;
  Words node_ids_;
  std::vector<Words> links_;
  Mesh part_;
};

} // namespace

std::optional<DistributedMeshWithArrays>
read_slabs(const std::filesystem::path& path, const SharedCommunicator& comm,
           const ReadOptions& reading, const DistributeOptions& options, bool with_arrays) {
  Word is_ours = 0;
  comm->together(
      [&] { is_ours = comm->rank() == 0 && can_be_read_in_slabs(path, reading) ? 1 : 0; });
  if (comm->max(is_ours) == 0) return std::nullopt;
  const ReadOptions unheard{.max_expansion = reading.max_expansion,
                            .confine_includes = reading.confine_includes,
                            .step = reading.step};
  std::unique_ptr<SlabReader> reader;
  comm->together([&] { reader = std::make_unique<SlabReader>(path, unheard, *comm); });
  DistributeOptions balanced = options;
  balanced.rebalance = true;
  DistributedMeshWithArrays result{assemble(make_portion(reader->slice(), *comm), balanced, comm)};
  if (with_arrays) reader->add_arrays(result);
  return result;
}

} // namespace faceplex::mpi
