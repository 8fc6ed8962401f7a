/// Adapting meshes that Gmsh made.
#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import faceplex.io;
import test_support;
import test_files;

namespace fp = faceplex;
using namespace test;

namespace {

fp::Mesh gmsh_tetrahedra() {
  const fp::Mesh bracket = read_valid(SOURCE_DIR "/examples/meshes/bracket.msh");
  return fp::submesh(bracket, 3,
                     [](fp::Face cell) { return fp::shape(cell) == fp::Shape::tetrahedron; });
}

double worst_quality(const fp::Mesh& mesh) {
  double worst = 1;
  for (const fp::Face cell : fp::each_face(mesh, 3))
    worst = std::min(worst, fp::measure(cell) / std::pow(fp::diameter(cell), 3));
  return worst;
}

} // namespace

TEST_CASE("towards one vertex, the worst tetrahedron stops getting worse") {
  const fp::Mesh first = gmsh_tetrahedra();
  for (const fp::Id vertex : {0, fp::num_nodes(first) / 2, fp::num_nodes(first) - 1}) {
    fp::AdaptiveMesh mesh = fp::adaptive_mesh(first);
    double at_first = 1;
    double later = 1;
    for (int step = 0; step < 30; ++step) {
      mesh = fp::adapt(mesh, {.refine = fp::node_faces(mesh, 3)[vertex]});
      double& worst = step < 15 ? at_first : later;
      worst = std::min(worst, worst_quality(mesh));
    }
    CAPTURE(vertex, worst_quality(first), at_first, later);
    CHECK(std::ranges::max(fp::cell_levels(mesh)) >= 30);
    CHECK((later > (1 - 1e-6) * at_first && later > worst_quality(first) / 8));
    CHECK(fp::diagnose(mesh).faults.empty());
    for (fp::Id before = 0; std::exchange(before, fp::num_nodes(mesh)) != fp::num_nodes(mesh);)
      mesh = fp::adapt(mesh, {.coarsen = fp::each_face(mesh, 3)});
    CHECK(whole_text(mesh) == whole_text(first));
  }
}
