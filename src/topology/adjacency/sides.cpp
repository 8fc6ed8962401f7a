#include <boost/container/small_vector.hpp>
#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.lazy;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.base.transposition;
import faceplex.mesh.mesh_data;
import faceplex.topology.hanging;
import faceplex.topology.pieces;
import faceplex.topology.seats;
import faceplex.topology.sides;
import faceplex.topology.symmetries;

namespace faceplex::detail {
namespace {

bool is_glued(const MeshContent& mesh, Periodicity periodicity) {
  return periodicity == Periodicity::glued && !mesh.periodic_links->empty();
}

Stored<Id> list_faces_beside(const Sides& sides, std::size_t size) {
  const Buffer<Id> offsets = offsets_of(
      size, [&](std::size_t f) { return sides.count(static_cast<Id>(f)); }, "neighbours");
  const Buffer<Id> values(static_cast<std::size_t>(offsets[size]));
  parallel_for(size, [&](std::size_t face) {
    Id next = offsets[face];
    sides.for_each_row(static_cast<Id>(face), [&](Row<const Id> cells, Id, const HangingFace*) {
      for (const Id cell : cells) values[next++] = cell;
    });
    assert(next == offsets[face + 1]);
  });
  return store_jagged(values, offsets);
}

/// Which face the cells beside a face are glued to.
enum class Frame : bool {
  own,   ///< The face itself. Its own cells come first.
  owner, ///< Its periodic owner. Cells ascend, and a covered facet keeps its own.
};

struct GluedSide {
  Id cell;
  LocalId local;
  LocalId permutation_id;
  friend auto operator<=>(const GluedSide&, const GluedSide&) = default;
};

/// Works out how each cell beside a face is glued to it. The way leads from the cell's local face
/// to a host if there is one, to the face's periodic partner, to their owner and back to the face.
class Gluer {
public:
  Gluer(const Topology& T, int low, int high, Frame frame)
      : faces_(each_face(T, low)), frame_(frame), around_(face_incidence(T, low, high)),
        locals_(face_local_faces(T, low, high)),
        permutation_ids_(face_permutation_ids(T, high, low)) {
    if (!periodic_links(T).empty()) to_owners_ = periodic_faces_permutation_id(T, low);
  }

  /// Calls `visit(side)` for each side of a face.
  template <class Visit>
  [[gnu::always_inline]] void for_each(const Sides& sides, Id face, const Visit& visit) const {
    if (sides.is_ordinary(face) && (to_owners_.empty() || to_owners_[face] == 0)) [[likely]] {
      const LocalId* local = locals_[face].data();
      for (const Id cell : around_[face]) {
        visit(GluedSide{cell, *local, permutation_ids_[cell][*local]});
        ++local;
      }
      return;
    }
    // Few facets have more cells.
    boost::container::small_vector<GluedSide, 8> all;
    sides.for_each_row(face, [&](Row<const Id> cells, Id member, const HangingFace* small) {
      for (std::size_t i = 0; i < cells.size(); ++i) {
        const LocalId local = locals_[small != nullptr ? small->host : member][i];
        LocalId row = permutation_ids_[cells[i]][local];
        if (small != nullptr)
          row = piece_permutation_id(data_of(reference_space(faces_[small->host])), small->corners,
                                     row);
        assert(row >= 0);
        all.push_back({cells[i], local, to_face(row, member, face)});
      }
    });
    if (frame_ == Frame::owner) std::sort(all.begin(), all.end());
    for (const GluedSide& side : all) visit(side);
  }

private:
  [[nodiscard]] LocalId to_face(LocalId to_member, Id member, Id face) const {
    if (to_owners_.empty() || (frame_ == Frame::own && member == face)) return to_member;
    const auto row = static_cast<LocalId>(to_member % piece_step);
    LocalId total = composed(faces_[member], row, to_owners_[member]);
    if (frame_ == Frame::own)
      total = composed(faces_[face], total, inverted(faces_[face], to_owners_[face]));
    return static_cast<LocalId>(to_member - row + total);
  }

  Faces faces_;
  Frame frame_;
  Table around_;
  LocalTable locals_;
  LocalTable permutation_ids_;
  Row<const LocalId> to_owners_;
};

StoredRelation make_relation(const MeshData& mesh, int low, int high, Periodicity periodicity,
                             Frame frame) {
  const Topology T = topology(Mesh(mesh.shared_from_this()));
  Sides sides(T, low, high, periodicity, low + 1 == mesh.dim);
  if (frame == Frame::owner) sides.keep_covered();
  const std::size_t size = face_nodes(T, low).size();
  const Buffer<Id> offsets = offsets_of(
      size, [&](std::size_t f) { return sides.count(static_cast<Id>(f)); }, "neighbours");
  const Buffer<Id> cells(static_cast<std::size_t>(offsets[size]));
  const GluingWriter writer(face_set(mesh, high), low, cells.size(),
                            low + 1 == mesh.dim && !hanging_faces(T, low).small.empty());
  const Gluer gluer(T, low, high, frame);
  parallel_for(size, [&](std::size_t face) {
    auto entry = static_cast<std::size_t>(offsets[face]);
    gluer.for_each(sides, static_cast<Id>(face), [&](const GluedSide& side) {
      cells[entry] = side.cell;
      writer.set(entry++, side.cell, side.local, side.permutation_id);
    });
    assert(std::cmp_equal(entry, offsets[face + 1]));
  });
  return writer.finish(store_jagged(cells, offsets));
}

const Relation& relation_beside(const FaceSet& from, int high, Periodicity periodicity,
                                Frame frame) {
  const MeshData& mesh = *from.mesh;
  const bool glued = is_glued(mesh, periodicity);
  if (!glued && mesh.hanging_nodes.empty()) return relation(from, high);
  constexpr CacheKey<StoredRelation> key;
  return mesh.cache.get(key, {(4 * from.dim) + high, glued, static_cast<int>(frame)},
                        [&] { return make_relation(mesh, from.dim, high, periodicity, frame); });
}

void check_facet(const FaceSet& set) {
  if (set.dim + 1 != set.mesh->dim)
    throw ArgumentError(message("each_cell_beside takes a facet, and got a face of dimension ",
                                set.dim, " in a mesh of dimension ", set.mesh->dim,
                                "; for that, call each_face_around"));
}

} // namespace

Sides::Sides(const Topology& T, int from, int to, Periodicity periodicity, bool with_hosts)
    : from_(from), drops_covered_(from + 1 == num_dims(T)) {
  around_[from] = face_incidence(T, from, to);
  if (with_hosts && to == num_dims(T)) hanging_ = hanging_faces(T, from);
  for (int dim = from + 1; dim < to && !hanging_.small.empty(); ++dim)
    around_[dim] = face_incidence(T, dim, to);
  if (!is_glued(*data_of(T), periodicity)) return;
  owners_ = periodic_faces(T, from);
  members_ = transposed(Table::from_uniform(owners_.data(), static_cast<Id>(owners_.size()), 1),
                        owners_.size());
}

Table faces_beside(const Topology& T, int from, int to, Periodicity periodicity) {
  const bool glued = is_glued(*data_of(T), periodicity);
  if (!glued && (to < num_dims(T) || hanging_faces(T, from).small.empty()))
    return face_incidence(T, from, to);
  constexpr CacheKey<Stored<Id>> key;
  const auto build = [&] {
    return list_faces_beside(Sides(T, from, to, periodicity), face_nodes(T, from).size());
  };
  return data_of(T)->cache.get(key, {from, to, glued}, build).rows;
}

FacesAround cells_beside(const Face& facet, Periodicity periodicity) {
  check_facet(set_of(facet));
  return row_of(relation_beside(set_of(facet), num_dims(facet) + 1, periodicity, Frame::own),
                facet);
}

const Relation& find_relation_beside(const FaceSet& facets) {
  check_facet(facets);
  const Relation& relation =
      relation_beside(facets, facets.dim + 1, Periodicity::glued, Frame::own);
  facets.beside.store(&relation, std::memory_order_release);
  return relation;
}

FaceAround find_host_cell(Face high, Face low) {
  const MeshData& mesh = *set_of(low).mesh;
  if (!mesh.hanging_nodes.empty() && num_dims(low) + 1 == mesh.dim)
    for (const FaceAround cell : cells_beside(low, Periodicity::ignored))
      if (cell == high) return cell;
  throw_not_on_boundary(high, low);
}

} // namespace faceplex::detail

namespace faceplex {

FacesAround each_periodic_face_around(const Face& face, int dim) {
  using namespace detail;
  const int low = num_dims(face);
  const int top = set_of(face).mesh->dim;
  if (dim <= low || dim > top)
    throw ArgumentError(message("each_periodic_face_around got the dimension ", dim,
                                ", expected one above the face's ", low, " and at most ", top));
  return row_of(relation_beside(set_of(face), dim, Periodicity::glued, Frame::owner), face);
}

} // namespace faceplex
