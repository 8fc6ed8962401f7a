/// The few collective steps that everything else is made of.
module;
#include <mpi.h>

export module faceplex.mpi.communicator;

import faceplex.std;
import faceplex.mpi.words;

extern "C++" {
export namespace faceplex::mpi {

/// Whether it is between MPI_Init and MPI_Finalize. The second throws if not.
bool is_running() noexcept;
void check_running();

/// A private copy of the caller's communicator.
///
/// Local work that can throw runs inside `together` or `post`, so that no rank is left waiting.
class Communicator {
public:
  explicit Communicator(MPI_Comm original);
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  ~Communicator();

  [[nodiscard]] inline MPI_Comm handle() const noexcept { return comm_; }
  /// Another copy, whose messages may be under way at any time and whose errors are returned.
  [[nodiscard]] inline MPI_Comm for_exchanges() const noexcept { return for_exchanges_; }
  [[nodiscard]] inline int rank() const noexcept { return rank_; }
  [[nodiscard]] inline int size() const noexcept { return size_; }

  /// The rank at which all who know of a node, or of a face with that smallest corner, meet.
  [[nodiscard]] inline int home(Word node) const noexcept {
    const std::uint64_t mixed = (static_cast<std::uint64_t>(node) * 0xD6E8FEB86659FD93U) >> 32U;
    return static_cast<int>((mixed * static_cast<std::uint64_t>(size_)) >> 32U);
  }

  /// Runs `work`. If it throws on any rank, all throw what the lowest of those did.
  template <class Work>
  void together(const Work& work) const {
    std::exception_ptr failure;
    try {
      work();
    } catch (...) {
      failure = std::current_exception();
    }
    share(failure);
  }

  /// Has `write` fill one message for each rank, and returns the one from each.
  template <class Write>
  [[nodiscard]] Mail post(const Write& write) const {
    Mail outgoing;
    together([&] {
      outgoing.resize(static_cast<std::size_t>(size_));
      write(outgoing);
    });
    return exchange(outgoing);
  }

  /// Sends each id to its home, and returns those that come here.
  [[nodiscard]] Mail tell_homes(const Words& ids) const;

  /// Every rank's `words`.
  [[nodiscard]] Mail gather(const Words& words) const;

  [[nodiscard]] Words reduce(Words values, MPI_Op operation) const;
  [[nodiscard]] Word sum(Word value) const;
  [[nodiscard]] Word max(Word value) const;

  /// The sum over the lower ranks.
  [[nodiscard]] Word sum_before(Word value) const;

  /// Throws `ArgumentError`, naming `what`, unless all ranks give the same words.
  void check_same(const Words& words, const char* what) const;

private:
  void share(const std::exception_ptr& failure) const;
  [[nodiscard]] Mail exchange(Mail& outgoing) const;

  MPI_Comm comm_ = MPI_COMM_NULL;
  MPI_Comm for_exchanges_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 0;
};

} // namespace faceplex::mpi
}
