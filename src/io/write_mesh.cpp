/// Checking what is to be written, and choosing the format.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.format;
import faceplex.io.hanging_array;
import faceplex.io.text;

namespace faceplex::io {
namespace {

template <class Array>
void check_size(const Array& array, Id count, const char* of_what) {
  if (array.num_components < 1 ||
      array.values.size() !=
          static_cast<std::size_t>(count) * static_cast<std::size_t>(array.num_components))
    throw ArgumentError(message("the array ", quote(array.name), " has ", array.values.size(),
                                " values, expected ", array.num_components, " for each of ", count,
                                " ", of_what));
}

Dimensions dimensions_of(const Mesh& mesh, const WriteOptions& options) {
  for (const int dim : options.dimensions)
    if (dim < 0 || dim > num_dims(mesh))
      throw ArgumentError(
          message("dimension ", dim, " cannot be written: the mesh has 0 to ", num_dims(mesh)));
  Dimensions dims;
  for (int dim = 0; dim <= num_dims(mesh); ++dim)
    if (options.dimensions.empty() || std::ranges::count(options.dimensions, dim) > 0)
      dims.push_back(dim);
  assert(!dims.empty());
  for (const NodeArray& array : options.node_arrays) check_size(array, num_nodes(mesh), "nodes");
  for (const FaceArray& array : options.face_arrays) {
    if (std::ranges::count(dims, array.dimension) == 0)
      throw ArgumentError(message("the array ", quote(array.name), " is for faces of dimension ",
                                  array.dimension, ", and none of those are written"));
    check_size(array, num_faces(mesh, array.dimension), "faces");
  }
  return dims;
}

void check_names(const OutputName& file, const WriteOptions& options) {
  std::set<std::string> on_nodes;
  for (const NodeArray& array : options.node_arrays) {
    if (!on_nodes.insert(array.name).second)
      file.fail("two node arrays are named ", quote(array.name));
    if (array.name.starts_with(node_group_prefix) || array.name.starts_with(hanging_array_name))
      file.refuse(array.name, "the name ", quote(array.name), " means something else to readers");
  }
  std::set<std::pair<int, std::string>> on_faces;
  std::map<std::string, int> widths;
  for (const FaceArray& array : options.face_arrays) {
    if (!on_faces.emplace(array.dimension, array.name).second)
      file.fail("two arrays of dimension ", array.dimension, " are named ", quote(array.name));
    const int width = widths.emplace(array.name, array.num_components).first->second;
    if (width != array.num_components)
      file.refuse(array.name, "the arrays named ", quote(array.name), " have ", width, " and ",
                  array.num_components, " components");
  }
}

} // namespace

Dimensions checked_dimensions(const OutputName& file, const Mesh& mesh,
                              const WriteOptions& options) {
  Dimensions dims = dimensions_of(mesh, options);
  check_names(file, options);
  return dims;
}

void write_as(OutputFile& file, const std::string& extension, const Mesh& mesh,
              const WriteOptions& options) {
  const Dimensions dims = checked_dimensions(file, mesh, options);
  for (const Format& format : all_formats())
    if (std::ranges::count(format.extensions, upper(extension), upper) > 0)
      return format.write(file, mesh, dims, options);
  file.fail("its extension is ", quote(extension), ", expected one of ", written_extensions(),
            upper(extension) == ".PVD" ? "; write_step writes a series" : "");
}

} // namespace faceplex::io

namespace faceplex {

std::vector<double> flatten(const List<Point>& points) {
  std::vector<double> values;
  values.reserve(3 * points.size());
  for (const Point& point : points) values.insert(values.end(), point.begin(), point.end());
  return values;
}

std::vector<std::string> written_extensions() {
  std::vector<std::string> all;
  for (const io::Format& format : io::all_formats())
    for (const std::string_view extension : format.extensions) all.emplace_back(extension);
  std::ranges::sort(all);
  return all;
}

void write_mesh(const std::filesystem::path& path, const Mesh& mesh, const WriteOptions& options) {
  io::OutputFile file(path);
  write_as(file, path.extension().string(), mesh, options);
  file.commit();
}

} // namespace faceplex
