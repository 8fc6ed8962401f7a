/// A grid of which each rank makes one block, with the serial generator.
#include <cassert>

#include <mpi.h>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mpi.communicator;
import faceplex.mpi.words;

namespace faceplex::mpi {
namespace {

using Index3 = std::array<Word, 3>;

/// The boxes from `first` up to `last` of a grid of `whole`. Axes that it lacks have no boxes.
struct Block {
  Index3 whole{};
  Index3 first{};
  Index3 last{};

  /// The place in the grid of the block's node or, with `extra` 0, of its box `local`.
  [[nodiscard]] Index3 place(Word local, Word extra) const {
    Index3 result{};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const Word size = std::max<Word>(last[axis] - first[axis] + extra, 1);
      result[axis] = first[axis] + (local % size);
      local /= size;
    }
    assert(local == 0 && "it lies in the block");
    return result;
  }

  [[nodiscard]] Word id(const Index3& place, Word extra) const {
    const auto size = [&](std::size_t axis) { return std::max<Word>(whole[axis] + extra, 1); };
    return place[0] + (size(0) * (place[1] + (size(1) * place[2])));
  }
};

/// Halves the ranks and the longest axis until one rank is left.
Block block_of(const List<Id>& cells, int rank, int num_ranks) {
  assert(cells.size() <= 3 && rank >= 0 && rank < num_ranks);
  Block block;
  std::ranges::copy(cells, block.whole.begin());
  block.last = block.whole;
  while (num_ranks > 1) {
    std::size_t axis = 0;
    const auto length = [&](std::size_t along) { return block.last[along] - block.first[along]; };
    for (std::size_t other = 1; other < cells.size(); ++other)
      if (length(other) >= length(axis)) axis = other;
    const int lower = num_ranks / 2;
    const Word middle = block.first[axis] + (length(axis) * lower / num_ranks);
    (rank < lower ? block.last : block.first)[axis] = middle;
    num_ranks = rank < lower ? lower : num_ranks - lower;
    if (rank >= lower) rank -= lower;
  }
  return block;
}

void add_points(MeshSlice& slice, const Block& block, Id count, const List<double>& domain,
                const CartesianOptions& grid) {
  const std::size_t dim = domain.size() / 2;
  for (Id node = 0; node < count; ++node) {
    const Index3 place = block.place(node, 1);
    slice.point_ids.push_back(block.id(place, 1));
    Point& point = slice.points.coordinates.emplace_back();
    for (std::size_t axis = 0, link = 0; axis < dim; ++axis) {
      point[axis] =
          std::lerp(domain[2 * axis], domain[(2 * axis) + 1],
                    static_cast<double>(place[axis]) / static_cast<double>(block.whole[axis]));
      if (!grid.periodic[axis]) continue;
      GlobalPeriodicLink& pairs = slice.periodic_links[link++];
      if (place[axis] != 0) continue;
      Index3 opposite = place;
      opposite[axis] = block.whole[axis];
      pairs.originals.push_back(slice.point_ids.back());
      pairs.copies.push_back(block.id(opposite, 1));
    }
  }
}

/// Adds the block's cells, and those of its sides that are sides of the whole grid.
void add_faces(MeshSlice& slice, const Block& block, const Mesh& local) {
  const int dim = num_dims(local);
  const auto in_global_ids = [&](Table table) {
    List<GlobalId> ids = table.values();
    for (GlobalId& node : ids) node = slice.point_ids[static_cast<std::size_t>(node)];
    return JaggedArray<GlobalId>::from_uniform(std::move(ids), std::ssize(table[0]));
  };
  slice.faces.push_back({in_global_ids(face_nodes(local, dim)), reference_spaces(local, dim)});
  slice.groups.push_back({dim, "interior", group_faces(local, dim, "interior")});

  const JaggedArray<GlobalId> sides = in_global_ids(face_nodes(local, dim - 1));
  GlobalFaceBlock facets{.spaces = reference_spaces(local, dim - 1)};
  for (std::size_t axis = 0; std::cmp_less(axis, dim); ++axis)
    for (const bool high : {false, true}) {
      if (high ? block.last[axis] != block.whole[axis] : block.first[axis] != 0) continue;
      Group side{dim - 1, "xyz"[axis] + std::string(high ? "max" : "min"), {}};
      for (const Id facet : group_faces(local, dim - 1, side.name)) {
        side.faces.push_back(static_cast<Id>(facets.nodes.size()));
        facets.nodes.push_back(sides[facet]);
      }
      slice.groups.push_back({dim - 1, "boundary", side.faces});
      slice.groups.push_back(std::move(side));
    }
  slice.faces.push_back(std::move(facets));
}

MeshSlice slice_of(const List<double>& domain, const List<Id>& cells, const CartesianOptions& grid,
                   const Communicator& comm) {
  // A grid of one box shows whatever is wrong with the arguments.
  List<Id> sizes = cells;
  for (Id& size : sizes) size = std::min(size, 1);
  const Mesh box = faceplex::cartesian_mesh(domain, sizes, grid);
  const Id cells_in_box = num_faces(box, num_dims(box));
  double total = cells_in_box;
  for (const Id size : cells) total *= size + 1.0;
  if (total > 0x1p62)
    throw ArgumentError("cartesian_mesh got more cells than 64-bit ids can number");

  MeshSlice slice{.points = {{}, num_dims(box)}};
  slice.periodic_links.resize(periodic_links(box).size());
  const Block block = block_of(cells, comm.rank(), comm.size());
  for (std::size_t axis = 0; axis < sizes.size(); ++axis)
    sizes[axis] = static_cast<Id>(block.last[axis] - block.first[axis]);
  if (std::ranges::count(sizes, 0) > 0) return slice;

  const Mesh local =
      faceplex::cartesian_mesh(domain, sizes, {.simplexify = grid.simplexify, .complexify = false});
  add_points(slice, block, num_nodes(local), domain, grid);
  add_faces(slice, block, local);
  for (Id cell = 0; cell < num_faces(local, num_dims(local)); ++cell)
    slice.cell_ids.push_back((block.id(block.place(cell / cells_in_box, 0), 0) * cells_in_box) +
                             (cell % cells_in_box));
  return slice;
}

} // namespace
} // namespace faceplex::mpi

namespace faceplex {

DistributedMesh cartesian_mesh(const List<double>& domain, const List<Id>& cells,
                               mpi::CommArgument comm, const CartesianOptions& grid,
                               const DistributeOptions& options) {
  const mpi::Communicator own(comm.handle);
  mpi::Words arguments;
  mpi::put(arguments, cells, grid.simplexify, grid.periodic);
  for (const double bound : domain) arguments.push_back(std::bit_cast<mpi::Word>(bound));
  own.check_same(arguments, "grids");
  MeshSlice slice;
  own.together([&] { slice = mpi::slice_of(domain, cells, grid, own); });
  return create_mesh(std::move(slice), comm.handle, options);
}

} // namespace faceplex
