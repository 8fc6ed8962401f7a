// faceplex's side of the distributed comparison, on one thread for each rank.
//
//   partition STEM   saves METIS's rank for each cell as STEM.ranks
//   time STEM        the seconds of the full topology with that partition, and the global counts
//   load GHOSTS      the peak memory and the bytes sent, with a fixed load for each rank
//   save FILE        writes a smaller fixed load
//   life FILE        the seconds of each collective call on that, and the peak memory so far
#include <algorithm>
#include <cstddef>
#include <fstream>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

#include <mpi.h>
#include <oneapi/tbb/global_control.h>

import faceplex;
import faceplex.io;
import faceplex.mpi;
import bench_support;

namespace fp = faceplex;

namespace {

int rank = 0;
int num_ranks = 0;
double bytes_sent = 0;

void count_bytes(int count, MPI_Datatype type) {
  int size = 0;
  MPI_Type_size(type, &size);
  bytes_sent += static_cast<double>(count) * size;
}

void print_largest(double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  if (rank == 0) std::cout << std::fixed << value << ' ';
}

void save_partition(const std::string& stem) {
  if (rank != 0) return;
  const std::vector<int> ranks =
      fp::partition(fp::create_mesh(bench::load_arrays(stem)), num_ranks);
  std::ofstream(stem + ".ranks", std::ios::binary)
      .write(reinterpret_cast<const char*>(ranks.data()),
             std::ssize(ranks) * std::streamsize{sizeof(int)});
}

/// This rank's cells, and a run of the points.
fp::MeshSlice slice_of(const std::string& stem) {
  const fp::MeshParts whole = bench::load_arrays(stem);
  const std::vector<fp::Point>& points = whole.points.coordinates;
  const auto start = [&](int of_rank) {
    return points.begin() + (std::ssize(points) * of_rank / num_ranks);
  };
  fp::MeshSlice slice{.points = std::vector(start(rank), start(rank + 1)),
                      .faces = {{.spaces = whole.faces[0].spaces}}};
  for (fp::Id cell = 0; const int owner : bench::load<int>(stem + ".ranks")) {
    if (owner == rank) slice.faces[0].nodes.push_back(whole.faces[0].nodes[cell]);
    ++cell;
  }
  return slice;
}

void build_tables(const fp::Topology& T) {
  bench::for_each_table(T, [](const auto&) {});
  MPI_Barrier(MPI_COMM_WORLD);
}

/// As in the serial comparison, the second of two runs counts.
void time_topology(const std::string& stem) {
  for (const bool counts : {false, true}) {
    fp::MeshSlice slice = slice_of(stem);
    MPI_Barrier(MPI_COMM_WORLD);
    const double start = MPI_Wtime();
    const auto mesh = fp::create_mesh(std::move(slice), MPI_COMM_WORLD);
    build_tables(mesh);
    if (!counts) continue;
    print_largest(MPI_Wtime() - start);
    for (int dim = 0; dim <= 3; ++dim)
      print_largest(static_cast<double>(fp::global_count(fp::face_numbering(mesh, dim))));
  }
}

/// `side` cubed boxes of six tetrahedra for each rank, in a block that doubles along one axis after
/// another.
fp::DistributedMesh fixed_load(fp::Id side, fp::Ghosts ghosts) {
  fp::List<fp::Id> boxes{side, side, side};
  fp::List<double> domain{0, 1, 0, 1, 0, 1};
  for (std::size_t axis = 0; (1 << axis) < num_ranks; ++axis) {
    boxes[axis % 3] *= 2;
    domain[(2 * (axis % 3)) + 1] *= 2;
  }
  return fp::cartesian_mesh(domain, boxes, MPI_COMM_WORLD, {.simplexify = true},
                            {.ghosts = ghosts});
}

fp::WriteOptions with_positions(const fp::Mesh& mesh) {
  return {.dimensions = {3}, .node_arrays = {{"x", fp::flatten(fp::node_coordinates(mesh)), 3}}};
}

/// Reads, refines and writes, with the peak memory after each; then times the other calls.
void measure_life(const std::string& path) {
  double start = MPI_Wtime();
  const auto lap = [&] {
    print_largest(MPI_Wtime() - start);
    print_largest(bench::peak_resident_bytes());
    start = MPI_Wtime();
  };
  const fp::DistributedMesh mesh = fp::read_mesh_with_arrays(path, MPI_COMM_WORLD).mesh;
  lap();
  const fp::DistributedMesh fine = fp::refine(mesh, fp::collective);
  lap();
  fp::write_mesh(path, fine, with_positions(fine));
  lap();
  static_cast<void>(fp::adapt(mesh, {.refine = [](fp::Face cell) { return id(cell) % 25 == 0; }},
                              fp::collective));
  lap();
  static_cast<void>(fp::redistribute(mesh));
  lap();
  static_cast<void>(fp::lagrange_mesh(mesh, 2, fp::collective));
  lap();
  static_cast<void>(fp::dof_map(mesh, fp::lagrange_layout(2), fp::collective));
  lap();
  static_cast<void>(fp::locate(mesh, fp::node_coordinates(fine), fp::collective));
  lap();
}

void measure_load(fp::Ghosts ghosts) {
  const fp::DistributedMesh mesh = fixed_load(55, ghosts);
  build_tables(mesh);
  print_largest(static_cast<double>(fp::each_owned_face(mesh, 3).size()));
  print_largest(bench::peak_resident_bytes());
  print_largest(bytes_sent);
}

} // namespace

// MPI's profiling interface: all that grows with the mesh is sent by this call.
// NOLINTBEGIN(readability-identifier-naming)
int MPI_Isend(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm,
              MPI_Request* request) {
  count_bytes(count, type);
  return PMPI_Isend(data, count, type, to, tag, comm, request);
}
// NOLINTEND(readability-identifier-naming)

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const std::string job = argv[1];
  const std::string argument = argv[2];
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &num_ranks);
  if (job == "partition") save_partition(argument);
  if (job == "time") time_topology(argument);
  if (job == "save") {
    const fp::DistributedMesh mesh = fixed_load(28, fp::Ghosts::none);
    fp::write_mesh(argument, mesh, with_positions(mesh));
  }
  if (job == "life") measure_life(argument);
  if (job == "load")
    measure_load(argument == "none" ? fp::Ghosts::none : fp::Ghosts::through_facets);
  MPI_Finalize();
}
