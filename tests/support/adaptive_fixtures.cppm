/// First meshes, and random steps from them.
module;
#include <algorithm>
#include <cstddef>
#include <functional>
#include <random>
#include <string>
#include <vector>

export module adaptive_fixtures;

import faceplex;
import connectivity_fixtures;
import geometry_fixtures;
import test_support;

namespace fp = faceplex;
using fp::Id;
using fp::Shape;

export namespace test {

struct Start {
  std::string name;
  fp::Mesh mesh;
  /// The size of a torus.
  double period = 1e9;
};

/// Renumbered face complexes of positive cells, with groups in every dimension.
std::vector<Start> adaptive_starts() {
  std::vector<Start> starts;
  const auto turned = [](const fp::Mesh& mesh) { return shuffled(mesh, 5, Winding::kept); };
  const auto add = [&](const std::string& name, const fp::Mesh& mesh) {
    starts.push_back({name, with_thirds(turned(mesh))});
  };
  add("mixed solid", mesh_of(mixed_solid_cells(1)));
  add("curved quadratic solid", curved(mesh_of(mixed_solid_cells(1), 2), 3));
  add("serendipity solid", mesh_in_spaces(mixed_solid_cells(1), [](Shape shape) {
        return fp::serendipity_space(shape, 2);
      }));
  add("curved cubic plane", curved(mesh_of(mixed_plane_cells(3), 3), 2));
  add("uneven tetrahedra", curved(fp::simplexify(mesh_of(mixed_solid_cells(1))), 3));
  add("curved cubic tetrahedra", curved(mesh_of(grid_cells(Shape::tetrahedron, 1), 3), 3));
  for (const Shape shape : standard_shapes)
    for (const int size : {1, 2}) {
      const fp::Mesh grid = turned(mesh_of(grid_cells(shape, size), 3 - size));
      starts.push_back({"torus of " + fp::name(fp::reference_spaces(grid, fp::num_dims(shape))[0]),
                        with_thirds(torus(grid, size)), 1.0 * size});
    }
  return starts;
}

/// Cuts a few cells, one of the finest among them, and coarsens so that the mesh stays small.
fp::AdaptiveMesh random_step(const fp::AdaptiveMesh& mesh, std::mt19937& random,
                             const std::function<fp::Point(const fp::Point&)>& project = {}) {
  const fp::Ids levels = fp::cell_levels(mesh);
  const bool is_large = levels.size() > 250;
  std::vector<std::size_t> to_cut{random() % levels.size()};
  if (const auto finest = std::ranges::max_element(levels); *finest < 6)
    to_cut.push_back(static_cast<std::size_t>(finest - levels.begin()));
  if (is_large) to_cut.resize(random() % 2);
  std::vector<bool> to_merge(levels.size());
  for (std::size_t cell = 0; cell < levels.size(); ++cell)
    to_merge[cell] = random() % (is_large ? 40 : 4) != 0;
  return fp::adapt(mesh, {.refine = to_cut, .coarsen = to_merge, .project = project});
}

} // namespace test
