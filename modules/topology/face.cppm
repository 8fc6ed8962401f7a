/// The facts of `:incidence` as objects to loop over:
///
///     for (auto F : each_face(mesh, 2))
///       for (auto A : each_face_around(F, 3)) {
///         auto a = local_face(A, F);
///         auto P = node_permutation(A, a);   // nodes(F)[i] == nodes(A)[nodes(a)[P[i]]]
///       }
///
/// Faces are small handles, valid while their mesh or a copy of it lives. Nothing here allocates
/// once the tables behind it exist. Faces around, `local_face` and permutations need a face
/// complex.
module;
#include "../attributes.hpp"

export module faceplex.topology:face;

import faceplex.std;
import faceplex.mesh;

extern "C++" {
export namespace faceplex::detail {

struct FaceSet;

/// One of the ways in which a lower face can lie in a higher one. It is worked out beforehand, so
/// that a loop need not ask whether the cells differ.
struct Seat {
  /// The higher face's.
  const SpaceData* space;
  const Id* local_nodes;
  /// A row of `node_permutations`, or null for a hanging facet.
  const Id* permutation;
  int local_id;
  int permutation_id;
};

/// How a lower face lies in a higher one.
struct Gluing {
  /// A position in `Gluings::seats`.
  std::uint32_t seat;
  /// Where the nodes of the higher face start.
  Id first_node;
};

/// A small facet is glued to a piece of a large cell's local face. Its permutation id then also
/// says which piece, as a multiple of this.
inline constexpr int piece_step = 1024;

/// How the entries of a table that leads up are glued. A loop keeps a copy, in registers.
struct Gluings {
  /// Entry by entry with the table, so that a loop reads them in order, and then `lookahead` more.
  const Gluing* entries = nullptr;
  const Seat* seats = nullptr;
  /// The nodes of all the higher faces.
  const Id* nodes = nullptr;

  static constexpr std::ptrdiff_t lookahead = 24;
};

/// The tables that lead from the faces of one dimension to those of another.
struct Relation {
  const FaceSet* to = nullptr;
  Table faces;
  /// Null if the relation leads down.
  Gluings gluings;
  /// Entry by entry with `faces`; empty if the relation leads up.
  LocalTable permutation_ids{};
};

/// The faces of one dimension of one mesh, flattened for the loops below.
struct FaceSet {
  Table nodes;
  ReferenceIdAt reference_id;
  const ReferenceSpace* spaces = nullptr;
  const Point* points = nullptr;
  int dim = 0;
  int ambient_dims = 0;
  const MeshData* mesh = nullptr;
  mutable std::array<std::atomic<const Relation*>, 4> relations{};
  /// For facets: the relation to the cells beside them.
  mutable std::atomic<const Relation*> beside{};
};

const FaceSet& face_set(const MeshData& mesh, int dim);
const Relation& find_relation(const FaceSet& from, int to);
const Relation& find_relation_beside(const FaceSet& facets);

inline const Relation& relation(const FaceSet& from, int to) {
  if (to >= 0 && to <= 3) [[likely]] {
    const Relation* known =
        from.relations[static_cast<std::size_t>(to)].load(std::memory_order_acquire);
    if (known != nullptr) [[likely]]
      return *known;
  }
  return find_relation(from, to);
}

} // namespace faceplex::detail

export namespace faceplex {

/// A face of any dimension in a mesh. Faces can be the keys of a map, and sort by dimension and id.
/// They are equal only if they come from one mesh or its copies.
class Face {
public:
  constexpr Face() = default;
  constexpr Face(const detail::FaceSet& set, Id index) noexcept : set_(&set), id_(index) {}

  friend constexpr bool operator==(const Face&, const Face&) = default;
  friend constexpr std::strong_ordering operator<=>(const Face& a, const Face& b) noexcept {
    const auto dim = [](const Face& face) { return face.set_ != nullptr ? face.set_->dim : -1; };
    if (dim(a) != dim(b)) return dim(a) <=> dim(b);
    return a.id_ != b.id_ ? a.id_ <=> b.id_ : std::compare_three_way()(a.set_, b.set_);
  }

  /// Prints "face 7 of dimension 2".
  template <class Traits>
  friend std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out,
                                                      const Face& face) {
    if (face.set_ == nullptr) return out << "no face";
    return out << "face " << face.id_ << " of dimension " << face.set_->dim;
  }

  friend constexpr const detail::FaceSet& set_of(const Face& face) noexcept { return *face.set_; }
  friend constexpr Id id(const Face& face) noexcept;

private:
  const detail::FaceSet* set_ = nullptr;
  Id id_ = 0;
};

/// The face's number among those of its dimension.
[[nodiscard]] constexpr Id id(const Face& face) noexcept { return face.id_; }

/// The face's dimension.
[[nodiscard]] constexpr int num_dims(const Face& face) noexcept { return set_of(face).dim; }

/// The face's nodes, in the order of its reference space.
[[nodiscard]] FACEPLEX_NO_DANGLING constexpr Row<const Id> nodes(const Face& face) noexcept {
  return set_of(face).nodes[id(face)];
}

/// The number of the face's nodes.
[[nodiscard]] constexpr int num_nodes(const Face& face) noexcept {
  return static_cast<int>(nodes(face).size());
}

/// The face's reference space.
[[nodiscard]] constexpr const ReferenceSpace& reference_space(const Face& face) noexcept {
  return set_of(face).spaces[set_of(face).reference_id(id(face))];
}

/// The face's shape.
[[nodiscard]] inline Shape shape(const Face& face) noexcept { return shape(reference_space(face)); }

} // namespace faceplex

export namespace faceplex::detail {

/// How a face was reached: as an entry of the row of `from` in a relation.
struct Way {
  Face from;
  Gluings gluings;
  std::ptrdiff_t entry = 0;
};

/// The permutation that a local face has in one face.
struct KnownPermutation {
  Face parent;
  int permutation_id = 0;
  /// As in `Seat`.
  const Id* permutation = nullptr;
  const Id* local_nodes = nullptr;
};

} // namespace faceplex::detail

export namespace faceplex {

/// A face from `each_face_around`. It remembers the way there, so `local_face` need not search.
class FaceAround : public Face {
public:
  constexpr FaceAround() = default;
  constexpr FaceAround(const Face& face, const detail::Way& way) noexcept : Face(face), way_(way) {}

  friend constexpr const detail::Way& way_of(const FaceAround& face) noexcept { return face.way_; }

private:
  detail::Way way_;
};

[[nodiscard]] FACEPLEX_NO_DANGLING constexpr Row<const Id> nodes(const FaceAround& face) noexcept {
  const auto& [from, gluings, entry] = way_of(face);
  if (gluings.entries == nullptr) return nodes(Face(face));
  const auto [seat, first_node] = gluings.entries[entry];
  return {gluings.nodes + first_node,
          static_cast<std::size_t>(gluings.seats[seat].space->num_nodes)};
}

/// A local face from `local_face`. It remembers its permutation in the face that it came from.
class GluedFace : public LocalFace {
public:
  constexpr GluedFace() = default;
  constexpr GluedFace(const LocalFace& local, const detail::KnownPermutation& known) noexcept
      : LocalFace(local), known_(known) {}

  friend constexpr const detail::KnownPermutation&
  known_permutation_of(const GluedFace& local) noexcept {
    return local.known_;
  }

private:
  detail::KnownPermutation known_;
};

[[nodiscard]] FACEPLEX_NO_DANGLING constexpr Row<const Id> nodes(const GluedFace& local) noexcept {
  return {known_permutation_of(local).local_nodes, static_cast<std::size_t>(num_nodes(local))};
}

} // namespace faceplex

export namespace faceplex::detail {

template <>
inline constexpr bool is_handle<Face> = true;
template <>
inline constexpr bool is_handle<FaceAround> = true;
template <>
inline constexpr bool is_handle<GluedFace> = true;

/// Face `ids[i]` of a set or, if `ids` is null, face `i`.
struct FaceAt {
  const FaceSet* set = nullptr;
  const Id* ids = nullptr;

  constexpr Face operator()(std::ptrdiff_t i) const noexcept {
    return {*set, ids != nullptr ? ids[i] : static_cast<Id>(i)};
  }
};

struct FaceAroundAt {
  Face from;
  const FaceSet* to = nullptr;
  Gluings gluings;
  const Id* faces = nullptr;
  std::ptrdiff_t first = 0;

  constexpr FaceAround operator()(std::ptrdiff_t i) const noexcept {
    return {{*to, faces[first + i]}, {from, gluings, first + i}};
  }
};

struct NodePositionAt {
  const Point* points = nullptr;
  const Id* nodes = nullptr;

  constexpr const Point& operator()(std::ptrdiff_t i) const noexcept { return points[nodes[i]]; }
};

[[noreturn]] void throw_not_on_boundary(Face high, Face low);
[[noreturn]] void throw_hanging(Face high);
[[noreturn]] void throw_foreign(Face high, LocalFace local);

/// `high` as a cell beside `low`, which hangs on it; throws if it does not.
FaceAround find_host_cell(Face high, Face low);

inline IndexView<FaceAroundAt> row_of(const Relation& relation, const Face& face) noexcept {
  const Id* all = relation.faces.values().data();
  const Row<const Id> row = relation.faces[id(face)];
  return {{face, relation.to, relation.gluings, all, row.data() - all}, row.size()};
}

/// The local face that a face was reached through, by a relation that leads up.
inline GluedFace local_face_on_way(const FaceAround& high) noexcept {
  const auto& [from, gluings, entry] = way_of(high);
  const Seat& seat = gluings.seats[gluings.entries[entry].seat];
  return {{*seat.space, num_dims(from), seat.local_id},
          {high, seat.permutation_id, seat.permutation, seat.local_nodes}};
}

/// Throws unless `local` is from a space of the shape of `high`.
inline void check_belongs(const Face& high, const LocalFace& local) {
  const SpaceData& parent = parent_data_of(local);
  if (parent.shape != shape(high) ||
      (parent.shape >= Shape::polygon && parent_space(local) != reference_space(high)))
    throw_foreign(high, local);
}

} // namespace faceplex::detail

export namespace faceplex {

/// A range of `Face`s.
using Faces = IndexView<detail::FaceAt>;

/// A range of `FaceAround`s.
using FacesAround = IndexView<detail::FaceAroundAt>;

/// A range of `Point`s.
using NodePositions = IndexView<detail::NodePositionAt>;

/// The faces of one dimension, by ascending id.
[[nodiscard]] inline Faces each_face(const Mesh& mesh, int dim) {
  const detail::FaceSet& set = detail::face_set(*data_of(mesh), dim);
  return {{&set, nullptr}, set.nodes.size()};
}

/// The faces of a group, by ascending id.
template <std::convertible_to<std::string_view> Name>
[[nodiscard]] inline Faces each_face(const Mesh& mesh, int dim, const Name& group) {
  const Row<const Id> ids = group_faces(mesh, dim, group);
  return {{&detail::face_set(*data_of(mesh), dim), ids.data()}, ids.size()};
}

[[nodiscard]] inline Owning<Faces> each_face(const Mesh&& mesh, int dim) {
  return {data_of(mesh), each_face(mesh, dim)};
}
template <std::convertible_to<std::string_view> Name>
[[nodiscard]] inline Owning<Faces> each_face(const Mesh&& mesh, int dim, const Name& group) {
  return {data_of(mesh), each_face(mesh, dim, group)};
}

/// The positions of the face's nodes.
[[nodiscard]] constexpr NodePositions node_coordinates(const Face& face) noexcept {
  return {{set_of(face).points, nodes(face).data()}, nodes(face).size()};
}

/// The faces of dimension `dim` that `face` bounds or is bounded by: its row of `face_incidence`.
[[nodiscard]] inline FacesAround each_face_around(const Face& face, int dim) {
  return detail::row_of(detail::relation(set_of(face), dim), face);
}

/// The cells on the sides of a facet, be it inner, boundary, periodic or hanging. Each is glued to
/// `facet` itself, ready for `glue_map` and `normal`. The cells that have it as a local face come
/// first, ascending; then come the large cell that it hangs on, and those across a periodic link.
/// A large facet that small ones cover has none. Throws `ArgumentError` for a face that is no
/// facet.
[[nodiscard]] inline FacesAround each_cell_beside(const Face& facet) {
  const detail::Relation* known = set_of(facet).beside.load(std::memory_order_acquire);
  return detail::row_of(known != nullptr ? *known : detail::find_relation_beside(set_of(facet)),
                        facet);
}

/// The face's local faces of one dimension.
[[nodiscard]] inline LocalFaces each_local_face(const Face& face, int dim) {
  return each_local_face(reference_space(face), dim);
}

/// The local face of `high` that `low` is or, if `low` is a hanging facet, is a piece of. Throws
/// `ArgumentError` if there is none.
[[nodiscard]] inline GluedFace local_face(const Face& high, const Face& low) {
  const detail::Relation& down = detail::relation(set_of(high), num_dims(low));
  if (num_dims(low) <= num_dims(high) && down.to == &set_of(low)) {
    const Row<const Id> row = down.faces[id(high)];
    for (int local = 0; local < static_cast<int>(row.size()); ++local)
      if (row[local] == id(low)) {
        const LocalFace found(data_of(reference_space(high)), num_dims(low), local);
        const int permutation = down.permutation_ids[id(high)][local];
        return {found,
                {high, permutation, detail::permutation_row(found, permutation).data(),
                 nodes(found).data()}};
      }
  }
  return detail::local_face_on_way(detail::find_host_cell(high, low));
}
[[nodiscard]] inline GluedFace local_face(const FaceAround& high, const Face& low) {
  const auto& [from, gluings, entry] = way_of(high);
  if (from != low) return local_face(Face(high), low);
  if (gluings.entries == nullptr) detail::throw_not_on_boundary(high, low);
  // Who asks this reads the nodes of `high` next, and soon those of the faces that follow it.
  __builtin_prefetch(gluings.nodes +
                     gluings.entries[entry + detail::Gluings::lookahead].first_node);
  return detail::local_face_on_way(high);
}

/// The mesh's face that `local`, a local face of `high`, is: the inverse of `local_face`.
[[nodiscard]] inline FaceAround mesh_face(const Face& high, const LocalFace& local) {
  detail::check_belongs(high, local);
  return each_face_around(high, num_dims(local))[id(local)];
}

/// The row of `node_permutations` that glues `local`, a local face of `high`, to the mesh's face.
/// `local` may come from any space of the shape of `high`; another shape throws `ArgumentError`.
[[nodiscard]] inline int permutation_id(const Face& high, const LocalFace& local) {
  detail::check_belongs(high, local);
  return detail::relation(set_of(high), num_dims(local)).permutation_ids[id(high)][id(local)];
}
[[nodiscard]] inline int permutation_id(const Face& high, const GluedFace& local) {
  const detail::KnownPermutation& known = known_permutation_of(local);
  return known.parent == high ? known.permutation_id : permutation_id(high, LocalFace(local));
}

/// That row itself: `P` with `nodes(F)[i] == nodes(high)[nodes(local)[P[i]]]` for the face `F`.
/// Throws `ArgumentError` if `F` hangs on `high`, and so has other nodes.
[[nodiscard]] FACEPLEX_NO_DANGLING inline Row<const Id> node_permutation(const Face& high,
                                                                         const LocalFace& local) {
  return detail::permutation_row(local, permutation_id(high, local));
}
[[nodiscard]] FACEPLEX_NO_DANGLING inline Row<const Id> node_permutation(const Face& high,
                                                                         const GluedFace& local) {
  const detail::KnownPermutation& known = known_permutation_of(local);
  if (known.parent != high) return node_permutation(high, LocalFace(local));
  if (known.permutation == nullptr) detail::throw_hanging(high);
  return {known.permutation, static_cast<std::size_t>(num_nodes(local))};
}

/// 1 if the mesh's face runs as `local` does in `high`, and -1 if against it. The ends of an edge
/// have -1 and 1. For facets these are the entries of the boundary operator.
template <std::derived_from<LocalFace> Local>
[[nodiscard]] inline int incidence_sign(const Face& high, const Local& local) {
  if (num_dims(local) == 0) return num_dims(high) == 1 && id(local) == 0 ? -1 : 1;
  const auto count = static_cast<int>(data_of(local).space->node_permutations.size());
  return 2 * (permutation_id(high, local) % detail::piece_step) < count ? 1 : -1;
}

} // namespace faceplex
}

template <>
struct std::hash<faceplex::Face> {
  constexpr std::size_t operator()(const faceplex::Face& face) const noexcept {
    return static_cast<std::size_t>(id(face));
  }
};
template <>
struct std::hash<faceplex::FaceAround> : std::hash<faceplex::Face> {};
