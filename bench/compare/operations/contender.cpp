// faceplex's side of the operations. It loads the arrays that arrays.py saved, and answers each
// request on its input, "<operation> <threads>", with the seconds and the size of the result.
#include <cstddef>
#include <functional>
#include <iostream>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <oneapi/tbb/global_control.h>

import faceplex;
import bench_support;

namespace fp = faceplex;

namespace {

/// Only `operation` is timed, and not the freeing of its result.
template <class Input, class Operation>
void answer(Input input, const Operation& operation) {
  std::vector<decltype(operation(input))> results;
  std::cout << bench::seconds([&] { results.push_back(operation(input)); }) << ' ';
  if constexpr (requires { fp::num_faces(results[0], 3); })
    std::cout << fp::num_faces(results[0], 3);
}

std::vector<fp::Id> every(int step, fp::Id count) {
  std::vector<fp::Id> ids;
  for (fp::Id cell = 0; cell < count; cell += step) ids.push_back(cell);
  return ids;
}

} // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const std::string stem = argv[1];
  // Both give a mesh that has kept nothing from an earlier request, but for its incidence tables.
  const auto plain = [&] { return fp::create_mesh(bench::load_arrays(stem)); };
  std::optional<fp::Topology> built;
  const auto complex = [&] {
    if (!built) built = bench::full_topology(bench::load_arrays(stem));
    return fp::with_groups(*built, {});
  };
  using Mesh = const fp::Mesh&;
  using Complex = const fp::Topology&;
  const std::map<std::string, std::function<void()>> operations{
      {"topology",
       [&] {
         answer(bench::load_arrays(stem),
                [](fp::MeshParts& parts) { return bench::full_topology(std::move(parts)); });
       }},
      {"face_neighbors",
       [&] { answer(complex(), [](Complex T) { return fp::face_neighbors(T, 3); }); }},
      {"node_graph", [&] { answer(complex(), [](Complex T) { return fp::node_graph(T); }); }},
      {"lagrange_mesh",
       [&] { answer(complex(), [](Complex T) { return fp::lagrange_mesh(T, 2); }); }},
      {"renumber", [&] { answer(plain(), [](Mesh M) { return fp::renumber(M); }); }},
      {"orient", [&] { answer(complex(), [](Complex T) { return fp::orient(T); }); }},
      {"submesh",
       [&] {
         answer(complex(), [cells = every(2, fp::num_faces(complex(), 3))](Complex T) {
           return fp::submesh(T, 3, cells);
         });
       }},
      {"merge_nodes", [&] { answer(plain(), [](Mesh M) { return fp::merge_nodes(M, 1e-9); }); }},
      {"invalid_cells", [&] { answer(plain(), [](Mesh M) { return fp::invalid_cells(M); }); }},
      {"diagnose", [&] { answer(plain(), [](Mesh M) { return fp::diagnose(M); }); }},
      {"refine", [&] { answer(complex(), [](Complex T) { return fp::refine(T); }); }},
      {"refine+facets",
       [&] {
         answer(complex(), [](Complex T) {
           fp::DerivedMesh fine = fp::refine(T);
           static_cast<void>(fp::num_faces(fine, 2));
           return fine;
         });
       }},
      {"adapt",
       [&] {
         answer(fp::adaptive_mesh(plain()),
                [cells = bench::load<fp::Id>(stem + ".marks")](const fp::AdaptiveMesh& A) {
                  return fp::adapt(A, {.refine = cells});
                });
       }},
      {"adaptive_mesh", [&] { answer(plain(), [](Mesh M) { return fp::adaptive_mesh(M); }); }}};
  std::string name;
  for (std::size_t threads = 0; std::cin >> name >> threads;) {
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
    operations.at(name)();
    std::cout << '\n' << std::flush;
  }
}
