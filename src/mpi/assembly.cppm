/// From pieces to a distributed mesh.
module faceplex.mpi:assembly;

import :distributed_mesh;
import :distribute;
import :piece;
import :distribution;

namespace faceplex::mpi {

/// Collective: rebalances and adds ghost cells as the options say, and numbers everything.
DistributedMesh assemble(Piece piece, const DistributeOptions& options,
                         const SharedCommunicator& comm);

} // namespace faceplex::mpi
