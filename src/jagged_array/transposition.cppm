/// Transposition by counting sort.
module;
#include <algorithm>
#include <cstddef>
#include <vector>

module faceplex:transposition;

import :id;
import :views;
import :jagged_array;
import :buffer;
import :parallel;

namespace faceplex::detail {

/// The rows are cut into parts, each with a cursor of its own into every column, so threads need no
/// atomics and every column comes out ascending.
class Transposition {
public:
  /// Counts the columns of `table` and writes their `offsets`.
  inline Transposition(Table table, Row<Id> offsets)
      : table_(table), num_columns_(offsets.size() - 1), parts_(count_parts()),
        cursors_(parts_ * num_columns_) {
    parallel_tasks(parts_, [&](std::size_t part) { count(part); });
    accumulate(offsets);
  }

  /// Writes `entry(i, j)` where the transposed table has `table[i][j]`'s entry. Call it once.
  template <class T, class Entry>
  void scatter(T* out, Entry entry) const {
    parallel_tasks(parts_, [&](std::size_t part) {
      const Table table = table_;
      Id* const cursors = cursors_of(part);
      const Id* const last_prefetched = table.values().end() - 1;
      const Span rows = part_of(table.size(), parts_, part);
      for (std::size_t i = rows.first; i < rows.last; ++i) {
        const Row<const Id> row = table[i];
        for (std::size_t j = 0; j < row.size(); ++j) {
          const Id* const here = &row[j];
          if (last_prefetched - here >= 2 * lookahead) {
            prefetch_to_write(cursors + here[2 * lookahead]);
            prefetch_to_write(out + cursors[here[lookahead]]);
          }
          out[cursors[*here]++] = entry(i, j);
        }
      }
    });
  }

private:
  static constexpr std::ptrdiff_t lookahead = 32;

  /// No more parts than keep the cursors smaller than the result.
  [[nodiscard]] inline std::size_t count_parts() const {
    const std::size_t size = table_.values().size();
    return std::clamp<std::size_t>(size / (num_columns_ + 1), 1, num_parts(size));
  }

  [[nodiscard]] inline Id* cursors_of(std::size_t part) const noexcept {
    return cursors_.data() + (part * num_columns_);
  }

  inline void count(std::size_t part) const {
    Id* const counts = cursors_of(part);
    std::fill_n(counts, num_columns_, 0);
    const Span rows = part_of(table_.size(), parts_, part);
    const Id* const values = table_.values().data();
    const Id last = table_.offsets()[rows.last];
    for (Id k = table_.offsets()[rows.first]; k < last; ++k) ++counts[values[k]];
  }

  inline void accumulate(Row<Id> offsets) const {
    Id total = 0;
    for (std::size_t column = 0; column < num_columns_; ++column) {
      offsets[column] = total;
      for (std::size_t part = 0; part < parts_; ++part) {
        Id& cursor = cursors_of(part)[column];
        const Id count = cursor;
        cursor = total;
        total += count;
      }
    }
    offsets.back() = total;
  }

  Table table_;
  std::size_t num_columns_;
  std::size_t parts_;
  Buffer<Id> cursors_;
};

/// The transposed pattern of `table`, holding `entry(i, j)` for `table[i][j]`.
template <class T, class Entry>
Stored<T> transposed(Table table, std::size_t num_columns, Entry entry) {
  const Buffer<Id> offsets(num_columns + 1);
  const Buffer<T> values(table.values().size());
  Transposition(table, offsets.row()).scatter(values.data(), entry);
  return store_jagged(values, offsets);
}

struct RowNumber {
  constexpr Id operator()(std::size_t i, std::size_t /*j*/) const { return static_cast<Id>(i); }
};

inline Stored<Id> transposed(Table table, std::size_t num_columns) {
  return transposed<Id>(table, num_columns, RowNumber{});
}

} // namespace faceplex::detail
