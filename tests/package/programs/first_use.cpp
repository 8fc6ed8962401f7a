// Threads race to be the first to use each table of one topology.
#include <atomic>
#include <cstddef>
#include <thread>
#include <vector>

import faceplex;
namespace fp = faceplex;

int main() {

  const auto T =
      fp::topology(fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {2, 2, 2}, {.periodic = {true}}));
  std::atomic<std::size_t> total = 0;
  const auto count_entries = [&](int first) {
    for (int pair = first; pair < first + 16; ++pair) {
      const int from = pair / 4 % 4;
      for (auto F : fp::each_face(T, from)) total += fp::each_face_around(F, pair % 4).size();
      total += fp::face_neighbors(T, from).size() + fp::periodic_faces(T, from).size();
      total += fp::quadrature(fp::Shape::wedge, pair % 16).points.size();
      total += fp::measure(fp::each_face(T, from)[0]) > 0 ? 1 : 0;
    }
  };
  std::vector<std::thread> threads(4);
  for (int first = 0; std::thread & thread : threads) thread = std::thread(count_entries, first++);
  for (std::thread& thread : threads) thread.join();

  const std::size_t raced = total.exchange(0);
  count_entries(0);
  return raced == 4 * total ? 0 : 1;
}
