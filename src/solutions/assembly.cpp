/// Finding entries in compressed rows.
///
/// A search for each entry would mispredict a branch at every step. So one pass over a row notes
/// the position of each column under the low bits of its number, and a search is left for the few
/// columns whose note another has overwritten.
import faceplex.std;
import faceplex.solutions;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.solutions.cell_work;
import faceplex.solutions.piola;

namespace faceplex::detail {
namespace {

constexpr std::size_t num_notes = 4096;

[[noreturn]] void throw_no_entry(Id row, Id column) {
  throw ArgumentError(message("the pattern has no entry in row ", row, " and column ", column,
                              ": take the sparsity of these maps, with Coupling::facets for terms ",
                              "across facets"));
}

std::size_t search_column(Row<const Id> columns, Id row, Id column) {
  const Id* const found = std::lower_bound(columns.begin(), columns.end(), column);
  if (found == columns.end() || *found != column) throw_no_entry(row, column);
  return static_cast<std::size_t>(found - columns.begin());
}

void check_matrix(Row<double> entries, Table pattern, const DofMap& rows) {
  if (std::cmp_not_equal(pattern.size(), num_dofs(rows)))
    throw ArgumentError(message("the pattern has ", pattern.size(), " rows, and their map has ",
                                num_dofs(rows), " unknowns"));
  if (entries.size() != pattern.values().size())
    throw ArgumentError(message("the matrix has ", entries.size(), " entries, and its pattern has ",
                                pattern.values().size()));
}

void check_local(Row<const double> local, std::size_t expected) {
  if (local.size() != expected)
    throw ArgumentError(message("the cell gives ", local.size(), " values, expected ", expected));
}

bool any_hangs(const CellValues& on) {
  const JaggedView<const DofTerm> terms = work_of(on).constraints;
  return !terms.empty() && std::ranges::any_of(on.dofs, [&](Id dof) {
    return terms[dof].empty() || terms[dof][0].dof != dof;
  });
}

/// Calls `visit(dof, weight)` for the free unknowns that unknown `i` of the cell is the sum of.
template <class Visit>
void each_free_term(const CellValues& on, std::size_t i, const Visit& visit) {
  const JaggedView<const DofTerm> terms = work_of(on).constraints;
  if (terms.empty()) return visit(on.dofs[i], 1.0);
  for (const DofTerm& term : terms[on.dofs[i]]) visit(term.dof, term.weight);
}

void add_with_constraints(Row<double> entries, Table pattern, const CellValues& rows,
                          const CellValues& columns, Row<const double> local) {
  const std::size_t width = columns.dofs.size();
  for (std::size_t i = 0; i < rows.dofs.size(); ++i)
    each_free_term(rows, i, [&](Id row, double row_weight) {
      double* const out = entries.data() + pattern.offsets()[row];
      for (std::size_t j = 0; j < width; ++j)
        each_free_term(columns, j, [&](Id column, double weight) {
          out[search_column(pattern[row], row, column)] +=
              row_weight * weight * local[(i * width) + j];
        });
    });
}

void add_free(Row<double> entries, Table pattern, Row<const Id> rows, Row<const Id> columns,
              const double* local, std::uint16_t* notes) {
  for (const Id row : rows) {
    prefetch_to_read(pattern[row].data());
    prefetch_to_write(entries.data() + pattern.offsets()[row]);
  }
  for (const Id row : rows) {
    const Row<const Id> all = pattern[row];
    double* const out = entries.data() + pattern.offsets()[row];
    // Round the hub of a fan, a row is too long to be read for every cell.
    const std::size_t size = all.size() <= 32 * columns.size() ? all.size() : 0;
    for (std::size_t k = 0; k < size; ++k)
      notes[static_cast<std::size_t>(all[k]) % num_notes] = static_cast<std::uint16_t>(k);
    for (const Id column : columns) {
      std::size_t k = notes[static_cast<std::size_t>(column) % num_notes];
      if (k >= size || all[k] != column) [[unlikely]]
        k = search_column(all, row, column);
      out[k] += *local++;
    }
  }
}

} // namespace

Row<double> local_room(const CellValues& rows, const CellValues* columns) {
  if (rows.weights.empty()) throw ArgumentError("the CellValues are on no cell yet: call reinit");
  if (columns != nullptr && columns->weights.size() != rows.weights.size())
    throw ArgumentError(message("the rows have ", rows.weights.size(), " points and the columns ",
                                columns->weights.size(),
                                ": give both one degree, and move both to one cell or facet"));
  const std::size_t size = rows.dofs.size() * (columns != nullptr ? columns->dofs.size() : 1);
  std::vector<double>& local = work_of(rows).local;
  if (local.size() < size) local.resize(size);
  return {local.data(), size};
}

} // namespace faceplex::detail

namespace faceplex {

using namespace detail;

void add_to_vector(FlatArray<double> vector, const CellValues& on, Row<const double> local) {
  const Row<double> out = vector.row();
  check_solution(work_of(on).map, out.size(), "the vector");
  check_local(local, on.dofs.size());
  for (std::size_t i = 0; i < local.size(); ++i)
    each_free_term(on, i, [&](Id dof, double weight) { out[dof] += weight * local[i]; });
}

void add_to_matrix(FlatArray<double> entries, Table pattern, const CellValues& rows,
                   const CellValues& columns, Row<const double> local) {
  CellWork& work = work_of(rows);
  check_matrix(entries.row(), pattern, work.map);
  check_local(local, rows.dofs.size() * columns.dofs.size());
  if (any_hangs(rows) || any_hangs(columns))
    return add_with_constraints(entries.row(), pattern, rows, columns, local);
  if (work.positions.empty()) work.positions.resize(num_notes);
  add_free(entries.row(), pattern, rows.dofs, columns.dofs, local.data(), work.positions.data());
}

void fix_dofs(FlatArray<double> entries, Table pattern, FlatArray<double> vector, const DofMap& map,
              const ArrayArgument<Id>& fixed, FlatArray<const double> values) {
  const Row<double> b = vector.row();
  const Row<const double> u = values.row();
  check_matrix(entries.row(), pattern, map);
  check_solution(map, b.size(), "the vector");
  check_solution(map, u.size());
  Marks is_fixed = marks_of(hanging_dofs(map), num_dofs(map));
  for (const Id dof : fixed.row()) {
    if (!is_below(dof, b.size()))
      throw ArgumentError(message("unknown ", dof, " is out of range: the map has ", b.size()));
    is_fixed[dof] = 1;
  }
  // All is checked before anything changes.
  parallel_for(pattern.size(), [&](std::size_t i) {
    const auto row = static_cast<Id>(i);
    if (!pattern[i].empty() && !is_below(pattern[i].back(), b.size()))
      throw ArgumentError(message("the pattern has the column ", pattern[i].back(),
                                  ", and the map has ", b.size(), " unknowns"));
    if (is_fixed[i] != 0 && !pattern[i].empty()) search_column(pattern[i], row, row);
  });
  const auto eliminate = [&](std::size_t i) {
    double* entry = entries.row().data() + pattern.offsets()[i];
    for (const Id column : pattern[i]) {
      if (is_fixed[i] != 0) {
        *entry = std::cmp_equal(column, i) ? 1 : 0;
      } else if (is_fixed[column] != 0) {
        b[i] -= std::exchange(*entry, 0.0) * u[column];
      }
      ++entry;
    }
  };
  parallel_for(pattern.size(), eliminate, 2048);
  // This waits until `u`, which may be `b` itself, is read no more.
  parallel_for(b.size(), [&](std::size_t i) {
    if (is_fixed[i] != 0) b[i] = u[i];
  });
}

} // namespace faceplex
