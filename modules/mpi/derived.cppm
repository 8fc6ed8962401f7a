/// Distributed meshes made from another, their *parent*, whose groups, node groups, periodic links
/// and kind of ghosts they have. All of these calls are collective.
///
/// Nodes and cells that stay keep their input ids, and cells stay on their rank. New nodes get ids
/// past the parent's, and the pieces of cells count from 0 in the order of their parents' ids.
/// Neither depends on the number of ranks.
export module faceplex.mpi:derived;

import faceplex.std;
import faceplex;
import :distributed_mesh;
import :distribute;
import :collective;

extern "C++" {
export namespace faceplex {

[[nodiscard]] DistributedMesh refine(const DistributedMesh& mesh, Collective /*tag*/);

[[nodiscard]] DistributedMesh lagrange_mesh(const DistributedMesh& mesh, int order,
                                            Collective /*tag*/);

/// Faces below the cells go to their owners, with their global ids as input ids.
[[nodiscard]] DistributedMesh submesh(const DistributedMesh& mesh, int dim, const Selection& faces,
                                      Collective /*tag*/);

/// Rank 0 holds both sets of facets meanwhile, and alone calls `transform`.
[[nodiscard]] DistributedMesh with_periodic_facets(
    const DistributedMesh& mesh, const Selection& copies, const Selection& originals,
    const std::function<Point(const Point&)>& transform, double tolerance, Collective /*tag*/);
[[nodiscard]] DistributedMesh
with_periodic_facets(const DistributedMesh& mesh, const Selection& copies,
                     const Selection& originals,
                     const std::function<Point(const Point&)>& transform, Collective /*tag*/);

/// `adapt(adaptive_mesh(whole), options)`: each step bisects longest edges first, and keeps no
/// history. Throws `MeshError` unless all faces are simplices, and `ArgumentError` for `coarsen`.
[[nodiscard]] DistributedMesh adapt(const DistributedMesh& mesh, const AdaptOptions& options,
                                    Collective /*tag*/);

/// Where `redistribute` is to put the cells. A list has an entry for each cell, and those of ghosts
/// are not read. Without either, ranks get equal shares along a Hilbert curve.
struct RedistributeOptions {
  /// The work of each cell, of which ranks get equal shares along that curve.
  List<double> weights{};
  /// The rank of each cell.
  List<int> cell_ranks{};
  /// In place of those that the mesh has.
  std::optional<Ghosts> ghosts{};
  std::optional<int> ghost_layers{};
};

/// The same mesh, dealt out anew.
[[nodiscard]] DistributedMesh redistribute(const DistributedMesh& mesh,
                                           const RedistributeOptions& options = {});

/// Takes values on the parent's nodes to those of `mesh`, ghosts included. The parent's ghosts have
/// the values of their owners, whatever they hold. Throws `ArgumentError` if there is no parent.
[[nodiscard]] std::vector<double> transfer(const DistributedMesh& mesh, const List<double>& values,
                                           int num_components, Collective /*tag*/);
[[nodiscard]] std::vector<double> transfer(const DistributedMesh& mesh, const List<double>& values,
                                           Collective /*tag*/);

/// The same for values on cells; for a `submesh` of lower faces, on the parent's faces of that
/// dimension.
[[nodiscard]] std::vector<double> transfer_cell_values(const DistributedMesh& mesh,
                                                       const List<double>& values,
                                                       int num_components, Collective /*tag*/);
[[nodiscard]] std::vector<double>
transfer_cell_values(const DistributedMesh& mesh, const List<double>& values, Collective /*tag*/);

} // namespace faceplex
}
