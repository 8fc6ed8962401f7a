#include <algorithm>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <map>
#include <sstream>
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

using Files = std::map<std::string, std::string>;

/// A unit cube whose faces at x = 0 and x = 1 are cyclic.
Files cube() {
  return {
      {"points", "8((0 0 0) (1 0 0) (1 1 0) (0 1 0)\n(0 0 1) (1 0 1) /* a */ (1 1 1) (0 1 1e0))"},
      {"faces",
       "6\n(\n4(0 4 7 3) // left\n4(1 2 6 5) 4(0 3 2 1) 4(4 5 6 7) 4(0 1 5 4) 4(2 3 7 6))"},
      {"owner", "6{0}"},
      {"neighbour", "0()"},
      {"boundary",
       "4(left{type cyclic; inGroups List<word> 1(cyclic); nFaces 1; startFace 0; neighbourPatch "
       "right;}\n"
       "right{type cyclic; nFaces 1; startFace 1; neighbourPatch left; transform{type none;}}\n"
       "none{type empty; nFaces 0; startFace 2;} \"the rest\"{nFaces 4; startFace 2;})"},
      {"cellZones", "1(all{type cellZone; cellLabels List<label> 1(0);})"},
      {"faceZones", "1(lid{faceLabels (3); flipMap List<bool> 1{0};})"},
      {"pointZones", "held{pointLabels List<label> 2(7 1);}"}};
}

std::string saved(const Folder& folder, const Files& files,
                  const std::string& form = "format ascii;") {
  for (const auto& [name, text] : files) {
    std::ostringstream file;
    file << "/* banner */\nFoamFile\n{\n"
         << form << " object " << name << ";\n}\n"
         << text << "\n// end\n";
    folder.put("case/constant/polyMesh/" + name, file.str());
  }
  return folder / "case";
}

/// Each facet points out of the first cell around it.
Files files_of(const fp::Mesh& mesh) {
  std::map<std::string, std::ostringstream> text;
  text["points"].precision(17);
  text["neighbour"];
  text["boundary"];
  for (const fp::Point& p : fp::node_coordinates(mesh))
    text["points"] << '(' << p[0] << ' ' << p[1] << ' ' << p[2] << ")\n";
  for (const fp::Face facet : fp::each_face(fp::complexify(mesh), 2)) {
    const auto cells = fp::each_face_around(facet, 3);
    text["faces"] << '(';
    for (const fp::Id local : fp::nodes(fp::local_face(cells[0], facet)))
      text["faces"] << fp::nodes(cells[0])[local] << ' ';
    text["faces"] << ")\n";
    text["owner"] << fp::id(cells[0]) << ' ';
    text["neighbour"] << (cells.size() > 1 ? fp::id(cells[1]) : -1) << ' ';
  }
  Files files;
  for (const auto& [name, items] : text) files[name] = "(" + items.str() + ")";
  return files;
}

template <class T>
std::string big_endian(const std::vector<double>& values, std::size_t width = 1) {
  std::string bytes = std::to_string(values.size() / width) + "\n(";
  for (const double value : values) {
    const auto number = static_cast<T>(value);
    std::string one(reinterpret_cast<const char*>(&number), sizeof(T));
    bytes.append(one.rbegin(), one.rend());
  }
  return bytes + ")";
}

std::string refusal_of(const std::string& file, const std::string& from, const std::string& to,
                       const std::string& cause) {
  const Folder folder;
  Files files = cube();
  files[file] = replaced(files[file], from, to);
  return refusal<fp::FileError>([&] { return fp::read_mesh(saved(folder, files)); },
                                {"case", cause});
}

} // namespace

TEST_CASE("an OpenFOAM case gives its patches, zones and cyclic links, by any of its names") {
  const Folder folder;
  const fp::Mesh mesh = read_valid(saved(folder, cube()));
  CHECK(groups_text(mesh) == "2:left 0; 2:lid 3; 2:right 1; 2:the rest 2 3 4 5; 3:all 0");
  CHECK(node_groups_text(mesh) == "held 1 7");
  CHECK(whole_text(mesh).ends_with("link 1=0 2=3 5=4 6=7"));
  folder.put("case/a.foam", "");
  for (const char* name :
       {"case/a.foam", "case/constant", "case/constant/polyMesh/", "case/constant/polyMesh/faces"})
    CHECK(whole_text(read_valid(folder / name, {.confine_includes = true})) == whole_text(mesh));
}

TEST_CASE("cells that are standard shapes become those, with positive volumes") {
  for (const fp::Mesh& source :
       {shuffled(mesh_of(mixed_solid_cells(2)), 4, Winding::kept), polyhedron_strip(3)}) {
    const Folder folder;
    const fp::Mesh mesh = read_valid(saved(folder, files_of(source)));
    REQUIRE(fp::num_faces(mesh, 3) == fp::num_faces(source, 3));
    for (const fp::Face cell : fp::each_face(source, 3)) {
      const fp::Face found = fp::each_face(mesh, 3)[fp::id(cell)];
      CHECK((std::ranges::is_permutation(fp::nodes(found), fp::nodes(cell)) &&
             std::abs(fp::measure(found) - fp::measure(cell)) < 1e-14));
      if (fp::shape(cell) != fp::Shape::polyhedron) CHECK(fp::shape(found) == fp::shape(cell));
    }
    CHECK(fp::invalid_cells(mesh).inverted.empty());
    CHECK(fp::num_faces(fp::complexify(mesh), 2) == fp::num_faces(fp::complexify(source), 2));
  }
}

TEST_CASE("arch gives the widths and the byte order of binary lists") {
  const Files files{{"points", big_endian<float>({0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 6}, 3)},
                    {"faces", big_endian<std::int64_t>({0, 3, 6, 9, 12}) +
                                  big_endian<std::int64_t>({0, 2, 1, 0, 1, 3, 1, 2, 3, 0, 3, 2})},
                    {"owner", big_endian<std::int64_t>({0, 0, 0, 0})},
                    {"neighbour", "0"},
                    {"boundary", "0()"},
                    {"faceZones", "1(z{faceLabels List<label> " + big_endian<std::int64_t>({2}) +
                                      "; flipMap List<bool> 1());})"}};
  const Folder folder;
  const fp::Mesh mesh = read_valid(saved(
      folder, files, "format binary; class faceCompactList; arch \"MSB;label=64;scalar=32\";"));
  CHECK((faces_text(mesh, 3) == "tetrahedron 0 1 2 3" && faces_text(mesh, 2) == "triangle 1 2 3" &&
         std::abs(fp::measure(mesh) - 1) < 1e-14));
}

TEST_CASE("malformed OpenFOAM files are refused with the file and the cause") {
  CHECK(refusal_of("points", "8(", "2000000000(",
                   "points: line 6: a list announces 2000000000 items") == "ok");
  CHECK(refusal_of("points", "1e0))", "1e0)", "ends too soon") == "ok");
  CHECK(refusal_of("points", "1e0", "1,5", "\"1,5\"") == "ok");
  CHECK(refusal_of("faces", "7 6)", "7 8)", "names point 8") == "ok");
  CHECK(refusal_of("faces", "4(2 3 7 6)", "4(2 3 7)", "has 3 items, but announces 4") == "ok");
  CHECK(refusal_of("faces", "4(2 3 7 6)", "4(2 3 7 5)", "element 0 is malformed") == "ok");
  CHECK(refusal_of("owner", "6{0}", "2000000000{0}", "max_expansion") == "ok");
  CHECK(refusal_of("owner", "6{0}", "6{2000000000}", "only 6 faces") == "ok");
  CHECK(refusal_of("owner", "6{0}", "5{0}", "5 owners") == "ok");
  CHECK(refusal_of("boundary", "nFaces 4", "nFaces 5", "\"the rest\"") == "ok");
  CHECK(refusal_of("cellZones", "1(0)", "1(1)", "names cell 1") == "ok");
}

TEST_CASE("a folder without a mesh says what it lacks") {
  const Folder folder;
  folder.put("run/processor0/a", "");
  CHECK(refusal<fp::FileError>([&] { return fp::read_mesh(folder / "run"); },
                               {"reconstructParMesh"}) == "ok");
  CHECK(refusal<fp::FileError>([&] { return fp::read_mesh(folder / ""); },
                               {"folder", "polyMesh"}) == "ok");
  const std::string path = saved(folder, cube());
  std::filesystem::rename(path + "/constant/polyMesh/owner", folder / "owner");
  CHECK(refusal<fp::FileError>([&] { return fp::read_mesh(path); },
                               {"\"owner\"", "no such file"}) == "ok");
  std::filesystem::create_symlink(folder / "owner", path + "/constant/polyMesh/owner");
  CHECK(refusal<fp::FileError>([&] { return fp::read_mesh(path, {.confine_includes = true}); },
                               {"confine_includes"}) == "ok");
  folder.put("owner", "\x1F\x8B\x08");
  CHECK(refusal<fp::FileError>([&] { return fp::read_mesh(path); }, {"owner: ", "cut short"}) ==
        "ok");
}
