/// Tables whose rows are worked out one by one.
export module faceplex.topology.table_product;

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;

extern "C++" {
export namespace faceplex::detail {

/// Two steps: from `i` to `there[i]`, and from each `j` among those to `back[j]`.
struct TableProduct {
  Table there;
  Table back;
  /// One more than the largest value of `back`.
  std::size_t num_ends;
  bool keeps_start = false;
};

/// For each `i`, where the two steps can end, ascending: the pattern of the product of the two
/// tables. Its offsets are always stored. Throws `ArgumentError` if it is past the limit.
Stored<Id> table_of(const TableProduct& product);

/// Row `i` is what `fill(i, row)` puts into an empty list. It is called once for each, from any
/// thread. `what` names the values, should there be too many.
template <class T, class Fill>
Stored<T> table_of_rows(std::size_t size, const char* what, const Fill& fill) {
  constexpr std::size_t grain = default_grain / 4;
  const Buffer<Id> lengths(size);
  std::vector<std::vector<T>> parts((size + grain - 1) / grain);
  parallel_tasks(parts.size(), [&](std::size_t part) {
    const Span span = part_of(size, parts.size(), part);
    std::vector<T> values;
    values.reserve(2 * grain);
    std::vector<T> row;
    for (std::size_t i = span.first; i < span.last; ++i) {
      row.clear();
      fill(i, row);
      lengths[i] = static_cast<Id>(row.size());
      for (const T& value : row) values.push_back(value);
    }
    parts[part] = std::move(values);
  });
  const Buffer<Id> offsets = offsets_of(size, [&](std::size_t i) { return lengths[i]; }, what);
  const Buffer<T> values(static_cast<std::size_t>(offsets[size]));
  parallel_tasks(parts.size(), [&](std::size_t part) {
    std::ranges::copy(parts[part],
                      values.data() + offsets[part_of(size, parts.size(), part).first]);
  });
  return store_jagged(values, offsets);
}

/// The given faces of dimension `dim` that are part of no cell: shells, beams and points.
std::vector<Id> loose_faces(const Mesh& mesh, int dim);

} // namespace faceplex::detail
}
