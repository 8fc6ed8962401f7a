/// Each free unknown of the new map is worked out by the first cell that has it and has a source,
/// so the result is the same for any number of threads. Hanging ones then follow the free ones.
import faceplex.std;
import faceplex.solutions;
import faceplex.base.buffer;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.topology.dof_data;
import faceplex.topology.table_product;
import faceplex.solutions.cell_sources;
import faceplex.solutions.cell_transfer;
import faceplex.solutions.piola;

namespace faceplex::detail {
namespace {

/// Enough cells to repay evaluating the functions anew.
constexpr std::size_t cells_in_task = 4096;

struct TransferPlan {
  CellSources sources;
  std::size_t num_cells = 0;
  /// As from `first_entries`, in which no cell counts for a hanging unknown.
  std::vector<Id> firsts{};
};

TransferPlan plan_transfer(const DerivedMesh* mesh, const DofMap& from, const DofMap& to) {
  TransferPlan plan{CellSources(mesh, from, to)};
  check_components(from, to);
  const Table dofs = face_dofs(to, num_dims(data_of(to)->complex));
  const Id width = data_of(to)->num_components;
  plan.num_cells = dofs.size();
  plan.firsts = first_entries(to, dofs, [&](Id cell) { return plan.sources.has_values(cell); });
  for (const Id dof : hanging_dofs(to))
    plan.firsts[static_cast<std::size_t>(dof / width)] = no_counted_cell;
  if (const auto loose = std::ranges::find(plan.firsts, max_id); loose != plan.firsts.end())
    throw ArgumentError(message(
        "transfer works cell by cell, and unknown ", width * (loose - plan.firsts.begin()),
        " of `to` lies on a shell, beam or point that bounds no cell: make the map on a selection ",
        "of cells, and another on the submesh of such faces"));
  return plan;
}

std::vector<double> move_solution(const DerivedMesh* mesh, const DofMap& from, Row<const double> u,
                                  const DofMap& to) {
  const TransferPlan plan = plan_transfer(mesh, from, to);
  check_solution(from, u.size());
  std::vector<double> constrained;
  if (!hanging_dofs(from).empty()) {
    constrained.assign(u.begin(), u.end());
    set_hanging_dofs(from, constrained);
    u = constrained;
  }
  std::vector<double> result(static_cast<std::size_t>(num_dofs(to)));
  const TakeTerms take = [&](Id dof, Row<const DofTerm> terms) {
    double sum = 0;
    for (const DofTerm& term : terms) sum += term.weight * u[term.dof];
    result[static_cast<std::size_t>(dof)] = sum;
  };
  parallel_spans(
      plan.num_cells,
      [&](Span cells) { transfer_cells(plan.sources, from, to, plan.firsts, cells, take); },
      cells_in_task);
  set_hanging_dofs(to, result);
  return result;
}

/// Sets `row` to the terms, each replaced by its row of `meanings` unless that is empty. It
/// ascends, and has no weight that rounding alone has left.
void compose_terms(Row<const DofTerm> terms, JaggedView<const DofTerm> meanings,
                   std::vector<DofTerm>& row) {
  row.clear();
  for (const DofTerm& term : terms) {
    if (meanings.empty()) row.push_back(term);
    for (const DofTerm& part : meanings.empty() ? Row<const DofTerm>() : meanings[term.dof])
      row.push_back({part.dof, term.weight * part.weight});
  }
  std::sort(row.begin(), row.end(), [](const DofTerm& a, const DofTerm& b) {
    return a.dof != b.dof ? a.dof < b.dof : a.weight < b.weight;
  });
  std::size_t count = 0;
  double largest = 0;
  for (const DofTerm term : row) {
    largest = std::max(largest, std::abs(term.weight));
    if (count > 0 && row[count - 1].dof == term.dof) {
      row[count - 1].weight += term.weight;
    } else {
      row[count++] = term;
    }
  }
  row.resize(count);
  std::erase_if(row, [&](const DofTerm& term) { return std::abs(term.weight) <= 1e-14 * largest; });
}

/// The rows of the free unknowns; those of the hanging ones are empty.
Stored<DofTerm> free_rows(const TransferPlan& plan, const DofMap& from, const DofMap& to) {
  struct Rows {
    std::vector<Id> dofs;
    std::vector<DofTerm> terms;
  };
  const JaggedView<const DofTerm> constraints =
      hanging_dofs(from).empty() ? JaggedView<const DofTerm>() : dof_constraints(from);
  const Buffer<Id> lengths = filled_with<Id>(static_cast<std::size_t>(num_dofs(to)), 0);
  std::vector<Rows> parts((plan.num_cells + cells_in_task - 1) / cells_in_task);
  parallel_tasks(parts.size(), [&](std::size_t part) {
    Rows rows;
    std::vector<DofTerm> row;
    transfer_cells(plan.sources, from, to, plan.firsts, part_of(plan.num_cells, parts.size(), part),
                   [&](Id dof, Row<const DofTerm> terms) {
                     compose_terms(terms, constraints, row);
                     lengths[dof] = static_cast<Id>(row.size());
                     rows.dofs.push_back(dof);
                     rows.terms.insert(rows.terms.end(), row.begin(), row.end());
                   });
    parts[part] = std::move(rows);
  });
  const Buffer<Id> offsets =
      offsets_of(lengths.size(), [&](std::size_t i) { return lengths[i]; }, "terms of unknowns");
  const Buffer<DofTerm> terms(static_cast<std::size_t>(offsets[lengths.size()]));
  parallel_tasks(parts.size(), [&](std::size_t part) {
    const DofTerm* next = parts[part].terms.data();
    for (const Id dof : parts[part].dofs) {
      std::copy_n(next, lengths[dof], terms.data() + offsets[dof]);
      next += lengths[dof];
    }
  });
  return store_jagged(terms, offsets);
}

Owning<JaggedView<const DofTerm>> matrix_between(const DerivedMesh* mesh, const DofMap& from,
                                                 const DofMap& to) {
  Stored<DofTerm> matrix = free_rows(plan_transfer(mesh, from, to), from, to);
  if (!hanging_dofs(to).empty()) {
    const JaggedView<const DofTerm> constraints = dof_constraints(to);
    matrix = table_of_rows<DofTerm>(constraints.size(), "terms of unknowns",
                                    [&](std::size_t dof, std::vector<DofTerm>& row) {
                                      compose_terms(constraints[dof], matrix.rows, row);
                                    });
  }
  const auto kept = make_shared<const Stored<DofTerm>>(std::move(matrix));
  return {kept, kept->rows};
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

using namespace detail;

std::vector<double> transfer(const DofMap& from, FlatArray<const double> u, const DofMap& to) {
  return move_solution(nullptr, from, u.row(), to);
}

std::vector<double> transfer(const DerivedMesh& mesh, const DofMap& from, FlatArray<const double> u,
                             const DofMap& to) {
  return move_solution(&mesh, from, u.row(), to);
}

Owning<JaggedView<const DofTerm>> transfer_matrix(const DofMap& from, const DofMap& to) {
  return matrix_between(nullptr, from, to);
}

Owning<JaggedView<const DofTerm>> transfer_matrix(const DerivedMesh& mesh, const DofMap& from,
                                                  const DofMap& to) {
  return matrix_between(&mesh, from, to);
}

} // namespace faceplex
