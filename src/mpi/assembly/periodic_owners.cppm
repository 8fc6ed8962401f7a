/// Following periodic links across ranks.
export module faceplex.mpi.periodic_owners;

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mpi.distribution;
import faceplex.mpi.portion;

extern "C++" {
export namespace faceplex::mpi {

/// Collective: the periodic owners of the faces that `numbering` is for. The mesh's file numbers
/// are the input ids that `partners` go by.
PeriodicOwners find_periodic_owners(const Mesh& mesh, const Numbering& numbering,
                                    const std::vector<Partner>& partners);

} // namespace faceplex::mpi
}
