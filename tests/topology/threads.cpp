#include <atomic>
#include <cstddef>
#include <string>
#include <thread>
#include <vector>

#include <catch2/catch_test_macros.hpp>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

import faceplex;
import test_support;

namespace fp = faceplex;

namespace {

/// Large enough to be cut into several parts.
const fp::Mesh& large_mesh() {
  static const fp::Mesh mesh =
      test::shuffled(fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {21, 21, 21},
                                        {.simplexify = true, .complexify = false}),
                     1);
  return mesh;
}

template <class Call>
auto with_threads(int count, const Call& call) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism,
                                  static_cast<std::size_t>(count));
  return tbb::task_arena(count).execute(call);
}

} // namespace

TEST_CASE("tables are the same for any number of threads") {
  const auto build = [] { return test::all_tables(fp::topology(fp::complexify(large_mesh()))); };
  const auto serial = with_threads(1, build);
  for (const int count : {2, 3, 7}) CHECK((with_threads(count, build) == serial));
}

TEST_CASE("the fault that is reported is the same for any number of threads") {
  fp::MeshParts parts = fp::mesh_parts(large_mesh());
  for (std::size_t cell = 16000; cell < parts.faces[3].nodes.size(); cell += 300)
    parts.faces[3].nodes[cell][0] = -1;
  for (const int count : {1, 4})
    CHECK(test::refusal<fp::MeshError>(
              [&] { return with_threads(count, [&] { return fp::create_mesh(parts); }); },
              {"cell 16000 "}) == "ok");
}

TEST_CASE("threads that use a topology first at the same time get one table", "[concurrent]") {
  const auto T = fp::topology(fp::complexify(test::mesh_of(test::mixed_solid_cells(3))));
  std::vector<std::vector<const void*>> seen(4);
  std::atomic<std::size_t> wrong = 0;
  {
    std::vector<std::thread> threads;
    threads.reserve(seen.size());
    for (auto& addresses : seen)
      threads.emplace_back([&] {
        for (int pair = 0; pair < 16; ++pair) {
          if (pair / 4 < pair % 4) wrong += test::check_gluing(T, pair / 4, pair % 4).wrong;
          addresses.push_back(fp::face_incidence(T, pair / 4, pair % 4).values().data());
        }
      });
    for (std::thread& thread : threads) thread.join();
  }
  CHECK(wrong == 0);
  for (const auto& addresses : seen) CHECK(addresses == seen[0]);
}

TEST_CASE("a user's own tasks can be the first to ask for a table") {
  const auto T = fp::topology(fp::complexify(large_mesh()));
  std::atomic<std::size_t> entries = 0;
  with_threads(4, [&] {
    tbb::parallel_for(0, 256, [&](int) { entries += fp::face_incidence(T, 1, 2).values().size(); });
  });
  CHECK(entries == fp::each_face(T, 2).size() * 256 * 3);
}
