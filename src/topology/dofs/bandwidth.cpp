/// The reverse Cuthill-McKee order: a breadth-first sweep that takes each vertex's new neighbours
/// by ascending degree, and is then turned round. Its start is found as George and Liu do, by
/// sweeping again from the far end for as long as that adds levels.
#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.topology.dof_data;

namespace faceplex::detail {
namespace {

/// Sweeps through the components of a symmetric graph, level by level.
class Sweeper {
public:
  explicit Sweeper(Table graph) : graph_(graph), levels_(graph.size(), -1) {}

  /// All vertices. Each component starts from a vertex that is about as far from the others as any.
  std::vector<Id> run() {
    for (Id seed = 0; seed < levels_.count(); ++seed) {
      if (levels_[seed] >= 0) continue;
      const std::size_t first = order_.size();
      sweep_from(seed);
      for (Id depth = -1; levels_[order_.back()] > depth;) {
        depth = levels_[order_.back()];
        const Id start = least_coupled_in_last_level(first);
        for (; order_.size() > first; order_.pop_back()) levels_[order_.back()] = -1;
        sweep_from(start);
      }
    }
    return std::move(order_);
  }

private:
  [[nodiscard]] std::pair<std::size_t, Id> degree_of(Id vertex) const {
    return {graph_[vertex].size(), vertex};
  }

  void sweep_from(Id start) {
    levels_[start] = 0;
    order_.push_back(start);
    for (std::size_t next = order_.size() - 1; next < order_.size(); ++next) {
      const std::size_t first_new = order_.size();
      for (const Id other : graph_[order_[next]]) {
        if (levels_[other] >= 0) continue;
        levels_[other] = levels_[order_[next]] + 1;
        order_.push_back(other);
      }
      std::ranges::sort(order_.data() + first_new, order_.data() + order_.size(), {},
                        [&](Id v) { return degree_of(v); });
    }
  }

  [[nodiscard]] Id least_coupled_in_last_level(std::size_t first) const {
    Id best = order_.back();
    for (std::size_t i = order_.size(); i > first && levels_[order_[i - 1]] == levels_[best]; --i)
      if (degree_of(order_[i - 1]) < degree_of(best)) best = order_[i - 1];
    return best;
  }

  Table graph_;
  /// -1 for a vertex that has not been reached.
  ById<Id> levels_;
  std::vector<Id> order_;
};

} // namespace
} // namespace faceplex::detail

namespace faceplex {

DofMap reduce_bandwidth(const DofMap& map) {
  using namespace detail;
  DofNumbering scalar = *data_of(map);
  scalar.num_components = 1;
  scalar.new_numbers = {};
  // Unknowns that no cell shares are coupled through facets, or not at all.
  const int top = num_dims(scalar.complex);
  bool is_continuous = false;
  for (int dim = 0; dim < top; ++dim) is_continuous |= scalar.levels[dim].has_unknowns();
  const DofMap plain = make_dof_map(std::move(scalar));
  const std::vector<Id> order =
      Sweeper(sparsity(plain, is_continuous ? Coupling::cells : Coupling::facets)).run();

  assert(std::cmp_equal(order.size(), data_of(map)->num_unknowns));
  DofNumbering result = *data_of(map);
  result.new_numbers = Buffer<Id>(order.size());
  for (Id number = result.num_unknowns; const Id unknown : order)
    result.new_numbers.row()[unknown] = --number;
  return make_dof_map(std::move(result));
}

} // namespace faceplex
