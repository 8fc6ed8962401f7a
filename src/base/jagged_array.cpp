import faceplex.std;
import faceplex.base;
import faceplex.base.message;
import faceplex.base.transposition;

namespace faceplex {

using detail::message;

Id detail::count_uniform_rows(std::size_t num_values, std::ptrdiff_t row_size) {
  const Id size = checked_count(num_values, "values");
  if (size == 0 && row_size == 0) return 0;
  if (row_size <= 0 || row_size > max_id || size % row_size != 0)
    throw ArgumentError(message(size, " values do not divide into rows of ", row_size));
  return static_cast<Id>(size / row_size);
}

bool detail::check_offsets(Row<const Id> offsets, std::size_t num_values) {
  if (offsets.empty()) throw ArgumentError("there are no offsets: even no rows need the first, 0");
  checked_count(offsets.size() - 1, "rows");
  if (offsets.front() != 0)
    throw ArgumentError(message("the first offset is ", offsets.front(), ", expected 0"));
  bool uniform = true;
  for (std::size_t i = 1; i < offsets.size(); ++i) {
    if (offsets[i] < offsets[i - 1])
      throw ArgumentError(
          message("offset ", i, " is ", offsets[i], ", below the one before it, ", offsets[i - 1]));
    uniform = uniform && offsets[i] - offsets[i - 1] == offsets[1];
  }
  if (std::cmp_not_equal(offsets.back(), num_values))
    throw ArgumentError(message("the last offset is ", offsets.back(),
                                ", expected the number of values, ", num_values));
  return uniform;
}

JaggedArray<Id> transpose(Table table, Id num_columns) {
  if (num_columns < 0)
    throw ArgumentError(message("cannot transpose into ", num_columns, " columns"));
  for (std::size_t i = 0; i < table.size(); ++i)
    for (const Id value : table[i])
      if (value < 0 || value >= num_columns)
        throw ArgumentError(message("cannot transpose: row ", i, " holds ", value,
                                    ", and there are ", num_columns, " columns"));
  std::vector<Id> offsets(static_cast<std::size_t>(num_columns) + 1);
  std::vector<Id> values(table.values().size());
  detail::transpose_into(table, offsets, values.data());
  return JaggedArray<Id>::from_offsets(std::move(values), std::move(offsets));
}

JaggedArray<Id> transpose(Table table) {
  std::size_t num_columns = 0;
  for (const Id value : table.values())
    if (value >= 0) num_columns = std::max(num_columns, static_cast<std::size_t>(value) + 1);
  return transpose(table, detail::checked_count(num_columns, "rows"));
}

} // namespace faceplex
