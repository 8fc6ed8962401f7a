/// Transposition by counting sort. Every column comes out ascending.
export module faceplex.base.transposition;

import faceplex.std;
import faceplex.base;
import faceplex.base.buffer;
import faceplex.base.counting_sort;
import faceplex.base.parallel;

extern "C++" {
export namespace faceplex::detail {

/// Whether a large table's rows have little to do with their neighbours, judged by how many pages
/// of the result a few stretches of it would write to.
bool is_scattered(Table table, std::size_t num_columns);

/// Counts the columns of `table`. `offsets` has one more element than there are columns.
Cursors column_cursors(Table table, Row<Id> offsets);

/// The transposed pattern of `table`, holding `entry(i, j)` for `table[i][j]`.
template <class T, class Entry>
Stored<T> transposed(Table table, std::size_t num_columns, Entry entry) {
  const Buffer<Id> offsets(num_columns + 1);
  const Buffer<T> values(table.values().size());
  const Cursors cursors = column_cursors(table, offsets.row());
  parallel_tasks(cursors.size(), [&](std::size_t part) {
    const Span rows = part_of(table.size(), cursors.size(), part);
    const Row<Id> next = cursors[part];
    const Row<T> out = values.row();
    for (std::size_t i = rows.first; i < rows.last; ++i)
      for (std::size_t j = 0; const Id column : table[i]) out[next[column]++] = entry(i, j++);
  });
  return store_jagged(values, offsets);
}

/// The same with the entry `i`, into storage of the right sizes.
void transpose_into(Table table, Row<Id> offsets, Id* values);

Stored<Id> transposed(Table table, std::size_t num_columns);

} // namespace faceplex::detail
}
