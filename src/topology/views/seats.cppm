export module faceplex.topology.seats;

import faceplex.std;
import faceplex.topology;

extern "C++" {
export namespace faceplex::detail {

/// That of a local face of dimension `dim`. The permutation id may name a piece.
inline Seat make_seat(const SpaceData& space, int dim, int local, int permutation_id) noexcept {
  const LocalFace face(space, dim, local);
  return {&space, nodes(face).data(),
          permutation_id < piece_step ? permutation_row(face, permutation_id).data() : nullptr,
          local, permutation_id};
}

} // namespace faceplex::detail
}
