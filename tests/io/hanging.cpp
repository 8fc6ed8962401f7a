/// Files keep which nodes hang.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import faceplex.io;
import test_support;
import adaptive_fixtures;
import test_files;
import test_oracles;

namespace fp = faceplex;
using namespace test;

namespace {

const std::vector<std::string> extensions{".msh", ".vtu", ".vtkhdf", ".exo"};

/// Two squares or cubes, of which the first is cut.
fp::Mesh half_cut(int dim, int order = 1) {
  const fp::Mesh grid = dim == 2 ? fp::cartesian_mesh({0, 2, 0, 1}, {2, 1})
                                 : fp::cartesian_mesh({0, 2, 0, 1, 0, 1}, {2, 1, 1});
  return fp::adapt(fp::adaptive_mesh(fp::lagrange_mesh(grid, order)), {.refine = {0}});
}

/// The same without one small cell at the large one, which leaves a piece that is no cell's side.
fp::Mesh with_bare_piece(int dim) {
  return fp::submesh(half_cut(dim), dim, [](fp::Face cell) {
    const fp::Point x = fp::centroid(cell);
    return x[0] < 0.5 || x[0] > 1 || x[1] > 0.5 || x[2] > 0.5;
  });
}

/// Each hanging node and its ends by their positions, which no renumbering changes.
std::vector<std::string> hanging_places(const fp::Mesh& mesh) {
  std::vector<std::string> places;
  for (const auto& [node, ends] : fp::hanging_nodes(mesh)) {
    std::ostringstream text;
    for (const fp::Id each : {node, ends[0], ends[1]})
      for (const double x : fp::node_coordinates(mesh)[each]) text << x << ' ';
    places.push_back(text.str());
  }
  std::ranges::sort(places);
  return places;
}

/// What a solver sees of the hanging faces.
std::vector<std::size_t> counts_of(const fp::Mesh& given) {
  const fp::Mesh mesh = fp::complexify(given);
  const fp::DofMap map =
      fp::dof_map(mesh, fp::lagrange_layout(1), {.periodicity = fp::Periodicity::glued});
  return {fp::boundary(mesh).size(), fp::boundary(mesh, fp::Periodicity::glued).size(),
          fp::skeleton(mesh).size(), fp::hanging_dofs(map).size(),
          static_cast<std::size_t>(fp::num_dofs(map))};
}

struct Heard {
  std::string notes;
  fp::MeshWithArrays model;

  explicit Heard(const std::string& path)
      : model(fp::read_mesh_with_arrays(
            path, {.on_note = [this](const fp::ReadNote& note) { notes += note.text + "\n"; }})) {}
};

void check_round_trip(const fp::Mesh& mesh, const std::string& extension, bool binary) {
  CAPTURE(extension, binary);
  const Folder folder;
  fp::write_mesh(folder / ("a" + extension), mesh, {.binary = binary});
  const Heard back(folder / ("a" + extension));
  CHECK(back.notes.empty());
  CHECK(arrays_text(back.model).empty());
  CHECK(hanging_places(back.model.mesh) == hanging_places(mesh));
  CHECK(counts_of(back.model.mesh) == counts_of(mesh));
  CHECK(hanging_places(fp::read_mesh(folder / ("a" + extension))) == hanging_places(mesh));
}

} // namespace

TEST_CASE("every format keeps the hanging nodes, and the pieces that are no cell's side") {
  for (const int dim : {2, 3})
    for (const fp::Mesh& mesh : {half_cut(dim), half_cut(dim, 2), with_bare_piece(dim),
                                 fp::Mesh(fp::renumber(half_cut(dim)))}) {
      CAPTURE(dim, fp::num_nodes(mesh));
      REQUIRE(fp::hanging_nodes(mesh).size() == (dim == 2 ? 1U : 4U));
      for (const std::string& extension : extensions)
        for (const bool binary : {false, true}) check_round_trip(mesh, extension, binary);
    }
}

TEST_CASE("mixed, curved and periodic meshes keep their hanging nodes") {
  std::mt19937 random(3);
  int num_hanging = 0;
  for (const Start& start : adaptive_starts()) {
    CAPTURE(start.name);
    const fp::Mesh mesh = random_step(fp::adaptive_mesh(start.mesh), random);
    if (fp::hanging_nodes(mesh).empty()) continue;
    ++num_hanging;
    for (const std::string& extension : extensions)
      if (extension != ".exo" || start.name.find("cubic") == std::string::npos)
        check_round_trip(mesh, extension, true);
  }
  CHECK(num_hanging >= 7);
}

TEST_CASE("hanging nodes stay apart from arrays, steps and file numbers") {
  const Folder folder;
  fp::MeshParts parts = fp::mesh_parts(half_cut(2));
  for (std::size_t node = parts.points.coordinates.size(); node > 0; --node)
    parts.file_numbers.nodes.push_back(7 * static_cast<long>(node));
  // A hanging node that was moved off its edge still hangs.
  parts.points.coordinates[static_cast<std::size_t>(parts.hanging_nodes[0].node)][0] += 0.125;
  const fp::Mesh mesh = fp::create_mesh(parts);
  const std::vector<double> u(parts.points.coordinates.size(), 3);
  for (const std::string& extension : extensions) {
    CAPTURE(extension);
    const std::string path = folder / ("a" + extension);
    fp::write_mesh(path, mesh, {.dimensions = {2}, .node_arrays = {{"u", u}}});
    const fp::MeshWithArrays back = fp::read_mesh_with_arrays(path);
    CHECK(hanging_places(back.mesh) == hanging_places(mesh));
    CHECK((back.node_arrays.size() == 1 && back.node_arrays[0].name == "u"));
    CHECK(back.times.size() == (extension == ".exo" ? 1U : 0U));
    CHECK(refusal<fp::FileError>(
              [&] { fp::write_mesh(path, mesh, {.node_arrays = {{"faceplex:hanging_nodes", u}}}); },
              {"means something else"}) == "ok");
    fp::write_mesh(path, mesh, {.dimensions = {1}});
    CHECK(fp::hanging_nodes(fp::read_mesh(path)).empty());
  }
  fp::write_step(folder / "a.pvd", 0, fp::cartesian_mesh({0, 2, 0, 1}, {2, 1}));
  fp::write_step(folder / "a.pvd", 1, mesh);
  CHECK(contents(folder / "a-0.vtu").find("hanging") == std::string::npos);
  CHECK(hanging_places(fp::read_mesh(folder / "a.pvd", {.step = 1})) == hanging_places(mesh));

  parts.hanging_nodes.push_back({parts.hanging_nodes[0].node, {0, 1}});
  CHECK(refusal<fp::FileError>([&] { fp::write_mesh(folder / "a.vtu", fp::create_mesh(parts)); },
                               {"two different edges"}) == "ok");
}

TEST_CASE("a file without the pieces that are no cell's side gets a note") {
  const Folder folder;
  for (const int dim : {2, 3})
    for (const std::string& extension : extensions) {
      fp::write_mesh(folder / ("a" + extension), with_bare_piece(dim), {.dimensions = {dim}});
      CHECK(Heard(folder / ("a" + extension)).notes.find("only a part of 1 large") !=
            std::string::npos);
    }
}

TEST_CASE("what Gmsh and VTK save again has the right hanging nodes, or a note and none") {
  for (const std::string oracle : {"gmsh", "vtk"})
    for (const int dim : {2, 3}) {
      const Folder folder;
      const fp::Mesh mesh = half_cut(dim);
      fp::write_mesh(folder / (oracle == "vtk" ? "ours.vtu" : "ours.msh"), mesh,
                     {.dimensions = {dim}});
      if (oracle == "vtk") fp::write_mesh(folder / "ours.vtkhdf", mesh, {.dimensions = {dim}});
      ask(oracle, "rework", folder);
      CHECK(folder.names().size() == (oracle == "vtk" ? 9U : 4U));
      for (const std::string& name : folder.names()) {
        const Heard back(folder / name);
        CAPTURE(oracle, dim, name, back.notes);
        const bool is_stale = name.starts_with("stale");
        CHECK(hanging_places(back.model.mesh) == hanging_places(is_stale ? fp::Mesh() : mesh));
        CHECK((back.notes.find("for other nodes or cells") != std::string::npos) == is_stale);
        CHECK(back.model.node_arrays.empty());
      }
    }
}

TEST_CASE("the stored files with hanging nodes are still read") {
  for (const char* form : {"-text.msh", "-binary.msh", ".vtu", ".vtkhdf", ".exo"}) {
    CAPTURE(form);
    const Heard back(SOURCE_DIR "/tests/io/stored/0.3-hanging" + std::string(form));
    CHECK((back.notes.empty() && arrays_text(back.model).empty()));
    CHECK(hanging_places(back.model.mesh) == std::vector<std::string>{"1 0.5 0 1 0 0 1 1 0 "});
    CHECK(fp::boundary(fp::complexify(back.model.mesh)).size() == 9);
  }
}
