/// The unknowns of one cell of a new map, as sums of those of an old one.
export module faceplex.solutions.cell_transfer;

import faceplex.std;
import faceplex.solutions;
import faceplex.base.parallel;
import faceplex.solutions.cell_sources;

extern "C++" {
export namespace faceplex::detail {

/// Takes an unknown of the new map and its terms, among which an old unknown may come twice or
/// hang.
using TakeTerms = std::function<void(Id, Row<const DofTerm>)>;

/// Throws unless the field of `from` fits the components of `to`.
void check_components(const DofMap& from, const DofMap& to);

/// Calls `take` for each unknown whose entry of `firsts`, from `first_entries`, is in one of
/// `cells`.
void transfer_cells(const CellSources& sources, const DofMap& from, const DofMap& to,
                    Row<const Id> firsts, Span cells, const TakeTerms& take);

} // namespace faceplex::detail
}
