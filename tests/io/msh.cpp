#include <algorithm>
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

const std::string head = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n";
const std::string square = head + "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n";
const std::string two_triangles =
    square + "$Elements\n2\n1 2 2 0 1 1 2 3\n2 2 2 0 1 1 3 4\n$EndElements\n";

template <class T>
std::string big_endian(std::initializer_list<T> values) {
  std::string bytes;
  for (const T& value : values) {
    const char* first = reinterpret_cast<const char*>(&value);
    bytes.append(std::reverse_iterator(first + sizeof(T)), std::reverse_iterator(first));
  }
  return bytes;
}

} // namespace

TEST_CASE("MSH tags may be sparse and unordered, and stay available") {
  const fp::Mesh mesh =
      parsed("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 3 0 9000000000000\n2 1 0 3\n"
             "9000000000000\n0\n5000\n0 0 0\n1 0 0\n0 1 0\n$EndNodes\n"
             "$Elements\n1 1 77 77\n2 1 2 1\n77 5000 9000000000000 0\n$EndElements");
  CHECK(faces_text(mesh, 2) == "triangle 2 0 1");
  CHECK((fp::node_file_numbers(mesh) == std::vector<std::int64_t>{9000000000000, 0, 5000}));
  CHECK(fp::face_file_numbers(mesh, 2)[0] == 77);
}

TEST_CASE("an element listed once for each group is one face") {
  const fp::Mesh mesh =
      parsed(square + "$PhysicalNames\n2\n1 7 \"left wall\"\n2 8 \"all\"\n$EndPhysicalNames\n"
                      "$Elements\n5\n1 1 2 7 1 4 1\n2 2 2 7 1 1 2 3\n3 1 2 -9 1 1 4\n"
                      "4 2 2 8 1 1 3 4\n5 2 2 8 1 1 2 3\n$EndElements\n");
  CHECK(faces_text(mesh, 1) == "segment 3 0");
  CHECK(faces_text(mesh, 2) == "triangle 0 1 2; triangle 0 2 3");
  CHECK(groups_text(mesh) == "1:9 0; 1:left wall 0; 2:7 0; 2:all 0 1");
  CHECK((fp::face_file_numbers(mesh, 2) == std::vector<std::int64_t>{2, 4}));
}

TEST_CASE("a cell that is really there twice stays twice") {
  CHECK(
      fp::num_faces(
          parsed(square +
                 "$Elements\n3\n1 2 2 7 1 1 2 3\n2 2 2 7 1 1 2 3\n3 2 2 8 1 1 3 4\n$EndElements\n"),
          2) == 3);
}

TEST_CASE("unknown MSH sections are skipped") {
  const std::string text = "$Comments\nsee $Nodes\n$EndComments\n" + two_triangles +
                           "$NodeData\n1\n\"u\"\n$EndNodeData\n";
  CHECK(whole_text(parsed(text)) == whole_text(parsed(two_triangles)));
}

TEST_CASE("each Gmsh link is one periodic link") {
  const fp::Mesh mesh = parsed(
      two_triangles + "$Periodic\n2\n1 2 4\nAffine 1 0 0 1 0 1 0 0 0 0 1 0 0 0 0 1\n2\n2 1\n3 4\n"
                      "0 3 2\n1\n3 2\n$EndPeriodic\n");
  CHECK(whole_text(mesh).ends_with("\nlink 1=0 2=3\nlink 2=1"));
}

TEST_CASE("binary MSH may have the other byte order, 32-bit sizes, or version 4.0") {
  const std::string one = big_endian({1}) + "\n$EndMeshFormat\n$Nodes\n";
  const auto longs = big_endian<std::int64_t>;
  const fp::Mesh narrow =
      parsed("$MeshFormat\n4.1 1 4\n" + one + big_endian({1, 2, 5, 6, 1, 1, 0, 2, 5, 6}) +
             big_endian({0., 0., 0., 2., 0., 0.}) + "\n$EndNodes\n$Elements\n" +
             big_endian({1, 1, 9, 9, 1, 1, 1, 1, 9, 6, 5}) + "\n$EndElements\n");
  const fp::Mesh old =
      parsed("$MeshFormat\n4 1 8\n" + one + longs({1, 2}) + big_endian({1, 1, 0}) + longs({2}) +
             big_endian({5}) + big_endian({0., 0., 0.}) + big_endian({6}) +
             big_endian({2., 0., 0.}) + "\n$EndNodes\n$Elements\n" + longs({1, 1}) +
             big_endian({1, 1, 1}) + longs({1}) + big_endian({9, 6, 5}) + "\n$EndElements\n");
  CHECK(faces_text(narrow, 1) == "segment 1 0");
  CHECK(fp::measure(narrow) == 2);
  CHECK(whole_text(old) == whole_text(narrow));
}

TEST_CASE("a bad MSH file is refused with the place and the cause") {
  const auto with = [](const char* from, const char* to) {
    return replaced(two_triangles, from, to);
  };
  CHECK(refused(with("3 1 1 0", "3 1,5 1 0"), {"line 8", "\"1,5\" is not a number"}) == "ok");
  CHECK(refused(with("3 1 1 0", "3 1 inf 0"), {"node 3", "not finite"}) == "ok");
  CHECK(refused(with("3 1 1 0", "2 1 1 0"), {"line 8", "node 2 is defined twice"}) == "ok");
  CHECK(refused(with("1 3 4\n", "1 3 44\n"), {"line 14", "element 2 names node 44"}) == "ok");
  CHECK(refused(with("1 3 4\n", "1 3 3\n"), {"element 2 repeats the corner node 3"}) == "ok");
  CHECK(refused(with("1 2 3\n", "1 2 3 4\n"), {"line 13", "element 1", "too many"}) == "ok");
  CHECK(refused(with("2 2 2 0", "2 34 2 0"), {"line 14", "element type 34"}) == "ok");
  CHECK(refused(with("$Nodes\n4", "$Nodes\n999999999999"), {"999999999999 nodes", "only 4"}) ==
        "ok");
  CHECK(refused(with("$Nodes\n4", "$Nodes\n5"), {"line 10", "fewer"}) == "ok");
  CHECK(refused(with("$Nodes\n4", "$Nodes\n3"), {"line 9", "more than it announces"}) == "ok");
  CHECK(refused(with("2.2 0", "3 0"), {"version 3"}) == "ok");
  CHECK(refused(with("2.2 0", "2.2 1"), {"binary"}) == "ok");
  CHECK(refused(square, {"no $Elements"}) == "ok");
  CHECK(refused("$Nodes\n0\n$EndNodes\n", {"no $MeshFormat"}) == "ok");
}

TEST_CASE("an odd or faulty element in the middle of a block is read as one at its start") {
  const auto with = [](const std::string& element) {
    return "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 4 1 4\n2 1 0 4\n1 2 3 4\n"
           "0 0 0\n1 0 0\n1 1 0\n0 1 0\n$EndNodes\n$Elements\n1 3 1 3\n1 1 1 3\n1 1 2\n" +
           element + "\n3 3 4\n$EndElements\n";
  };
  for (const char* element : {"2 2 3", "2 2 3 ", "2\t2  3\t", " 2 +2 00000000000000000003"})
    CHECK(faces_text(parsed(with(element)), 1) == "segment 0 1; segment 1 2; segment 2 3");
  CHECK(refused(with("2 2 9"), {"line 17", "element 2 names node 9"}) == "ok");
  CHECK(refused(with("2 2 3 4"), {"line 17", "element 2", "too many"}) == "ok");
  CHECK(refused(with("2 2 3x"), {"line 17", "\"3x\""}) == "ok");
  CHECK(refused(with("2 2 18446744073709551619"), {"line 17"}) == "ok");
}

TEST_CASE("groups cannot multiply a MSH file's size without limit") {
  constexpr int size = 4000;
  std::string tags;
  std::string elements;
  for (int i = 1; i <= size; ++i) {
    tags += " " + std::to_string(i);
    elements += "1 1\n";
  }
  CHECK(refused("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n1 0 0 0\n1 0 0 0 4000" + tags +
                    "\n$EndEntities\n$Nodes\n1 1 1 1\n0 1 0 1\n1\n0 0 0\n$EndNodes\n$Elements\n1 "
                    "4000 1 1\n0 1 15 4000\n" +
                    elements + "$EndElements\n",
                {"groups", "max_expansion"}) == "ok");
}

TEST_CASE("what is no mesh file is refused as such") {
  const Folder folder;
  CHECK(refused(" \r\n", {"empty"}) == "ok");
  CHECK(refused("Point(1) = {0, 0, 0};\n", {"not a mesh file", "Point(1)"}) == "ok");
  CHECK(refused("<!DOCTYPE html><html></html>", {"not a mesh file"}) == "ok");
  CHECK(refused("\x1F\x8B\x08", {"gzip"}) == "ok");
  CHECK(refused(two_triangles, {"\"material\"", "only VTK"}, {.group_arrays = {"material"}}) ==
        "ok");
  CHECK(refusal<fp::FileError>([&] { return fp::read_mesh(folder / "none.msh"); },
                               {"none.msh", "No such file"}) == "ok");
  CHECK(refusal<fp::FileError>([&] { return fp::read_mesh(folder / "."); }, {"is a folder"}) ==
        "ok");
}

TEST_CASE("long binary blocks are read whole, whatever the numbers of their nodes") {
  for (const bool simplexify : {true, false})
    for (const std::int64_t first : {std::int64_t{1}, std::int64_t{900}, std::int64_t{1} << 30})
      for (const std::int64_t gap : {0, 5}) {
        CAPTURE(simplexify, first, gap);
        // More cells than are read in one portion.
        const int n = simplexify ? 9 : 13;
        fp::MeshParts parts = fp::mesh_parts(fp::cartesian_mesh(
            {0, 1, 0, 2, 0, 3}, {n, n, n}, {.simplexify = simplexify, .complexify = false}));
        for (std::int64_t i = 0; i < std::ssize(parts.points.coordinates); ++i)
          parts.file_numbers.nodes.push_back(first + i + (i > 500 ? gap : 0));
        const fp::Mesh mesh = fp::create_mesh(parts);
        const Folder folder;
        fp::write_mesh(folder / "grid.msh", mesh, {.binary = true});
        const fp::Mesh found = read_valid(folder / "grid.msh");
        CHECK((fp::node_file_numbers(found) == parts.file_numbers.nodes));
        CHECK((fp::node_coordinates(found) == fp::node_coordinates(mesh)));
        CHECK((fp::face_nodes(found, 3).values() == fp::face_nodes(mesh, 3).values()));
      }
}
