// Meshes that are too large for the oracle, or that lie where one way of building faces gives way
// to the other.
#include <algorithm>
#include <cstddef>
#include <random>
#include <utility>
#include <vector>

#include <catch2/catch_test_macros.hpp>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

import faceplex;
import test_support;

namespace fp = faceplex;
using fp::Id;
using fp::Shape;

namespace {

template <class Call>
auto on_three_threads(const Call& call) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 3);
  return tbb::task_arena(3).execute(call);
}

/// The same mesh with a shell on three new nodes, which only the general way builds. The shell is
/// the last given 2-face, and its edges come after all others.
fp::Mesh with_loose_triangle(const fp::Mesh& mesh) {
  fp::MeshParts parts = fp::mesh_parts(mesh);
  const Id first = fp::num_nodes(mesh);
  parts.points.coordinates.resize(parts.points.coordinates.size() + 3);
  parts.faces.emplace_back(fp::JaggedArray<Id>{{first, first + 1, first + 2}},
                           fp::lagrange_space(Shape::triangle, 1));
  return fp::create_mesh(std::move(parts));
}

/// Whether `b` is `a` with one face more, at `shell`.
bool differ_by_one_face(const fp::Topology& a, const fp::Topology& b, int dim, Id shell) {
  bool same = true;
  const auto moved = [&](Id face) { return face < shell ? face : face + 1; };
  const fp::Table nodes = fp::face_nodes(a, dim);
  const fp::Table other_nodes = fp::face_nodes(b, dim);
  for (Id face = 0; std::cmp_less(face, nodes.size()); ++face)
    same = same && nodes[face] == other_nodes[moved(face)];
  return same &&
         std::ranges::equal(fp::face_incidence(a, 3, dim).values(),
                            fp::face_incidence(b, 3, dim).values(), {}, moved) &&
         fp::face_incidence(a, dim, 3).values() == fp::face_incidence(b, dim, 3).values() &&
         fp::face_local_faces(a, dim, 3).values() == fp::face_local_faces(b, dim, 3).values() &&
         fp::face_permutation_ids(a, 3, dim).values() ==
             fp::face_permutation_ids(b, 3, dim).values();
}

/// Whether each side of each 2-face is the edge with its nodes, as the permutation id says.
bool sides_are_edges(const fp::Topology& T) {
  const fp::Table edges = fp::face_nodes(T, 1);
  const Id* edge = fp::face_incidence(T, 2, 1).values().data();
  const fp::LocalId* turned = fp::face_permutation_ids(T, 2, 1).values().data();
  bool right = true;
  for (const auto loop : fp::face_nodes(T, 2))
    for (std::size_t i = 0; i < loop.size(); ++i, ++edge, ++turned)
      right = right && edges[*edge][*turned] == loop[i] &&
              edges[*edge][1 - *turned] == loop[(i + 1) % loop.size()];
  return right;
}

} // namespace

TEST_CASE("both ways of building faces agree on large meshes in no order") {
  for (const bool simplexify : {true, false}) {
    const int n = simplexify ? 23 : 33;
    const fp::Mesh mesh =
        test::shuffled(fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {n, n, n},
                                          {.simplexify = simplexify, .complexify = false}),
                       1);
    on_three_threads([&] {
      const auto packed = fp::topology(fp::complexify(mesh));
      const auto general = fp::topology(fp::complexify(with_loose_triangle(mesh)));
      CHECK(differ_by_one_face(packed, general, 2, fp::num_faces(mesh, 2)));
      CHECK(differ_by_one_face(packed, general, 1, fp::num_faces(packed, 1)));
      CHECK(sides_are_edges(packed));
    });
  }
}

TEST_CASE("large tables are transposed rightly, in order or scattered") {
  constexpr Id num_columns = 90'000;
  constexpr Id size = 300'000;
  std::mt19937 random(3);
  for (const Id spread : {50, num_columns}) {
    std::vector<Id> values;
    std::vector<Id> offsets{0};
    // The middle columns stay empty, and the rows descend through the others.
    for (Id i = 0; i < size; ++i) {
      const Id column =
          (((size - i) / 4) + static_cast<Id>(random() % static_cast<unsigned>(spread))) %
          num_columns;
      if (column / 1000 != 40) values.push_back(column);
      if (random() % 3 == 0 || i + 1 == size) offsets.push_back(static_cast<Id>(values.size()));
    }
    const auto table = fp::JaggedArray<Id>::from_offsets(values, offsets);
    test::Rows expected(num_columns);
    for (Id i = 0; const auto row : table) {
      for (const Id column : row) expected[static_cast<std::size_t>(column)].push_back(i);
      ++i;
    }
    CHECK((test::rows(on_three_threads([&] { return fp::transpose(table, num_columns); })) ==
           expected));
    CHECK((test::rows(tbb::task_arena(1).execute(
               [&] { return fp::transpose(table, num_columns); })) == expected));
  }
}
