// This program replaces operator new, to count allocations and to make one fail.
#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdlib>
#include <new>
#include <string>
#include <vector>

#include <catch2/catch_test_macros.hpp>
#include <oneapi/tbb/global_control.h>

import faceplex;
import test_support;

namespace fp = faceplex;

namespace {

std::atomic<long> allocations = 0;
std::atomic<long> failing = -1;

void* allocate(std::size_t size, std::size_t alignment = alignof(std::max_align_t)) noexcept {
  if (allocations++ == failing) return nullptr;
  alignment = std::max(alignment, alignof(std::max_align_t));
  return std::aligned_alloc(alignment, ((size / alignment) + 1) * alignment);
}

void* or_throw(void* bytes) { return bytes != nullptr ? bytes : throw std::bad_alloc(); }

/// Asks for every table, and holds nothing that it would have to allocate itself.
void build_tables(const fp::Topology& T) {
  for (int from = 0; from <= 3; ++from) {
    static_cast<void>(fp::face_neighbors(T, from));
    for (int to = 0; to <= 3; ++to)
      static_cast<void>(fp::each_face_around(fp::each_face(T, from)[0], to));
  }
}

} // namespace

void* operator new(std::size_t size) { return or_throw(allocate(size)); }
void* operator new(std::size_t size, const std::nothrow_t&) noexcept { return allocate(size); }
void* operator new(std::size_t size, std::align_val_t alignment) {
  return or_throw(allocate(size, static_cast<std::size_t>(alignment)));
}
void operator delete(void* bytes) noexcept { std::free(bytes); }
void operator delete(void* bytes, std::size_t) noexcept { std::free(bytes); }
void operator delete(void* bytes, std::align_val_t) noexcept { std::free(bytes); }
void operator delete(void* bytes, std::size_t, std::align_val_t) noexcept { std::free(bytes); }

TEST_CASE("the loop over faces around allocates nothing once its tables exist") {
  const fp::Mesh mesh =
      fp::complexify(test::shuffled(test::mesh_of(test::mixed_solid_cells(2), 2), 1));
  const auto loop = [&] {
    const long before = allocations;
    for (int high = 1; high <= 3; ++high)
      for (int low = 0; low < high; ++low) static_cast<void>(test::check_gluing(mesh, low, high));
    return allocations - before;
  };
  CHECK(loop() > 0);
  CHECK(loop() == 0);
}

TEST_CASE("a topology stays usable whichever allocation fails while its tables are built") {
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  const fp::Mesh mesh =
      test::shuffled(test::with_some_lower_faces(test::mesh_of(test::mixed_solid_cells(1)), 7), 2);
  const test::Rows expected = test::all_tables(fp::topology(fp::complexify(mesh)));
  long failures = 0;
  for (bool failed = true; failed; ++failures) {
    const fp::Topology T = fp::topology(fp::complexify(mesh));
    failing = allocations + failures;
    try {
      build_tables(T);
      failed = false;
    } catch (const std::bad_alloc&) {
      failed = true;
    }
    failing = -1;
    build_tables(T);
    REQUIRE((test::all_tables(T) == expected && test::check_gluing(T, 1, 2).wrong == 0));
  }
  CHECK(failures > 50);
}

TEST_CASE("an assembly loop allocates nothing once it has met each shape and facet") {
  const fp::Mesh mesh =
      fp::adapt(fp::adaptive_mesh(test::shuffled(test::mesh_of(test::mixed_plane_cells(3)), 1)),
                {.refine = {0}});
  const fp::DofMap map = fp::dof_map(mesh, fp::nedelec_layout(2));
  const fp::Table pattern = fp::sparsity(map);
  std::vector<double> entries(pattern.values().size());
  fp::CellValues on(map, 4);
  const auto add = [&] {
    fp::add_to_matrix(entries, pattern, on, on,
                      [&](int q, int i, int j) { return fp::dot(on.curls[q][i], on.curls[q][j]); });
  };
  const auto loop = [&] {
    const long before = allocations;
    for (const fp::Face facet : fp::skeleton(mesh))
      for (const auto cell : fp::each_cell_beside(facet)) {
        on.reinit(cell);
        add();
        on.reinit(cell, facet);
        add();
      }
    return allocations - before;
  };
  CHECK(loop() > 0);
  CHECK(loop() == 0);
}
