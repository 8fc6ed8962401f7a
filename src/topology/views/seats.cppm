/// The tables behind a loop over the faces around.
module;
#include <cassert>

export module faceplex.topology.seats;

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.parallel;
import faceplex.mesh.mesh_data;

extern "C++" {
export namespace faceplex::detail {

/// That of a local face of dimension `dim`. The permutation id may name a piece.
inline Seat make_seat(const SpaceData& space, int dim, int local, int permutation_id) noexcept {
  const LocalFace face(space, dim, local);
  return {&space, nodes(face).data(),
          permutation_id < piece_step ? permutation_row(face, permutation_id).data() : nullptr,
          local, permutation_id};
}

/// Every seat of every space: by space, then local face, then piece, then permutation.
struct AllSeats {
  /// The most that a standard shape has. Those of a polygon are too many to list.
  static constexpr std::size_t num_permutations = 8;
  std::size_t num_local_faces = 0;
  std::size_t per_local_face = num_permutations;
  /// Empty if there would be too many.
  Buffer<Seat> seats;

  AllSeats(const Chain& chain, int dim, bool has_pieces);

  [[nodiscard]] inline std::size_t position(Id reference, int local,
                                            int permutation_id) const noexcept {
    const std::size_t face =
        (static_cast<std::size_t>(reference) * num_local_faces) + static_cast<std::size_t>(local);
    const auto both = static_cast<std::size_t>(permutation_id);
    assert(both % piece_step < num_permutations);
    return (face * per_local_face) + (both / piece_step * num_permutations) + (both % piece_step);
  }
};

/// A relation with what it points into, unless the complex has that.
struct StoredRelation : Relation {
  Stored<Id> face_storage;
  Buffer<Gluing> gluing_storage;
  Buffer<Seat> seat_storage;
};

/// The relation from dimension `low` up to the faces `to`. Entry `i` of `faces` has the lower face
/// as the local face and with the permutation id that `gluing_of(i)` gives. Where the seats are too
/// many to list, each entry has one of its own.
template <class GluingOf>
StoredRelation upward_relation(const FaceSet& to, int low, const Stored<Id>& faces, bool has_pieces,
                               const GluingOf& gluing_of) {
  const Row<const Id> parents = faces.rows.values();
  const Chain& chain = chain_of(*to.mesh, to.dim);
  const AllSeats all(chain, low, has_pieces);
  const bool are_listed = !all.seats.empty();
  const Buffer<Seat> seats = are_listed ? all.seats : Buffer<Seat>(parents.size());
  const Buffer<Gluing> gluings(parents.size() + Gluings::lookahead);
  std::fill_n(gluings.data() + parents.size(), Gluings::lookahead, Gluing{});
  parallel_for(parents.size(), [=, &chain, &all, own_seats = seats.row(),
                                out = gluings.row()](std::size_t i) {
    const Id parent = parents[i];
    const auto [local, row] = gluing_of(i);
    if (!are_listed)
      own_seats[i] = make_seat(chain.space_of(static_cast<std::size_t>(parent)), low, local, row);
    const std::size_t seat =
        are_listed ? all.position(chain.reference_id()(parent), local, row) : i;
    assert(own_seats[seat].local_id == local && own_seats[seat].permutation_id == row);
    out[i] = {static_cast<std::uint32_t>(seat), chain.nodes.rows.offsets()[parent]};
  });
  return {{&to, faces.rows, {gluings.data(), seats.data(), to.nodes.values().data()}},
          faces,
          gluings,
          seats};
}

} // namespace faceplex::detail
}
