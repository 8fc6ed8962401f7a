/// Messages between ranks, which are sequences of 64-bit words.
module;
#include <cassert>

export module faceplex.mpi.words;

import faceplex.std;
import faceplex;
import faceplex.base.id_lists;
import faceplex.base.message;

extern "C++" {
export namespace faceplex::mpi {

// NOLINTBEGIN(misc-unused-using-decls): the importers use them.
using detail::append;
using detail::ById;
using detail::message;
using detail::sort_unique;
// NOLINTEND(misc-unused-using-decls)

using Word = std::int64_t;
using Words = std::vector<Word>;

/// One message for each rank, or from each.
using Mail = ById<Words>;

/// Appends integers, points, and ranges of integers with their length in front.
template <class... Parts>
inline void put(Words& out, const Parts&... parts) {
  const auto put_one = [&]<class Part>(const Part& part) {
    if constexpr (std::same_as<Part, Point>) {
      for (const double x : part) out.push_back(std::bit_cast<Word>(x));
    } else if constexpr (std::ranges::range<Part>) {
      out.push_back(static_cast<Word>(part.size()));
      out.insert(out.end(), part.begin(), part.end());
    } else {
      out.push_back(static_cast<Word>(part));
    }
  };
  (put_one(parts), ...);
}

/// Reads back what `put` wrote.
class Reader {
public:
  explicit inline Reader(Row<const Word> words) : next_(words.begin()), end_(words.end()) {}

  explicit inline operator bool() const noexcept { return next_ != end_; }

  inline Word word() noexcept {
    assert(next_ != end_ && "a message is read as it was written");
    return *next_++;
  }
  inline int small() noexcept { return static_cast<int>(word()); }
  inline Point point() noexcept {
    Point point{};
    for (double& x : point) x = std::bit_cast<double>(word());
    return point;
  }
  inline Row<const Word> row() noexcept {
    const auto size = static_cast<std::size_t>(word());
    assert(size <= static_cast<std::size_t>(end_ - next_));
    next_ += size;
    return {next_ - size, size};
  }
  inline std::string text() {
    const Row<const Word> characters = row();
    return {characters.begin(), characters.end()};
  }

private:
  const Word* next_;
  const Word* end_;
};

/// For assertions: whether each reader has come to its end.
inline bool are_used_up(const ById<Reader>& readers) noexcept {
  return std::ranges::none_of(readers, [](const Reader& in) { return static_cast<bool>(in); });
}

/// Calls `read(rank, reader)` until each rank's message is used up.
template <class Read>
void read_each(const Mail& mail, const Read& read) {
  for (int rank = 0; rank < mail.count(); ++rank)
    for (Reader reader(mail[rank]); reader;) read(rank, reader);
}

} // namespace faceplex::mpi
}
