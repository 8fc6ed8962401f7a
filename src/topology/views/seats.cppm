/// The tables behind a loop over the faces around.
module;
#include <cassert>

export module faceplex.topology.seats;

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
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

/// Fills in how the entries of a table that leads up are glued, from any thread. Where the seats
/// are too many to list, each entry has one of its own.
class GluingWriter {
public:
  inline GluingWriter(const FaceSet& to, int low, std::size_t num_entries, bool has_pieces)
      : to_(&to), low_(low), all_(chain_of(*to.mesh, to.dim), low, has_pieces),
        seats_(all_.seats.empty() ? Buffer<Seat>(num_entries) : all_.seats),
        gluings_(num_entries + Gluings::lookahead) {
    std::fill_n(gluings_.data() + num_entries, Gluings::lookahead, Gluing{});
  }

  inline void set(std::size_t entry, Id parent, int local, int permutation_id) const noexcept {
    const Id reference = to_->reference_id(parent);
    const std::size_t seat =
        all_.seats.empty() ? entry : all_.position(reference, local, permutation_id);
    if (all_.seats.empty())
      seats_[seat] = make_seat(data_of(to_->spaces[reference]), low_, local, permutation_id);
    assert(seats_[seat].local_id == local && seats_[seat].permutation_id == permutation_id);
    gluings_[entry] = {static_cast<std::uint32_t>(seat), to_->nodes.offsets()[parent]};
  }

  [[nodiscard]] inline StoredRelation finish(const Stored<Id>& faces) const {
    assert(faces.rows.values().size() + Gluings::lookahead == gluings_.size());
    return {{to_, faces.rows, {gluings_.data(), seats_.data(), to_->nodes.values().data()}},
            faces,
            gluings_,
            seats_};
  }

private:
  const FaceSet* to_;
  int low_;
  AllSeats all_;
  Buffer<Seat> seats_;
  Buffer<Gluing> gluings_;
};

} // namespace faceplex::detail
}
