/// The one definition of neighbours, for inner, periodic and hanging faces alike.
///
/// The cells *beside* a face are those around it, those around its host if it hangs, and, when
/// glued, the same for each face with the same periodic owner. A covered facet has none, as its
/// pieces have them. Whatever asks which cells meet goes through this.
export module faceplex.topology.sides;

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.mesh.mesh_data;
import faceplex.topology.hanging;

extern "C++" {
export namespace faceplex::detail {

class Sides {
public:
  /// With `to` below the cells, this is about faces of that dimension, for which nothing hangs. Nor
  /// does anything without `with_hosts`.
  Sides(const Topology& T, int from, int to, Periodicity periodicity, bool with_hosts = true);

  /// The face's periodic owner, or the face itself unless glued.
  [[nodiscard]] inline Id owner_of(Id face) const noexcept {
    return owners_.empty() ? face : owners_[face];
  }

  /// Calls `visit(cells, member, small)` for each row of `face_incidence` that holds cells beside
  /// the face, its own first. That is the row of `member`, the face or one glued to it, unless
  /// `small` is set: then it is the row of that member's host.
  template <class Visit>
  void for_each_row(Id face, const Visit& visit) const {
    visit_member(face, visit);
    if (owners_.empty()) return;
    for (const Id member : members_.rows[owners_[face]])
      if (member != face) visit_member(member, visit);
  }

  [[gnu::always_inline]] [[nodiscard]] inline std::size_t count(Id face) const {
    if (is_ordinary(face)) [[likely]]
      return around_[from_][face].size();
    std::size_t sum = 0;
    for_each_row(face, [&](Row<const Id> cells, Id, const HangingFace*) { sum += cells.size(); });
    return sum;
  }

  /// Whether the face's own row is all, as it is for most.
  [[nodiscard]] inline bool is_ordinary(Id face) const noexcept {
    return hanging_.role_of(face) == HangingFaces::plain &&
           (owners_.empty() || members_.rows[owners_[face]].size() == 1);
  }

  /// Makes a covered facet keep its own cells.
  inline void keep_covered() noexcept { drops_covered_ = false; }

private:
  template <class Visit>
  void visit_member(Id member, const Visit& visit) const {
    const Id role = hanging_.role_of(member);
    if (role == HangingFaces::covered && drops_covered_) return;
    visit(around_[from_][member], member, nullptr);
    if (role < 0) return;
    const HangingFace& small = hanging_.small[role];
    visit(around_[small.host_dim][small.host], member, &small);
  }

  int from_;
  bool drops_covered_;
  ByDim<Table> around_{};
  HangingFaces hanging_;
  Row<const Id> owners_;
  /// For each owner, the faces that have it.
  Stored<Id> members_;
};

/// The rows of `Sides` as a table, which is kept. A cell comes once for each time that it is
/// beside.
Table faces_beside(const Topology& T, int from, int to, Periodicity periodicity);

/// `each_cell_beside` with a choice of periodicity.
FacesAround cells_beside(const Face& facet, Periodicity periodicity);

} // namespace faceplex::detail
}
