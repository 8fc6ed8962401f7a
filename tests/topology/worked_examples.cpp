// The examples in the manuals of PySOFE, mymesh and GalerkinToolkit, counted from 0.
#include <algorithm>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import test_support;

namespace fp = faceplex;
using test::Rows;
using test::rows;

namespace {

Rows matrix(const fp::Topology& topology, int from, int to) {
  Rows result;
  for (const auto row : fp::face_incidence(topology, from, to)) {
    result.emplace_back(fp::each_face(topology, to).size(), 0);
    for (const fp::Id column : row) result.back().at(static_cast<std::size_t>(column)) = 1;
  }
  return result;
}

} // namespace

TEST_CASE("PySOFE's incidence matrices") {
  const auto T = fp::topology(test::pysofe_example());
  CHECK(matrix(T, 2, 0) == Rows{{1, 1, 1, 0}, {0, 1, 1, 1}});
  CHECK(matrix(T, 1, 0) ==
        Rows{{1, 1, 0, 0}, {1, 0, 1, 0}, {0, 1, 1, 0}, {0, 1, 0, 1}, {0, 0, 1, 1}});
  CHECK(matrix(T, 0, 1) ==
        Rows{{1, 1, 0, 0, 0}, {1, 0, 1, 1, 0}, {0, 1, 1, 0, 1}, {0, 0, 0, 1, 1}});
  CHECK(matrix(T, 2, 1) == Rows{{1, 1, 1, 0, 0}, {0, 0, 1, 1, 1}});
}

TEST_CASE("mymesh's connectivities") {
  const auto T = fp::topology(test::mymesh_example());
  CHECK(rows(fp::face_incidence(T, 0, 2)) == Rows{{0, 2}, {0, 1}, {1}, {0, 1, 2}, {2}});
  CHECK(rows(fp::face_nodes(T, 1)) == Rows{{0, 1}, {3, 0}, {4, 0}, {1, 2}, {1, 3}, {2, 3}, {3, 4}});
  CHECK(rows(fp::face_incidence(T, 2, 1)) == Rows{{0, 4, 1}, {3, 5, 4}, {1, 6, 2}});
  CHECK(rows(fp::face_incidence(T, 1, 2)) == Rows{{0}, {0, 2}, {2}, {1}, {0, 1}, {1}, {2}});
}

TEST_CASE("GalerkinToolkit's gluing, with face objects and with ids") {
  const auto grid = fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {5, 5, 5});
  for (const fp::Mesh& M : {grid, fp::complexify(test::shuffled(grid, 1))}) {
    const int m = 2;
    const int n = 3;
    CHECK(test::check_gluing(M, m, n).wrong == 0);

    const auto T = fp::topology(M);
    int glued = 0;
    for (fp::Id F = 0; F < fp::num_faces(M, m); ++F)
      for (const fp::Id A : fp::face_incidence(T, m, n)[F]) {
        const auto Bs = fp::face_incidence(T, n, m)[A];
        const auto a = std::ranges::find(Bs, F) - Bs.begin();
        const auto k = fp::face_permutation_ids(T, n, m)[A][a];
        const auto LA = fp::local_faces(fp::reference_spaces(M, n)[fp::face_reference_id(M, n)[A]]);
        const auto Va = fp::reference_spaces(LA, m)[fp::face_reference_id(LA, m)[a]];
        std::vector<fp::Id> seen_from_A;
        for (const fp::Id p : fp::node_permutations(Va)[k])
          seen_from_A.push_back(fp::face_nodes(M, n)[A][fp::face_nodes(LA, m)[a][p]]);
        glued += fp::face_nodes(M, m)[F] == seen_from_A ? 1 : 0;
      }
    CHECK(glued == 6 * 125);
  }
}

TEST_CASE("a rotated face gets the permutation of the equation, not its inverse") {
  const auto mesh = fp::complexify(
      fp::create_mesh({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                      {{{{0, 1, 2, 3}}, fp::lagrange_space(fp::Shape::tetrahedron, 1)},
                       {{{1, 3, 0}}, fp::lagrange_space(fp::Shape::triangle, 1)}}));
  const auto A = fp::each_face(mesh, 3)[0];
  const auto a = fp::local_face(A, fp::each_face(mesh, 2)[0]);
  CHECK(fp::nodes(a) == std::vector{0, 1, 3});
  CHECK(fp::node_permutation(A, a) == std::vector{1, 2, 0});
}
