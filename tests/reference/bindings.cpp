#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;

namespace fp = faceplex;

TEST_CASE("a tabulation binds to the five names that it had in 0.1") {
  const auto triangle = fp::lagrange_space(fp::Shape::triangle, 1);
  const auto [space, local, points, values, gradients] = fp::tabulate(triangle, {{0.25, 0.5, 0}});
  CHECK((space == triangle && fp::num_dims(local) == 2 && points.size() == 1));
  CHECK(values[0] == std::vector{0.25, 0.25, 0.5});
  CHECK(gradients[0][1] == fp::Point{1, 0, 0});
}
