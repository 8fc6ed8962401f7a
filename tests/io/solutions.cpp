/// Solutions as other programs draw them.
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import faceplex.io;
import test_support;
import geometry_fixtures;
import test_files;
import test_oracles;

namespace fp = faceplex;
using namespace test;

namespace {

double cubic(const fp::Point& x) { return (x[0] * x[0] * x[1]) + (x[2] * x[2] * x[0]); }

fp::Point swirl(const fp::Point& x) { return {-x[1], x[0], 0}; }

/// `cubic`, plus the id of each cell.
fp::NamedSolution jumping(const fp::Mesh& mesh) {
  const fp::DofMap map = fp::dof_map(mesh, fp::discontinuous_layout(3));
  std::vector<double> u = fp::interpolate(map, cubic);
  for (int cell = 0; const auto dofs : fp::face_dofs(map, fp::num_dims(mesh))) {
    for (const fp::Id dof : dofs) u[static_cast<std::size_t>(dof)] += cell;
    ++cell;
  }
  return {"jumping", map, u};
}

fp::NamedSolution cell_ids(const fp::Mesh& mesh) {
  const fp::DofMap map = fp::dof_map(mesh, fp::discontinuous_layout(0));
  fp::NamedSolution ids{"ids", map, {}};
  for (int cell = 0; cell < fp::num_dofs(map); ++cell) ids.values.push_back(cell);
  return ids;
}

} // namespace

TEST_CASE("VTK finds the values of solutions of several layouts inside each cell") {
  const Folder folder;
  for (const fp::Shape shape : {fp::Shape::triangle, fp::Shape::quadrilateral,
                                fp::Shape::tetrahedron, fp::Shape::hexahedron}) {
    const fp::Mesh mesh = fp::adapt(
        fp::adaptive_mesh(mesh_of(grid_cells(shape, 4 - fp::num_dims(shape)))), {.refine = {0}});
    const fp::DofMap smooth = fp::dof_map(mesh, fp::lagrange_layout(3));
    const fp::DofMap pairs = fp::dof_map(mesh, fp::lagrange_layout(1), {.num_components = 2});
    const fp::DofMap edges = fp::dof_map(mesh, fp::nedelec_layout(1));
    const fp::DofMap fluxes = fp::dof_map(mesh, fp::raviart_thomas_layout(2));
    std::vector<fp::NamedSolution> solutions{{"cubic", smooth, fp::interpolate(smooth, cubic)},
                                             {"swirl", pairs, fp::interpolate(pairs, swirl)},
                                             cell_ids(mesh)};
    const std::string name(fp::name(shape));
    fp::write_solutions(folder / (name + "-smooth.vtu"), solutions);
    CHECK(fp::num_nodes(read_valid(folder / (name + "-smooth.vtu"))) == fp::num_dofs(smooth));
    solutions.push_back({"swirl of edges", edges, fp::interpolate(edges, swirl)});
    solutions.push_back({"swirl of fluxes", fluxes, fp::interpolate(fluxes, swirl)});
    solutions.push_back(jumping(mesh));
    fp::write_solutions(folder / (name + "-all.vtu"), solutions, {.binary = true});
  }
  ask("vtk", "check_solutions", folder);
}

TEST_CASE("solutions keep curved and mixed cells, groups and the rim of a map, in a series too") {
  const Folder folder;
  const fp::Mesh mesh =
      fp::with_group(curved(mesh_of(mixed_solid_cells(1), 2), 3), 3, "some", {0, 2});
  const fp::DofMap map = fp::dof_map(mesh, "some", fp::lagrange_layout(3));
  const std::vector<double> u = fp::interpolate(map, cubic);
  for (const double time : {0.0, 0.5}) fp::write_step(folder / "a.pvd", time, {{"u", map, u}});
  const fp::MeshWithArrays back = read_valid_with_arrays(folder / "a.pvd", {.step = 1});
  CHECK((groups_text(back.mesh) == "3:some 0 2" && back.times.size() == 2));
  for (const fp::Face cell : fp::each_face(back.mesh, 3)) {
    const fp::Face original = fp::each_face(mesh, 3)[id(cell)];
    const fp::Point xi{0.1, 0.2, 0.3};
    CHECK(fp::norm(fp::map_to_physical(cell, xi) - fp::map_to_physical(original, xi)) < 1e-12);
    const fp::Id node = fp::nodes(cell)[1];
    const double value = back.node_arrays[0].values[static_cast<std::size_t>(node)];
    CHECK((id(cell) == 0 || id(cell) == 2
               ? std::abs(value - cubic(fp::node_coordinates(back.mesh)[node])) < 1e-12
               : std::isnan(value)));
  }
}

TEST_CASE("solutions that cannot share a file are refused by name") {
  const Folder folder;
  const fp::Mesh bricks = polygon_strip(2);
  const fp::NamedSolution ids = cell_ids(bricks);
  fp::write_solutions(folder / "a.vtu", {ids});
  CHECK(fp::read_mesh_with_arrays(folder / "a.vtu").face_arrays.at(0).values == ids.values);
  const auto write = [&](const std::vector<fp::NamedSolution>& solutions,
                         const fp::WriteOptions& options = {}) {
    return [=, path = folder / "a.vtu"] { fp::write_solutions(path, solutions, options); };
  };
  const fp::DofMap corners = fp::dof_map(bricks, fp::lagrange_layout(1));
  const std::vector<double> zeros(static_cast<std::size_t>(fp::num_dofs(corners)));
  CHECK(refusal(write({}), {"no solutions"}) == "ok");
  CHECK(refusal(write({{"u", corners, {1}}}), {"\"u\" has 1 values"}) == "ok");
  CHECK(refusal(write({{"u", corners, zeros}}), {"\"u\" has no basis"}) == "ok");
  CHECK(refusal(write({ids, jumping(fp::cartesian_mesh({0, 1, 0, 1}, {1, 1}))}),
                {"\"jumping\" is on another mesh than that of \"ids\""}) == "ok");
  CHECK(refusal(write({ids}, {.node_arrays = {{"v", zeros}}}), {"node_arrays"}) == "ok");
}
