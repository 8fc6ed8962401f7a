#include <cassert>

import faceplex.std;
import faceplex.base;
import faceplex.base.buffer;
import faceplex.base.counting_sort;
import faceplex.base.parallel;
import faceplex.base.transposition;

namespace faceplex::detail {
namespace {

constexpr std::size_t lookahead = 48;
constexpr std::size_t most_cached_entries = 7'000'000;

/// `RowSize` is the length of every row, or 0 if that is known only at run time.
template <std::size_t RowSize, class Visit>
void visit_rows(Table table, Span rows, Visit visit) {
  const Id* column = values_in(table, rows).data();
  for (std::size_t i = rows.first; i < rows.last; ++i) {
    const std::size_t size = RowSize > 0 ? RowSize : table[i].size();
    for (std::size_t j = 0; j < size; ++j) visit(static_cast<Id>(i), *column++);
  }
}

/// Calls `visit(row, column)` for each entry of the rows.
template <class Visit>
void visit_entries(Table table, Span rows, Visit visit) {
  switch (table.is_uniform() && !table.empty() ? table[0].size() : 0) {
  case 2: return visit_rows<2>(table, rows, visit);
  case 3: return visit_rows<3>(table, rows, visit);
  case 4: return visit_rows<4>(table, rows, visit);
  case 8: return visit_rows<8>(table, rows, visit);
  default: return visit_rows<0>(table, rows, visit);
  }
}

/// The two stages of `Blocking`. Between them an entry is one word, which is why the rows are cut
/// into slabs:
///
///     | row - the slab's first row | column - the block's first column: `bits` wide |
class BlockedTransposition {
public:
  BlockedTransposition(Table table, Row<Id> offsets, Id* values)
      : table_(table), offsets_(offsets), words_(reinterpret_cast<std::uint32_t*>(values)),
        blocking_(table.values().size(), offsets.size() - 1, 2048),
        starts_(blocking_.num_blocks() + 1),
        slabs_(starts_, table.values().size(),
               std::max(num_parts(table.size()), (table.size() >> (32 - blocking_.bits)) + 1)) {}

  void run() {
    parallel_tasks(slabs_.size(), [&](std::size_t slab) { count(slab); });
    slabs_.accumulate();
    parallel_tasks(slabs_.size(), [&](std::size_t slab) { partition(slab); });
    blocking_.sort_blocks(
        starts_, offsets_,
        [words = words_, mask = mask()](std::size_t i) { return words[i] & mask; },
        [&](std::size_t block, Row<Id> cursors, std::vector<std::uint32_t>& scratch) {
          place(block, cursors, scratch);
        });
  }

private:
  [[nodiscard]] std::uint32_t mask() const { return (1U << blocking_.bits) - 1; }

  [[nodiscard]] Span rows_of(std::size_t slab) const {
    return part_of(table_.size(), slabs_.size(), slab);
  }

  void count(std::size_t slab) {
    // Neighbouring entries often have one block, and would queue up for a single counter.
    constexpr std::size_t ways = 4;
    std::vector<Id> counts(ways * blocking_.num_blocks());
    const Row<const Id> columns = values_in(table_, rows_of(slab));
    const auto add = [out = Row<Id>(counts), columns, bits = blocking_.bits](std::size_t i,
                                                                             std::size_t way) {
      ++out[(ways * (static_cast<std::size_t>(columns[i]) >> bits)) + way];
    };
    std::size_t i = 0;
    for (; i + ways <= columns.size(); i += ways)
      for (std::size_t way = 0; way < ways; ++way) add(i + way, way);
    for (; i < columns.size(); ++i) add(i, 0);
    const Row<Id> sums = slabs_.counts_of(slab);
    for (i = 0; i < counts.size(); ++i) sums[i / ways] += counts[i];
  }

  void partition(std::size_t slab) const {
    const Span rows = rows_of(slab);
    assert(std::uint64_t{rows.last - rows.first} << blocking_.bits <= std::uint64_t{1} << 32U);
    std::vector<std::uint32_t*> cursors;
    cursors.reserve(blocking_.num_blocks());
    for (const Id start : slabs_[slab]) cursors.push_back(words_ + start);
    visit_entries(table_, rows,
                  [next = cursors.data(), bits = blocking_.bits,
                   first = static_cast<Id>(rows.first)](Id row, Id column) {
                    std::uint32_t* const word = next[column >> bits]++;
                    *word = (static_cast<std::uint32_t>(row - first) << bits) |
                            (static_cast<std::uint32_t>(column) & ((1U << bits) - 1));
                    prefetch_to_write(reinterpret_cast<const char*>(word) + 64);
                  });
    for (std::size_t block = 0; block < cursors.size(); ++block)
      slabs_[slab][block] = static_cast<Id>(cursors[block] - words_);
  }

  void place(std::size_t block, Row<Id> cursors, std::vector<std::uint32_t>& scratch) const {
    const Id start = starts_[block];
    scratch.assign(words_ + start, words_ + starts_[block + 1]);
    Id done = start;
    for (std::size_t slab = 0; slab < slabs_.size(); ++slab) {
      const auto write = [cursors, bits = blocking_.bits, low = mask(), out = words_,
                          words = scratch.data() + (done - start),
                          first = static_cast<std::uint32_t>(rows_of(slab).first)](std::size_t i) {
        const std::uint32_t word = words[i];
        out[cursors[word & low]++] = first + (word >> bits);
      };
      const Id last = slabs_[slab][block];
      for_each_while_fetching<4>(static_cast<std::size_t>(last - done),
                                 words_ + done + scratch.size(), write);
      done = last;
    }
  }

  Table table_;
  Row<Id> offsets_;
  std::uint32_t* words_;
  Blocking blocking_;
  /// Once the entries are partitioned: the offsets of the blocks, and where each slab ends in each.
  std::vector<Id> starts_;
  Cursors slabs_;
};

} // namespace

bool is_scattered(Table table, std::size_t num_columns) {
  constexpr std::size_t stretch = 1024;
  constexpr std::size_t samples = 8;
  constexpr std::size_t values_per_page = 1024;
  const Row<const Id> values = table.values();
  // Both ways of sorting are to be seen on small meshes.
  if (looks_for_races) return num_columns > 0 && num_columns % 2 == 0;
  if (values.size() < (std::size_t{1} << 18U)) return false;
  // Few pages of one stretch share a flag.
  constexpr std::size_t num_flags = 4 * stretch;
  const double pages_per_column =
      static_cast<double>(values.size()) / static_cast<double>(num_columns * values_per_page);
  std::size_t num_pages = 0;
  for (std::size_t sample = 0; sample < samples; ++sample) {
    std::array<bool, num_flags> seen{};
    for (const Id column : Row(&values[values.size() / samples * sample], stretch))
      num_pages +=
          std::exchange(seen[static_cast<std::size_t>(column * pages_per_column) % num_flags], true)
              ? 0U
              : 1U;
  }
  return num_pages > samples * stretch / 16;
}

Cursors column_cursors(Table table, Row<Id> offsets) {
  Cursors cursors(offsets, table.values().size());
  parallel_tasks(cursors.size(), [&](std::size_t part) {
    cursors.count(part, values_in(table, part_of(table.size(), cursors.size(), part)));
  });
  cursors.accumulate();
  return cursors;
}

void transpose_into(Table table, Row<Id> offsets, Id* values) {
  const bool scattered = is_scattered(table, offsets.size() - 1);
  // One thread does as well without blocks, while the result fits the last cache.
  if (scattered && (num_threads() > 1 || table.values().size() > most_cached_entries))
    return BlockedTransposition(table, offsets, values).run();
  const Cursors cursors = column_cursors(table, offsets);
  parallel_tasks(cursors.size(), [&](std::size_t part) {
    const Span rows = part_of(table.size(), cursors.size(), part);
    const auto place = [values, next = cursors[part]](Id row, Id column) {
      values[next[column]++] = row;
    };
    if (!scattered) return visit_entries(table, rows, place);
    // The last rows have nothing to look ahead to.
    const Span ahead{rows.first, rows.last - std::min(rows.last - rows.first, lookahead)};
    const bool has_room = values_in(table, {ahead.last, table.size()}).size() >= lookahead;
    if (has_room)
      visit_entries(table, ahead, [=, next = cursors[part]](Id row, const Id& column) {
        prefetch_to_write(values + next[(&column)[lookahead]]);
        place(row, column);
      });
    visit_entries(table, {has_room ? ahead.last : rows.first, rows.last}, place);
  });
  assert(std::cmp_equal(offsets.back(), table.values().size()));
}

Stored<Id> transposed(Table table, std::size_t num_columns) {
  const Buffer<Id> offsets(num_columns + 1);
  const Buffer<Id> values(table.values().size());
  transpose_into(table, offsets.row(), values.data());
  return store_jagged(values, offsets);
}

} // namespace faceplex::detail
