#include <cassert>

#include <mpi.h>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.mpi;
import faceplex.mpi.communicator;
import faceplex.mpi.words;

namespace faceplex::mpi {
namespace {

enum class Failure : std::uint8_t { argument, mesh, file, memory, other };

std::pair<Failure, std::string> describe(const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const ArgumentError& error) {
    return {Failure::argument, error.what()};
  } catch (const MeshError& error) {
    return {Failure::mesh, error.what()};
  } catch (const FileError& error) {
    return {Failure::file, error.what()};
  } catch (const std::bad_alloc&) {
    return {Failure::memory, ""};
  } catch (const std::exception& error) {
    return {Failure::other, error.what()};
  } catch (...) {
    return {Failure::other, "an exception that is no std::exception"};
  }
}

void check_length(Word length) {
  if (length > max_id)
    throw ArgumentError(message("one rank would send another ", length,
                                " words at once, and the limit is ", max_id));
}

} // namespace

bool is_running() noexcept {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return started != 0 && ended == 0;
}

void check_running() {
  if (!is_running())
    throw ArgumentError("faceplex.mpi can only be used between MPI_Init and MPI_Finalize");
}

Communicator::Communicator(MPI_Comm original) {
  check_running();
  if (original == MPI_COMM_NULL || original == MPI_Comm{})
    throw ArgumentError("the communicator is MPI_COMM_NULL");
  MPI_Comm_dup(original, &comm_);
  MPI_Comm_set_errhandler(comm_, MPI_ERRORS_ARE_FATAL);
  MPI_Comm_dup(original, &for_exchanges_);
  MPI_Comm_set_errhandler(for_exchanges_, MPI_ERRORS_RETURN);
  MPI_Comm_rank(comm_, &rank_);
  MPI_Comm_size(comm_, &size_);
}

Communicator::~Communicator() {
  if (!is_running()) return;
  MPI_Comm_free(&for_exchanges_);
  MPI_Comm_free(&comm_);
}

/// One reduction finds the lowest rank that has failed. Only if there is one does that tell the
/// others the kind and text of its error.
void Communicator::share(const std::exception_ptr& failure) const {
  check_running();
  int first = failure ? rank_ : size_;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm_);
  if (first == size_) return;

  assert(failure ? first <= rank_ : first != rank_);
  auto [kind, text] = first == rank_ ? describe(failure) : std::pair<Failure, std::string>();
  auto length = static_cast<int>(text.size());
  MPI_Bcast(&kind, 1, MPI_BYTE, first, comm_);
  MPI_Bcast(&length, 1, MPI_INT, first, comm_);
  text.resize(static_cast<std::size_t>(length));
  MPI_Bcast(text.data(), length, MPI_CHAR, first, comm_);
  if (size_ > 1) text += message(" (on rank ", first, ")");
  switch (kind) {
  case Failure::argument: throw ArgumentError(text);
  case Failure::mesh: throw MeshError(text);
  case Failure::file: throw FileError(text);
  case Failure::memory: throw std::bad_alloc();
  case Failure::other: throw Error(text);
  }
}

/// The ranks first tell each other the lengths, and make room together. Nothing can fail after
/// that, so each message that is sent is received. A rank's message to itself is only handed over.
Mail Communicator::exchange(Mail& outgoing) const {
  assert(outgoing.count() == size_);
  ById<Word> sending;
  for (const Words& words : outgoing) sending.push_back(std::ssize(words));
  ById<Word> coming(sending.size());
  MPI_Alltoall(sending.data(), 1, MPI_INT64_T, coming.data(), 1, MPI_INT64_T, comm_);

  Mail incoming;
  std::vector<MPI_Request> requests;
  together([&] {
    incoming.resize(outgoing.size());
    requests.reserve(2 * outgoing.size());
    for (int other = 0; other < size_; ++other) {
      if (other == rank_) continue;
      check_length(coming[other]);
      incoming[other].resize(static_cast<std::size_t>(coming[other]));
    }
  });
  incoming[rank_].swap(outgoing[rank_]);
  for (int other = 0; other < size_; ++other) {
    if (other != rank_ && coming[other] > 0)
      MPI_Irecv(incoming[other].data(), static_cast<int>(coming[other]), MPI_INT64_T, other, 0,
                comm_, &requests.emplace_back());
    if (other != rank_ && sending[other] > 0)
      MPI_Isend(outgoing[other].data(), static_cast<int>(sending[other]), MPI_INT64_T, other, 0,
                comm_, &requests.emplace_back());
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  return incoming;
}

Mail Communicator::tell_homes(const Words& ids) const {
  return post([&](Mail& out) {
    for (const Word id : ids) put(out[home(id)], id);
  });
}

Mail Communicator::gather(const Words& words) const {
  const Mail at_root = post([&](Mail& mail) { mail[0] = words; });
  Words all;
  for (const Words& part : at_root) put(all, part);
  Word length = std::ssize(all);
  MPI_Bcast(&length, 1, MPI_INT64_T, 0, comm_);
  together([&] {
    check_length(length);
    all.resize(static_cast<std::size_t>(length));
  });
  MPI_Bcast(all.data(), static_cast<int>(length), MPI_INT64_T, 0, comm_);
  Mail mail;
  for (Reader reader(all); reader;) mail.push_back(List<Word>(reader.row()));
  assert(mail.count() == size_);
  return mail;
}

Words Communicator::reduce(Words values, MPI_Op operation) const {
  check_running();
  if (!values.empty())
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_INT64_T,
                  operation, comm_);
  return values;
}

Word Communicator::sum(Word value) const { return reduce({value}, MPI_SUM)[0]; }

Word Communicator::max(Word value) const { return reduce({value}, MPI_MAX)[0]; }

Word Communicator::sum_before(Word value) const {
  check_running();
  Word before = 0;
  MPI_Exscan(&value, &before, 1, MPI_INT64_T, MPI_SUM, comm_);
  return rank_ == 0 ? 0 : before;
}

/// The highest of the complements is the complement of the lowest, so one reduction gives both the
/// highest and the lowest digest.
void Communicator::check_same(const Words& words, const char* what) const {
  std::uint64_t digest = words.size();
  for (const Word word : words)
    digest = (digest ^ (digest >> 29U) ^ static_cast<std::uint64_t>(word)) * 0x9E3779B97F4A7C15U;
  const auto mine = static_cast<Word>(digest);
  const Words extremes = reduce({mine, ~mine}, MPI_MAX);
  if (extremes[0] != ~extremes[1])
    throw ArgumentError(message("the ranks give different ", what, ", expected the same on all"));
}

} // namespace faceplex::mpi
