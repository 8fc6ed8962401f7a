/// Reading on one rank, and writing one VTU file for each with a PVTU file that lists them.
#include <mpi.h>
#include <pugixml.hpp>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.mpi;
import faceplex.mpi.communicator;
import faceplex.mpi.distribution;
import faceplex.mpi.words;
import faceplex.io.format;
import faceplex.io.text;

namespace faceplex::mpi {
namespace {

namespace fs = std::filesystem;

/// All nodes, and the owned faces of the dimensions that are written.
Mesh owned_part(const DistributedMesh& mesh, const std::vector<int>& dims) {
  MeshParts parts{.points = {List<Point>(node_coordinates(mesh)), num_ambient_dims(mesh)}};
  parts.faces.push_back({{}, reference_spaces(mesh, num_dims(mesh)), {}});
  for (const int dim : dims) {
    const Ids owned = owned_ids(face_numbering(mesh, dim));
    FaceBlock& block = parts.faces.emplace_back();
    block.spaces = reference_spaces(mesh, dim);
    for (const Id face : owned) {
      block.nodes.push_back(face_nodes(mesh, dim)[face]);
      block.reference_ids.push_back(face_reference_id(mesh, dim)[face]);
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

std::vector<int> dimensions_of(const DistributedMesh& mesh, const WriteOptions& options) {
  std::vector<int> dims;
  for (int dim = 0; dim <= num_dims(mesh); ++dim)
    if (options.dimensions.empty() || std::ranges::count(options.dimensions, dim) > 0)
      dims.push_back(dim);
  return dims;
}

void write_piece(io::OutputFile& file, const DistributedMesh& mesh, WriteOptions options) {
  for (FaceArray& array : options.face_arrays) array.values = owned_values(array, mesh);
  write_as(file, ".vtu", owned_part(mesh, dimensions_of(mesh, options)), options);
  file.finish();
}

fs::path piece_path(const fs::path& path, int rank) {
  return path.parent_path() / message(path.stem().string(), "_", rank, ".vtu");
}

class Sink final : public pugi::xml_writer {
public:
  explicit Sink(io::OutputFile& file) : file_(file) {}
  void write(const void* data, std::size_t size) override {
    file_.print(std::string_view(static_cast<const char*>(data), size));
  }

private:
  io::OutputFile& file_;
};

/// The list of the pieces, and of the arrays that all of them have.
void write_list(io::OutputFile& target, const fs::path& path, const DistributedMesh& mesh,
                const WriteOptions& options) {
  pugi::xml_document document;
  pugi::xml_node file = document.append_child("VTKFile");
  file.append_attribute("type") = "PUnstructuredGrid";
  file.append_attribute("version") = "1.0";
  pugi::xml_node grid = file.append_child("PUnstructuredGrid");
  grid.append_attribute("GhostLevel") = 0;
  const auto declare = [](pugi::xml_node parent, const char* type, const std::string& name,
                          int width) {
    if (!parent.find_child_by_attribute("Name", name.c_str()).empty()) return;
    pugi::xml_node array = parent.append_child("PDataArray");
    array.append_attribute("type") = type;
    array.append_attribute("Name") = name.c_str();
    array.append_attribute("NumberOfComponents") = width;
  };
  declare(grid.append_child("PPoints"), "Float64", "Points", 3);
  const pugi::xml_node on_nodes = grid.append_child("PPointData");
  for (const NodeArray& array : options.node_arrays)
    declare(on_nodes, "Float64", array.name, array.num_components);
  for (const std::string& name : node_group_names(mesh))
    declare(on_nodes, "UInt8", message(io::node_group_prefix, name), 1);
  const pugi::xml_node on_faces = grid.append_child("PCellData");
  for (const FaceArray& array : options.face_arrays)
    declare(on_faces, "Float64", array.name, array.num_components);
  for (const int dim : dimensions_of(mesh, options))
    for (const std::string& name : group_names(mesh, dim))
      declare(on_faces, "UInt8", message("group", dim, "d:", name), 1);
  for (int rank = 0; rank < distribution_of(mesh)->comm->size(); ++rank)
    grid.append_child("Piece").append_attribute("Source") =
        piece_path(path, rank).filename().c_str();
  Sink sink(target);
  document.save(sink, "  ");
  target.finish();
}

} // namespace
} // namespace faceplex::mpi

namespace faceplex {

DistributedMesh read_mesh(const std::filesystem::path& path, mpi::CommArgument comm,
                          const ReadOptions& reading, const DistributeOptions& options) {
  const mpi::Communicator own(comm.handle);
  Mesh mesh;
  own.together([&] {
    if (own.rank() == 0) mesh = read_mesh(path, reading);
  });
  return distribute(mesh, comm.handle, options);
}

void write_mesh(const std::filesystem::path& path, const DistributedMesh& mesh,
                const WriteOptions& options) {
  using namespace mpi;
  const Communicator& comm = *distribution_of(mesh)->comm;
  Words form;
  put(form, path.filename().string(), options.dimensions);
  for (const NodeArray& array : options.node_arrays) put(form, array.name, array.num_components);
  for (const FaceArray& array : options.face_arrays)
    put(form, array.dimension, array.name, array.num_components);
  comm.check_same(form, "file names, dimensions or arrays");

  if (io::upper(path.extension().string()) != ".PVTU")
    throw FileError(path.string() +
                    ": cannot be written: a distributed mesh needs the extension .pvtu");

  std::optional<io::OutputFile> piece;
  std::optional<io::OutputFile> list;
  comm.together([&] {
    write_piece(piece.emplace(piece_path(path, comm.rank())), mesh, options);
    if (comm.rank() == 0) write_list(list.emplace(path), path, mesh, options);
  });
  for (std::optional<io::OutputFile>* file : {&piece, &list})
    comm.together([&] {
      if (*file) (*file)->commit();
    });
}

} // namespace faceplex
