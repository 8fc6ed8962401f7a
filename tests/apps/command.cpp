/// The faceplex command, run as a user runs it.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <map>
#include <string>
#include <vector>

#include <poll.h>
#include <pty.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <catch2/catch_test_macros.hpp>
#include <nlohmann/json.hpp>

import faceplex;
import faceplex.io;
import test_support;
import test_files;

namespace fp = faceplex;
using namespace test;
using Json = nlohmann::json;

namespace {

const std::string shared = TEST_DATA "/meshes/";

struct Result {
  int status = 0;
  /// Standard output and standard error.
  std::string text;

  [[nodiscard]] bool says(const std::string& words) const {
    return text.find(words) != std::string::npos;
  }
};

Result shell(const std::string& line) {
  std::FILE* pipe = popen(("(" + line + ") 2>&1").c_str(), "r");
  Result result;
  for (int c = std::fgetc(pipe); c != EOF; c = std::fgetc(pipe))
    result.text += static_cast<char>(c);
  const int status = pclose(pipe);
  result.status = WEXITSTATUS(status);
  return result;
}

std::string command_line(const std::vector<std::string>& arguments) {
  std::string line = "'" COMMAND "'";
  for (const std::string& argument : arguments) line += " '" + argument + "'";
  return line;
}

Result run(const std::vector<std::string>& arguments) { return shell(command_line(arguments)); }

std::string saved(const Folder& folder, const fp::Mesh& mesh, const char* name = "in.msh") {
  fp::write_mesh(folder / name, mesh);
  return folder / name;
}

} // namespace

TEST_CASE("info --json gives the expected values of the shared meshes") {
  if (!std::filesystem::exists(shared)) SKIP("there are no shared meshes");
  for (const std::string& folder : {shared + "public/", shared + "saved/", shared + "awkward/",
                                    shared + "ordinary/", shared + "formats/"}) {
    Json files = Json::parse(contents(folder + "expected.json"));
    for (const auto& file : files.items()) {
      const Result result =
          shell(command_line({"info", "--json", folder + file.key()}) + " 2>/dev/null");
      CAPTURE(file.key(), result.text);
      REQUIRE(result.status == 0);
      Json found = Json::parse(result.text);
      found["cells"] = found["faces"].back();
      for (const auto& entry : file.value().items()) {
        Json& value = found[entry.key()];
        if (entry.key() == "groups")
          for (Json* groups : {&value, &entry.value()}) std::sort(groups->begin(), groups->end());
        if (entry.key() == "measure") {
          CHECK(std::abs((value.get<double>() / entry.value().get<double>()) - 1) < 1e-6);
        } else {
          CHECK(value.dump() == entry.value().dump());
        }
      }
    }
  }
}

TEST_CASE("the broken shared meshes are refused with the file and the cause") {
  if (!std::filesystem::exists(shared)) SKIP("there are no shared meshes");
  const std::map<std::string, std::string> causes{
      {"cut-short.msh", "ends inside the section"},
      {"cut-short.vtu", "ends inside the appended data"},
      {"decimal-comma.msh", "line 8: \"1,5\" is not a number"},
      {"empty.msh", "is empty"},
      {"geometry-script.msh", "not a mesh file"},
      {"huge-count.msh", "2000000000 nodes are announced, but only 4"},
      {"linear-beside-quadratic.msh", "not the nodes between them"},
      {"missing-node.msh", "element 2 names node 99"},
      {"not-a-number.msh", "node 3 has a coordinate that is not finite"},
      {"twisted-face.msh", "different edges"},
      {"unknown-element.msh", "element type 999"}};
  const std::string folder = shared + "broken/";
  for (const auto& [file, cause] : causes)
    for (const char* command : {"info", "check"}) {
      const Result result = run({command, folder + file});
      CAPTURE(result.text);
      CHECK((result.status == 1 && result.says(file) && result.says(cause)));
    }
}

TEST_CASE("info counts the complex, and keeps names as text") {
  const Folder folder;
  const fp::Mesh strip =
      fp::with_periodic_nodes(mesh_of(grid_cells(fp::Shape::segment, 3)), {3}, {0});
  const std::string file =
      saved(folder, fp::with_groups(strip, {{1, "a\"\\\nb", {0, 2}}}), "in.vtu");
  CHECK(run({"info", file, "--json"}).text ==
        R"({"dimension":1,"nodes":4,"faces":[4,3],"boundary_facets":2,"measure":3.0,)"
        R"("groups":[{"dimension":1,"name":"a\"\\\nb","faces":2}],"periodic_faces":[3,3],)"
        R"("node_groups":[],"node_arrays":[],"face_arrays":[],"times":[]})"
        "\n");
  CHECK(run({"info", file}).says("4  (3 without periodic copies)"));
  CHECK(run({"info", file}).says("2  a\"\\?b\n"));
  CHECK(run({"info", "--groups-from", "file_number", file}).says("no cell array"));
}

TEST_CASE("the options of reading reach the reader") {
  const Folder folder;
  const std::string grid = "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS\n";
  const std::string parts = folder.put(
      "a.vtk", grid + "DIMENSIONS 4 1 1\nCELL_DATA 3\nSCALARS part int\nLOOKUP_TABLE a\n7 8 7\n");
  CHECK(run({"info", "--groups-from", "part", parts}).says("2  part=7"));
  const std::string line = folder.put("b.vtk", grid + "DIMENSIONS 5000 1 1\n");
  CHECK(run({"info", line}).status == 0);
  CHECK(run({"info", "--max-expansion", "1", line}).says("expands past"));
}

TEST_CASE("check names faults by the file's numbers, and exits with 1 for them") {
  const Folder folder;
  const Result clean = run({"check", saved(folder, mesh_of(mixed_solid_cells(1)))});
  CHECK((clean.status == 0 && clean.says("no faults") &&
         clean.says("1 connected part and Euler characteristic 1")));
  std::string deck = "*NODE\n1,0,0\n2,1,0\n3,0,1\n";
  for (int node = 101; node <= 112; ++node)
    deck += std::to_string(node) + ",9," + std::to_string(node) + "\n";
  const std::string file = folder.put("bad.inp", deck + "*ELEMENT,TYPE=CPS3\n77,1,3,2\n");
  const Result faulty = run({"check", file});
  CAPTURE(faulty.text);
  CHECK((faulty.status == 1 && faulty.says("13 faults") && faulty.says("inverted") &&
         faulty.says("element 77")));
  CHECK((faulty.says("and 2 more") && !faulty.says("node 112")));
  CHECK(run({"check", "--all", file}).says("node 112"));
}

TEST_CASE("convert changes the format, the order and the faces") {
  const Folder folder;
  const std::string in =
      saved(folder, fp::cartesian_mesh({0, 1, 0, 2, 0, 3}, {2, 1, 1}, {.complexify = false}));
  const auto converted = [&](const char* name, std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {"convert", in, folder / name});
    REQUIRE(run(arguments).text.empty());
    return read_valid(folder / name);
  };
  CHECK(whole_text(converted("a.VTU", {"--binary"})) == whole_text(read_valid(in)));
  CHECK(contents(folder / "a.VTU").find("compressor") != std::string::npos);
  CHECK(fp::is_face_complex(converted("a.msh", {"--complexify"})));
  CHECK(fp::num_faces(converted("a.vtu", {"--cells-only"}), 2) == 0);
  CHECK(fp::num_nodes(converted("a.msh", {"--order", "3"})) == 7 * 4 * 4);
  const fp::Mesh surface = converted("a.vtu", {"--boundary", "--order=2"});
  CHECK((fp::num_dims(surface) == 2 && fp::num_nodes(surface) == 45 - 3 &&
         fp::num_faces(surface, 1) == 0));
  CHECK(std::abs(fp::measure(surface) - 22) < 1e-9);
  CHECK(fp::group_faces(surface, 2, "zmax").size() == 2);
  CHECK(run({"convert", "--boundary", folder / "a.vtu", folder / "b.vtu"}).says("no boundary"));
}

TEST_CASE("convert --boundary winds the facets outward, whatever the file did") {
  const Folder folder;
  const std::string in = saved(
      folder,
      fp::with_groups(
          shuffled(with_some_lower_faces(mesh_of(mixed_solid_cells(1)), 1), 5, Winding::kept), {}));
  fp::MeshParts parts = fp::mesh_parts(read_valid(in));
  for (const auto facet : parts.faces[2].nodes) std::ranges::reverse(facet);
  REQUIRE(run({"convert", "--boundary", saved(folder, fp::create_mesh(parts)), folder / "out.msh"})
              .status == 0);
  const fp::Mesh surface = read_valid(folder / "out.msh");
  const auto x = fp::node_coordinates(surface);
  for (const auto facet : fp::face_nodes(surface, 2))
    CHECK(fp::dot(fp::cross(x[facet[1]] - x[facet[0]], x[facet[2]] - x[facet[0]]),
                  x[facet[0]] - fp::Point{1.5, 0.5, 1}) > 0);
}

TEST_CASE("the pictures in the docs are what draw makes") {
  const Folder folder;
  const std::string images = SOURCE_DIR "/docs/images/";
  for (const std::string cell :
       {"segment:3", "triangle:6", "triangle:15", "quadrilateral:9", "polygon:5", "tetrahedron:10",
        "hexahedron:27", "wedge:18", "pyramid:14"}) {
    REQUIRE(run({"draw", cell, folder / "a.svg"}).status == 0);
    std::string name = cell + ".svg";
    std::ranges::replace(name, ':', '-');
    CHECK(contents(folder / "a.svg") == contents(images + name));
  }
  REQUIRE(run({"draw", images + "house.inp", folder / "a.svg"}).status == 0);
  CHECK(contents(folder / "a.svg") == contents(images + "house.svg"));
  CHECK(run({"draw", "wedge:7", folder / "a.svg"}).says("no wedge has 7 nodes"));
}

TEST_CASE("wrong usage exits with 2, and a bad file with 1") {
  for (const auto& arguments :
       std::vector<std::vector<std::string>>{{},
                                             {"frobnicate"},
                                             {"info"},
                                             {"info", "a", "--jsn"},
                                             {"convert", "a"},
                                             {"convert", "a", "b.stl"},
                                             {"convert", "a", "b.msh", "--order", "11"},
                                             {"draw", "a", "b.msh"}})
    CHECK(run(arguments).status == 2);
  CHECK(run({"info", "/no/such/file.msh"}).status == 1);
  CHECK((run({"--help"}).status == 0 && run({"--help"}).says("convert")));
  CHECK(run({"--version"}).says("faceplex " VERSION));
}

TEST_CASE("long work shows progress on a terminal only") {
  const Folder folder;
  const std::string mesh = contents(saved(folder, rich_mesh()));
  const std::string convert = command_line({"convert", "/dev/stdin", folder / "out.msh"});
  CHECK(shell("(sleep 1; cat '" + (folder / "in.msh") + "') | " + convert).text.empty());
  int screen = 0;
  int terminal = 0;
  if (openpty(&screen, &terminal, nullptr, nullptr, nullptr) != 0) SKIP("there are no terminals");
  // The mesh is held back until something has been shown.
  std::FILE* input = popen((convert + " 2>" + ttyname(terminal)).c_str(), "w");
  pollfd waiting{screen, POLLIN, 0};
  std::string shown(4096, '\0');
  CHECK((poll(&waiting, 1, 60'000) == 1 && read(screen, shown.data(), shown.size()) > 0));
  std::fputs(mesh.c_str(), input);
  CHECK(pclose(input) == 0);
  close(terminal);
  close(screen);
  CHECK(shown.starts_with("\rreading... "));
}

TEST_CASE("notes go to standard error, and check spares the nodes of what was left out") {
  const Folder folder;
  const std::string file = folder.put(
      "ghost.vtk",
      "# vtk DataFile Version 4.2\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 3 2 1\n"
      "CELL_DATA 2\nSCALARS vtkGhostType unsigned_char\n0 1\n");
  const Result result = run({"check", file});
  CHECK((result.status == 0 && result.says("note: ") && result.says("cell 1 is a ghost")));
  CHECK_FALSE(shell(command_line({"info", "--json", file}) + " 2>/dev/null").says("note"));
}

TEST_CASE("check says when a finding is normal, and convert mends what check advises") {
  const Folder folder;
  const auto triangle = fp::lagrange_space(fp::Shape::triangle, 1);
  const std::string file =
      saved(folder, fp::create_mesh({{0, 0}, {1, 0}, {0, 1}, {1, 1}, {0, 1 + 1e-9}, {7, 7}, {2, 1}},
                                    {{{{0, 2, 1}, {1, 3, 4}}, triangle},
                                     {{{3, 6}}, fp::lagrange_space(fp::Shape::segment, 1)}}));
  const Result found = run({"check", file});
  CHECK((found.status == 1 && found.says("3 faults") && found.says("normal for shells")));
  CHECK(
      (found.says("--orient") && found.says("--merge-nodes") && found.says("--drop-unused-nodes")));
  CHECK(run({"check", file, "--allow", "inverted-cell"}).says("2 faults"));
  CHECK(run({"check", "--allow", "inverted_cell", "--allow", "unused node", "--allow",
             "coincident-nodes", file})
            .status == 0);
  CHECK(run({"check", file, "--allow", "all"}).status == 2);

  const std::string out = folder / "out.msh";
  REQUIRE(run({"convert", file, out, "--merge-nodes", "--orient", "--drop-unused-nodes"}).status ==
          0);
  CHECK(run({"check", out}).says("no faults"));
  CHECK((fp::num_nodes(read_valid(out)) == 5 && fp::num_faces(read_valid(out), 1) == 1));
  REQUIRE(run({"convert", file, out, "--merge-nodes", "1e-12"}).status == 0);
  CHECK(fp::num_nodes(read_valid(out)) == 7);
  CHECK(run({"convert", file, out, "--merge-nodes", "far"}).status == 2);
}

TEST_CASE("probe names the cell by the file's number") {
  const Folder folder;
  const std::string file =
      folder.put("a.inp", "*NODE\n1,-2,0\n2,0,0\n3,0,1\n4,-2,1\n*ELEMENT,TYPE=S3,ELSET=roof\n70,1,"
                          "2,3\n*ELEMENT,TYPE=S3\n9,1,3,4\n");
  const Result inside = run({"probe", file, "-0.5", "0.25", "0"});
  CHECK((inside.status == 0 && inside.says("in element 70") && inside.says("(0.5, 0.25, 0)") &&
         inside.says("group: roof")));
  const Result outside = run({"probe", file, "-5", "0.5"});
  CHECK(
      (outside.status == 1 && outside.says("nearest is element 9") && outside.says("distance: 3")));
  CHECK((run({"probe", file}).status == 2 && run({"probe", file, "1", "x"}).status == 2));
}

TEST_CASE("convert takes the arrays and node groups through every change") {
  const Folder folder;
  const fp::Mesh mesh = fp::with_node_groups(
      fp::cartesian_mesh({0, 1, 0, 2, 0, 3}, {2, 1, 1}, {.complexify = false}), {{"held", {0, 1}}});
  fp::write_mesh(folder / "in.vtu", mesh,
                 {.node_arrays = {{"at", fp::flatten(fp::node_coordinates(mesh)), 3},
                                  {"a\"b", std::vector(12, 1.0)}},
                  .face_arrays = {{3, "side", {0, 1}}}});
  CHECK(
      run({"info", "--json", folder / "in.vtu"})
          .says(
              R"("node_groups":[{"name":"held","nodes":2}],"node_arrays":[{"name":"a\"b","components":1},)"));
  CHECK(run({"info", folder / "in.vtu"})
            .says("    nodes           3  at\n        3           1  side\n"));
  for (const char* name : {"a.msh", "a.vtkhdf", "a.exo"})
    for (const char* option : {"--boundary", "--cells-only", "--complexify"}) {
      const Result result =
          run({"convert", folder / "in.vtu", folder / name, option, "--merge-nodes", "--orient",
               "--drop-unused-nodes", "--refine", "2", "--order", "2"});
      CAPTURE(name, option, result.text);
      REQUIRE(result.status == 0);
      CHECK(result.says("the array is left out") == (name == std::string("a.msh")));
      const fp::MeshWithArrays found = read_valid_with_arrays(folder / name);
      const int dim = fp::num_dims(found.mesh);
      CHECK((fp::num_faces(found.mesh, dim) == (dim == 3 ? 128 : 160) &&
             fp::group_nodes(found.mesh, "held").size() == 9));
      CHECK(std::ranges::equal(found.node_arrays.back().values,
                               fp::flatten(fp::node_coordinates(found.mesh)),
                               [](double a, double b) { return std::abs(a - b) < 1e-14; }));
      for (const fp::Face cell : fp::each_face(found.mesh, dim))
        CHECK(found.face_arrays.at(0).values[static_cast<std::size_t>(fp::id(cell))] ==
              (fp::centroid(cell)[0] > 0.5 ? 1 : 0));
    }
  REQUIRE(run({"convert", "--no-arrays", folder / "in.vtu", folder / "a.vtu"}).status == 0);
  CHECK(arrays_text(read_valid_with_arrays(folder / "a.vtu")).empty());
  CHECK(run({"convert", "--refine", "12", folder / "in.vtu", folder / "a.vtu"}).says("limit"));
  CHECK(run({"info", "--step", "1", folder / "in.vtu"}).says("no step 1"));
}

TEST_CASE("a cut file gets one line, and none from HDF5 or netCDF") {
  const Folder folder;
  for (const char* name : {"a.exo", "a.vtkhdf"}) {
    const std::string whole = contents(saved(folder, rich_mesh(), name));
    const Result result = run({"info", folder.put(name, whole.substr(0, whole.size() / 2))});
    CAPTURE(result.text);
    CHECK((result.status == 1 && result.says(name) && std::ranges::count(result.text, '\n') == 1));
  }
}

TEST_CASE("a wrong FACEPLEX_VECTOR_BITS gets one line from every command") {
  const Folder folder;
  const fp::Mesh cube = fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {2, 1, 1}, {.simplexify = true});
  const std::vector<std::vector<std::string>> commands{
      {"info"},
      {"check"},
      {"probe", "0.5"},
      {"draw", folder / "a.svg"},
      {"convert", folder / "a.vtu", "--complexify"},
      {"convert", folder / "a.vtu", "--boundary"},
      {"convert", folder / "a.vtu", "--refine", "1"},
      {"convert", folder / "a.vtu", "--order", "2"},
      {"convert", folder / "a.vtu", "--orient"},
      {"convert", folder / "a.vtu", "--merge-nodes"}};
  // Reading the first runs a kernel, and reading the second leaves that to the command.
  for (const std::string& file :
       {saved(folder, cube), saved(folder, mesh_of(mixed_solid_cells(1)), "mixed.msh")})
    for (std::vector<std::string> words : commands) {
      words.insert(words.begin() + 1, file);
      const Result result = shell("FACEPLEX_VECTOR_BITS=77 " + command_line(words));
      CAPTURE(words, result.text);
      CHECK((result.status == 1 && result.says("FACEPLEX_VECTOR_BITS is \"77\"") &&
             std::ranges::count(result.text, '\n') == 1));
    }
}

TEST_CASE("an adapted mesh is sound in every format, and after every conversion") {
  const Folder folder;
  const fp::Mesh grid = fp::cartesian_mesh({0, 2, 0, 1, 0, 1}, {2, 1, 1});
  const fp::Mesh whole = fp::adapt(fp::adaptive_mesh(grid), {.refine = {0}});
  // Without this cell, a quarter of the large cell's side is on the boundary.
  const fp::Mesh notched = fp::submesh(whole, 3, [](fp::Face cell) {
    return fp::norm(fp::centroid(cell) - fp::Point{0.75, 0.25, 0.25}) > 0.1;
  });
  for (const fp::Mesh& mesh : {whole, notched}) {
    std::string file = saved(folder, mesh);
    for (const std::vector<std::string>& step :
         std::vector<std::vector<std::string>>{{"a.vtu", "--orient"},
                                               {"b.exo", "--merge-nodes"},
                                               {"c.vtkhdf", "--drop-unused-nodes"},
                                               {"d.msh", "--order", "2"},
                                               {"e.vtu", "--boundary"}}) {
      std::vector<std::string> words{"convert", file, folder / step[0]};
      words.insert(words.end(), step.begin() + 1, step.end());
      const Result converted = run(words);
      file = folder / step[0];
      const Result checked = run({"check", file});
      CAPTURE(step, converted.text, checked.text);
      CHECK((converted.status == 0 && converted.text.empty() && checked.status == 0));
      CHECK(fp::hanging_nodes(fp::read_mesh(file)).size() >= 2);
    }
    const fp::Mesh surface = fp::complexify(fp::read_mesh(file));
    CHECK((fp::boundary(surface).empty() && fp::diagnose(surface).oriented));
    CHECK(std::abs(fp::measure(surface) - (fp::num_faces(mesh, 3) == 9 ? 10 : 10.5)) < 1e-12);
  }
}
