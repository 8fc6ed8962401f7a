/// Reads one file on one thread. Prints the seconds, the nodes, the cells and the sum of the cells'
/// node ids.
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <iostream>

#include <oneapi/tbb/global_control.h>

import faceplex;
import faceplex.io;

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  // As in the other comparisons, the second of two runs counts.
  static_cast<void>(faceplex::read_mesh(argv[1]));
  const auto start = std::chrono::steady_clock::now();
  const faceplex::Mesh mesh = faceplex::read_mesh(argv[1]);
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;

  std::int64_t sum = 0;
  for (const faceplex::Id node : face_nodes(mesh, 3).values()) sum += node;
  std::cout << seconds.count() << ' ' << num_nodes(mesh) << ' ' << num_faces(mesh, 3) << ' ' << sum
            << '\n';
}
