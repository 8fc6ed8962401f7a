/// Moving cells between ranks.
export module faceplex.mpi.migration;

import faceplex.std;
import faceplex;
import faceplex.mpi.communicator;
import faceplex.mpi.portion;
import faceplex.mpi.words;

extern "C++" {
export namespace faceplex::mpi {

/// A cell and a rank that is to get it.
struct Shipment {
  Id cell = 0;
  int rank = 0;

  friend constexpr auto operator<=>(const Shipment&, const Shipment&) = default;
};

/// Sends each cell to its rank, after checking that.
std::vector<Shipment> shipments_to(Row<const int> cell_ranks, int num_ranks);

/// Collective: each rank's cells become those that are shipped to it, by ascending sender and then
/// in the order of `shipments`, and it owns them.
void move_cells(Portion& portion, const std::vector<Shipment>& shipments, const Communicator& comm);

/// Collective: the same, but the cells that come are ghosts, and follow those that a rank has.
void copy_cells(Portion& portion, const std::vector<Shipment>& shipments, const Communicator& comm);

/// Collective: deals the cells out in equal shares of their weights, which are positive, along a
/// Hilbert curve through their centres.
void rebalance(Portion& portion, const Words& weights, const Communicator& comm);

} // namespace faceplex::mpi
}
