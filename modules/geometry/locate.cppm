/// Finding the cell that holds a point, or else the nearest. None of this needs a face complex.
///
/// The first call builds a tree of boxes, which is kept with the mesh.
export module faceplex.geometry:locate;

import faceplex.std;
import faceplex.topology;

extern "C++" {
export namespace faceplex {

/// Where a point is.
struct Location {
  /// The lowest-numbered cell that holds the point, or else the nearest; -1 if none is in reach.
  Id cell = -1;
  /// The reference point in that cell, of the point or of the nearest one. It is NaN for a polygon
  /// or polyhedron, and if there is no cell.
  Point xi = std::numeric_limits<double>::quiet_NaN() * Point{1, 1, 1};
  /// 0 if the cell holds the point, and infinite if there is no cell.
  double distance = std::numeric_limits<double>::infinity();
  /// Whether the cell holds the point, as `contains` judges it.
  bool inside = false;
};

/// Where a point is among faces of one dimension; otherwise as `Location`.
struct FaceLocation {
  Id face = -1;
  Point xi = Location().xi;
  double distance = Location().distance;
  bool inside = false;
  /// The dimension of the faces.
  int dimension = 0;
};

/// The options of `locate`.
struct LocateOptions {
  /// How far from a point in no cell to look for the nearest one. It may be infinite.
  double max_distance = 0;
  /// A cell at or near the point, or -1. In a face complex the search walks from there; in another
  /// mesh it tries that cell. Unless cells overlap, hints change no result.
  Id hint = -1;
  /// One hint for each point, in place of `hint`.
  Row<const Id> hints{};
};

/// The location of one point. One that is not finite is in no cell.
[[nodiscard]] Location locate(const Mesh& mesh, const Point& point,
                              const LocateOptions& options = {});

/// The locations of many points, in their order. This is several times as fast as one at a time.
[[nodiscard]] std::vector<Location> locate(const Mesh& mesh,
                                           const detail::ArrayArgument<Point>& points,
                                           const LocateOptions& options = {});
[[nodiscard]] inline std::vector<Location>
locate(const Mesh& mesh, std::initializer_list<Point> points, const LocateOptions& options = {}) {
  return locate(mesh, detail::ArrayArgument<Point>(points), options);
}

/// The same among the selected faces of dimension `dim`. With a `max_distance`, this gives the
/// distance to a wall. Each call builds a tree of its own.
[[nodiscard]] std::vector<FaceLocation> locate(const Mesh& mesh, int dim, const Selection& faces,
                                               const detail::ArrayArgument<Point>& points,
                                               const LocateOptions& options = {});

} // namespace faceplex
}
