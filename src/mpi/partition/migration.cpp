#include <cassert>

#include <mpi.h>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mpi.communicator;
import faceplex.mpi.id_index;
import faceplex.mpi.migration;
import faceplex.mpi.portion;
import faceplex.mpi.words;

namespace faceplex::mpi {
namespace {

Mail ship(const Portion& portion, const std::vector<Shipment>& shipments,
          const Communicator& comm) {
  return comm.post([&](Mail& out) {
    const ClaimedFaces& cells = portion.cells();
    ById<Words> codes;
    for (const ReferenceSpace& space : cells.block.spaces) codes.push_back(encode(space));
    Words nodes;
    for (const auto [cell, rank] : shipments) {
      nodes.clear();
      for (const Id node : cells.block.nodes[cell]) nodes.push_back(portion.nodes.ids()[node]);
      put(out[rank], codes[&cells.space_of(cell) - cells.block.spaces.data()], nodes,
          cells.groups[cell], cells.claims[cell].cell);
    }
  });
}

void receive_cell(Portion& portion, Reader& reader, int owner) {
  const auto space = reader.row();
  const auto nodes = reader.row();
  const auto groups = reader.row();
  portion.faces[portion.dim].add(space, nodes, groups, {reader.word(), owner}, portion.nodes);
}

/// Drops the cells, and the nodes that only they use.
void drop_cells(Portion& portion) {
  const IdIndex old = std::exchange(portion.nodes, {});
  portion.faces[portion.dim] = {};
  for (ClaimedFaces& list : portion.faces)
    for (Id& node : list.block.nodes.values()) node = portion.nodes.add(old.ids()[node]);
}

/// A cell's place on the Hilbert curve; then, for a finely graded mesh, on a curve through the
/// smallest cube that the first tells apart; then, so that no two cells tie, its input id.
using Place = std::array<Word, 3>;

Place place_of(const Point& centre, const Point& low, const Point& high, Word id) {
  const double side = std::ranges::max(high - low) * 0x1p-21;
  Point corner = low;
  for (std::size_t axis = 0; side > 0 && axis < 3; ++axis)
    corner[axis] += side * std::floor((centre[axis] - low[axis]) / side);
  return {static_cast<Word>(hilbert_index(centre, low, high)),
          static_cast<Word>(hilbert_index(centre, corner, corner + Point{side, side, side})), id};
}

/// Each cell's place and its own number, ascending.
std::vector<std::pair<Place, Id>> along_curve(const Portion& portion, const Communicator& comm) {
  const std::vector<Point> points = fetch_points(portion.nodes.ids(), portion.home, comm);
  constexpr double far = std::numeric_limits<double>::max();
  Point low{far, far, far};
  Point high = -low;
  for (const Point& point : points)
    for (std::size_t axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], point[axis]);
      high[axis] = std::max(high[axis], point[axis]);
    }
  MPI_Allreduce(MPI_IN_PLACE, low.data(), 3, MPI_DOUBLE, MPI_MIN, comm.handle());
  MPI_Allreduce(MPI_IN_PLACE, high.data(), 3, MPI_DOUBLE, MPI_MAX, comm.handle());

  std::vector<std::pair<Place, Id>> places;
  comm.together([&] {
    for (Id cell = 0; const auto nodes : portion.cells().block.nodes) {
      Point centre{};
      for (const Id node : nodes)
        centre += points[static_cast<std::size_t>(node)] / static_cast<double>(nodes.size());
      places.emplace_back(place_of(centre, low, high, portion.cells().claims[cell].cell), cell);
      ++cell;
    }
    std::ranges::sort(places);
  });
  return places;
}

/// For each rank but the first, the place at which its share starts, found bit by bit from the
/// highest. A bit stays set if the cells before that place, on all ranks, weigh no more than the
/// shares before. So no cell moves during the search, and each bit costs one reduction.
std::vector<Place> find_starts(const std::vector<std::pair<Place, Id>>& places,
                               const Words& weights, const Communicator& comm) {
  assert(weights.size() == places.size() && std::ranges::is_sorted(places));
  Words weight_before{0};
  for (const auto& [place, cell] : places)
    weight_before.push_back(weight_before.back() + weights[static_cast<std::size_t>(cell)]);
  const Word total = comm.sum(weight_before.back());
  const auto share_before = [&](std::size_t i) {
    return total * static_cast<Word>(i + 1) / comm.size();
  };
  std::vector<Place> starts(static_cast<std::size_t>(comm.size() - 1));
  // The weight of the cells before each start so far. The search ends when all are as they should
  // be.
  Words reached(starts.size(), 0);
  for (std::size_t step = 0; step < 3 * std::size_t{63}; ++step) {
    std::vector<Place> trials = starts;
    Words before;
    for (Place& trial : trials) {
      trial[step / 63] += Word{1} << (62 - (step % 63));
      before.push_back(weight_before[static_cast<std::size_t>(
          std::ranges::lower_bound(places, std::pair(trial, 0)) - places.begin())]);
    }
    before = comm.reduce(std::move(before), MPI_SUM);
    bool done = true;
    for (std::size_t i = 0; i < starts.size(); ++i) {
      if (before[i] <= share_before(i)) {
        starts[i] = trials[i];
        reached[i] = before[i];
      }
      done = done && reached[i] == share_before(i);
    }
    if (done) break;
  }
  assert(std::ranges::is_sorted(starts));
  return starts;
}

} // namespace

std::vector<Shipment> shipments_to(Row<const int> cell_ranks, int num_ranks) {
  std::vector<Shipment> shipments;
  for (Id cell = 0; const int rank : cell_ranks) {
    if (rank < 0 || rank >= num_ranks)
      throw ArgumentError(
          message("cell ", cell, " is to go to rank ", rank, ", expected 0 to ", num_ranks - 1));
    shipments.push_back({cell++, rank});
  }
  return shipments;
}

void move_cells(Portion& portion, const std::vector<Shipment>& shipments,
                const Communicator& comm) {
  assert(std::cmp_equal(shipments.size(), portion.cells().count()) && "no cell is lost");
  const Mail mail = ship(portion, shipments, comm);
  comm.together([&] {
    drop_cells(portion);
    read_each(mail, [&](int, Reader& reader) { receive_cell(portion, reader, comm.rank()); });
  });
}

void copy_cells(Portion& portion, const std::vector<Shipment>& shipments,
                const Communicator& comm) {
  const Mail mail = ship(portion, shipments, comm);
  comm.together([&] {
    read_each(mail, [&](int sender, Reader& reader) { receive_cell(portion, reader, sender); });
  });
}

void rebalance(Portion& portion, const Words& weights, const Communicator& comm) {
  const auto places = along_curve(portion, comm);
  const std::vector<Place> starts = find_starts(places, weights, comm);
  std::vector<Shipment> shipments;
  comm.together([&] {
    for (const auto& [place, cell] : places)
      shipments.push_back(
          {cell, static_cast<int>(std::ranges::upper_bound(starts, place) - starts.begin())});
  });
  move_cells(portion, shipments, comm);
}

} // namespace faceplex::mpi
