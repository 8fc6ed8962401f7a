/// Who owns the nodes, the faces of one dimension, or the unknowns.
///
/// Several ranks may hold one face. One of them *owns* it, and to the others it is a *ghost*.
module;
#include <mpi.h>

export module faceplex.mpi:numbering;

import faceplex.std;
import faceplex;

extern "C++" {
export namespace faceplex::mpi {

struct NumberingData;

} // namespace faceplex::mpi

export namespace faceplex {

/// The number of a node or face in a whole distributed mesh.
using GlobalId = std::int64_t;

/// Global ids that keep their own storage alive.
using GlobalIds = Owning<Row<const GlobalId>>;

/// The owners and global ids of one rank's nodes, or of its faces of one dimension. It is cheap to
/// copy.
class Numbering {
public:
  explicit inline Numbering(std::shared_ptr<const mpi::NumberingData> data) noexcept
      : data_(std::move(data)) {}
  inline Numbering(const Numbering&) = default;
  inline Numbering& operator=(const Numbering&) = default;
  inline ~Numbering() = default;

  friend inline const std::shared_ptr<const mpi::NumberingData>&
  data_of(const Numbering& numbering) noexcept {
    return numbering.data_;
  }

private:
  std::shared_ptr<const mpi::NumberingData> data_;
};

/// For each local id, the rank that owns it.
[[nodiscard]] Owning<Row<const int>> owners(const Numbering& numbering);

/// For each local id, the global one. Those that rank 0 owns come first, by ascending local id,
/// then those of rank 1, and so on without gaps.
[[nodiscard]] GlobalIds global_ids(const Numbering& numbering);

/// The local ids that this rank owns, ascending.
[[nodiscard]] Ids owned_ids(const Numbering& numbering);

/// How many all ranks own together.
[[nodiscard]] GlobalId global_count(const Numbering& numbering) noexcept;

/// The ranks that own a ghost of this one or hold one of its own, ascending.
[[nodiscard]] Owning<Row<const int>> neighbor_ranks(const Numbering& numbering);

/// The library's copy of the communicator, for reductions of your own. It lives as long as the
/// numbering.
[[nodiscard]] MPI_Comm communicator(const Numbering& numbering) noexcept;

} // namespace faceplex
}
