/// Telling a file's format from its contents, and tidying what its reader finds.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.format;
import faceplex.io.hanging_array;
import faceplex.io.hdf5_file;
import faceplex.io.scanner;
import faceplex.io.text;

namespace faceplex::io {
namespace {

const Format& format_of(Reading& reading) {
  const InputFile& file = reading.file;
  Scanner in(file);
  in.more();
  Clues clues{file,
              upper(in.rest().substr(0, 4096)),
              upper(std::filesystem::path(file.name()).extension().string()),
              {}};
  if (clues.is_hdf()) check_hdf5_seal(reading);
  if (clues.is_hdf() && has_hdf5())
    clues.hdf_objects = open_hdf5(file.name(), reading)->children("/");
  std::vector<std::string_view> names;
  for (const Format& format : all_formats()) {
    if (format.recognises(clues)) return format;
    names.push_back(format.name);
  }
  if (clues.start.empty()) reading.fail("the file is empty");
  if (const auto advice = advice_on_other_format(clues)) reading.fail(*advice);
  if (clues.is_hdf()) open_hdf5(file.name(), reading);
  if (clues.is_hdf())
    reading.fail(
        "this HDF5 file is not VTKHDF, MED or Exodus; if an XDMF file names it, read that one");
  in.fail("this is not a mesh file in one of the formats ", names, ": it starts with ",
          quote(Scanner(in).line()));
}

/// Sorts the arrays and fills them up. One of faces that has only NaN stays if it is its name's
/// last.
MeshWithArrays with_arrays(const Mesh& mesh, Reading& reading) {
  std::vector<FaceArray> on_faces;
  for (FaceArray& array : reading.face_arrays)
    if (array.dimension <= num_dims(mesh)) on_faces.push_back(std::move(array));
  std::ranges::sort(on_faces, {}, [](const FaceArray& array) {
    return std::pair(std::string_view(array.name), array.dimension);
  });
  MeshWithArrays result{mesh, std::move(reading.node_arrays), {}, std::move(reading.times)};
  std::ranges::sort(result.node_arrays, {}, &NodeArray::name);
  for (std::size_t i = 0; i < on_faces.size(); ++i) {
    const std::string& name = on_faces[i].name;
    const bool is_alone = (i + 1 == on_faces.size() || on_faces[i + 1].name != name) &&
                          (result.face_arrays.empty() || result.face_arrays.back().name != name);
    if (is_alone ||
        !std::ranges::all_of(on_faces[i].values, [](double x) { return std::isnan(x); }))
      result.face_arrays.push_back(std::move(on_faces[i]));
  }
  const auto fill_up = [&](auto& array, Id count) {
    assert(array.num_components > 0);
    const std::size_t size =
        static_cast<std::size_t>(count) * static_cast<std::size_t>(array.num_components);
    reading.allowance.spend(size - std::min(size, array.values.size()), 1, "its arrays");
    array.values.resize(size, std::numeric_limits<double>::quiet_NaN());
  };
  for (NodeArray& array : result.node_arrays) fill_up(array, num_nodes(mesh));
  for (FaceArray& array : result.face_arrays) fill_up(array, num_faces(mesh, array.dimension));
  return result;
}

MeshWithArrays read(const std::filesystem::path& path, const ReadOptions& options,
                    bool wants_arrays) {
  const InputFile file(path, InputFile::Folder::is_empty);
  Reading reading(file, options, wants_arrays);
  const Format& format = format_of(reading);
  if (!options.group_arrays.empty() && !format.has_group_arrays)
    reading.fail("groups are asked for from the cell array ", quote(options.group_arrays[0]),
                 ", but only VTK files and XDMF take that option");
  try {
    const Mesh mesh = with_hanging_nodes_read(format.read(reading), reading);
    static_cast<void>(reading.step_among(reading.times.size()));
    reading.notes.finish(mesh);
    return with_arrays(mesh, reading);
  } catch (const ArgumentError& past_a_limit) {
    reading.fail(past_a_limit.what());
  }
}

} // namespace
} // namespace faceplex::io

namespace faceplex {

Mesh read_mesh(const std::filesystem::path& path, const ReadOptions& options) {
  return io::read(path, options, false).mesh;
}

MeshWithArrays read_mesh_with_arrays(const std::filesystem::path& path,
                                     const ReadOptions& options) {
  return io::read(path, options, true);
}

} // namespace faceplex
