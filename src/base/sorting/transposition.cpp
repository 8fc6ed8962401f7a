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

Row<const Id> values_in(Table table, Span rows) {
  const Id first = table.offsets()[rows.first];
  return {table.values().data() + first,
          static_cast<std::size_t>(table.offsets()[rows.last] - first)};
}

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

/// A scattered write to a large table costs several times a write to one of a few hundred streams,
/// and more if threads share its cache line. So the entries first go to the stretch of the result
/// that their block of columns will fill, and each block is then sorted within the cache. Meanwhile
/// an entry is one word, which is why the rows are cut into slabs:
///
///     | row - the slab's first row | column - the block's first column: `bits_` wide |
class BlockedTransposition {
public:
  BlockedTransposition(Table table, Row<Id> offsets, Id* values)
      : table_(table), offsets_(offsets), words_(reinterpret_cast<std::uint32_t*>(values)),
        bits_(choose_bits(table.values().size(), offsets.size() - 1)),
        num_blocks_(((offsets.size() - 1) >> bits_) + 1),
        num_slabs_(std::max(num_parts(table.size()), (table.size() >> (32 - bits_)) + 1)),
        ends_(num_slabs_ * num_blocks_) {}

  void run() {
    parallel_tasks(num_slabs_, [&](std::size_t slab) { count(slab); });
    Id total = 0;
    for (std::size_t block = 0; block < num_blocks_; ++block)
      for (std::size_t slab = 0; slab < num_slabs_; ++slab)
        total += std::exchange(ends_of(slab)[block], total);
    parallel_tasks(num_slabs_, [&](std::size_t slab) { partition(slab); });
    offsets_[0] = 0;
    const auto sort_blocks = [&](Span blocks) {
      std::vector<std::uint32_t> scratch;
      for (std::size_t block = blocks.first; block < blocks.last; ++block) sort(block, scratch);
    };
    parallel_spans(num_blocks_, sort_blocks, (num_blocks_ / (4 * num_threads())) + 1);
  }

private:
  /// Blocks of some 12,000 entries, unless that makes more streams than the cache keeps open.
  static unsigned choose_bits(std::size_t num_entries, std::size_t num_columns) {
    const std::size_t blocks = std::min<std::size_t>((num_entries >> 13U) + 1, 2048);
    return std::min(static_cast<unsigned>(std::bit_width(num_columns / blocks)), 16U);
  }

  [[nodiscard]] Span rows_of(std::size_t slab) const {
    return part_of(table_.size(), num_slabs_, slab);
  }
  [[nodiscard]] Id* ends_of(std::size_t slab) { return &ends_[slab * num_blocks_]; }

  void count(std::size_t slab) {
    // Neighbouring entries often have one block, and would queue up for a single counter.
    constexpr std::size_t ways = 4;
    std::vector<Id> counts(ways * num_blocks_);
    const Row<const Id> columns = values_in(table_, rows_of(slab));
    const auto add = [out = counts.data(), columns, bits = bits_](std::size_t i, std::size_t way) {
      ++out[(ways * (static_cast<std::size_t>(columns[i]) >> bits)) + way];
    };
    std::size_t i = 0;
    for (; i + ways <= columns.size(); i += ways)
      for (std::size_t way = 0; way < ways; ++way) add(i + way, way);
    for (; i < columns.size(); ++i) add(i, 0);
    for (i = 0; i < counts.size(); ++i) ends_of(slab)[i / ways] += counts[i];
  }

  void partition(std::size_t slab) {
    std::vector<std::uint32_t*> cursors(num_blocks_);
    for (std::size_t block = 0; block < num_blocks_; ++block)
      cursors[block] = words_ + ends_of(slab)[block];
    visit_entries(table_, rows_of(slab),
                  [next = cursors.data(), bits = bits_,
                   first = static_cast<Id>(rows_of(slab).first)](Id row, Id column) {
                    std::uint32_t* const word = next[column >> bits]++;
                    *word = (static_cast<std::uint32_t>(row - first) << bits) |
                            (static_cast<std::uint32_t>(column) & ((1U << bits) - 1));
                    prefetch_to_write(reinterpret_cast<const char*>(word) + 64);
                  });
    for (std::size_t block = 0; block < num_blocks_; ++block)
      ends_of(slab)[block] = static_cast<Id>(cursors[block] - words_);
  }

  void sort(std::size_t block, std::vector<std::uint32_t>& scratch) {
    const Id start = block > 0 ? ends_of(num_slabs_ - 1)[block - 1] : 0;
    scratch.assign(words_ + start, words_ + ends_of(num_slabs_ - 1)[block]);
    const unsigned bits = bits_;
    const std::uint32_t mask = (1U << bits) - 1;
    Id* const cursors = offsets_.data() + 1 + (block << bits);
    Id* const end = cursors + std::min<std::ptrdiff_t>(offsets_.end() - cursors, mask + 1);
    std::fill_n(cursors, end - cursors, 0);
    for (const std::uint32_t word : scratch) ++cursors[word & mask];
    std::exclusive_scan(cursors, end, cursors, start);

    Id done = start;
    for (std::size_t slab = 0; slab < num_slabs_; ++slab) {
      const auto place = [=, out = words_, words = scratch.data() + (done - start),
                          first = static_cast<std::uint32_t>(rows_of(slab).first)](std::size_t i) {
        const std::uint32_t word = words[i];
        out[cursors[word & mask]++] = first + (word >> bits);
      };
      const Id last = ends_of(slab)[block];
      for_each_while_fetching<4>(static_cast<std::size_t>(last - done),
                                 words_ + done + scratch.size(), place);
      done = last;
    }
  }

  Table table_;
  Row<Id> offsets_;
  std::uint32_t* words_;
  unsigned bits_;
  std::size_t num_blocks_;
  std::size_t num_slabs_;
  /// By slab and block: the counts, then the starts, and once partitioned the ends.
  std::vector<Id> ends_;
};

} // namespace

bool is_scattered(Table table, std::size_t num_columns) {
  constexpr std::size_t stretch = 1024;
  constexpr std::size_t samples = 8;
  constexpr std::size_t values_per_page = 1024;
  const Row<const Id> values = table.values();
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
}

Stored<Id> transposed(Table table, std::size_t num_columns) {
  const Buffer<Id> offsets(num_columns + 1);
  const Buffer<Id> values(table.values().size());
  transpose_into(table, offsets.row(), values.data());
  return store_jagged(values, offsets);
}

} // namespace faceplex::detail
