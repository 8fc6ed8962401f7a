/// Finding values by a key, whichever rank has them.
///
/// Offers and questions both go to the home of a key's first word, which sorts the offers and
/// answers each rank in the order in which it asked. So an answer need not repeat its key.
module;
#include <cassert>

export module faceplex.mpi.directory;

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mpi.communicator;
import faceplex.mpi.words;

extern "C++" {
export namespace faceplex::mpi {

/// An id, or else the lowest id of some nodes and two hashes of them all. Unlike `CornerMap::hash`,
/// which only narrows a search, a key stands in for its nodes. So it has 128 bits of hash, over ids
/// of 64 bits and their weights.
using Key = std::array<Word, 3>;
using Keys = std::vector<Key>;

Keys keys_of(Row<const Word> ids);

/// Adds a node with a weight to a key that starts as `no_nodes`. Their order does not matter.
void add_to_key(Key& key, Word node, Word weight = 1) noexcept;
inline constexpr Key no_nodes{std::numeric_limits<Word>::max(), 0, 0};

/// The key of each face's corners, given the input ids of the nodes.
Keys keys_of_faces(const Mesh& mesh, int dim, Row<const Word> node_ids);

/// Collective: `width` words for each wanted key, from a rank that offers them, or else `missing`.
Words fetch(const Keys& offered, const Words& values, std::size_t width, const Keys& wanted,
            Word missing, const Communicator& comm);

/// Collective: the same for numbers, which keep every bit, or else are NaN.
std::vector<double> fetch_numbers(const Keys& offered, Row<const double> values, std::size_t width,
                                  const Keys& wanted, const Communicator& comm);

/// The rank whose equal share of the ids up to `last` holds `id`.
inline int rank_in_order(Word id, Word last, const Communicator& comm) noexcept {
  assert(id >= 0 && id <= last);
  return static_cast<int>(id / ((last / comm.size()) + 1));
}

/// Collective: for each of these ids, which no other rank has, the sum of the counts of all lower.
Words sums_in_order(const Words& ids, const Words& counts, const Communicator& comm);

} // namespace faceplex::mpi
}
