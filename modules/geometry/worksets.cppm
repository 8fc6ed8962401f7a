/// Sorting faces into batches that one tabulation serves.
export module faceplex.geometry:worksets;

import faceplex.std;
import faceplex.topology;

extern "C++" {
export namespace faceplex {

/// Faces that are the same local face of parents in the same space. It keeps their mesh alive.
struct Workset {
  /// `faces[i]` is this local face of `parents[i]`.
  LocalFace local;
  /// The row of `node_permutations` that glues every one of the faces, or -1 if they differ.
  /// Hanging facets have a larger number, which also says what piece of `local` they are.
  int permutation_id = 0;
  Owning<Faces> faces;
  Owning<Faces> parents;
};

/// Which of the faces around a face, by ascending id, become its parents.
enum class Parents : std::uint8_t { first, last, all };

/// The options of `worksets`.
struct WorksetOptions {
  Parents parents = Parents::first;
  /// Also split by permutation, so that the points of a tabulation agree from all sides of a face.
  bool by_permutation = false;
  /// When glued, parents come from `each_periodic_face_around`, and are glued to the face's owner.
  Periodicity periodicity = Periodicity::ignored;
};

/// Splits faces of one mesh and one dimension into as few worksets as can be, each in the sequence
/// of `faces`. Parents have the highest dimension that there is around a face; a cell, or a face
/// that bounds nothing, is its own parent. Only cells need no face complex.
[[nodiscard]] Owning<Row<const Workset>> worksets(const List<Face>& faces,
                                                  const WorksetOptions& options = {});

/// The same for the selected faces of dimension `dim`, by ascending id.
[[nodiscard]] Owning<Row<const Workset>> worksets(const Mesh& mesh, int dim, const Selection& faces,
                                                  const WorksetOptions& options = {});

/// The parents' shape functions at `glue_map(parents[i], faces[i], u)` for each of the points `u`.
/// Throws `ArgumentError` if the faces differ in their permutations.
[[nodiscard]] Tabulation tabulate(const Workset& workset, List<Point> points);

} // namespace faceplex
}
