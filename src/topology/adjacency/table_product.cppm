export module faceplex.topology.table_product;

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;

extern "C++" {
export namespace faceplex::detail {

/// Two steps: from `i` to `there[i]`, and from each `j` among those to `back[j]`.
struct TableProduct {
  Table there;
  Table back;
  /// One more than the largest value of `back`.
  std::size_t num_ends;
  bool keeps_start = false;
};

/// For each `i`, where the product can end, ascending: the pattern of the product of the two tables.
/// Its offsets are always stored. Throws `ArgumentError` if it is past the limit.
Stored<Id> table_of(const TableProduct& product);

/// The given faces of dimension `dim` that are part of no cell: shells, beams and points.
std::vector<Id> loose_faces(const Mesh& mesh, int dim);

} // namespace faceplex::detail
}
