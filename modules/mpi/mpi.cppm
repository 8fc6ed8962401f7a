/// Meshes spread over the ranks of an MPI communicator.
///
/// A call marked *collective* is made by every rank. If it fails on one, all throw the same error.
export module faceplex.mpi;

export import :numbering;
export import :exchange;
export import :distributed_mesh;
export import :distribute;
export import :collective;
export import :derived;
export import :files;
