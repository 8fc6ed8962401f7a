#include <cmath>
#include <cstdint>
#include <filesystem>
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

const std::string square =
    "<Geometry GeometryType='XY'><DataItem Dimensions='4 2'>0 0 1 0 1 1 0 1</DataItem></Geometry>";
const std::string triangles = "<Topology TopologyType='Triangle' NumberOfElements='2'><DataItem>0 "
                              "1 2 0 2 3</DataItem></Topology>";

std::string document(const std::string& grids) {
  return "<?xml version='1.0'?>\n<Xdmf xmlns:xi='http://www.w3.org/2001/XInclude'>\n<Domain>\n" +
         grids + "</Domain></Xdmf>\n";
}

std::string grid(const std::string& parts) { return "<Grid>" + parts + "</Grid>"; }

std::string array(const std::string& name, const std::string& centre, const std::string& size,
                  const std::string& values) {
  return "<Attribute Name='" + name + "' Center='" + centre + "'><DataItem Dimensions='" + size +
         "'>" + values + "</DataItem></Attribute>";
}

fp::MeshWithArrays model(const std::string& grids, const fp::ReadOptions& options = {}) {
  return read_valid_with_arrays(Folder().put("a.xdmf", document(grids)), options);
}

} // namespace

TEST_CASE("a mixed topology has counts inside it, and may start at 1") {
  const fp::Mesh mesh =
      parsed(document(grid(square + "<Topology Type='Mixed' BaseOffset='1'><DataItem>1 1 4  2 3 1 "
                                    "2 3  3 4 1 2 3 4  4 1 2 3</DataItem></Topology>")));
  CHECK(faces_text(mesh, 0) == "vertex 3");
  CHECK(faces_text(mesh, 1) == "segment 0 1; segment 1 2");
  CHECK(faces_text(mesh, 2) == "quadrilateral 0 1 2 3; triangle 0 1 2");
  const fp::Mesh solid =
      parsed(document(grid("<Geometry Type='X_Y_Z'><DataItem>0 1 0 0</DataItem><DataItem>0 0 1 "
                           "0</DataItem><DataItem>0 0 0 6</DataItem></Geometry>"
                           "<Topology Type='Mixed'><DataItem>16 4 3 0 1 2 3 0 1 3 3 1 2 3 3 0 2 "
                           "3</DataItem></Topology>")));
  CHECK((std::abs(fp::measure(solid) - 1) < 1e-14 && fp::invalid_cells(solid).inverted.empty()));
}

TEST_CASE("the tags and functions of FEniCS join the mesh whose nodes they include") {
  const std::string geometry = "<xi:include xpointer='xpointer(/Xdmf/Domain/Grid[1]/Geometry)'/>";
  const auto step = [&](const std::string& time, const std::string& values) {
    return grid("<xi:include xpointer=\"xpointer(//Grid[@Name='mesh']/*[self::Topology or "
                "self::Geometry])\"/><Time Value='" +
                time + "'/>" + array("u", "Node", "4 1", values));
  };
  const std::string grids =
      "<Grid Name='mesh'>" + triangles + square + "</Grid>" +
      grid(geometry +
           "<Topology TopologyType='PolyLine' NodesPerElement='2'><DataItem>0 1 2 "
           "3</DataItem></Topology>" +
           array("tags", "Cell", "2", "7 8")) +
      grid(geometry + "<Topology Type='Triangle'><DataItem>2 3 0</DataItem></Topology>" +
           array("tags", "Cell", "1", "9")) +
      "<Grid GridType='Collection' CollectionType='Temporal'>" + step("0.5", "1 2 3 4") +
      step("2", "5 6 7 8") + "</Grid>";
  const fp::MeshWithArrays first = model(grids, {.group_arrays = {"tags"}});
  CHECK((fp::num_nodes(first.mesh) == 4 &&
         faces_text(first.mesh, 2) == "triangle 0 1 2; triangle 0 2 3"));
  CHECK(groups_text(first.mesh) == "1:tags=7 0; 1:tags=8 1; 2:tags=9 1");
  CHECK(arrays_text(first) == "u/1 1 2 3 4; 1:tags/1 7 8; 2:tags/1 nan 9; times 0.5 2");
  CHECK(arrays_text(model(grids, {.step = 1})).starts_with("u/1 5 6 7 8;"));
}

TEST_CASE("the parts of a spatial collection and the sets become groups") {
  const std::string sets = "<Set Name='held' SetType='Node'><DataItem>3 1</DataItem></Set><Set "
                           "Name='one' SetType='Cell'><DataItem>1</DataItem></Set>";
  const fp::Mesh mesh =
      model("<Grid GridType='Collection'><Grid Name='a'>" + square + triangles +
            "</Grid><Grid Name='b'>" + square + triangles + sets + "</Grid></Grid>")
          .mesh;
  CHECK(groups_text(mesh) == "2:a 0 1; 2:b 2 3; 2:one 3");
  CHECK(node_groups_text(mesh) == "held 5 7");
}

TEST_CASE("structured grids list their slowest axis first") {
  const fp::Mesh even = model(grid("<Topology Type='3DCoRectMesh' Dimensions='2 2 3'/><Geometry "
                                   "Type='Origin_DxDyDz'><DataItem>9 0 1</DataItem><DataItem>3 2 "
                                   "1</DataItem></Geometry>"))
                            .mesh;
  CHECK((fp::num_faces(even, 3) == 2 && fp::node_coordinates(even)[11] == fp::Point{3, 2, 12}));
  const fp::Mesh uneven =
      model(grid("<Topology Type='2DRectMesh' Dimensions='2 3'/><Geometry Type='VXVY'><DataItem>0 "
                 "1 5</DataItem><DataItem>0 2</DataItem></Geometry>"))
          .mesh;
  CHECK(std::abs(fp::measure(uneven) - 10) < 1e-14);
}

TEST_CASE("data items may be references, slabs, joined, binary or in another file") {
  const Folder folder;
  folder.put("raw.bin", std::string("??\0\0\0\1\0\0\0\2", 10));
  folder.put("more/mesh.xml", "<Parts>" + square + triangles + "</Parts>");
  const std::string path = folder.put(
      "a.xdmf",
      document("<DataItem Name='table' Dimensions='2 4'>1, 2, 3, 4, 5, 6, 7, 8</DataItem>" +
               grid("<xi:include href='more\\mesh.xml' xpointer='element(/1/1)'/><xi:include "
                    "href='more/mesh.xml' xpointer='xpointer(//Topology)'/>"
                    "<Attribute Name='b' Center='Cell'><DataItem Format='Binary' Seek='2' "
                    "Endian='Big' NumberType='Int' Dimensions='2'>raw.bin</DataItem></Attribute>"
                    "<Attribute Name='j' Center='Cell'><DataItem ItemType='Function' "
                    "Function='JOIN($0, $1)' Dimensions='2 2'><DataItem>1 2</DataItem><DataItem>3 "
                    "4</DataItem></DataItem></Attribute>"
                    "<Attribute Name='s' Center='Cell'><DataItem ItemType='HyperSlab' "
                    "Dimensions='2'><DataItem>1 1 1 2 1 2</DataItem>"
                    "<DataItem "
                    "Reference='XML'>/Xdmf/Domain/DataItem[@Name='table']</DataItem></DataItem></"
                    "Attribute>" +
                    array("g", "Grid", "1", "0"))));
  std::string notes;
  CHECK(arrays_text(read_valid_with_arrays(
            path, {.confine_includes = true, .on_note = [&](const fp::ReadNote& note) {
                     notes += note.text;
                   }})) == "2:b/1 1 2; 2:j/2 1 3 2 4; 2:s/1 6 8");
  CHECK(notes.find("\"g\" is no plain array") != std::string::npos);
}

TEST_CASE("XDMF gives the same mesh in other encodings and line ends") {
  const std::string clean = document(grid(square + triangles));
  std::string wide = "\xFF\xFE";
  for (const char c : replaced(clean, "\n", "\r\n")) wide += {c, '\0'};
  CHECK(whole_text(parsed(wide)) == whole_text(parsed(clean)));
}

TEST_CASE("malformed XDMF is refused with its line and the cause") {
  const std::string good = document(grid(square + triangles));
  CHECK(refused(good.substr(0, good.size() - 20), {"line 4", "cut short"}) == "ok");
  CHECK(refused(replaced(good, "'4 2'", "'2000000000 2'"), {"line 4", "has 8 values"}) == "ok");
  CHECK(refused(replaced(good, "0 2 3", "0 2 4"), {"names point 4"}) == "ok");
  CHECK(refused(replaced(good, "0 2 3", "0 2"), {"has 5 nodes"}) == "ok");
  CHECK(refused(replaced(good, "0 2 3", "0 2 x"), {"\"x\"", "not a number"}) == "ok");
  CHECK(refused(replaced(good, "Triangle", "Hexahedron_64"), {"HEXAHEDRON_64"}) == "ok");
  CHECK(refused(replaced(replaced(good, "Triangle", "Mixed"), "0 1 2 0 2 3", "3 9 0 1"),
                {"ends inside cell 0"}) == "ok");
  CHECK(refused(document(grid(triangles)), {"no <Geometry>"}) == "ok");
  CHECK(refused(document("<xi:include xpointer='element(/1/1/1)'/>"), {"circle"}) == "ok");
  CHECK(refused(document("<Grid Reference='/Xdmf/Domain/Grid'/>"), {"circle"}) == "ok");
  CHECK(refused(document("<Grid Reference='//*[//*[//*]]'/>"), {"past the limit"}) == "ok");
  CHECK(refused(document(grid("<Topology Type='3DCoRectMesh' Dimensions='600 600 600'/>" + square)),
                {"max_expansion"}) == "ok");
}

TEST_CASE("confine_includes covers every file that XDMF names") {
  const Folder folder;
  folder.put("outside", "<Grid/>");
  for (const std::string& grids :
       {std::string("<xi:include href='../outside'/>"),
        grid(triangles + "<Geometry><DataItem Format='HDF'>../outside:/x</DataItem></Geometry>"),
        grid(triangles + "<Geometry><DataItem Format='Binary'>../outside</DataItem></Geometry>")}) {
    const auto read = [&] {
      return read_valid(folder.put("in/a.xdmf", document(grids)), {.confine_includes = true});
    };
    CHECK(refusal<fp::FileError>(read, {"../outside", "confine_includes"}) == "ok");
  }
}
