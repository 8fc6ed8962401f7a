/// The ways in which a distributed mesh is read and written. All calls are collective.
export module faceplex.mpi.file_parts;

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.mpi;
import faceplex.mpi.communicator;
import faceplex.mpi.directory;
import faceplex.mpi.distribution;

extern "C++" {
export namespace faceplex::mpi {

/// What one rank writes: all its nodes and the faces that it owns, with their values.
struct OwnedPart {
  Mesh mesh;
  WriteOptions options;
  std::vector<int> dims;
};

/// A VTU file for each rank, and their list.
void write_pvtu(const std::filesystem::path& path, const DistributedMesh& mesh,
                const OwnedPart& part);

/// One VTKHDF file, into which each rank writes its rows.
void write_slabs(const std::filesystem::path& path, const DistributedMesh& mesh,
                 const OwnedPart& part);

/// Each rank reads some rows of a VTKHDF file that faceplex wrote. Nothing for any other file.
std::optional<DistributedMeshWithArrays>
read_slabs(const std::filesystem::path& path, const SharedCommunicator& comm,
           const ReadOptions& reading, const DistributeOptions& options, bool with_arrays);

/// What the values of a file go by: the input ids of nodes (dimension -1) and cells, or the corners
/// of other faces.
Keys keys_in_files(const DistributedMesh& mesh, int dim);

} // namespace faceplex::mpi
}
