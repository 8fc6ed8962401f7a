/// Arrays, node groups and time steps, through every format that has them.
#include <algorithm>
#include <cmath>
#include <filesystem>
#include <random>
#include <set>
#include <string>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import faceplex.io;
import test_support;
import test_files;

namespace fp = faceplex;
using namespace test;

namespace {

std::vector<double> noise(fp::Id count, unsigned seed) {
  std::mt19937 random(seed);
  std::vector<double> values(static_cast<std::size_t>(count));
  for (double& value : values) value = std::normal_distribution<>()(random);
  return values;
}

/// Arrays of every width on the nodes and the cells, sorted by name.
fp::MeshWithArrays with_noise(const fp::Mesh& mesh) {
  fp::MeshWithArrays model{mesh};
  const int dim = fp::num_dims(mesh);
  for (const int width : {1, 2, 3, 4, 9}) {
    const std::string name = "a/" + std::to_string(width) + " é_x";
    model.node_arrays.push_back({name, noise(width * fp::num_nodes(mesh), 1), width});
    model.face_arrays.push_back({dim, name, noise(width * fp::num_faces(mesh, dim), 2), width});
  }
  return model;
}

fp::MeshWithArrays written_and_read(const fp::MeshWithArrays& model, const std::string& name,
                                    bool binary = false) {
  const Folder folder;
  fp::write_mesh(
      folder / name, model.mesh,
      {.binary = binary, .node_arrays = model.node_arrays, .face_arrays = model.face_arrays});
  fp::MeshWithArrays found = read_valid_with_arrays(folder / name);
  found.times.clear();
  return found;
}

/// The groups that have faces, each face as the set of its nodes.
std::set<std::pair<std::string, std::set<fp::Id>>> memberships(const fp::Mesh& mesh) {
  std::set<std::pair<std::string, std::set<fp::Id>>> found;
  for (int dim = 0; dim <= fp::num_dims(mesh); ++dim)
    for (const std::string& name : fp::group_names(mesh, dim))
      for (const fp::Face face : fp::each_face(mesh, dim, name))
        found.emplace(std::to_string(dim) + name,
                      std::set(fp::nodes(face).begin(), fp::nodes(face).end()));
  return found;
}

} // namespace

TEST_CASE("what write_mesh takes comes back") {
  fp::MeshWithArrays model =
      with_noise(fp::with_node_groups(rich_mesh(), {{"held fast", {0, 3}}, {"odd", {1}}}));
  model.face_arrays.push_back({1, "on edges", noise(fp::num_faces(model.mesh, 1), 3)});
  for (const char* name : {"a.msh", "a.vtu", "a.vtkhdf"})
    for (const bool binary : {false, true}) {
      CAPTURE(name, binary);
      const fp::MeshWithArrays found = written_and_read(model, name, binary);
      CHECK(whole_text(found.mesh) == whole_text(model.mesh));
      CHECK(arrays_text(found) == arrays_text(model));
    }
  CHECK(arrays_text(written_and_read(model, "a.exo")) == arrays_text(model));
}

TEST_CASE("Exodus keeps nodes, cells, links and the members of groups") {
  const fp::Mesh plate = fp::cartesian_mesh({0, 1, 0, 1}, {3, 2}, {.periodic = {true, false}});
  const fp::Mesh shell =
      moved(plate, 3, [](const fp::Point& p) { return fp::Point{p[0], p[1], p[1] * p[1]}; });
  const fp::Mesh beam = moved(fp::cartesian_mesh({0, 1}, {3}), 2,
                              [](const fp::Point& p) { return fp::Point{p[0], p[0] * p[0]}; });
  const auto with_skin = [](const fp::Mesh& mesh) {
    const fp::Mesh complex = fp::complexify(mesh);
    return fp::with_groups(complex, {{fp::num_dims(mesh) - 1, "some", {0, 2, 3, 6}}});
  };
  for (const fp::Mesh& plain :
       {rich_mesh(), plate, shell, beam, fp::cartesian_mesh({0, 1}, {3}),
        with_skin(polygon_strip(3)),
        with_skin(shuffled(mesh_of(mixed_solid_cells(2), 2), 3, Winding::kept))}) {
    const fp::MeshWithArrays model = with_noise(fp::with_node_groups(plain, {{"held", {0, 3}}}));
    const fp::MeshWithArrays found = written_and_read(model, "a.exo");
    const int dim = fp::num_dims(plain);
    CHECK(fp::flatten(fp::node_coordinates(found.mesh)) ==
          fp::flatten(fp::node_coordinates(plain)));
    CHECK(faces_text(found.mesh, dim) == faces_text(plain, dim));
    CHECK(memberships(found.mesh) == memberships(plain));
    CHECK(arrays_text(found) == arrays_text(model));
    const auto tail = [](const std::string& text) { return text.substr(text.rfind("held")); };
    CHECK(tail(whole_text(found.mesh)) == tail(whole_text(model.mesh)));
  }
  const fp::Mesh solids = with_skin(polyhedron_strip(3));
  CHECK(memberships(written_and_read({solids}, "a.exo").mesh) == memberships(solids));
  CHECK(whole_text(written_and_read({solids}, "a.vtkhdf").mesh) == whole_text(solids));
}

TEST_CASE("meshes without cells keep their dimension, and what a format lacks is refused") {
  const fp::Mesh none =
      fp::submesh(fp::cartesian_mesh({0, 1, 0, 1}, {1, 1}), 2, std::vector<fp::Id>{});
  for (const char* name : {"a.exo", "a.vtkhdf"}) {
    CHECK(fp::num_dims(written_and_read({none}, name).mesh) == 2);
    CHECK(fp::num_nodes(written_and_read({}, name).mesh) == 0);
  }
  const fp::Mesh cubic = single_cell(fp::lagrange_space(fp::Shape::triangle, 3));
  CHECK(refusal<fp::FileError>([&] { return written_and_read({cubic}, "a.exo"); },
                               {"no element type", "10-node"}) == "ok");
  const fp::Mesh named =
      fp::with_node_groups(fp::cartesian_mesh({0, 1}, {1}), {{std::string(256, 'a'), {0}}});
  CHECK(refusal<fp::FileError>([&] { return written_and_read({named}, "a.exo"); }, {"1 to 255"}) ==
        "ok");
}

TEST_CASE("a series lists its steps, and can start again from any") {
  const Folder folder;
  const auto add = [&](double time, int cells) {
    const fp::Mesh mesh = fp::cartesian_mesh({0, 1}, {cells});
    fp::write_step(
        folder / "a & b.pvd", time, mesh,
        {.node_arrays = {{"t", std::vector(static_cast<std::size_t>(cells) + 1, time)}}});
  };
  for (const int step : {1, 2, 3}) add(step / 4.0, step);
  CHECK(arrays_text(read_valid_with_arrays(folder / "a & b.pvd", {.step = 1})) ==
        "t/1 0.5 0.5 0.5; times 0.25 0.5 0.75");
  add(0.375, 1);
  CHECK(arrays_text(read_valid_with_arrays(folder / "a & b.pvd", {.step = -1})) ==
        "t/1 0.375 0.375; times 0.25 0.375");
  folder.put("b.pvd", "notes");
  CHECK(refusal<fp::FileError>([&] { fp::write_step(folder / "b.pvd", 0, fp::Mesh()); },
                               {"b.pvd"}) == "ok");
  CHECK(contents(folder / "b.pvd") == "notes");
}

TEST_CASE("confine_includes covers the pieces and the steps of VTK") {
  const Folder folder;
  fp::write_mesh(folder / "a.vtu", rich_mesh());
  for (const char* list : {"<VTKFile type='PUnstructuredGrid'><PUnstructuredGrid><Piece "
                           "Source='../a.vtu'/></PUnstructuredGrid></VTKFile>",
                           "<VTKFile type='Collection'><Collection><DataSet "
                           "file='../a.vtu'/></Collection></VTKFile>"}) {
    const std::string path = folder.put("in/list", list);
    CHECK(whole_text(read_valid(path)) == whole_text(rich_mesh()));
    CHECK(refusal<fp::FileError>([&] { return fp::read_mesh(path, {.confine_includes = true}); },
                                 {"confine_includes"}) == "ok");
  }
}

TEST_CASE("the views of MSH and the arrays of legacy VTK are read") {
  const Folder folder;
  const auto view = [](const char* time, const char* step, const char* values) {
    return std::string("$NodeData\n1\n\"u\"\n1\n") + time + "\n3\n" + step + "\n1\n2\n" + values +
           "$EndNodeData\n";
  };
  const std::string msh =
      folder.put("a.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n7 0 0 0\n5 1 0 0\n9 2 "
                          "0 0\n$EndNodes\n$Elements\n1\n4 1 0 7 5\n$EndElements\n" +
                              view("0.5", "0", "5 1\n7 2\n") + view("1.5", "1", "9 3\n7 4\n"));
  CHECK(arrays_text(read_valid_with_arrays(msh)) == "u/1 2 1 nan; times 0.5 1.5");
  CHECK(arrays_text(read_valid_with_arrays(msh, {.step = 1})) == "u/1 4 nan 3; times 0.5 1.5");
  const std::string vtk = folder.put(
      "a.vtk", "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 1 1\n"
               "POINT_DATA 2\nVECTORS v float\n1 2 3 4 5 6\nCELL_DATA 1\nSCALARS s "
               "int\nLOOKUP_TABLE default\n8\n");
  CHECK(arrays_text(read_valid_with_arrays(vtk)) == "v/3 1 2 3 4 5 6; 1:s/1 8");
}

TEST_CASE("Abaqus's node sets are node groups") {
  const fp::Mesh mesh = parsed(
      "*NODE,NSET=All\n1,0\n2,1\n5,2\n*ELEMENT,TYPE=T3D3,ELSET=All\n1,1,2,5\n*NSET,NSET=mid\n2\n"
      "*NSET,NSET=odd,GENERATE\n1,5,2\n*NSET,NSET=both\nMID,1\n*NSET,NSET=of,ELSET=all\n");
  CHECK(node_groups_text(mesh) == "All 0 1 2; both 0 1; mid 1; odd 0 2; of 0 1 2");
}

TEST_CASE("a format that is not read is named, with a way to convert it") {
  CHECK(refused("MeshVersionFormatted 2\n", {"Medit", "gmsh"}) == "ok");
  CHECK(refused("MFEM mesh v1.0\n", {"MFEM", "PrintVTU"}) == "ok");
  CHECK(refused("<?xml version='1.0'?><dolfin>", {"DOLFIN", "meshio"}) == "ok");
}

TEST_CASE("the fields of the shared meshes come back at their nodes and cells") {
  const std::filesystem::path folder = TEST_DATA "/meshes/formats/written";
  if (!exists(folder)) SKIP("there are no shared meshes");
  std::size_t num_arrays = 0;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (!std::set<std::string>{".exo", ".xdmf", ".xmf", ".vtkhdf", ".pvtu"}.contains(
            entry.path().extension()))
      continue;
    CAPTURE(entry.path());
    const fp::MeshWithArrays model = read_valid_with_arrays(entry.path());
    std::vector<double> heights;
    for (const fp::Point& p : fp::node_coordinates(model.mesh))
      heights.push_back(p[0] + (2 * p[1]) + (3 * p[2]));
    const auto is_near = [](double a, double b) { return std::abs(a - b) < 1e-5; };
    for (const auto& [name, values, width] : model.node_arrays) {
      if (name != "height" && name != "position") continue;
      CHECK(std::ranges::equal(
          values, name == "height" ? heights : fp::flatten(fp::node_coordinates(model.mesh)),
          is_near));
      ++num_arrays;
    }
    for (const auto& [dim, name, values, width] : model.face_arrays) {
      if (name != "corners" || dim < 3) continue;
      CHECK(std::ranges::equal(
          values, fp::each_face(model.mesh, 3), {}, {},
          [](const fp::Face& cell) { return fp::num_vertices(fp::reference_space(cell)); }));
      ++num_arrays;
    }
  }
  CHECK(num_arrays == 2 + (3 * 10) - 1);
}
