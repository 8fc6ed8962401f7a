/// Writing VTKHDF, as one partition of an unstructured grid, from one process or from many.
export module faceplex.io.vtkhdf_output;

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.format;
import faceplex.io.hdf5_file;
import faceplex.io.output_file;
import faceplex.io.vtk_output;

extern "C++" {
export namespace faceplex::io {

namespace vtkhdf {
inline constexpr const char* root = "/VTKHDF";
/// The group with what VTK has no place for.
inline constexpr const char* own = "/faceplex";
/// The file numbers, with -1 for none.
inline constexpr const char* point_numbers = "/faceplex/point_numbers";
inline constexpr const char* cell_numbers = "/faceplex/cell_numbers";
/// Pairs of a 13-node pyramid and the node at the centre of its base.
inline constexpr const char* pyramid_bases = "/faceplex/pyramid_bases";
/// With a number from 0, the pairs of a copy and its original.
inline constexpr const char* periodic_link = "/faceplex/periodic_link_";
/// The group with the record of a checkpoint.
inline constexpr const char* checkpoint = "/faceplex/checkpoint";
/// The attribute of `own` which says that the numbers are the input ids of a distributed mesh.
inline constexpr const char* input_ids_attribute = "input_ids";
/// The attribute with an array's name, if HDF5 cannot take that.
inline constexpr const char* name_attribute = "faceplex_name";
} // namespace vtkhdf

/// One writer's share of a grid. Each adds its rows to every dataset, after those of the writers
/// before it.
struct GridShare {
  using Sum = std::function<std::int64_t(std::size_t)>;

  /// The sum of a count over the writers before this one, and over all.
  Sum before;
  Sum total;
  bool is_first = true;
  int dimension = 0;
  /// The place of each node among the grid's points, and the nodes that this writer adds.
  std::vector<std::int64_t> places{};
  std::vector<Id> own_nodes{};
  /// This writer's pairs of each link, as places.
  std::vector<std::vector<std::int64_t>> links{};
};

void write_grid(Hdf5Writer& out, const OutputName& file, const Mesh& mesh, const VtkOutput& grid,
                const GridShare& share);

/// The same for a mesh that one process holds whole.
void write_whole_grid(Hdf5Writer& out, const OutputName& file, const Mesh& mesh,
                      const Dimensions& dims, const WriteOptions& options);

} // namespace faceplex::io
}
