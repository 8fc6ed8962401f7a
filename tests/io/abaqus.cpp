#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <filesystem>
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

const std::string cube =
    "*NODE\n1,0,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n5,0,0,1\n6,1,0,1\n7,1,1,1\n8,0,1,1\n";
const std::string brick = cube + "*ELEMENT,TYPE=C3D8,ELSET=Body\n1,1,2,3,4,5,6,7,8\n";

fp::Mesh element(const std::string& type, const std::string& nodes, const std::string& rest = "") {
  return parsed(cube + "*ELEMENT,TYPE=" + type + "\n1," + nodes + "\n" + rest);
}

bool near(const fp::Point& a, const fp::Point& b) { return fp::norm(a - b) < 1e-14; }

} // namespace

TEST_CASE("a deck may be typed in any style") {
  const fp::Mesh mesh =
      parsed("*Heading\n a, title\n** comment\n*element, elset=Plate,\n ** between\n type = s4r,\n"
             " 10, 1, 2,\n\n 3, 4,\n30, 2, 5, 3, 3\n*Node Output\nU\n* node , nset=all\n"
             "1\n2, 1.D0\n3, +1., .1e1,\n4, , 1, 0, 0, 0, 1\n5, 9, 9\n5, 2.0+000, 1\n"
             "*Elset, elset=\"a, b\", generate\n10, 2000000000, 10\n"
             "*ELSET,ELSET=Last\n30,\n*elset,elset=both\nLAST, \"A, b\"\n*Elset, Elset=LAST\n10\n");
  CHECK(faces_text(mesh, 2) == "quadrilateral 0 1 2 3; triangle 1 4 2");
  CHECK(groups_text(mesh) == "2:Last 0 1; 2:Plate 0 1; 2:a, b 0 1; 2:both 0 1");
  CHECK(std::abs(fp::measure(mesh) - 1.5) < 1e-14);
  CHECK((fp::face_file_numbers(mesh, 2) == std::vector<std::int64_t>{10, 30}));
}

TEST_CASE("a collapsed brick becomes the shape that it is") {
  CHECK(faces_text(element("C3D8", "1,2,3,3,5,6,7,7"), 3) == "wedge 0 1 2 4 5 6");
  CHECK(faces_text(element("C3D8", "1,2,3,4,5,5,5,5"), 3) == "pyramid 0 1 2 3 4");
  CHECK(faces_text(element("C3D8", "1,2,3,3,5,5,5,5"), 3) == "tetrahedron 0 1 2 4");
  CHECK(faces_text(element("C3D8", "1,2,3,4,5,6,7,7"), 3) == "polyhedron 0 1 2 3 4 5 6");
  // Whichever way round the brick is numbered, the shape and the orientation are the same.
  const auto hexahedron = fp::lagrange_space(fp::Shape::hexahedron, 1);
  for (const std::string corners : {"12335677", "12345555", "12335555"})
    for (std::size_t rotation = 0; rotation < 24; ++rotation) {
      std::string nodes;
      for (const fp::Id corner : fp::vertex_permutations(hexahedron)[rotation])
        nodes.append(1, corners[static_cast<std::size_t>(corner)]).append(",");
      const fp::Mesh mesh = element("C3D8R", nodes);
      CHECK(fp::shape(fp::reference_spaces(mesh, 3)[0]) != fp::Shape::polyhedron);
      CHECK(has_valid_cells(mesh));
    }
  CHECK(refused(cube + "*ELEMENT,TYPE=C3D8\n9,1,2,3,4,1,2,3,4\n", {"element 9 repeats"}) == "ok");
}

TEST_CASE("a 27-node brick has its nodes where the Abaqus manual puts them") {
  const std::string places =
      "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021 "
      "111 110 112 101 211 121 011 ";
  std::string deck = "*NODE\n";
  std::string nodes = "1";
  for (std::size_t i = 0; i < 27; ++i) {
    deck += std::to_string(i + 1) + ',' + places[4 * i] + ',' + places[(4 * i) + 1] + ',' +
            places[(4 * i) + 2] + '\n';
    nodes += (i == 15 ? "\n" : ",") + std::to_string(i + 1);
  }
  CHECK(crookedness(parsed(deck + "*ELEMENT,TYPE=C3D27\n" + nodes)) < 1e-14);
}

TEST_CASE("surfaces are groups of the faces that their labels stand for") {
  struct Labelled {
    const char* type;
    const char* nodes;
    int dim;
    std::vector<std::string> faces;
  };
  for (const auto& [type, nodes, dim, faces] :
       {Labelled{"C3D8", "1,2,3,4,5,6,7,8", 2, {"1234", "5678", "1256", "2367", "3478", "1458"}},
        Labelled{"C3D4", "1,2,3,5", 2, {"123", "125", "235", "135"}},
        Labelled{"C3D6", "1,2,3,5,6,7", 2, {"123", "567", "1256", "2367", "1357"}},
        Labelled{"C3D5", "1,2,3,4,5", 2, {"1234", "125", "235", "345", "145"}},
        Labelled{"C3D8", "1,2,3,3,5,6,7,7", 2, {"123", "567", "1256", "2367", "", "1357"}},
        Labelled{"CPE4", "1,2,3,4", 1, {"12", "23", "34", "14"}},
        Labelled{"CAX3", "1,2,3", 1, {"12", "23", "13"}}})
    for (std::size_t i = 0; i < faces.size(); ++i) {
      const fp::Mesh mesh =
          element(type, nodes, "*Surface, name=Load\n1, s" + std::to_string(i + 1));
      std::string found;
      for (const fp::Id node : fp::face_nodes(mesh, dim).values())
        found += static_cast<char>('1' + node);
      std::ranges::sort(found);
      CHECK(found == faces[i]);
      CHECK(groups_text(mesh) == (found.empty() ? "" : std::to_string(dim) + ":Load 0"));
    }
  CHECK(groups_text(element("S4", "1,2,3,4", "*SURFACE,NAME=a\n1,SPOS\n1,E2\n")) == "1:a 0; 2:a 0");
}

TEST_CASE("a surface without labels has the free faces, and surfaces share their faces") {
  const fp::Mesh mesh = parsed(
      cube + "*ELEMENT,TYPE=C3D4,ELSET=e\n1,1,2,4,5\n2,2,3,4,5\n*SURFACE,NAME=a\n1,S1\n"
             "*SURFACE,NAME=b\n1,S3\n*SURFACE,NAME=c\ne,\n*SURFACE,NAME=d,COMBINE=UNION\na,b\n"
             "*SURFACE,NAME=n,TYPE=NODE\n1\n");
  CHECK(groups_text(mesh) == "2:a 0; 2:b 1; 2:c 0 2 3 4 5 6; 2:d 0 1; 3:e 0 1");
  CHECK(fp::num_faces(fp::complexify(mesh), 2) == 7);
}

TEST_CASE("instances are moved, then turned, and have their own numbers and sets") {
  const std::string part = "*Part, name=Block\n" + brick + "*End Part\n";
  const fp::Mesh mesh = parsed(
      part + "*Part, name=Unused\n" + brick +
      "*End Part\n*Assembly, name=A\n"
      "*Instance, name=One, part=block\n*End Instance\n"
      "*Instance, name=Two, part=Block\n2., 0., 0.\n1., 0., 0., 1., 0., 5., 90.\n*End Instance\n"
      "*Elset, elset=Second, instance=two\n1\n*Elset, elset=All\nOne.body, Two.1\n"
      "*Element, type=SPRINGA\n1, One.2, Two.1\n*Surface, name=Top\nSecond, S2\n*End Assembly\n");
  CHECK(groups_text(mesh) == "2:Top 0; 3:All 0 1; 3:One.Body 0; 3:Second 1; 3:Two.Body 1");
  CHECK(faces_text(mesh, 1) == "segment 1 8");
  CHECK(faces_text(mesh, 2) == "quadrilateral 12 13 14 15");
  CHECK(near(fp::node_coordinates(mesh)[8], {1, 1, 0}));
  CHECK(near(fp::node_coordinates(mesh)[14], {0, 2, 1}));
  CHECK(groups_text(parsed(part)) == "3:Block.Body 0");
}

TEST_CASE("nodes may be given in other coordinate systems") {
  const fp::Mesh mesh =
      parsed("*SYSTEM\n1,0,0,1,2,0\n1,0,3\n*NODE\n1,1,2,3\n*SYSTEM\n*NODE,SYSTEM=C\n2,2,90,1\n"
             "*NODE,SYSTEM=S\n3,2,180,30\n*ELEMENT,TYPE=B31\n1,1,2,3\n");
  CHECK(near(fp::node_coordinates(mesh)[0], {4, 1, 2}));
  CHECK(near(fp::node_coordinates(mesh)[1], {0, 2, 1}));
  CHECK(near(fp::node_coordinates(mesh)[2], {-std::sqrt(3), 0, 1}));
  CHECK(faces_text(mesh, 1) == "segment 0 1");
}

TEST_CASE("included files take the place of their keyword") {
  const Folder folder;
  folder.put("my parts/nodes.inp", "*INCLUDE, INPUT=lines.txt\n");
  folder.put("my parts/lines.txt", cube.substr(6));
  folder.put("cells.txt", "1,1,2,3,4,5,6,7,8");
  const std::string deck =
      folder.put("deck.INP", "*Node\n*Include, input=\"my parts\\nodes.inp\"\n"
                             "*Element, type=C3D8, elset=Body, input=cells.txt\n");
  CHECK(whole_text(read_valid(deck, {.confine_includes = true})) == whole_text(parsed(brick)));

  const std::string inner =
      folder.put("inner/deck.inp", cube + "*ELEMENT,TYPE=C3D8,INPUT=../cells.txt\n");
  CHECK(fp::num_faces(read_valid(inner), 3) == 1);
  CHECK(refusal<fp::FileError>([&] { return fp::read_mesh(inner, {.confine_includes = true}); },
                               {"within"}) == "ok");
  folder.put("cells.txt", "\n1,1,2,x");
  CHECK(refusal<fp::FileError>([&] { return fp::read_mesh(deck); },
                               {"cells.txt: line 2", "\"x\""}) == "ok");
  CHECK(refused("*INCLUDE,INPUT=sample\n", {"line 1", "16 deep"}) == "ok");
  CHECK(refused("*INCLUDE,INPUT=other.inp\n", {"line 1", "\"other.inp\" is not found"}) == "ok");
}

TEST_CASE("a bad deck is refused with the place and the cause") {
  CHECK(refused(replaced(brick, "7,8\n", "7\n"),
                {"line 11", "element 1 has 7 nodes, expected 8"}) == "ok");
  CHECK(refused(replaced(brick, "7,8\n", "7,80\n"), {"element 1 names node 80"}) == "ok");
  CHECK(refused(replaced(brick, "C3D8", "U1"), {"line 10", "type \"U1\""}) == "ok");
  CHECK(refused(replaced(brick, "8,0,1,1", "8,0,<h>,1"), {"line 9", "\"<h>\" is not a number"}) ==
        "ok");
  CHECK(refused(brick + "1,1,2,3,4,5,6,7,8\n", {"line 12", "defined twice"}) == "ok");
  CHECK(refused(brick + "*ELSET,ELSET=a\nb\n", {"line 13", "\"b\""}) == "ok");
  CHECK(refused(brick + "*ELSET,ELSET=a\n2\n", {"\"a\" names element 2"}) == "ok");
  CHECK(refused(brick + "*SURFACE,NAME=a\n1,S7\n", {"\"S7\" of element 1"}) == "ok");
  CHECK(refused(brick + "*NGEN\n1,8\n", {"line 12", "*NGEN"}) == "ok");
  CHECK(refused("*PART,NAME=p\n" + brick, {"ends inside", "\"p\""}) == "ok");
  CHECK(refused(cube, {"*ELEMENT"}) == "ok");
  std::string doubling = brick + "*ELSET,ELSET=Body\n";
  for (int i = 0; i < 60; ++i) doubling += "Body\n";
  CHECK(refused(doubling, {"sets of sets", "max_expansion"}, {.max_expansion = 1}) == "ok");
}
