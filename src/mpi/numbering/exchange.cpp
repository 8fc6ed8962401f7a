#include <cassert>

#include <mpi.h>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mpi.communicator;
import faceplex.mpi.distribution;
import faceplex.mpi.words;

namespace faceplex::mpi {
namespace {

std::size_t entry_bytes(const RawValues& values) {
  return values.value_bytes * static_cast<std::size_t>(values.num_components);
}

std::byte* entry_of(const RawValues& values, Id index) {
  assert(index >= 0 && std::cmp_less(std::int64_t{index} * values.num_components, values.size));
  return static_cast<std::byte*>(values.data) +
         (entry_bytes(values) * static_cast<std::size_t>(index));
}

void check_values(const NumberingData& data, const RawValues& values) {
  if (values.num_components < 1 || std::cmp_greater(entry_bytes(values), max_id) ||
      values.size != data.owners.size() * static_cast<std::size_t>(values.num_components))
    throw ArgumentError(message("the array has ", values.size, " values, expected ",
                                values.num_components, " for each of ", data.owners.size(),
                                data.dim < 0              ? " nodes"
                                : data.dim == of_unknowns ? " unknowns"
                                                          : " faces"));
}

} // namespace

/// A rank whose values do not fit sends empty messages, so that no neighbour waits for ever.
struct PendingExchange {
  PendingExchange(const Numbering& of, const RawValues& given, Direction direction, Apply how)
      : numbering(of), values(given), apply(std::move(how)) {
    const NumberingData& data = *data_of(numbering);
    const Lists& from = direction == Direction::to_ghosts ? data.shared : data.ghosts;
    const Lists& to = direction == Direction::to_ghosts ? data.ghosts : data.shared;
    assert(from.counts.size() == data.neighbours.size() && to.counts.size() == from.counts.size());
    std::size_t width = entry_bytes(values);
    try {
      check_values(data, values);
      outgoing.resize(width * from.ids.size());
      received = {to.ids, std::vector<std::byte>(width * to.ids.size())};
    } catch (...) {
      failure = std::current_exception();
      width = 0;
    }
    for (std::size_t i = 0; i < from.ids.size() && width > 0; ++i)
      std::memcpy(&outgoing[width * i], entry_of(values, from.ids[i]), width);
    MPI_Type_contiguous(static_cast<int>(std::max<std::size_t>(width, 1)), MPI_BYTE, &entry);
    MPI_Type_commit(&entry);
    const auto start = [&](const Lists& lists, std::byte* bytes, const auto& call) {
      for (std::size_t i = 0; i < data.neighbours.size(); ++i)
        if (lists.counts[i] > 0)
          call(bytes + (width * static_cast<std::size_t>(lists.offsets[i])),
               failure ? 0 : lists.counts[i], entry, data.neighbours[i], data.dim + 2,
               data.comm->for_exchanges(), &requests.emplace_back());
    };
    requests.reserve(2 * data.neighbours.size());
    start(to, received.bytes.data(), MPI_Irecv);
    for (std::size_t i = 0; i < data.neighbours.size(); ++i)
      if (to.counts[i] > 0) expected.emplace_back(data.neighbours[i], to.counts[i]);
    start(from, outgoing.data(), MPI_Isend);
    assert(expected.size() <= requests.size());
  }
  PendingExchange(const PendingExchange&) = delete;
  PendingExchange& operator=(const PendingExchange&) = delete;

  ~PendingExchange() {
    if (!is_running()) return;
    for (MPI_Request& request : requests) MPI_Wait(&request, MPI_STATUS_IGNORE);
    MPI_Type_free(&entry);
  }

  void finish() {
    check_running();
    int misfit = -1;
    for (std::size_t i = 0; i < expected.size(); ++i) {
      MPI_Status status{};
      int count = -1;
      if (MPI_Wait(&requests[i], &status) == MPI_SUCCESS) MPI_Get_count(&status, entry, &count);
      requests[i] = MPI_REQUEST_NULL;
      if (count != expected[i].second) misfit = expected[i].first;
    }
    if (failure) std::rethrow_exception(failure);
    if (misfit >= 0)
      throw ArgumentError(
          message("rank ", misfit, " exchanges values of another size than this one"));
    if (apply) return apply(received);
    const std::size_t width = entry_bytes(values);
    for (std::size_t i = 0; i < received.ids.size(); ++i)
      std::memcpy(entry_of(values, received.ids[i]), &received.bytes[width * i], width);
  }

  Numbering numbering;
  RawValues values;
  Apply apply;
  std::exception_ptr failure;
  std::vector<std::byte> outgoing;
  Contributions received;
  MPI_Datatype entry = MPI_DATATYPE_NULL;
  /// Those that receive come first, each with its sender and its count in `expected`.
  std::vector<MPI_Request> requests;
  std::vector<std::pair<int, int>> expected;
};

void check_exchange(const Numbering& numbering, const RawValues& values, Direction direction) {
  const NumberingData& data = *data_of(numbering);
  std::exception_ptr failure;
  try {
    check_values(data, values);
  } catch (...) {
    failure = std::current_exception();
  }
  // One reduction shows that all is well; only if it is not do the ranks find out why.
  // | bytes of an entry | dimension + 1, in 3 bits | direction |
  const Word form = failure ? -1
                            : (static_cast<Word>(entry_bytes(values)) * 16) +
                                  (2 * Word{data.dim + 1}) + static_cast<Word>(direction);
  if (const Words most = data.comm->reduce({form, -form}, MPI_MAX);
      most[0] == -most[1] && form >= 0)
    return;
  data.comm->together([&] {
    if (failure) std::rethrow_exception(failure);
  });
  throw ArgumentError(
      "the ranks exchange values of different sizes or numberings, or in different directions");
}

std::shared_ptr<PendingExchange> start_exchange(const Numbering& numbering, const RawValues& values,
                                                Direction direction, Apply apply) {
  check_running();
  return make_shared<PendingExchange>(numbering, values, direction, std::move(apply));
}

} // namespace faceplex::mpi

namespace faceplex {

GhostExchange::GhostExchange(std::shared_ptr<mpi::PendingExchange> pending) noexcept
    : pending_(std::move(pending)) {}
GhostExchange::GhostExchange(GhostExchange&&) noexcept = default;
GhostExchange& GhostExchange::operator=(GhostExchange&&) noexcept = default;
GhostExchange::~GhostExchange() = default;

void finish(GhostExchange& exchange) {
  if (const auto pending = std::exchange(exchange.pending_, nullptr)) pending->finish();
}

} // namespace faceplex
