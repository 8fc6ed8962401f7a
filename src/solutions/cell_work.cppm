/// What lies behind a `CellValues`.
export module faceplex.solutions.cell_work;

import faceplex.std;
import faceplex.solutions;
import faceplex.topology.dof_frames;

extern "C++" {
export namespace faceplex::detail {

struct BasisTable;

struct CellWork {
  CellWork(const DofMap& of, int quadrature_degree);

  DofMap map;
  const DofFrames* frames;
  int degree;
  /// Empty unless some unknowns hang.
  JaggedView<const DofTerm> constraints;

  /// The tables met so far, which the map keeps, ascending by their keys; and the last one used.
  struct KnownTable {
    int key;
    const BasisTable* table;
  };
  std::vector<KnownTable> tables;
  KnownTable last{-1, nullptr};

  /// What the views of the `CellValues` lie in.
  std::vector<Point> points, normals, gradients, vectors, curls;
  std::vector<double> weights, divergences;
  std::vector<DofMix> mixes;

  /// For `add_to_matrix`: the local matrix, and where in a row of the pattern a column was last
  /// seen, by the low bits of its number.
  std::vector<double> local;
  std::vector<std::uint16_t> positions;
};

} // namespace faceplex::detail
}
