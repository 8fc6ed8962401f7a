#include <algorithm>
#include <cstddef>
#include <fstream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import test_support;
import geometry_fixtures;

namespace fp = faceplex;
using fp::Point;

namespace {

/// The groups of numbers in one line of intrepid2.txt.
using Line = std::vector<std::vector<double>>;

/// The lines of one cell, by their first word.
using Lines = std::map<std::string, std::vector<Line>>;

std::map<std::string, Lines> read_cells() {
  std::ifstream file(SOURCE_DIR "/tests/geometry/intrepid2.txt");
  std::map<std::string, Lines> cells;
  std::string name;
  for (std::string text; std::getline(file, text);) {
    std::istringstream words(text);
    std::string key;
    if (!(words >> key) || key == "#" || (key == "cell" && words >> name)) continue;
    Line& line = cells[name][key].emplace_back(1);
    for (std::string word; words >> word;)
      if (word == "|") {
        line.emplace_back();
      } else {
        line.back().push_back(std::stod(word));
      }
  }
  return cells;
}

Point point(const std::vector<double>& numbers) {
  Point result{};
  for (std::size_t i = 0; i < numbers.size(); ++i) result.at(i) = numbers[i];
  return result;
}

void compare_point(const fp::Face& cell, const Line& expected, test::Worst& worst) {
  const int dim = fp::num_dims(cell);
  const Point xi = point(expected.at(0));
  const Point x = point(expected.at(1));
  worst(fp::map_to_physical(cell, xi) - x);
  worst(fp::map_to_reference(cell, x).xi - xi);
  const fp::Matrix jacobian = fp::jacobian(cell, xi);
  for (int k = 0; k < dim * dim; ++k)
    worst(jacobian(k / dim, k % dim) - expected.at(2).at(static_cast<std::size_t>(k)));
  worst(fp::determinant(jacobian) - expected.at(3).at(0));
}

void compare_subcell(const fp::Face& cell, const fp::LocalFace& local, const Line& expected,
                     test::Worst& worst) {
  const Point u = point(expected.at(0));
  const Point xi = fp::map_to_parent(local, u);
  worst(xi - point(expected.at(1)));
  worst(fp::map_to_physical(cell, xi) - point(expected.at(2)));
  if (fp::num_dims(local) == 1)
    worst(fp::tangents(cell, local, u).columns[0] - point(expected.at(3)));
  if (fp::num_dims(local) + 1 == fp::num_dims(cell))
    worst(fp::normal(cell, local, u) - point(expected.back()));
}

} // namespace

TEST_CASE("the 12 cells that Intrepid2 maps give the values that it computed") {
  const std::map<std::string, Lines> cells = read_cells();
  CHECK(cells.size() == 12);
  for (const auto& [name, lines] : cells) {
    INFO(name);
    const auto space = test::shards_space(name);
    Line nodes;
    for (const Line& node : lines.at("node")) nodes.push_back(node.at(0));
    const fp::Mesh mesh = test::single_cell(space, nodes);
    const fp::Face cell = fp::each_face(mesh, fp::num_dims(space))[0];
    test::Worst worst;
    for (const Line& expected : lines.at("point")) compare_point(cell, expected, worst);
    for (int dim = 1; dim < fp::num_dims(space); ++dim)
      for (const auto local : fp::each_local_face(space, dim))
        compare_subcell(cell, local,
                        lines.at(dim == 1 ? "edge" : "face").at(std::size_t(fp::id(local))), worst);
    CHECK(worst.error < 1e-12);
  }
}
