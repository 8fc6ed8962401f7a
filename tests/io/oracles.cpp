/// Gmsh and VTK write files for us to read, and read those that we write.
#include <cmath>
#include <filesystem>
#include <sstream>
#include <string>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import faceplex.io;
import test_support;
import test_files;
import test_oracles;

namespace fp = faceplex;
using namespace test;

namespace {

/// The counts of a mesh's complex, the sizes of its groups, and its measure.
std::string census(const fp::Mesh& mesh, bool with_groups) {
  const fp::Mesh complex = fp::complexify(mesh);
  std::ostringstream text;
  text << fp::num_nodes(mesh) << ' ' << fp::measure(mesh);
  for (int dim = 0; dim <= fp::num_dims(mesh); ++dim) {
    text << ' ' << fp::num_faces(complex, dim);
    for (const std::string& name : fp::group_names(mesh, dim))
      if (with_groups)
        text << " (" << name << ' ' << fp::group_faces(mesh, dim, name).size() << ')';
  }
  return text.str();
}

/// Each file holds one straight-sided cell, and is named "shape-order-nodes-anything".
std::size_t check_single_cells(const Folder& folder) {
  for (const std::string& name : folder.names()) {
    CAPTURE(name);
    const fp::Mesh mesh = read_valid(folder / name);
    const fp::ReferenceSpace space = fp::reference_spaces(mesh, fp::num_dims(mesh))[0];
    CHECK(name.starts_with(std::string(fp::name(fp::shape(space))) + "-" +
                           std::to_string(fp::order(space)) + "-" +
                           std::to_string(fp::num_nodes(space)) + "-"));
    CHECK(crookedness(mesh) < 1e-9);
    if (fp::num_dims(mesh) == 3) CHECK(has_valid_cells(fp::lagrange_mesh(mesh, 1)));
  }
  return folder.names().size();
}

/// Writes the mesh as text and as binary, and beside each what the oracle should find in it.
void offer(const Folder& folder, const std::string& name, const fp::Mesh& mesh,
           fp::WriteOptions options = {}) {
  std::ostringstream facts;
  facts.precision(17);
  facts << "nodes " << fp::num_nodes(mesh) << "\nmeasure " << fp::measure(mesh) << '\n';
  for (int dim = 0; dim <= fp::num_dims(mesh); ++dim) {
    facts << "faces " << dim << ' ' << fp::num_faces(mesh, dim) << '\n';
    for (const std::string& group : fp::group_names(mesh, dim))
      facts << "group " << dim << ' ' << fp::group_faces(mesh, dim, group).size() << ' ' << group
            << '\n';
  }
  if (name.ends_with(".msh") || name.ends_with(".vtu"))
    for (const auto& link : fp::periodic_links(mesh))
      facts << "link " << link.copies.size() << '\n';
  for (const std::string& group : fp::node_group_names(mesh))
    facts << "node group " << fp::group_nodes(mesh, group).size() << ' ' << group << '\n';
  for (const std::string kind : {"text-", "binary-"}) {
    options.binary = kind == "binary-";
    fp::write_mesh(folder / (kind + name), mesh, options);
    folder.put(kind + name + ".facts", facts.str());
  }
}

/// Offers one sheared cell of each space that the format has, and returns how many that is.
int offer_each_space(const Folder& folder, const std::string& extension) {
  int count = 0;
  for (int index = 1; index < 8; ++index)
    for (int order = 1; order <= fp::max_order; ++order)
      for (const bool complete : {true, false}) {
        const auto shape = static_cast<fp::Shape>(index);
        const auto space = (complete ? fp::lagrange_space : fp::serendipity_space)(shape, order);
        if (!complete && fp::family(space) == fp::Family::lagrange) continue;
        const fp::Mesh mesh = moved(single_cell(space), 3, [](const fp::Point& p) {
          return fp::Point{(2 * p[0]) + (0.3 * p[1]), p[1] + (0.2 * p[2]),
                           (0.1 * p[0]) + (1.5 * p[2])};
        });
        const auto write = [&] { fp::write_mesh(Folder() / ("a" + extension), mesh); };
        if (refusal<fp::FileError>(write, {"has no"}) == "ok") continue;
        offer(folder, fp::name(space) + extension, mesh);
        ++count;
      }
  return count;
}

/// The nodes' positions, and for the faces of some dimensions the x of their first node.
fp::WriteOptions positions_of(const fp::Mesh& mesh, const std::vector<int>& dims) {
  fp::WriteOptions options{
      .node_arrays = {{"position", fp::flatten(fp::node_coordinates(mesh)), 3}}};
  for (const int dim : dims) {
    fp::FaceArray& array = options.face_arrays.emplace_back(fp::FaceArray{dim, "x <0>", {}});
    for (const auto nodes : fp::face_nodes(mesh, dim))
      array.values.push_back(fp::node_coordinates(mesh)[nodes[0]][0]);
  }
  return options;
}

} // namespace

TEST_CASE("each of Gmsh's element types has its nodes in their places") {
  const Folder folder;
  ask("gmsh", "cells", folder);
  CHECK(check_single_cells(folder) == (2 * 116) - 13 + 12);
}

TEST_CASE("each of VTK's cell types has its nodes in their places") {
  const Folder folder;
  ask("vtk", "cells", folder);
  CHECK(check_single_cells(folder) == (2 * 80) + 10);
}

TEST_CASE("every way in which Gmsh saves a model gives the same mesh") {
  const Folder folder;
  ask("gmsh", "saved_model", folder);
  const fp::Mesh reference = read_valid(folder / "4.1-text-plain.msh");
  CHECK(census(reference, true) == contents(folder / "census"));
  const auto num_copies = [](const fp::Mesh& mesh) {
    int count = 0;
    for (fp::Id vertex = 0;
         const fp::Id owner : fp::periodic_faces(fp::topology(fp::complexify(mesh)), 0))
      count += owner == vertex++ ? 0 : 1;
    return count;
  };
  fp::Id cells_in_parts = 0;
  for (const std::string& name : folder.names()) {
    CAPTURE(name);
    if (name == "census") continue;
    const fp::Mesh mesh = read_valid(folder / name);
    CHECK(has_valid_cells(mesh));
    if (name.starts_with("part")) {
      cells_in_parts += fp::num_faces(mesh, 3);
      continue;
    }
    CHECK(census(mesh, name.ends_with(".msh")) == census(reference, name.ends_with(".msh")));
    if (name.ends_with("plain.msh")) CHECK(num_copies(mesh) == 3);
  }
  CHECK(cells_in_parts == fp::num_faces(reference, 3));
}

TEST_CASE("every way in which VTK saves a grid gives the same mesh") {
  const Folder folder;
  fp::write_mesh(folder / "ours.vtu",
                 fp::with_groups(fp::complexify(polyhedron_strip(3)), {{3, "a b%", {1, 2}}}));
  ask("vtk", "resave", folder);
  const std::string expected = whole_text(read_valid(folder / "ours.vtu"));
  CHECK(folder.names().size() == 1 + 48 + 4);
  for (const std::string& name : folder.names()) {
    CAPTURE(name);
    const fp::Mesh mesh = read_valid(folder / name);
    // The legacy format has no order for a polyhedron's points.
    if (name.ends_with(".vtu")) CHECK(whole_text(mesh) == expected);
    CHECK(census(mesh, true) == census(read_valid(folder / "ours.vtu"), true));
  }
}

TEST_CASE("Gmsh finds the same nodes, groups and positive volumes in what we write") {
  const Folder folder;
  CHECK(offer_each_space(folder, ".msh") == 116);
  offer(folder, "rich.msh", rich_mesh());
  offer(folder, "complex.msh",
        fp::complexify(shuffled(mesh_of(mixed_solid_cells(1), 2), 3, Winding::kept)));
  ask("gmsh", "check", folder);
}

TEST_CASE("Gmsh finds our arrays at their nodes and elements") {
  const Folder folder;
  const fp::Mesh mesh = shuffled(mesh_of(mixed_solid_cells(1), 2), 3, Winding::kept);
  fp::WriteOptions options{
      .node_arrays = {{"position", fp::flatten(fp::node_coordinates(mesh)), 3}},
      .face_arrays = {{3, "x", {}}}};
  for (const auto nodes : fp::face_nodes(mesh, 3))
    options.face_arrays[0].values.push_back(fp::node_coordinates(mesh)[nodes[0]][0]);
  fp::write_mesh(folder / "text.msh", mesh, options);
  options.binary = true;
  fp::write_mesh(folder / "binary.msh", mesh, options);
  ask("gmsh", "check_views", folder);
}

TEST_CASE("each element type of Exodus, XDMF and VTKHDF has its nodes in their places") {
  const Folder folder;
  ask("storage", "cells", folder);
  CHECK(check_single_cells(folder) == 80 + (2 * 17) + (2 * 36));
}

TEST_CASE("each element type of MED has its nodes in their places") {
  const Folder folder;
  ask("storage", "med_cells", folder);
  CHECK(check_single_cells(folder) == 19);
  for (const char* name : {"written/libmed-mixed-order2.med", "arcane/cube_hexa20.med"})
    if (const std::string path = TEST_DATA "/meshes/formats/" + std::string(name);
        std::filesystem::exists(path)) {
      const fp::Mesh mesh = read_valid(path);
      CHECK((crookedness(mesh) < 1e-6 && fp::invalid_cells(mesh).inverted.empty()));
    }
}

TEST_CASE("VTK finds the same nodes, groups, arrays and positive volumes in what we write") {
  const Folder folder;
  CHECK(offer_each_space(folder, ".vtu") == 66);
  CHECK(offer_each_space(folder, ".vtkhdf") == 66);
  offer(folder, "polygons.vtu", polygon_strip(3));
  offer(folder, "polygons.vtkhdf", polygon_strip(3));
  offer(folder, "polyhedra.vtu", polyhedron_strip(3));
  const fp::Mesh mesh = fp::with_node_groups(rich_mesh(), {{"held", {1, 4, 5}}});
  for (const char* name : {"arrays.vtu", "arrays.vtkhdf"})
    offer(folder, name, mesh, positions_of(mesh, {3, 1}));
  ask("vtk", "check", folder);
}

TEST_CASE("VTK finds the same blocks, sets, arrays and positive volumes in our Exodus files") {
  const Folder folder;
  CHECK(offer_each_space(folder, ".exo") == 19);
  offer(folder, "polygons.exo", polygon_strip(3));
  offer(folder, "polyhedra.exo", polyhedron_strip(3));
  for (const fp::Mesh& cells :
       {mesh_of(mixed_solid_cells(2)), mesh_of(grid_cells(fp::Shape::quadrilateral, 3))}) {
    const int dim = fp::num_dims(cells);
    const fp::Mesh complex = fp::complexify(shuffled(cells, 5, Winding::kept));
    const fp::Mesh mesh = fp::with_node_groups(
        fp::with_groups(complex, {{dim, "few", {0, 2, 5}},
                                  {dim, "more", {0, 1, 2, 3}},
                                  {dim - 1, "skin",
                                   fp::select_faces(complex, dim - 1, fp::boundary(complex))}}),
        {{"held", {1, 4, 5}}});
    offer(folder, "arrays" + std::to_string(dim) + ".exo", mesh, positions_of(mesh, {dim}));
  }
  ask("storage", "check_exodus", folder);
}
