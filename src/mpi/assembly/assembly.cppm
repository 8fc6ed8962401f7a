/// From portions to a distributed mesh.
export module faceplex.mpi.assembly;

import faceplex.std;
import faceplex.mpi;
import faceplex.mpi.distribution;
import faceplex.mpi.portion;

extern "C++" {
export namespace faceplex::mpi {

/// Collective: rebalances and adds ghost cells as the options say, and numbers everything.
DistributedMesh assemble(Portion portion, const DistributeOptions& options,
                         const SharedCommunicator& comm,
                         std::shared_ptr<const Lineage> lineage = {});

} // namespace faceplex::mpi
}
