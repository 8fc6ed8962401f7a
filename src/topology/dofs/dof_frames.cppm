/// Between the local functions of a `FiniteElement` and the global ones of a map.
export module faceplex.topology.dof_frames;

import faceplex.std;
import faceplex.topology;
import faceplex.topology.dof_data;
import faceplex.topology.finite_element;

extern "C++" {
export namespace faceplex::detail {

/// The standard layout that the map was made with, if any.
std::optional<LayoutType> find_layout_type(const DofNumbering& map);

/// The same, kept with the map. Throws `ArgumentError` for another layout.
LayoutType layout_type(const DofMap& map);

/// `weight` times entry `first` of a list, plus `next_weight` times the next entry. There need be
/// no next entry if that weight is 0.
struct DofMix {
  Id first = 0;
  double weight = 1;
  double next_weight = 0;
};

/// What a `DofMix` gives, and of what.
enum class Mixing : std::uint8_t {
  functions,    ///< A global function, of the local ones.
  functionals,  ///< A global unknown, of the local ones.
  coefficients, ///< A local unknown, of the global ones.
};

/// The faces of one dimension of a map with a standard layout. Indices count the entries of a row
/// of `face_dofs` without their components.
class DofFrames {
public:
  DofFrames(const DofMap& map, int dim);

  [[nodiscard]] inline LayoutType type() const noexcept { return type_; }
  [[nodiscard]] inline Id width() const noexcept { return width_; }
  [[nodiscard]] inline Faces faces() const noexcept { return faces_; }
  [[nodiscard]] inline Table dofs() const noexcept { return dofs_; }

  [[nodiscard]] DofMix mix(Id face, Mixing mixing, Id i) const;

private:
  const DofData* map_;
  LayoutType type_;
  Id width_;
  int dim_;
  Faces faces_;
  Table dofs_;
  SignTable signs_;
  /// If triangles have Nedelec unknowns: their mixes by `Mixing`, symmetry and unknown, and for
  /// solids the tables that lead to them.
  std::vector<DofMix> turns_;
  Table sides_;
  LocalTable side_symmetries_;
  /// For Raviart and Thomas's elements on shells and beams: a bit for each local facet whose
  /// functions change sign because the cell is wound against its neighbour.
  std::vector<std::uint8_t> flips_;
};

/// They are kept with the map.
const DofFrames& dof_frames(const DofMap& map, int dim);

} // namespace faceplex::detail
}
