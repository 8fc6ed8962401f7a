// Opens a crack halfway into a block, and pairs its two lips as a cohesive layer would.
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iostream>
import faceplex;
namespace fp = faceplex;

void check(bool holds, const char* what) {
  if (holds) return;
  std::cerr << "failed: " << what << '\n';
  std::exit(1);
}

int main() {
  const auto block = fp::complexify(fp::cartesian_mesh({0, 4, 0, 2, 0, 1}, {4, 2, 1}));
  const auto marked = fp::with_group(block, 2, "crack", [](fp::Face facet) {
    return std::abs(fp::centroid(facet)[1] - 1) < 1e-9 && fp::centroid(facet)[0] < 2;
  });
  const fp::DerivedMesh open = fp::split_along(marked, "crack");
  check(fp::num_faces(open, 3) == 8 && fp::num_nodes(open) == 34, "the cells and nodes");
  check(fp::group_faces(open, 2, "crack").size() == 4, "the group on both lips");
  check(fp::boundary(open).size() == fp::boundary(block).size() + 4, "the boundary");
  const auto parents = fp::parent_faces(open, 2);
  for (const fp::Face lip : fp::each_face(open, 2, "crack")) {
    const fp::Face original = fp::each_face(open, 2)[parents[id(lip)]];
    check(std::ranges::equal(fp::node_coordinates(lip), fp::node_coordinates(original)),
          "lips that match node by node");
  }
}
