/// What lies behind a `DofMap`. Here an *unknown* has no components yet.
export module faceplex.topology.dof_data;

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.lazy;
import faceplex.mesh.mesh_data;
import faceplex.base.parallel;

extern "C++" {
export namespace faceplex::detail {

/// The unknowns inside the faces of one dimension.
struct DofLevel {
  /// Each face's first one, or -1 if it is outside the map. Empty if `common_count` says it all.
  Buffer<Id> first;
  /// If every face has this many of its own, face `f` starts at `start + f * common_count`.
  Id start = 0;
  Id common_count = 0;
  /// Empty unless some are glued: each face's periodic owner, and the symmetry that leads there.
  Row<const Id> owners;
  Row<const LocalId> to_owners;

  [[nodiscard]] inline bool has_unknowns() const noexcept {
    return common_count > 0 || !first.empty();
  }
  [[nodiscard]] inline Id first_of(Id face) const noexcept {
    return first.empty() ? start + (face * common_count) : first[static_cast<std::size_t>(face)];
  }
};

struct DofNumbering {
  Topology complex;
  /// By shape.
  std::array<InnerDofs, static_cast<std::size_t>(Shape::polyhedron) + 1> layout;
  ByDim<DofLevel> levels;
  /// Which faces are in the map; empty if all are.
  ByDim<Marks> included;
  Periodicity periodicity = Periodicity::ignored;
  Id num_unknowns = 0;
  int num_components = 1;
  /// The number that each unknown goes by; empty if that is its own.
  Buffer<Id> new_numbers;
  /// What the rows of `levels` lie in, if that is not the mesh.
  std::shared_ptr<const void> storage;

  [[nodiscard]] inline const InnerDofs& inside(Shape shape) const noexcept {
    return layout[static_cast<std::size_t>(shape)];
  }
  [[nodiscard]] inline bool includes(int dim, Id face) const noexcept {
    return included[dim].empty() || included[dim][face] != 0;
  }
  /// The number of an unknown's first component.
  [[nodiscard]] inline Id dof_of(Id unknown) const noexcept {
    return num_components *
           (new_numbers.empty() ? unknown : new_numbers[static_cast<std::size_t>(unknown)]);
  }
};

struct DofData : DofNumbering {
  explicit inline DofData(DofNumbering numbering) : DofNumbering(std::move(numbering)) {}

  Cache cache;
};

inline DofMap make_dof_map(DofNumbering numbering) {
  return DofMap(make_shared<const DofData>(std::move(numbering)));
}

/// The symmetry that glues a local face to the face which holds its unknowns, given the one that
/// glues it to its own `face`.
LocalId symmetry_to_holder(const DofNumbering& map, int dim, Id face, LocalId to_face);

/// Throws unless the map has no unknowns on hanging faces, or they are those of a standard layout.
void check_hanging_layout(const DofNumbering& map);

/// `face_dofs`, with the free unknowns that the hanging ones of each face follow.
Table coupled_dofs(const DofMap& map, int dim);

/// Calls `visit(face, inner, first)` for each face that has unknowns of its own, which start at
/// `first`.
template <class Visit>
void each_holder(const DofNumbering& map, int dim, Span faces, const Visit& visit) {
  const DofLevel& level = map.levels[dim];
  const Faces all = each_face(map.complex, dim);
  for (auto face = static_cast<Id>(faces.first); std::cmp_less(face, faces.last); ++face)
    if (map.includes(dim, face) && (level.owners.empty() || level.owners[face] == face))
      visit(all[face], map.inside(shape(all[face])), level.first_of(face));
}

} // namespace faceplex::detail
}
