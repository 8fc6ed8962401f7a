/// Distributed meshes and files.
module;
#include <mpi.h>

export module faceplex.mpi:files;

import faceplex.std;
import faceplex;
import faceplex.io;
import :distributed_mesh;
import :distribute;

extern "C++" {
export namespace faceplex {

/// Collective: the mesh of a file. Of a VTKHDF file that faceplex wrote, each rank reads a part,
/// and the cells are dealt out along a Hilbert curve. Rank 0 reads any other, and distributes it.
[[nodiscard]] DistributedMesh read_mesh(const std::filesystem::path& path, mpi::CommArgument comm,
                                        const ReadOptions& reading = {},
                                        const DistributeOptions& options = {});

/// A `MeshWithArrays` whose arrays cover all of this rank's nodes and faces, ghosts included.
struct DistributedMeshWithArrays {
  DistributedMesh mesh;
  std::vector<NodeArray> node_arrays{};
  std::vector<FaceArray> face_arrays{};
  std::vector<double> times{};
};

/// Collective: `read_mesh`, with the arrays.
[[nodiscard]] DistributedMeshWithArrays
read_mesh_with_arrays(const std::filesystem::path& path, mpi::CommArgument comm,
                      const ReadOptions& reading = {}, const DistributeOptions& options = {});

/// Collective: writes the faces that each rank owns. Arrays cover the ghosts too, and have the same
/// names on all ranks. No file is replaced until all is whole.
///
/// "name.vtkhdf" is one uncompressed file, which gives the mesh back with its input ids.
/// "name.pvtu" and "name_<rank>.vtu" beside it are for viewing, and have no periodic links. For any
/// other extension it throws `FileError`; to write one rank's part alone, pass `Mesh(mesh)`.
void write_mesh(const std::filesystem::path& path, const DistributedMesh& mesh,
                const WriteOptions& options = {});

/// Collective: adds a step to a .pvd series, as a .pvtu file and its pieces.
void write_step(const std::filesystem::path& path, double time, const DistributedMesh& mesh,
                const WriteOptions& options = {});

} // namespace faceplex
}
