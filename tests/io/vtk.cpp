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

/// The unit cube's corners, in the order of a hexahedron.
const std::string cube = "0 0 0 1 0 0 1 1 0 0 1 0 0 0 1 1 0 1 1 1 1 0 1 1";
const std::string legacy_head = "# vtk DataFile Version 3.0\n\nascii\nDataset ";

std::string legacy(const std::string& rest) {
  return legacy_head + "Unstructured_Grid\nPOINTS 8 float\n" + cube + "\n" + rest;
}

std::string array(const std::string& name, const std::string& values) {
  return R"(<DataArray type="Int32" Name=")" + name + R"(" format="ascii">)" + values +
         "</DataArray>\n";
}

std::string piece(int num_cells, const std::string& cells, const std::string& more = "") {
  return R"(<Piece NumberOfPoints="8" NumberOfCells=")" + std::to_string(num_cells) + "\">\n" +
         R"(<Points><DataArray type="Float32" NumberOfComponents="3" format="ascii">)" + cube +
         "</DataArray></Points>\n<Cells>\n" + cells + "</Cells>\n" + more + "</Piece>\n";
}

std::string vtu(const std::string& pieces, const std::string& attributes = "") {
  return "<VTKFile type=\"UnstructuredGrid\"" + attributes + ">\n<UnstructuredGrid>\n" + pieces +
         "</UnstructuredGrid>\n</VTKFile>\n";
}

std::string one_cell(const std::string& type, const std::string& size, const std::string& points) {
  return array("connectivity", points) + array("offsets", size) + array("types", type);
}

const std::string tetrahedron = one_cell("10", "4", "0 1 3 4");

} // namespace

TEST_CASE("wedges of either winding come out positive") {
  const fp::Mesh mesh =
      parsed(legacy("CELLS 2 14\n6 0 1 3 4 5 7\n6 1 3 2 5 7 6\nCELL_TYPES 2\n13 13"));
  CHECK(faces_text(mesh, 3) == "wedge 0 1 3 4 5 7; wedge 1 2 3 5 6 7");
}

TEST_CASE("VTK's compound cells are taken apart, and keep their number and groups") {
  const fp::Mesh mesh = parsed(
      legacy(
          "CELLS 5 20\n2 6 7\n0\n3 4 5 6\n4 0 1 3 2\n6 0 1 5 5 4 0\nCELL_TYPES 5\n2 0 4 6 7\n"
          "CELL_DATA 5\nCOLOR_SCALARS c 1\n0 0 0 0 0\nFIELD f 1\nmy%20part 1 5 int\n1 2 -3 4 4\n"),
      {.group_arrays = {"my part"}});
  CHECK(faces_text(mesh, 0) == "vertex 6; vertex 7");
  CHECK(faces_text(mesh, 1) == "segment 4 5; segment 5 6");
  CHECK(faces_text(mesh, 2) == "triangle 0 1 3; triangle 3 1 2; quadrilateral 0 1 5 4");
  CHECK(groups_text(mesh) == "0:my part=1 0 1; 1:my part=-3 0 1; 2:my part=4 0 1 2");
  CHECK((fp::face_file_numbers(mesh, 2) == std::vector<std::int64_t>{3, 3, 4}));
}

TEST_CASE("a polyhedron points outward however its faces are wound and stored") {
  const std::string stream = "4 3 0 1 3 3 0 1 4 3 1 3 4 3 0 3 4";
  const std::string cell = one_cell("42", "4", "0 1 3 4");
  const std::string shared =
      array("face_connectivity", "0 3 4 0 1 3 0 1 4 1 3 4") + array("face_offsets", "3 6 9 12") +
      array("polyhedron_to_faces", "1 2 3 0") + array("polyhedron_offsets", "4");
  for (const std::string& text :
       {legacy("CELLS 1 18\n17 " + stream + "\nCELL_TYPES 1\n42\n"),
        vtu(piece(1, cell + array("faces", stream) + array("faceoffsets", "17"))),
        vtu(piece(1, cell + shared), R"( version="2.3")")}) {
    const fp::Mesh mesh = parsed(text);
    CHECK(faces_text(mesh, 3) == "polyhedron 0 1 3 4");
    CHECK(has_valid_cells(mesh));
    CHECK(std::abs(6 * fp::measure(mesh) - 1) < 1e-14);
  }
}

TEST_CASE("pieces are appended, joined by global ids, and lose their ghost cells") {
  CHECK(faces_text(parsed(vtu(piece(1, tetrahedron) + piece(1, tetrahedron))), 3) ==
        "tetrahedron 0 1 3 4; tetrahedron 8 9 11 12");
  const std::string ids =
      "<PointData GlobalIds=\"g\">" + array("g", "10 11 12 13 14 15 16 17") + "</PointData>";
  const std::string ghost = "<CellData>" + array("vtkGhostType", "1") + "</CellData>";
  const fp::Mesh joined =
      parsed(vtu(piece(1, tetrahedron, ids) + piece(1, tetrahedron, ids + ghost) +
                 piece(1, one_cell("10", "4", "1 2 3 4"), ids)));
  CHECK(fp::num_nodes(joined) == 8);
  CHECK(faces_text(joined, 3) == "tetrahedron 0 1 3 4; tetrahedron 1 2 3 4");
}

TEST_CASE("legacy grids and polygonal data are meshes too") {
  const fp::Mesh image =
      parsed(legacy_head + "STRUCTURED_POINTS\nDIMENSIONS 3 1 2\nORIGIN 1 1 1\nSPACING 2 1 3\n");
  CHECK(faces_text(image, 2) == "quadrilateral 0 1 4 3; quadrilateral 1 2 5 4");
  CHECK((fp::node_coordinates(image)[5] == fp::Point{5, 1, 4}));
  const fp::Mesh box =
      parsed(legacy_head + "RECTILINEAR_GRID\nDIMENSIONS 2 2 2\nX_COORDINATES 2 int\n0 1\n"
                           "Y_COORDINATES 2 int\n0 2\nZ_COORDINATES 2 int\n0 4\n");
  CHECK(faces_text(box, 3) == "hexahedron 0 1 3 2 4 5 7 6");
  CHECK((fp::node_coordinates(box)[7] == fp::Point{1, 2, 4}));
  const fp::Mesh surface = parsed(legacy_head + "POLYDATA\nPOINTS 8 float\n" + cube +
                                  "\nPOLYGONS 1 6\n5 0 1 2 6 4\nLINES 1 3\n2 3 7\n");
  CHECK(faces_text(surface, 2) == "polygon 0 1 2 6 4");
  CHECK(fp::face_file_numbers(surface, 2)[0] == 1);
}

TEST_CASE("a bad VTK file is refused with the place and the cause") {
  const std::string good =
      vtu(piece(1, tetrahedron, "<CellData>" + array("m", "1.5") + "</CellData>"));
  CHECK(refused(replaced(good, "0 1 3 4", "0 1 3 8"), {"cell 0 names point 8"}) == "ok");
  CHECK(refused(replaced(good, "0 1 3 4", "0 1 3 x"), {"line 6", "\"x\"", "connectivity"}) == "ok");
  CHECK(refused(replaced(good, ">10<", ">12<"), {"cell type 12 with 4 points"}) == "ok");
  CHECK(refused(replaced(good, "Points=\"8", "Points=\"2000000000"), {"line 4", "has 24 values"}) ==
        "ok");
  CHECK(refused(replaced(good, "</Cells>", ""), {"line 11", "XML"}) == "ok");
  CHECK(refused(replaced(good, "\"UnstructuredGrid", "\"PolyData"), {"PolyData"}) == "ok");
  CHECK(refused(good.substr(0, 200), {"ends inside"}) == "ok");
  CHECK(refused(good, {"no cell array \"n\"", "\"m\""}, {.group_arrays = {"n"}}) == "ok");
  CHECK(refused(good, {"1.5", "whole"}, {.group_arrays = {"m"}}) == "ok");
  CHECK(refused(legacy("CELLS 2 5\n4 0 1 3 4\nCELL_TYPES 1\n10\n"), {"2 cells", "1 follow"}) ==
        "ok");
  CHECK(refused(legacy("CELLS 1 5\n4 0 1 3 4\n"), {"0 cell types for 1"}) == "ok");
  CHECK(refused(legacy("CELLS 1 2000000000\n4 0 1 3 4\n"), {"ends inside", "2000000000"}) == "ok");
  CHECK(refused(legacy("CELLS 1 6\n5 1 3 0 1 3\nCELL_TYPES 1\n42\n"), {"cell 0", "not closed"}) ==
        "ok");
  CHECK(refused(legacy("CELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n70\nCELL_DATA 1\nFIELD f "
                       "1\nHigherOrderDegrees 3 1 int\n1 2 0\n"),
                {"cell 0", "orders 1, 2"}) == "ok");
  CHECK(refused(legacy_head + "STRUCTURED_POINTS\nDIMENSIONS 600 600 600\n", {"max_expansion"}) ==
        "ok");
}

TEST_CASE("compressed sizes are checked before they are unpacked") {
  // One block that is said to unpack from 4 bytes to 2^30.
  const std::string bomb =
      replaced(vtu(piece(1, tetrahedron), R"( compressor="vtkZLibDataCompressor")"),
               "\"ascii\">" + cube, "\"binary\">AQAAAAAAAEAAAAAABAAAAA==AAAAAA==");
  CHECK(refused(bomb, {"4 bytes cannot hold the 1073741824"}) == "ok");
  CHECK(refused(replaced(bomb, "ZLib", "Zstd"), {"Zstd", "zlib, LZ4 or LZMA"}) == "ok");

  const Folder folder;
  fp::write_mesh(folder / "zeros.vtu", fp::create_mesh(std::vector<fp::Point>(50'000), {}),
                 {.binary = true});
  CHECK(fp::num_nodes(read_valid(folder / "zeros.vtu")) == 50'000);
  CHECK(refused(contents(folder / "zeros.vtu"), {"\"Points\"", "max_expansion"},
                {.max_expansion = 1}) == "ok");
}
