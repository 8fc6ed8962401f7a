// faceplex's side of the topology comparison. It loads the arrays that arrays.py saved, and answers
// each request on its input, "<job> <threads>", with one line of numbers.
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iostream>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <oneapi/tbb/global_control.h>

import faceplex;
import bench_support;

namespace fp = faceplex;

namespace {

/// The bytes of the coordinates and of the job's tables; what two tables share counts once.
double input_and_table_bytes(const fp::Topology& T) {
  std::map<const void*, std::size_t> blocks;
  const auto add = [&](auto row) { blocks[row.data()] = row.size() * sizeof(row[0]); };
  add(fp::node_coordinates(T));
  bench::for_each_table(T, [&](const auto& table) {
    add(table.values());
    add(table.stored_offsets());
  });
  double total = 0;
  for (const auto& block : blocks) total += static_cast<double>(block.second);
  return total;
}

/// The faces of each dimension, the local faces of the cells, and a digest of all tables.
void describe(const fp::Topology& T) {
  std::size_t local_faces = 0;
  std::size_t digest = 0;
  for (int dim = 0; dim <= fp::num_dims(T); ++dim) {
    std::cout << fp::num_faces(T, dim) << ' ';
    if (dim > 0 && dim < fp::num_dims(T))
      local_faces += fp::face_incidence(T, fp::num_dims(T), dim).values().size();
  }
  const auto add = [&](auto row) {
    const std::string_view bytes(reinterpret_cast<const char*>(row.data()),
                                 row.size() * sizeof(row[0]));
    digest = (31 * digest) + std::hash<std::string_view>()(bytes);
  };
  bench::for_each_table(T, [&](const auto& table) {
    add(table.values());
    add(table.stored_offsets());
  });
  std::cout << local_faces << ' ' << digest % (std::uint64_t{1} << 52U);
}

/// The seconds of the loop with views, with visits, by hand, and by hand with the cell's sizes
/// compiled in.
void time_loops(const fp::Topology& T) {
  const bool tetrahedra = fp::shape(fp::reference_spaces(T, 3)[0]) == fp::Shape::tetrahedron;
  const std::int64_t expected = bench::loop_with_views(T);
  const auto time = [&](const auto& loop) {
    std::cout << bench::seconds([&] {
      if (loop(T) != expected) throw fp::Error("the loops disagree");
    }) << ' ';
  };
  time(bench::loop_with_views);
  time(bench::loop_with_visits);
  time(bench::loop_by_hand<>);
  time(tetrahedra ? bench::loop_by_hand<4, 4, 3> : bench::loop_by_hand<8, 6, 4>);
}

void answer(const std::string& job, fp::MeshParts arrays) {
  fp::Topology T;
  if (job == "polyhedra") {
    bench::Honeycomb cells = bench::honeycomb(40);
    std::cout << bench::seconds([&] { T = bench::full_topology(bench::with_spaces(cells)); }) << ' '
              << fp::face_incidence(T, 3, 1).values().size() +
                     fp::face_incidence(T, 3, 2).values().size();
  } else if (job == "full") {
    std::cout << bench::seconds([&] { T = bench::full_topology(std::move(arrays)); });
  } else if (job == "facets") {
    std::cout << bench::seconds([&] { T = bench::facets_only(std::move(arrays)); });
  } else if (job == "memory") {
    T = bench::full_topology(std::move(arrays));
    std::cout << bench::peak_resident_bytes() << ' ' << input_and_table_bytes(T);
  } else if (job == "loops") {
    time_loops(bench::facets_only(std::move(arrays)));
  } else if (job == "renumbered-loops") {
    fp::Mesh mesh = fp::create_mesh(std::move(arrays));
    std::cout << bench::seconds([&] { mesh = fp::renumber(mesh); }) << ' ';
    time_loops(fp::topology(fp::complexify(mesh)));
  } else {
    describe(bench::full_topology(std::move(arrays)));
  }
}

} // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  std::string job;
  for (std::size_t threads = 0; std::cin >> job >> threads;) {
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
    answer(job, bench::load_arrays(argv[1]));
    std::cout << '\n' << std::flush;
  }
}
