#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <map>
#include <string>
#include <vector>

#include <catch2/catch_test_macros.hpp>
#include <nlohmann/json.hpp>

import faceplex;
import test_support;
import geometry_fixtures;

namespace fp = faceplex;
using fp::Point;

namespace {

Point point(const nlohmann::json& numbers) {
  Point result{};
  for (std::size_t i = 0; i < numbers.size(); ++i) result[i] = numbers[i].get<double>();
  return result;
}

void compare_points(const fp::Face& cell, const nlohmann::json& expected, test::Worst& worst) {
  const int dim = fp::num_dims(cell);
  for (std::size_t q = 0; q < expected.at("points").size(); ++q) {
    const Point xi = point(expected["points"][q]);
    const Point x = point(expected.at("mapped_points")[q]);
    worst(fp::map_to_physical(cell, xi) - x);
    worst(fp::map_to_reference(cell, x).xi - xi);
    const fp::Matrix jacobian = fp::jacobian(cell, xi);
    int k = 0;
    for (const double entry : expected.at("jacobians_row_major")[q].get<std::vector<double>>()) {
      worst(jacobian(k / dim, k % dim) - entry);
      ++k;
    }
    worst(fp::determinant(jacobian) - expected.at("determinants")[q].get<double>());
  }
}

void compare_subcell(const fp::Face& cell, const fp::LocalFace& local,
                     const nlohmann::json& expected, test::Worst& worst) {
  const Point u = point(expected.at("parameter"));
  const Point xi = fp::map_to_parent(local, u);
  worst(xi - point(expected.at("reference_point")));
  worst(fp::map_to_physical(cell, xi) - point(expected.at("physical_point")));
  if (fp::num_dims(local) == 1)
    worst(fp::tangents(cell, local, u).columns[0] - point(expected.at("tangent")));
  if (fp::num_dims(local) + 1 == fp::num_dims(cell))
    worst(fp::normal(cell, local, u) - point(expected.at("normal")));
}

} // namespace

TEST_CASE("the 12 cells that Intrepid2 maps give the values that it computed") {
  std::ifstream file(TEST_DATA "/reference/intrepid2-cells.jsonl");
  if (!file) SKIP("FACEPLEX_TEST_DATA names no folder");
  int count = 0;
  for (std::string line; std::getline(file, line);) {
    const auto expected = nlohmann::json::parse(line);
    if (!expected.contains("physical_nodes")) continue;
    ++count;
    INFO(expected["name"]);
    const auto space = test::shards_space(expected["name"].get<std::string>());
    const fp::Mesh mesh = test::single_cell(
        space, expected["physical_nodes"].get<std::vector<std::vector<double>>>());
    const fp::Face cell = fp::each_face(mesh, fp::num_dims(space))[0];
    test::Worst worst;
    compare_points(cell, expected, worst);
    for (int dim = 1; dim < fp::num_dims(space); ++dim)
      for (const auto local : fp::each_local_face(space, dim))
        compare_subcell(
            cell, local,
            expected.at("subcells_" + std::to_string(dim)).at(std::size_t(fp::id(local))), worst);
    CHECK(worst.error < 1e-12);
  }
  CHECK(count == 12);
}
