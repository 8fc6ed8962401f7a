/// Questions about the whole of a distributed mesh.
///
/// A serial call on a `DistributedMesh` sees one rank's part. Its collective form takes
/// `collective` last. A face counts as selected if any rank that holds it selects it.
export module faceplex.mpi:collective;

import faceplex.std;
import faceplex;
import :numbering;
import :distributed_mesh;

extern "C++" {
export namespace faceplex::mpi {

/// Keeps a constructor to the library.
enum class Internal : bool { only };

} // namespace faceplex::mpi

export namespace faceplex {

/// The type of `collective`. It has no default, so `{}` for some options is never taken for it.
struct Collective {
  explicit constexpr Collective(mpi::Internal /*key*/) noexcept {}
};

inline constexpr Collective collective{mpi::Internal::only};

/// The sum of the measures of all ranks' own cells.
[[nodiscard]] double measure(const DistributedMesh& mesh, Collective /*tag*/);

/// This rank's faces and nodes among the closure of what all ranks select.
[[nodiscard]] Closure closure(const DistributedMesh& mesh, int dim, const Selection& faces,
                              Collective /*tag*/);

/// The diagnosis of the whole mesh, on every rank. Its nodes and cells count in the order of their
/// input ids, which its texts use. Rank 0 holds the whole mesh meanwhile.
[[nodiscard]] Diagnosis diagnose(const DistributedMesh& mesh, const DiagnoseOptions& options,
                                 Collective /*tag*/);
[[nodiscard]] Diagnosis diagnose(const DistributedMesh& mesh, Collective /*tag*/);

/// Where a point is among the cells of all ranks; otherwise as `Location`. It is not one, since
/// `cell` is the id on `rank`, which a serial call would misread.
struct GlobalLocation {
  Id cell = -1;
  Point xi = Location().xi;
  double distance = Location().distance;
  bool inside = false;
  /// The cell's owner and its input id; -1 if there is no cell.
  int rank = -1;
  GlobalId input_cell = -1;
};

/// Where each of this rank's points is. Of several cells it takes the lowest input id. Hints are
/// not used.
[[nodiscard]] std::vector<GlobalLocation> locate(const DistributedMesh& mesh,
                                                 const List<Point>& points,
                                                 const LocateOptions& options, Collective /*tag*/);
[[nodiscard]] std::vector<GlobalLocation> locate(const DistributedMesh& mesh,
                                                 const List<Point>& points, Collective /*tag*/);

/// A field at this rank's locations. Ghost nodes have the values of their owners, whatever they
/// hold.
[[nodiscard]] std::vector<double> evaluate(const DistributedMesh& mesh, const List<double>& values,
                                           const List<GlobalLocation>& locations,
                                           int num_components, Collective /*tag*/);
[[nodiscard]] std::vector<double> evaluate(const DistributedMesh& mesh, const List<double>& values,
                                           const List<GlobalLocation>& locations,
                                           Collective /*tag*/);

/// A `DofMap` of one rank's part, whose own unknowns come first and whose ghosts follow.
class DistributedDofMap : public DofMap {
public:
  DistributedDofMap(mpi::Internal /*key*/, const DofMap& local,
                    const Numbering& numbering) noexcept;
  DistributedDofMap(const DistributedDofMap&);
  DistributedDofMap& operator=(const DistributedDofMap&);
  ~DistributedDofMap();

private:
  friend Numbering dof_numbering(const DistributedDofMap& map);
  friend Ids closure_dofs(const DistributedDofMap& map, int dim, const Selection& faces,
                          Collective /*tag*/);

  Numbering numbering_;
  /// The map that the numbering is about.
  DofMap local_;
};

/// The owners and global ids of the unknowns, each component on its own. Throws `ArgumentError`
/// if another map was assigned through a `DofMap&`.
[[nodiscard]] Numbering dof_numbering(const DistributedDofMap& map);

/// Unknowns belong to the owner of their face or, when glued, of its periodic owner.
[[nodiscard]] DistributedDofMap dof_map(const DistributedMesh& mesh, const DofLayout& layout,
                                        const DofOptions& options, Collective /*tag*/);
[[nodiscard]] DistributedDofMap dof_map(const DistributedMesh& mesh, const DofLayout& layout,
                                        Collective /*tag*/);

/// This rank's unknowns among those on the closure of what all ranks select, ascending.
[[nodiscard]] Ids closure_dofs(const DistributedDofMap& map, int dim, const Selection& faces,
                               Collective /*tag*/);

} // namespace faceplex
}
