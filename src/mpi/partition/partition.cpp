/// Cutting a mesh with METIS or, if the library is built without it, along a Hilbert curve.
#ifdef FACEPLEX_HAS_METIS
#include <csignal>
#include <cstdlib>

#include <metis.h>
#endif

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.base.keyed_ids;
import faceplex.base.parallel;
import faceplex.mpi.words;

namespace faceplex {
namespace {

/// The part of the cell at `position`, when all are dealt out in equal runs.
int run_of(mpi::Word position, Id num_cells, int parts) {
  return static_cast<int>(position * parts / num_cells);
}

#ifdef FACEPLEX_HAS_METIS

/// METIS seeds and draws from `rand`, and traps two signals with `signal`, which cannot put back a
/// handler from `sigaction`. While this lives, METIS has a generator of its own and no other thread
/// is in it; afterwards the process is as it was.
class MetisTurn {
public:
  MetisTurn() : callers_state_(initstate(1, own_state_.data(), own_state_.size())) {
    sigaction(SIGTERM, nullptr, &on_terminate_);
    sigaction(SIGABRT, nullptr, &on_abort_);
  }
  MetisTurn(const MetisTurn&) = delete;
  MetisTurn& operator=(const MetisTurn&) = delete;
  ~MetisTurn() {
    sigaction(SIGTERM, &on_terminate_, nullptr);
    sigaction(SIGABRT, &on_abort_, nullptr);
    setstate(callers_state_);
  }

private:
  static inline std::mutex mutex;
  std::scoped_lock<std::mutex> lock_{mutex};
  /// As large as the C library's own state, so that a seed gives the same numbers.
  alignas(std::int32_t) std::array<char, 128> own_state_{};
  char* callers_state_;
  struct sigaction on_terminate_{};
  struct sigaction on_abort_{};
};

std::vector<int> cut(const Topology& complex, int parts) {
  const int dim = num_dims(complex);
  idx_t num_cells = num_faces(complex, dim);
  const Table graph = face_neighbors(complex, dim, dim - 1, Periodicity::glued);
  List<idx_t> offsets = graph.offsets();
  List<idx_t> neighbours = graph.values();
  neighbours.push_back(0);
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  idx_t num_parts = parts;
  idx_t num_weights = 1;
  idx_t num_cut = 0;
  std::vector<idx_t> result(graph.size());
  // The k-way method is the faster, but leaves parts empty when each has only a few cells.
  const auto method = num_cells / parts < 100 ? METIS_PartGraphRecursive : METIS_PartGraphKway;
  const MetisTurn turn;
  const int status =
      method(&num_cells, &num_weights, offsets.data(), neighbours.data(), nullptr, nullptr, nullptr,
             &num_parts, nullptr, nullptr, options.data(), &num_cut, result.data());
  if (status == METIS_ERROR_MEMORY) throw std::bad_alloc();
  if (status != METIS_OK) throw Error(mpi::message("METIS failed with the status ", status));
  return {result.begin(), result.end()};
}

#else

/// Sorts the cells by where the means of their nodes lie on the curve, and deals them out in equal
/// runs. A run of the curve is a compact region, so few facets lie between the parts.
std::vector<int> cut(const Topology& complex, int parts) {
  const auto cells = each_face(complex, num_dims(complex));
  const Row<const Point> points = node_coordinates(complex);
  Box box;
  for (const Point& point : points) detail::extend(box, point);

  std::vector<detail::KeyedId> order(cells.size());
  detail::parallel_for(order.size(), [&](std::size_t cell) {
    const Row<const Id> own = nodes(cells[static_cast<Id>(cell)]);
    Point mean{};
    for (const Id node : own) mean += points[node] / static_cast<double>(own.size());
    order[cell] = {hilbert_index(mean, box.low, box.high), static_cast<Id>(cell)};
  });
  detail::sort_by_key({order.data(), order.size()});

  std::vector<int> result(order.size());
  for (mpi::Word position = 0; const detail::KeyedId& cell : order)
    result[static_cast<std::size_t>(cell.id)] =
        run_of(position++, static_cast<Id>(order.size()), parts);
  return result;
}

#endif

} // namespace

std::vector<int> partition(const Mesh& mesh, int parts) {
  if (parts < 1)
    throw ArgumentError(mpi::message("partition got ", parts, " parts, expected at least 1"));
  const Id num_cells = num_faces(mesh, num_dims(mesh));
  const Topology complex = topology(complexify(mesh));
  // METIS needs cells that touch, and more of them than parts.
  if (parts > 1 && num_cells > parts && num_dims(mesh) > 0) return cut(complex, parts);
  std::vector<int> runs(static_cast<std::size_t>(num_cells));
  for (mpi::Word cell = 0; int& part : runs) part = run_of(cell++, num_cells, parts);
  return runs;
}

} // namespace faceplex
