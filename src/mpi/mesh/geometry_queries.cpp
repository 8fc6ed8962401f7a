/// Measures, and the cells of points, over all ranks.
///
/// Every rank knows the box round each rank's own cells. A point goes to the ranks whose boxes are
/// within reach, which search as a serial mesh does. Of their answers the asker keeps the one
/// inside, then the nearest, then that of the lowest input id, so the partition does not matter.
#include <cassert>

#include <mpi.h>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.base.lazy;
import faceplex.mesh.mesh_data;
import faceplex.mpi.communicator;
import faceplex.mpi.distribution;
import faceplex.mpi.words;

namespace faceplex {
namespace {

using namespace mpi;

/// A rank's own cells in the order of their input ids, and the id that each has on the rank.
struct OwnCells {
  Mesh mesh;
  std::vector<Id> ids;
};

const OwnCells& own_cells(const DistributedMesh& mesh) {
  constexpr detail::CacheKey<OwnCells> key;
  return data_of(mesh)->cache.get(key, {}, [&] {
    const int top = num_dims(mesh);
    OwnCells own{{}, List<Id>(owned_ids(face_numbering(mesh, top)))};
    std::ranges::sort(own.ids, {},
                      [ids = face_file_numbers(mesh, top)](Id cell) { return ids[cell]; });
    FaceBlock block{{}, reference_spaces(mesh, top), {}};
    for (const Id cell : own.ids) {
      block.nodes.push_back(face_nodes(mesh, top)[cell]);
      block.reference_ids.push_back(face_reference_id(mesh, top)[cell]);
    }
    own.mesh = create_mesh({List<Point>(node_coordinates(mesh)), num_ambient_dims(mesh)},
                           {std::move(block)});
    return own;
  });
}

/// Each rank's box, with room for the tolerance of `contains`.
std::vector<Box> boxes_of_ranks(const DistributedMesh& mesh, const Communicator& comm) {
  Words mine;
  comm.together([&] {
    if (own_cells(mesh).ids.empty()) return;
    const auto [low, high] = bounding_box(own_cells(mesh).mesh);
    const Point room =
        ((1e-6 * norm(high - low)) + (1e-12 * (norm(low) + norm(high)))) * Point{1, 1, 1};
    put(mine, low - room, high + room);
  });
  std::vector<Box> boxes;
  for (const Words& words : comm.gather(mine)) {
    Reader in(words);
    boxes.push_back(in ? Box{in.point(), in.point()} : Box());
  }
  return boxes;
}

/// How near and how far a point of the box may be.
std::pair<double, double> distances(const Point& point, const Box& box) {
  Point near{};
  Point far{};
  for (std::size_t k = 0; k < 3; ++k) {
    near[k] = std::max({box.low[k] - point[k], point[k] - box.high[k], 0.0});
    far[k] = std::max(std::abs(point[k] - box.low[k]), std::abs(point[k] - box.high[k]));
  }
  return {norm(near), norm(far)};
}

/// Asks the ranks that may have a cell within reach about the points that are in none so far.
void search(const DistributedMesh& mesh, const List<Point>& points, const std::vector<Box>& boxes,
            double reach, std::vector<GlobalLocation>& found) {
  const Communicator& comm = *distribution_of(mesh)->comm;
  assert(found.size() == points.size() && std::cmp_equal(boxes.size(), comm.size()));
  const Mail questions = comm.post([&](Mail& out) {
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (found[i].inside) continue;
      double bound = reach;
      for (std::size_t rank = 0; rank < boxes.size() && bound > 0; ++rank)
        bound = std::min(bound, distances(points[i], boxes[rank]).second);
      for (Id rank = 0; const Box& box : boxes) {
        if (box != Box() && distances(points[i], box).first <= bound) put(out[rank], i, points[i]);
        ++rank;
      }
    }
  });
  const Mail answers = comm.post([&](Mail& out) {
    std::vector<std::pair<int, Word>> askers;
    std::vector<Point> asked;
    read_each(questions, [&](int rank, Reader& in) {
      askers.emplace_back(rank, in.word());
      asked.push_back(in.point());
    });
    const OwnCells& own = own_cells(mesh);
    for (std::size_t i = 0; const Location& at : locate(own.mesh, asked, {.max_distance = reach})) {
      const auto [rank, index] = askers[i++];
      if (at.cell < 0) continue;
      const Id cell = own.ids[static_cast<std::size_t>(at.cell)];
      put(out[rank], index, cell, at.xi, std::bit_cast<Word>(at.distance), at.inside,
          face_file_numbers(mesh, num_dims(mesh))[cell]);
    }
  });
  read_each(answers, [&](int rank, Reader& in) {
    GlobalLocation& best = found[static_cast<std::size_t>(in.word())];
    const GlobalLocation at{in.small(),     in.point(), std::bit_cast<double>(in.word()),
                            in.word() != 0, rank,       in.word()};
    if (best.rank < 0 || std::tuple(!at.inside, at.distance, at.input_cell) <
                             std::tuple(!best.inside, best.distance, best.input_cell))
      best = at;
  });
}

} // namespace

double measure(const DistributedMesh& mesh, Collective /*tag*/) {
  const Communicator& comm = begin_collective(mesh);
  double sum = 0;
  comm.together([&] {
    const bool has_ghosts = std::cmp_less(each_owned_face(mesh, num_dims(mesh)).size(),
                                          num_faces(mesh, num_dims(mesh)));
    sum = has_ghosts ? measure(own_cells(mesh).mesh) : measure(mesh);
  });
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, comm.handle());
  return sum;
}

std::vector<GlobalLocation> locate(const DistributedMesh& mesh, const List<Point>& points,
                                   const LocateOptions& options, Collective /*tag*/) {
  const Communicator& comm = begin_collective(mesh);
  comm.check_same({std::bit_cast<Word>(options.max_distance)}, "values of max_distance");
  const std::vector<Box> boxes = boxes_of_ranks(mesh, comm);
  std::vector<GlobalLocation> found(points.size());
  search(mesh, points, boxes, 0, found);
  if (options.max_distance != 0) search(mesh, points, boxes, options.max_distance, found);
  return found;
}

std::vector<GlobalLocation> locate(const DistributedMesh& mesh, const List<Point>& points,
                                   Collective tag) {
  return locate(mesh, points, {}, tag);
}

std::vector<double> evaluate(const DistributedMesh& mesh, const List<double>& values,
                             const List<GlobalLocation>& locations, int num_components,
                             Collective /*tag*/) {
  const Communicator& comm = begin_collective(mesh);
  std::vector<double> current = values;
  update_ghosts(node_numbering(mesh), current, num_components);
  const auto width = static_cast<std::size_t>(num_components);
  const Mail questions = comm.post([&](Mail& out) {
    for (const GlobalLocation& at : locations) {
      if (at.rank >= comm.size())
        throw ArgumentError(
            message("a location is on rank ", at.rank, ", and there are ", comm.size()));
      if (at.rank >= 0) put(out[at.rank], at.cell, at.xi);
    }
  });
  const Mail answers = comm.post([&](Mail& out) {
    for (int rank = 0; rank < comm.size(); ++rank) {
      std::vector<Location> asked;
      for (Reader in(questions[rank]); in;) asked.push_back({in.small(), in.point()});
      for (const double value : evaluate(mesh, current, asked, num_components))
        put(out[rank], std::bit_cast<Word>(value));
    }
  });
  ById<Reader> readers;
  for (const Words& answer : answers) readers.emplace_back(answer);
  std::vector<double> result;
  for (const GlobalLocation& at : locations)
    for (std::size_t k = 0; k < width; ++k)
      result.push_back(at.rank < 0 ? std::numeric_limits<double>::quiet_NaN()
                                   : std::bit_cast<double>(readers[at.rank].word()));
  assert(are_used_up(readers));
  return result;
}

std::vector<double> evaluate(const DistributedMesh& mesh, const List<double>& values,
                             const List<GlobalLocation>& locations, Collective tag) {
  return evaluate(mesh, values, locations, 1, tag);
}

} // namespace faceplex
