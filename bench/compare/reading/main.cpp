/// Reads one file on one thread. Prints the seconds, the nodes, the cells and the sum of the cells'
/// node ids.
#include <cstdint>
#include <filesystem>
#include <iostream>

#include <oneapi/tbb/global_control.h>

import faceplex;
import faceplex.io;
import bench_support;

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  // As in the other comparisons, the second of two runs counts.
  static_cast<void>(faceplex::read_mesh(argv[1]));
  faceplex::Mesh mesh;
  const double seconds = bench::seconds([&] { mesh = faceplex::read_mesh(argv[1]); });

  std::int64_t sum = 0;
  for (const faceplex::Id node : face_nodes(mesh, 3).values()) sum += node;
  std::cout << seconds << ' ' << num_nodes(mesh) << ' ' << num_faces(mesh, 3) << ' ' << sum << '\n';
}
