#include <cmath>
#include <csignal>
#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include <sys/resource.h>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import faceplex.io;
import test_support;
import test_files;

namespace fp = faceplex;
using namespace test;

namespace fs = std::filesystem;

namespace {

fp::Mesh written_and_read(const fp::Mesh& mesh, const char* name,
                          const fp::WriteOptions& options = {}) {
  const Folder folder;
  fp::write_mesh(folder / name, mesh, options);
  return read_valid(folder / name);
}

fp::Mesh square_in_group(const std::string& name) {
  return fp::with_groups(mesh_of(grid_cells(fp::Shape::quadrilateral, 1)), {{2, name, {0}}});
}

/// "ok" if writing is refused with the words, and the file that was there is all that is there.
std::string refused_to_write(const char* name, const fp::Mesh& mesh,
                             std::initializer_list<std::string_view> words,
                             const fp::WriteOptions& options = {}) {
  const Folder folder;
  const std::string path = folder.put(name, "old");
  const std::string result =
      refusal<fp::Error>([&] { fp::write_mesh(path, mesh, options); }, words);
  return contents(path) == "old" && folder.names().size() == 1 ? result : "the folder was changed";
}

} // namespace

TEST_CASE("what is written comes back with the same ids and bits") {
  for (const char* name : {"a.msh", "a.vtu"})
    for (const bool binary : {false, true}) {
      std::vector<fp::Mesh> meshes{rich_mesh(), fp::complexify(shuffled(rich_mesh(), 1)),
                                   fp::Mesh(), mesh_of(mixed_plane_cells(2), 4),
                                   mesh_of(grid_cells(fp::Shape::hexahedron, 1), 3)};
      if (name == std::string("a.vtu"))
        meshes.insert(meshes.end(),
                      {polygon_strip(3), fp::complexify(polyhedron_strip(3)),
                       moved(polyhedron_strip(1), [](const fp::Point& x) { return -x; })});
      for (const fp::Mesh& mesh : meshes) {
        CAPTURE(name, binary, &mesh - meshes.data());
        CHECK(whole_text(written_and_read(mesh, name, {.binary = binary})) == whole_text(mesh));
      }
    }
}

TEST_CASE("the files that earlier releases wrote are still read") {
  const std::string stored = SOURCE_DIR "/tests/io/stored/";
  for (const std::string& release : {stored + "0.1", stored + "0.2"})
    for (const char* form : {"-text.msh", "-binary.msh", "-text.vtu", "-binary.vtu"}) {
      CAPTURE(release, form);
      CHECK(whole_text(read_valid(release + form)) == contents(release + ".txt"));
    }
  for (const char* form : {".msh", ".vtu", ".vtkhdf", "-binary.vtkhdf", ".pvd", ".exo"}) {
    CAPTURE(form);
    fp::MeshWithArrays model = read_valid_with_arrays(stored + "0.2-arrays" + form);
    model.times.clear();
    const std::string found = whole_text(model.mesh) + "\n" + arrays_text(model);
    CHECK(found == contents(stored + "0.2-arrays.txt"));
  }
  for (const char* name : {"0.2-no-cells.msh", "0.2-no-cells.vtu"})
    CHECK(fp::num_dims(read_valid(stored + name)) == 2);
  const fp::Mesh mirrored = read_valid(stored + "0.1-mirrored.vtu");
  CHECK((fp::invalid_cells(mirrored).inverted == std::vector{0, 1} &&
         std::abs(fp::measure(mirrored) - 4) < 1e-14));
}

TEST_CASE("only the dimensions asked for are written") {
  for (const char* name : {"a.msh", "a.vtu"}) {
    const fp::Mesh facets = written_and_read(rich_mesh(), name, {.dimensions = {2}});
    CHECK(faces_text(facets, 2) == faces_text(rich_mesh(), 2));
    CHECK(groups_text(facets) == "2:none; 2:odd 1 3");
    CHECK(fp::num_faces(facets, 1) == 0);
  }
}

TEST_CASE("MSH keeps a file's own numbers where it can") {
  fp::MeshParts parts = fp::mesh_parts(square_in_group("a"));
  parts.file_numbers = {"", {40, 10, 30}, {{{}, {}, {7}}}};
  const fp::Mesh kept = written_and_read(fp::create_mesh(parts), "a.msh");
  CHECK((fp::node_file_numbers(kept) == std::vector<std::int64_t>{40, 10, 30, 41}));
  CHECK(fp::face_file_numbers(kept, 2)[0] == 7);
  parts.file_numbers.nodes = {5, 6, 5, 6};
  CHECK((fp::node_file_numbers(written_and_read(fp::create_mesh(parts), "a.msh")) ==
         std::vector<std::int64_t>{1, 2, 3, 4}));
}

TEST_CASE("a field of points is written as vectors") {
  const Folder folder;
  const std::vector<fp::Point> field{{7, 8, 9}, {4, 5, 6}};
  fp::write_mesh(folder / "a.vtu", fp::cartesian_mesh({0, 1}, {1}),
                 {.node_arrays = {{"u", fp::flatten(field), 3}}});
  CHECK(contents(folder / "a.vtu").find("\n7 8 9\n4 5 6\n") != std::string::npos);
}

TEST_CASE("names stay text in XML") {
  const std::string name = " \"/><b a='&amp;'>\t]]>\r\n<AppendedData>_";
  CHECK(groups_text(written_and_read(square_in_group(name), "a.vtu")) == "2:" + name + " 0");
  const Folder folder;
  fp::draw_mesh(folder / "a.svg", square_in_group("<script>&"));
  CHECK(contents(folder / "a.svg").find(">&lt;script&gt;&amp;: faces 0<") != std::string::npos);
}

TEST_CASE("what a format cannot hold is an error, and the old file stays") {
  const fp::Mesh square = square_in_group("a");
  CHECK(refused_to_write("a.msh", polygon_strip(2), {"a.msh", "6-node polygon"}) == "ok");
  CHECK(refused_to_write("a.msh", mesh_of(grid_cells(fp::Shape::wedge, 1), 10),
                         {"726-node wedge"}) == "ok");
  CHECK(refused_to_write("a.vtu", mesh_of(grid_cells(fp::Shape::pyramid, 1), 3),
                         {"30-node pyramid"}) == "ok");
  for (const std::string& name :
       std::vector<std::string>{"a\"b", "a\n$EndPhysicalNames", "", std::string(128, 'a')})
    CHECK(refused_to_write("a.msh", square_in_group(name), {"group name"}) == "ok");
  for (const char* name : {"a\x01", "\xFF"})
    CHECK(refused_to_write("a.vtu", square_in_group(name), {"cannot hold the name"}) == "ok");
  CHECK(refused_to_write("a.stl", square, {"\".stl\"", ".msh, .vtkhdf, .vtu"}) == "ok");
  CHECK(refused_to_write("a.msh", square, {"array name"}, {.face_arrays = {{2, "a\"b", {1}}}}) ==
        "ok");
  CHECK(refused_to_write("a.vtu", square, {"\"u\" has 2 values", "4 nodes"},
                         {.node_arrays = {{"u", {1, 2}}}}) == "ok");
  CHECK(refused_to_write("a.vtu", square, {"dimension 3"}, {.face_arrays = {{3, "u", {1}}}}) ==
        "ok");
  CHECK(refused_to_write("a.vtu", square, {"two arrays"},
                         {.face_arrays = {{2, "u", {1}}, {2, "u", {2}}}}) == "ok");
  CHECK(refused_to_write("a.vtu", square, {"something else"},
                         {.face_arrays = {{2, "group2d:a", {1}}}}) == "ok");
}

TEST_CASE("a write that runs out of room leaves the old file") {
  const fp::Mesh mesh = rich_mesh();
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit small{100, before.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  const std::string result = refused_to_write("a.msh", mesh, {"a.msh", "too large"});
  setrlimit(RLIMIT_FSIZE, &before);
  std::signal(SIGXFSZ, handler);
  CHECK(result == "ok");
}

TEST_CASE("replacing a file keeps its permissions and the links to it") {
  const Folder folder;
  fs::permissions(folder.put("real.msh", "old"), fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink("real.msh", folder / "link.msh");
  fp::write_mesh(folder / "link.msh", square_in_group("a"));
  CHECK(fs::is_symlink(folder / "link.msh"));
  CHECK(groups_text(read_valid(folder / "real.msh")) == "2:a 0");
  CHECK(fs::status(folder / "real.msh").permissions() ==
        (fs::perms::owner_read | fs::perms::owner_write));
  CHECK(refusal<fp::FileError>([&] { fp::write_mesh(folder / "no/a.msh", fp::Mesh()); },
                               {"no/a.msh", "No such"}) == "ok");
}

TEST_CASE("a picture numbers every face, up to its limit") {
  const Folder folder;
  fp::draw_mesh(folder / "a.svg", fp::local_faces(fp::reference_space(fp::Shape::wedge, 15)));
  const std::string picture = contents(folder / "a.svg");
  CHECK(picture.size() - replaced(picture, "<circle", "circle").size() == 15 + 6 + 9 + 5);
  CHECK(refusal<fp::FileError>(
            [&] { fp::draw_mesh(folder / "a.svg", fp::cartesian_mesh({0, 1}, {1000})); },
            {"3002", "2000"}) == "ok");
  CHECK(contents(folder / "a.svg") == picture);
}

TEST_CASE("a quadratic mixed mesh is written with its results") {
  const Folder folder;
  const fp::Mesh mesh = mesh_of(mixed_solid_cells(1), 2);
  const fp::WriteOptions plain{.node_arrays = {{"x", fp::flatten(fp::node_coordinates(mesh)), 3}}};
  for (const char* name : {"a.msh", "a.vtu"})
    for (const bool binary : {false, true}) {
      fp::WriteOptions options = plain;
      options.binary = binary;
      fp::write_mesh(folder / name, mesh, options);
      CHECK(whole_text(read_valid(folder / name)) == whole_text(mesh));
    }
}

TEST_CASE("MSH arrays name nodes and elements by their tags") {
  const Folder folder;
  const fp::Mesh line = fp::cartesian_mesh({0, 1}, {1});
  fp::write_mesh(folder / "a.msh", line,
                 {.node_arrays = {{"v", {1, 2, 3, 4}, 2}},
                  .face_arrays = {{1, "u", {0.5}}, {0, "u", {7, 8}}}});
  const std::string text = contents(folder / "a.msh");
  CHECK(text.find("$NodeData\n1\n\"v[1]\"\n1\n0\n3\n0\n1\n2\n1 2\n2 4\n$EndNodeData") !=
        std::string::npos);
  CHECK(text.find("\"u\"\n1\n0\n3\n0\n1\n3\n1 7\n2 8\n3 0.5\n$EndElementData") !=
        std::string::npos);
}

TEST_CASE("wedges are wound for either VTK, and read back the same") {
  const Folder folder;
  const fp::Mesh wedge = single_cell(fp::lagrange_space(fp::Shape::wedge, 1));
  for (const auto& [winding, listed] :
       {std::pair(fp::WedgeWinding::before_vtk_9_7, "\n0 2 1 3 5 4\n"),
        {fp::WedgeWinding::since_vtk_9_7, "\n0 1 2 3 4 5\n"}}) {
    fp::write_mesh(folder / "a.vtu", wedge, {.wedge_winding = winding});
    CHECK(contents(folder / "a.vtu").find(listed) != std::string::npos);
    CHECK(whole_text(read_valid(folder / "a.vtu")) == whole_text(wedge));
  }
}

TEST_CASE("a mesh without cells reads back with its dimension") {
  const Folder folder;
  const fp::Mesh box = fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {1, 1, 1});
  for (const char* name : {"a.msh", "a.vtu"})
    for (int dim = 0; dim <= 3; ++dim) {
      fp::write_mesh(folder / name, fp::submesh(box, dim, std::vector<fp::Id>{}));
      CHECK(fp::num_dims(read_valid(folder / name)) == dim);
    }
}
