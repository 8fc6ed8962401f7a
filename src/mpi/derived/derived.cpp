/// The collective calls that make a mesh from another, and take values along.
#include <cassert>

#include <mpi.h>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mpi.communicator;
import faceplex.mpi.directory;
import faceplex.mpi.distribution;
import faceplex.mpi.lineage;
import faceplex.mpi.migration;
import faceplex.mpi.portion;
import faceplex.mpi.slicing;
import faceplex.mpi.words;

namespace faceplex {
namespace {

using namespace mpi;

template <class Make>
DistributedMesh in_one_step(const DistributedMesh& mesh, bool cuts, const Make& make) {
  SerialSteps serial{{}, cuts};
  distribution_of(mesh)->comm->together([&] { serial.steps.push_back(make()); });
  return derived(mesh, serial);
}

const Lineage& lineage_of(const DistributedMesh& mesh) {
  if (!distribution_of(mesh)->lineage)
    throw ArgumentError(
        "this distributed mesh was not made from another, so there is nothing to transfer from");
  return *distribution_of(mesh)->lineage;
}

/// Whole numbers in proportion to the weights of the owned cells, whose sum stays exact.
Words whole_weights(const List<double>& weights, std::size_t num_owned, const Communicator& comm) {
  double largest = 0;
  comm.together([&] {
    for (std::size_t cell = 0; cell < num_owned; ++cell) {
      if (!std::isfinite(weights[cell]) || weights[cell] < 0)
        throw ArgumentError(message("cell ", cell, " has the weight ", weights[cell],
                                    ", expected a finite one from 0 up"));
      largest = std::max(largest, weights[cell]);
    }
  });
  MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, comm.handle());
  const double most =
      0x1p61 / (static_cast<double>(comm.sum(static_cast<Word>(num_owned))) + 1) / comm.size();
  Words whole(num_owned);
  for (std::size_t cell = 0; cell < num_owned; ++cell)
    whole[cell] = 1 + static_cast<Word>(largest > 0 ? most * (weights[cell] / largest) : 0);
  return whole;
}

} // namespace

DistributedMesh refine(const DistributedMesh& mesh, Collective /*tag*/) {
  begin_collective(mesh);
  return in_one_step(mesh, true, [&] { return refine(mesh); });
}

DistributedMesh lagrange_mesh(const DistributedMesh& mesh, int order, Collective /*tag*/) {
  begin_collective(mesh).check_same({order}, "orders");
  return in_one_step(mesh, false, [&] { return detail::derived_lagrange_mesh(mesh, order); });
}

DistributedMesh submesh(const DistributedMesh& mesh, int dim, const Selection& faces,
                        Collective /*tag*/) {
  begin_collective(mesh);
  const std::vector<Id> chosen = selected_on_any_rank(mesh, dim, faces);
  return in_one_step(mesh, false, [&] { return submesh(mesh, dim, chosen); });
}

DistributedMesh redistribute(const DistributedMesh& mesh, const RedistributeOptions& options) {
  const Communicator& comm = begin_collective(mesh);
  const Words given =
      comm.reduce({std::ssize(options.weights), std::ssize(options.cell_ranks)}, MPI_MAX);
  if (given[0] > 0 && given[1] > 0)
    throw ArgumentError("both weights and ranks are given, expected one of them");
  const std::size_t num_owned = each_owned_face(mesh, num_dims(mesh)).size();
  MeshSlice slice;
  std::vector<Shipment> shipments;
  comm.together([&] {
    const std::size_t size = options.weights.size() + options.cell_ranks.size();
    if (given[0] + given[1] > 0 && std::cmp_not_equal(size, num_faces(mesh, num_dims(mesh))))
      throw ArgumentError(message("there are ", size,
                                  given[0] > 0 ? " weights for " : " ranks for ",
                                  num_faces(mesh, num_dims(mesh)), " cells"));
    if (given[1] > 0) shipments = shipments_to({options.cell_ranks.data(), num_owned}, comm.size());
    slice = own_slice(mesh);
  });
  const Words weights =
      given[0] > 0 ? whole_weights(options.weights, num_owned, comm) : Words(num_owned, 1);
  DistributeOptions how = distribution_of(mesh)->options;
  how.ghosts = options.ghosts.value_or(how.ghosts);
  how.ghost_layers = options.ghost_layers.value_or(how.ghost_layers);
  return rebuilt(mesh, std::move(slice), how, [&](Portion& portion) {
    given[1] > 0 ? move_cells(portion, shipments, comm) : rebalance(portion, weights, comm);
  });
}

std::vector<double> transfer(const DistributedMesh& mesh, const List<double>& values,
                             int num_components, Collective /*tag*/) {
  const Communicator& comm = begin_collective(mesh);
  const Lineage& lineage = lineage_of(mesh);
  std::vector<double> current = values;
  update_ghosts(lineage.parent_nodes, current, num_components);
  const auto width = static_cast<std::size_t>(num_components);
  assert(lineage.sums.ends.size() == lineage.node_ids.size());
  // Any number plus -0 is that number, whatever its sign.
  std::vector<double> supplied(width * lineage.node_ids.size(), -0.0);
  for (std::size_t i = 0; i < lineage.node_ids.size(); ++i)
    for (const auto& [node, weight] : lineage.sums[static_cast<Id>(i)])
      for (std::size_t k = 0; k < width; ++k)
        supplied[(width * i) + k] += weight * current[(width * static_cast<std::size_t>(node)) + k];
  return fetch_numbers(keys_of(lineage.node_ids), supplied, width, keys_of(node_file_numbers(mesh)),
                       comm);
}

std::vector<double> transfer(const DistributedMesh& mesh, const List<double>& values,
                             Collective tag) {
  return transfer(mesh, values, 1, tag);
}

std::vector<double> transfer_cell_values(const DistributedMesh& mesh, const List<double>& values,
                                         int num_components, Collective /*tag*/) {
  const Communicator& comm = begin_collective(mesh);
  const Lineage& lineage = lineage_of(mesh);
  check_exchange(lineage.parent_cells, {nullptr, values.size(), sizeof(double), num_components},
                 Direction::to_ghosts);
  assert(lineage.cell_parents.size() == lineage.cell_ids.size());
  std::vector<double> supplied;
  for (const Id parent : lineage.cell_parents) {
    const auto first = values.begin() + (std::ptrdiff_t{parent} * num_components);
    supplied.insert(supplied.end(), first, first + num_components);
  }
  return fetch_numbers(keys_of(lineage.cell_ids), supplied,
                       static_cast<std::size_t>(num_components),
                       keys_of(face_file_numbers(mesh, num_dims(mesh))), comm);
}

std::vector<double> transfer_cell_values(const DistributedMesh& mesh, const List<double>& values,
                                         Collective tag) {
  return transfer_cell_values(mesh, values, 1, tag);
}

} // namespace faceplex
