/// Writing one VTU file for each rank, with a PVTU file that lists them.
#include <mpi.h>
#include <pugixml.hpp>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.mpi;
import faceplex.mpi.communicator;
import faceplex.mpi.distribution;
import faceplex.mpi.file_parts;
import faceplex.mpi.words;
import faceplex.io.format;
import faceplex.io.text;

namespace faceplex::mpi {
namespace {

namespace fs = std::filesystem;

fs::path vtk_piece_path(const fs::path& path, int rank) {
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

/// The list of VTK's pieces, and of the arrays that all of them have.
void write_list(io::OutputFile& target, const fs::path& path, const DistributedMesh& mesh,
                const OwnedPart& part) {
  const WriteOptions& options = part.options;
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
  for (const int dim : part.dims)
    for (const std::string& name : group_names(mesh, dim))
      declare(on_faces, "UInt8", message("group", dim, "d:", name), 1);
  for (int rank = 0; rank < distribution_of(mesh)->comm->size(); ++rank)
    grid.append_child("Piece").append_attribute("Source") =
        vtk_piece_path(path, rank).filename().c_str();
  Sink sink(target);
  document.save(sink, "  ");
  target.finish();
}

} // namespace

void write_pvtu(const fs::path& path, const DistributedMesh& mesh, const OwnedPart& part) {
  const Communicator& comm = *distribution_of(mesh)->comm;
  std::optional<io::OutputFile> vtk_piece;
  std::optional<io::OutputFile> list;
  comm.together([&] {
    io::OutputFile& file = vtk_piece.emplace(vtk_piece_path(path, comm.rank()));
    write_as(file, ".vtu", part.mesh, part.options);
    file.finish();
    if (comm.rank() == 0) write_list(list.emplace(path), path, mesh, part);
  });
  for (std::optional<io::OutputFile>* file : {&vtk_piece, &list})
    comm.together([&] {
      if (*file) (*file)->commit();
    });
}

} // namespace faceplex::mpi
