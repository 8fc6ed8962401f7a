// The views pass through the adaptors and algorithms of both std::ranges and range-v3.
#include <algorithm>
#include <ranges>
#include <vector>

#include <range/v3/numeric/accumulate.hpp>
#include <range/v3/range/conversion.hpp>
#include <range/v3/view/filter.hpp>
#include <range/v3/view/join.hpp>
#include <range/v3/view/transform.hpp>
#include <range/v3/view/zip.hpp>

import faceplex;
namespace fp = faceplex;

int main() {
  const auto mesh = fp::cartesian_mesh({0, 3, 0, 1}, {3, 1});
  const auto is_inner = [](fp::Face edge) { return fp::each_face_around(edge, 2).size() == 2; };
  const auto first_node = [](fp::Face edge) { return fp::nodes(edge)[0]; };

  const auto found = fp::each_face(mesh, 1) | ranges::views::filter(is_inner) |
                     ranges::views::transform(first_node) | ranges::to<std::vector>;
  auto again =
      fp::each_face(mesh, 1) | std::views::filter(is_inner) | std::views::transform(first_node);
  bool right = found == std::vector{1, 2} && std::ranges::equal(found, again);

  right = right && ranges::accumulate(fp::face_nodes(mesh, 2) | ranges::views::join, 0) == 42;
  right = right && std::ranges::max(fp::face_nodes(mesh, 2) | std::views::join) == 7;
  for (const auto [cell, row] : ranges::views::zip(fp::each_face(mesh, 2), fp::face_nodes(mesh, 2)))
    right = right && fp::nodes(cell) == row;
  return right ? 0 : 1;
}
