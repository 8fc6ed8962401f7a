/// Choosing how to read and write, and reading on rank 0.
#include <mpi.h>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.mpi;
import faceplex.io.output_file;
import faceplex.io.step_list;
import faceplex.io.text;
import faceplex.mpi.communicator;
import faceplex.mpi.directory;
import faceplex.mpi.distribution;
import faceplex.mpi.file_parts;
import faceplex.mpi.words;

namespace faceplex::mpi {
namespace {

/// All nodes, and the owned faces of the dimensions that are written.
Mesh owned_faces(const DistributedMesh& mesh, const std::vector<int>& dims, bool with_numbers) {
  MeshParts parts{.points = {List<Point>(node_coordinates(mesh)), num_ambient_dims(mesh)}};
  parts.faces.push_back({{}, reference_spaces(mesh, num_dims(mesh)), {}});
  for (const int dim : dims) {
    const Ids owned = owned_ids(face_numbering(mesh, dim));
    FaceBlock& block = parts.faces.emplace_back();
    block.spaces = reference_spaces(mesh, dim);
    for (const Id face : owned) {
      block.nodes.push_back(face_nodes(mesh, dim)[face]);
      block.reference_ids.push_back(face_reference_id(mesh, dim)[face]);
      if (with_numbers && dim == num_dims(mesh))
        parts.file_numbers.faces[static_cast<std::size_t>(dim)].push_back(
            face_file_numbers(mesh, dim)[face]);
    }
    for (const std::string& name : group_names(mesh, dim)) {
      Group& group = parts.groups.emplace_back(Group{dim, name, {}});
      for (const Id face : group_faces(mesh, dim, name))
        if (const Id* at = std::lower_bound(owned.begin(), owned.end(), face);
            at != owned.end() && *at == face)
          group.faces.push_back(static_cast<Id>(at - owned.begin()));
    }
  }
  for (const std::string& name : node_group_names(mesh))
    parts.node_groups.push_back({name, group_nodes(mesh, name)});
  if (with_numbers) parts.file_numbers.nodes = List<Word>(node_file_numbers(mesh));
  return create_mesh(std::move(parts));
}

List<double> owned_values(const FaceArray& array, const DistributedMesh& mesh) {
  const std::ptrdiff_t width = array.num_components;
  const Id count = num_faces(mesh, array.dimension);
  if (width < 1 || std::ssize(array.values) != width * count)
    throw ArgumentError(message("the array \"", array.name, "\" has ", array.values.size(),
                                " values, expected ", width, " for each of ", count, " faces"));
  List<double> values;
  for (const Id face : owned_ids(face_numbering(mesh, array.dimension))) {
    const auto first = array.values.begin() + (width * face);
    values.insert(values.end(), first, first + width);
  }
  return values;
}

OwnedPart owned_part(const DistributedMesh& mesh, const WriteOptions& options, bool with_numbers) {
  OwnedPart part{{}, options, {}};
  for (FaceArray& array : part.options.face_arrays) array.values = owned_values(array, mesh);
  for (int dim = 0; dim <= num_dims(mesh); ++dim)
    if (options.dimensions.empty() || std::ranges::count(options.dimensions, dim) > 0)
      part.dims.push_back(dim);
  part.mesh = owned_faces(mesh, part.dims, with_numbers);
  return part;
}

/// Takes the arrays of the mesh that rank 0 has read to the ranks that hold their nodes and faces.
void spread_arrays(const MeshWithArrays& whole, DistributedMeshWithArrays& result,
                   const Communicator& comm) {
  Words list;
  put(list, whole.times.size());
  for (const double time : whole.times) put(list, std::bit_cast<Word>(time));
  for (const NodeArray& array : whole.node_arrays) put(list, -1, array.num_components, array.name);
  for (const FaceArray& array : whole.face_arrays)
    put(list, array.dimension, array.num_components, array.name);
  const Mail lists = comm.gather(list);
  Reader in(lists[0]);
  for (const Word time : in.row()) result.times.push_back(std::bit_cast<double>(time));
  const int top = num_dims(result.mesh);
  Words ids(static_cast<std::size_t>(
      std::max(num_nodes(whole.mesh), num_faces(whole.mesh, num_dims(whole.mesh)))));
  std::iota(ids.begin(), ids.end(), 0);
  while (in) {
    const int dim = in.small();
    const int width = in.small();
    Row<const double> values;
    Keys offered;
    if (comm.rank() == 0) {
      values = dim < 0 ? whole.node_arrays[result.node_arrays.size()].values
                       : whole.face_arrays[result.face_arrays.size()].values;
      offered = dim < 0 || dim == top
                    ? keys_of({ids.data(), values.size() / static_cast<std::size_t>(width)})
                    : keys_of_faces(whole.mesh, dim, ids);
    }
    std::vector<double> own = fetch_numbers(offered, values, static_cast<std::size_t>(width),
                                            keys_in_files(result.mesh, dim), comm);
    dim < 0 ? result.node_arrays.push_back({in.text(), std::move(own), width})
            : result.face_arrays.push_back({dim, in.text(), std::move(own), width});
  }
}

DistributedMeshWithArrays read(const std::filesystem::path& path, MPI_Comm original,
                               const ReadOptions& reading, const DistributeOptions& options,
                               bool with_arrays) {
  const auto comm = make_shared<const Communicator>(original);
  if (auto result = read_slabs(path, comm, reading, options, with_arrays))
    return std::move(*result);
  MeshWithArrays whole;
  comm->together([&] {
    if (comm->rank() == 0)
      whole = with_arrays ? read_mesh_with_arrays(path, reading)
                          : MeshWithArrays{read_mesh(path, reading)};
  });
  DistributedMeshWithArrays result{distribute(whole.mesh, original, options)};
  if (with_arrays) spread_arrays(whole, result, *comm);
  return result;
}

} // namespace

Keys keys_in_files(const DistributedMesh& mesh, int dim) {
  if (dim >= 0 && dim < num_dims(mesh)) return keys_of_faces(mesh, dim, node_file_numbers(mesh));
  return keys_of(dim < 0 ? node_file_numbers(mesh) : face_file_numbers(mesh, dim));
}

} // namespace faceplex::mpi

namespace faceplex {

DistributedMesh read_mesh(const std::filesystem::path& path, mpi::CommArgument comm,
                          const ReadOptions& reading, const DistributeOptions& options) {
  return mpi::read(path, comm.handle, reading, options, false).mesh;
}

DistributedMeshWithArrays read_mesh_with_arrays(const std::filesystem::path& path,
                                                mpi::CommArgument comm, const ReadOptions& reading,
                                                const DistributeOptions& options) {
  return mpi::read(path, comm.handle, reading, options, true);
}

void write_mesh(const std::filesystem::path& path, const DistributedMesh& mesh,
                const WriteOptions& options) {
  using namespace mpi;
  const Communicator& comm = begin_collective(mesh);
  Words form;
  put(form, path.filename().string(), options.dimensions, options.wedge_winding);
  for (const NodeArray& array : options.node_arrays) put(form, array.name, array.num_components);
  for (const FaceArray& array : options.face_arrays)
    put(form, array.dimension, array.name, array.num_components);
  comm.check_same(form, "file names, dimensions or arrays");
  form.clear();
  for (int dim = -1; dim <= num_dims(mesh); ++dim)
    for (const std::string& name : dim < 0 ? node_group_names(mesh) : group_names(mesh, dim))
      put(form, dim, name);
  const std::string extension = io::upper(path.extension().string());
  const bool is_one_file = extension == ".VTKHDF";
  if (is_one_file) comm.check_same(form, "names of groups");
  if (!is_one_file && extension != ".PVTU")
    throw FileError(path.string() +
                    ": cannot be written: a distributed mesh needs the extension .pvtu or .vtkhdf");
  OwnedPart part;
  comm.together([&] { part = owned_part(mesh, options, is_one_file); });
  (is_one_file ? write_slabs : write_pvtu)(path, mesh, part);
}

void write_step(const std::filesystem::path& path, double time, const DistributedMesh& mesh,
                const WriteOptions& options) {
  using namespace mpi;
  const Communicator& comm = begin_collective(mesh);
  std::optional<io::OutputFile> list;
  Words step;
  comm.together([&] {
    if (comm.rank() == 0)
      put(step, io::list_step(list.emplace(path), path, time, ".pvtu").string());
  });
  const Mail steps = comm.gather(step);
  write_mesh(Reader(steps[0]).text(), mesh, options);
  comm.together([&] {
    if (list) list->commit();
  });
}

} // namespace faceplex
