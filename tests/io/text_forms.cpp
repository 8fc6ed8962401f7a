#include <filesystem>
#include <locale>
#include <string>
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

/// One triangle in the group "Süd 1", in each text format. The name's only byte past ASCII is \xFC
/// in Windows-1252, and its code point is that too.
const std::vector<std::string> samples{
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n2 1 \"Süd 1\"\n$EndPhysicalNames\n"
    "$Nodes\n3\n1 0 0 0\n2 1.5 0 0\n3 0 1 0\n$EndNodes\n$Elements\n1\n1 2 2 1 1 1 2 "
    "3\n$EndElements\n",
    "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n2 1 \"Süd 1\"\n$EndPhysicalNames\n"
    "$Entities\n0 0 1 0\n1 0 0 0 1 1 0 1 1 0\n$EndEntities\n$Nodes\n1 3 1 3\n2 1 0 3\n1\n2\n3\n0 0 "
    "0\n1.5 0 0\n0 1 0\n"
    "$EndNodes\n$Elements\n1 1 1 1\n2 1 2 1\n1 1 2 3\n$EndElements\n",
    "*NODE\n1, 0, 0\n2, 1.5, 0\n3, 0, 1\n*ELEMENT, TYPE=CPS3, ELSET=\"Süd 1\"\n1, 1,\n2, 3\n",
    "# vtk DataFile Version 5.1\ntitle\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 3 double\n0 0 0 "
    "1.5 0 0 0 1 0\n"
    "METADATA\nINFORMATION 1\nNAME R LOCATION vtkDataArray\nDATA 2 0 3\n\nCELLS 2 3\nOFFSETS "
    "vtktypeint64\n0 3\n"
    "CONNECTIVITY vtktypeint64\n0 1 2\nCELL_TYPES 1\n5\nCELL_DATA 1\nSCALARS group2d:Süd%201 "
    "int\nLOOKUP_TABLE default\n1\n",
    "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\">\n<UnstructuredGrid>\n"
    "<Piece NumberOfPoints=\"3\" NumberOfCells=\"1\">\n<Points>\n<DataArray "
    "NumberOfComponents=\"2\">\n0 0 1.5 0 0 1\n"
    "</DataArray>\n</Points>\n<Cells>\n<DataArray Name=\"connectivity\">\n0 1 2\n</DataArray>\n"
    "<DataArray Name=\"offsets\">3</DataArray>\n<DataArray Name=\"types\" type=\"UInt8\" "
    "format=\"binary\">\nAQAA\nAAU=\n</DataArray>\n"
    "</Cells>\n<CellData>\n<DataArray Name=\"group2d:Süd "
    "1\">1</DataArray>\n</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n"};

std::string widened(const std::string& narrow, std::size_t before, std::size_t after) {
  std::string wide;
  for (const char c : narrow) wide.append(before, '\0').append(1, c).append(after, '\0');
  return wide;
}

std::vector<std::pair<const char*, std::string>> forms_of(const std::string& text) {
  const std::string windows = replaced(text, "ü", "\xFC");
  return {{"clean", text},
          {"UTF-8 with a mark", "\xEF\xBB\xBF" + text},
          {"Windows-1252", windows},
          {"UTF-16LE", "\xFF\xFE" + widened(replaced(windows, "\n", "\r\n"), 0, 1)},
          {"UTF-16BE", "\xFE\xFF" + widened(windows, 1, 0)},
          {"UTF-16 without a mark", widened(windows, 0, 1)},
          {"UTF-32", std::string("\xFF\xFE\0\0", 4) + widened(windows, 0, 3)},
          {"CRLF", replaced(text, "\n", "\r\n")},
          {"CR", replaced(text, "\n", "\r")},
          {"CRLF converted twice", replaced(text, "\n", "\r\r\n")},
          {"blank lines", "\n" + replaced(text, "\n", "\n\n")},
          {"trailing blanks", replaced(text, "\n", " \t\n")},
          {"indented", replaced(text, "\n", "\n  ")},
          {"no last line end", text.substr(0, text.size() - 1)},
          {"end-of-file mark", text + "\x1A"},
          {"exponent", replaced(text, "1.5", "+.15D+01")}};
}

struct DecimalComma : std::numpunct<char> {
  [[nodiscard]] char do_decimal_point() const override { return ','; }
};

} // namespace

TEST_CASE("the forms in which people save text give the same mesh") {
  const std::string expected = whole_text(fp::create_mesh(
      {{0, 0}, {1.5, 0}, {0, 1}}, {{{{0, 1, 2}}, fp::lagrange_space(fp::Shape::triangle, 1)}},
      {{2, "Süd 1", {0}}}));
  for (const std::string& sample : samples)
    for (const auto& [form, bytes] : forms_of(sample)) {
      CAPTURE(form, sample.substr(0, 15));
      CHECK(whole_text(parsed(bytes)) == expected);
    }
}

TEST_CASE("line numbers do not depend on the line ends") {
  for (const char* end : {"\n", "\r\n", "\r"})
    CHECK(refused(replaced(replaced(samples[0], "1.5", "x"), "\n", end), {"line 11"}) == "ok");
}

TEST_CASE("the program's locale changes neither reading nor writing") {
  const Folder folder;
  const std::locale before = std::locale::global(std::locale(std::locale(), new DecimalComma));
  for (const std::string& sample : samples)
    CHECK(fp::node_coordinates(parsed(sample))[1][0] == 1.5);
  for (const char* name : {"UPPER.MSH", "UPPER.VTU"}) {
    fp::write_mesh(folder / name, parsed(samples[0]));
    CHECK(contents(folder / name).find("1.5 0 0") != std::string::npos);
  }
  std::locale::global(before);
}

TEST_CASE("a file cut short anywhere is refused, or lacks only what came after the mesh") {
  for (const std::string& sample : samples)
    for (std::size_t size = 0; size < sample.size(); ++size) {
      CAPTURE(sample.substr(0, size));
      if (refused(sample.substr(0, size), {}) != "ok")
        CHECK(faces_text(parsed(sample.substr(0, size)), 2) == "triangle 0 1 2");
    }
}
