/// Which faces of an old map each cell of a new one takes its values from, and how they lie in each
/// other. It follows from the maps of nodes that every derived mesh has, without any geometry.
export module faceplex.solutions.cell_sources;

import faceplex.std;
import faceplex.solutions;

extern "C++" {
export namespace faceplex::detail {

/// Reference points for the corners of a standard face; the rest are 0.
using CornerPoints = std::array<Point, 8>;

struct CellSource {
  Id face = 0;
  /// Those of the new cell in the source or, if it is merged from several, those of the source in
  /// the new cell.
  CornerPoints corners{};
};

/// It remembers the nodes of the last source, so each thread needs a copy.
class CellSources {
public:
  /// Without `derived`, the maps are on the same cells. Throws `ArgumentError` for a map on another
  /// mesh, here or once a cell shows it.
  CellSources(const DerivedMesh* derived, const DofMap& from, const DofMap& to);

  /// Of the sources. They lie below the cells if the new mesh does, and the old field has traces.
  [[nodiscard]] inline int dim() const noexcept { return dim_; }

  /// The first source and the end of them.
  [[nodiscard]] std::pair<Id, Id> range_of(Id cell) const;

  /// Whether one of them is in the old map.
  [[nodiscard]] bool has_values(Id cell) const;

  void find(Id cell, std::vector<CellSource>& sources);

private:
  [[nodiscard]] std::array<Id, 8> nodes_in(const Face& cell, const Face& same) const;
  [[nodiscard]] std::optional<Point> place_of(Id node);
  [[nodiscard]] std::optional<Point> place_of_term(Id parent_node) const;
  void place_among_siblings(Id cell, Row<const Id> corners, CellSource& source) const;
  void place_merged(Id cell, Row<const Id> corners, std::vector<CellSource>& sources) const;

  const Ancestry* ancestry_ = nullptr;
  Faces new_cells_;
  Faces derived_cells_;
  Row<const Id> parents_;
  Faces old_faces_;
  Table old_dofs_;
  /// If the sources are the cells around the parents.
  Table cells_around_;
  bool is_adapted_ = false;
  int dim_ = 0;

  /// The last source, and the places in it of the derived mesh's nodes that were asked for.
  Id source_ = -1;
  std::vector<Id> known_nodes_;
  std::vector<Point> known_places_;
};

} // namespace faceplex::detail
}
