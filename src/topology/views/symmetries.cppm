/// The group of a face's symmetries, which go by their rows in `node_permutations`.
export module faceplex.topology.symmetries;

import faceplex.std;
import faceplex.topology;

extern "C++" {
export namespace faceplex::detail {

/// The row `R` with `R[i] == outer[inner[i]]`.
LocalId composed(const Face& face, LocalId outer, LocalId inner);

LocalId inverted(const Face& face, LocalId permutation);

} // namespace faceplex::detail
}
