#include <cassert>

#include <mpi.h>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.base.buffer;
import faceplex.mpi.communicator;
import faceplex.mpi.distribution;
import faceplex.mpi.words;

namespace faceplex::mpi {
namespace {

void append(Lists& lists, const std::vector<Id>& ids) {
  if (std::cmp_greater(lists.ids.size() + ids.size(), max_id))
    throw ArgumentError(message("one rank would share more than ", max_id, " nodes or faces"));
  lists.offsets.push_back(static_cast<int>(lists.ids.size()));
  lists.counts.push_back(static_cast<int>(ids.size()));
  lists.ids.insert(lists.ids.end(), ids.begin(), ids.end());
}

} // namespace

/// A rank numbers what it owns in its local order, after the lower ranks. A ghost holds a stand-in
/// until its owner's number arrives.
Numbering make_numbering(int dim, Id count, const Sharing& sharing,
                         const SharedCommunicator& comm) {
  const auto data = make_shared<NumberingData>();
  data->comm = comm;
  data->dim = dim;
  comm->together([&] {
    detail::reserve_huge(data->owners, static_cast<std::size_t>(count));
    data->owners.assign(static_cast<std::size_t>(count), comm->rank());
    for (const auto& [other, shared] : sharing) {
      assert(other >= 0 && other < comm->size() && other != comm->rank());
      data->neighbours.push_back(other);
      append(data->shared, shared.owned);
      append(data->ghosts, shared.ghosts);
      for (const Id ghost : shared.ghosts) {
        assert(data->owners[ghost] == comm->rank() && "a ghost has one owner");
        data->owners[ghost] = other;
      }
    }
    detail::reserve_huge(data->global_ids, data->owners.size());
    detail::reserve_huge(data->owned, data->owners.size() - data->ghosts.ids.size());
  });

  const Word num_owned = count - std::ssize(data->ghosts.ids);
  data->global_count = comm->sum(num_owned);
  const Word first = comm->sum_before(num_owned);
  for (Id index = 0; index < count; ++index) {
    data->global_ids.push_back(first + data->owned.count());
    if (data->owners[index] == comm->rank()) data->owned.push_back(index);
  }
  assert(data->owned.count() == num_owned);
  assert(std::ranges::all_of(data->shared.ids,
                             [&](Id index) { return data->owners[index] == comm->rank(); }));
  const Numbering numbering(data);
  update_ghosts(numbering, data->global_ids);
  return numbering;
}

} // namespace faceplex::mpi

namespace faceplex {

Owning<Row<const int>> owners(const Numbering& numbering) {
  return {data_of(numbering), data_of(numbering)->owners};
}

GlobalIds global_ids(const Numbering& numbering) {
  return {data_of(numbering), data_of(numbering)->global_ids};
}

Ids owned_ids(const Numbering& numbering) {
  return {data_of(numbering), data_of(numbering)->owned};
}

Owning<Row<const int>> neighbor_ranks(const Numbering& numbering) {
  return {data_of(numbering), data_of(numbering)->neighbours};
}

MPI_Comm communicator(const Numbering& numbering) noexcept {
  return data_of(numbering)->comm->handle();
}

GlobalId global_count(const Numbering& numbering) noexcept {
  return data_of(numbering)->global_count;
}

} // namespace faceplex
