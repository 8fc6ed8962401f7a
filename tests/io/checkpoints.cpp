/// A run that starts again from a checkpoint is the run that never stopped.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <random>
#include <sstream>
#include <string>
#include <utility>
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

/// `whole_text`, with all that it leaves out.
std::string exact_text(const fp::Mesh& mesh) {
  const fp::MeshParts parts = fp::mesh_parts(mesh);
  std::ostringstream text;
  text << whole_text(mesh) << '\n' << fp::num_ambient_dims(mesh) << parts.file_numbers.file;
  for (const auto& [node, ends] : parts.hanging_nodes)
    text << ' ' << node << ':' << ends[0] << ',' << ends[1];
  for (const auto number : parts.file_numbers.nodes) text << ' ' << number;
  for (const auto& numbers : parts.file_numbers.faces)
    for (const auto number : numbers) text << ' ' << number;
  return text.str();
}

std::vector<double> values_for(const fp::DofMap& map) {
  std::vector<double> values(static_cast<std::size_t>(fp::num_dofs(map)));
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = std::sqrt(static_cast<double>(i));
  return values;
}

fp::AdaptiveMesh coarsest(fp::AdaptiveMesh mesh) {
  for (fp::Id before = 0; std::exchange(before, fp::num_nodes(mesh)) != fp::num_nodes(mesh);)
    mesh = fp::adapt(mesh, {.coarsen = fp::each_face(mesh, fp::num_dims(mesh))});
  return mesh;
}

/// A cube of one hexahedron or six tetrahedra, of which the first cell is cut twice.
fp::AdaptiveMesh cut_cube(bool simplexify, int times = 2) {
  fp::AdaptiveMesh mesh = fp::adaptive_mesh(
      fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {1, 1, 1}, {.simplexify = simplexify}));
  for (int i = 0; i < times; ++i) mesh = fp::adapt(mesh, {.refine = {0}});
  return mesh;
}

} // namespace

TEST_CASE("a checkpoint gives back any mesh with all its ids") {
  const Folder folder;
  fp::MeshParts named = fp::mesh_parts(rich_mesh());
  named.node_groups = {{"\xFF/\1", {1, 2}}, {"", {}}};
  named.file_numbers = {"pump.inp", {7, 5, 1LL << 40U}, {{{}, {}, {9}, {4, 3}}}};
  std::vector<fp::Mesh> meshes{fp::Mesh(),
                               fp::create_mesh(named),
                               fp::complexify(solid_with_attachments(3)),
                               polygon_strip(3),
                               fp::complexify(polyhedron_strip(3)),
                               fp::submesh(rich_mesh(), 2, std::vector<fp::Id>())};
  for (const fp::ReferenceSpace& space : all_spaces(3)) meshes.push_back(single_cell(space));
  for (const fp::Mesh& mesh : meshes) {
    CAPTURE(&mesh - meshes.data());
    fp::write_checkpoint(folder / "a.vtkhdf", mesh, {}, {.time = 0.1});
    const fp::Checkpoint saved = fp::read_checkpoint(folder / "a.vtkhdf");
    CHECK((exact_text(saved.mesh) == exact_text(mesh) && saved.time == 0.1));
    CHECK(std::ranges::equal(fp::reference_spaces(saved.mesh, fp::num_dims(mesh)),
                             fp::reference_spaces(mesh, fp::num_dims(mesh))));
    CHECK(exact_text(fp::read_mesh(folder / "a.vtkhdf")) == exact_text(mesh));
  }
}

TEST_CASE("after a restart at any step, adapting goes on bit for bit, and back to the first mesh") {
  const Folder folder;
  std::vector<Start> starts = adaptive_starts();
  starts.push_back({"a first mesh with hanging faces", cut_cube(false)});
  const auto bulge = [](const fp::Point& x) { return 1.001 * x; };
  for (unsigned seed = 0; const Start& start : starts) {
    fp::AdaptiveMesh mesh = fp::adaptive_mesh(start.mesh);
    fp::AdaptiveMesh restarted = mesh;
    for (int step = 0; step < 4; ++step) {
      CAPTURE(start.name, step);
      const fp::DofMap map = fp::dof_map(mesh, fp::lagrange_layout(2));
      fp::write_checkpoint(folder / "a.vtkhdf", restarted, {{"u", map, values_for(map)}});
      const fp::Checkpoint saved = fp::read_checkpoint(folder / "a.vtkhdf");
      restarted = fp::adaptive_mesh(saved);
      REQUIRE(exact_text(restarted) == exact_text(mesh));
      CHECK(std::ranges::equal(fp::cell_levels(restarted), fp::cell_levels(mesh)));
      CHECK(fp::restore(saved, "u", fp::dof_map(restarted, fp::lagrange_layout(2))) ==
            values_for(map));
      ++seed;
      for (fp::AdaptiveMesh* each : {&mesh, &restarted}) {
        std::mt19937 random(seed);
        *each = step == 1 && start.period > 1e8 ? random_step(*each, random, bulge)
                                                : random_step(*each, random);
      }
    }
    CAPTURE(start.name);
    CHECK(exact_text(restarted) == exact_text(mesh));
    CHECK(exact_text(coarsest(restarted)) == exact_text(fp::adaptive_mesh(start.mesh)));
  }
}

TEST_CASE("a discontinuous field keeps its mass through restarts, and down to the first mesh") {
  const Folder folder;
  const auto map_of = [](const fp::Mesh& mesh) {
    return fp::dof_map(mesh, fp::discontinuous_layout(1));
  };
  struct Run {
    fp::AdaptiveMesh mesh;
    std::vector<double> u;
  };
  const auto next = [&](const Run& run, const fp::AdaptOptions& options) {
    const fp::AdaptiveMesh mesh = fp::adapt(run.mesh, options);
    return Run{.mesh = mesh, .u = fp::transfer(mesh, map_of(run.mesh), run.u, map_of(mesh))};
  };
  const auto mass = [&](const Run& run) {
    fp::CellValues on(map_of(run.mesh), 3);
    double sum = 0;
    for (const fp::Face cell : fp::each_face(run.mesh, 3)) {
      on.reinit(cell);
      for (std::size_t q = 0; q < on.weights.size(); ++q) sum += on.weights[q] * on.value(run.u, q);
    }
    return sum;
  };
  for (const bool simplexify : {false, true}) {
    CAPTURE(simplexify);
    const fp::AdaptiveMesh start = cut_cube(simplexify);
    Run straight{.mesh = start, .u = values_for(map_of(start))};
    Run restarted = straight;
    const double first_mass = mass(straight);
    for (int step = 0; step < 12; ++step) {
      fp::write_checkpoint(folder / "a.vtkhdf", restarted.mesh,
                           {{"u", map_of(restarted.mesh), restarted.u}});
      const fp::Checkpoint saved = fp::read_checkpoint(folder / "a.vtkhdf");
      restarted.mesh = fp::adaptive_mesh(saved);
      restarted.u = fp::restore(saved, "u", map_of(restarted.mesh));
      const fp::AdaptOptions options =
          step < 2 ? fp::AdaptOptions{.refine = {step}}
                   : fp::AdaptOptions{.coarsen = [](fp::Face) { return true; }};
      straight = next(straight, options);
      restarted = next(restarted, options);
      CHECK(restarted.u == straight.u);
      CHECK(std::abs(mass(restarted) - first_mass) < 1e-12);
    }
    CHECK(exact_text(restarted.mesh) == exact_text(cut_cube(simplexify, 0)));
  }
}

TEST_CASE("a solution comes back only in its own kind of element") {
  const Folder folder;
  const fp::Mesh mesh = fp::cartesian_mesh({0, 1, 0, 1}, {1, 1});
  std::vector<fp::DofMap> maps;
  for (int order = 1; order <= 2; ++order)
    for (const auto layout : {fp::lagrange_layout, fp::discontinuous_layout, fp::nedelec_layout,
                              fp::raviart_thomas_layout})
      maps.push_back(fp::dof_map(mesh, layout(order)));
  for (const fp::DofMap& own : maps) {
    fp::write_checkpoint(folder / "a.vtkhdf", mesh, {{"u", own, values_for(own)}});
    const fp::Checkpoint saved = fp::read_checkpoint(folder / "a.vtkhdf");
    for (const fp::DofMap& map : maps) {
      CAPTURE(&own - maps.data(), &map - maps.data());
      const auto restore = [&] { return fp::restore(saved, "u", map); };
      if (&map == &own)
        CHECK(restore() == values_for(own));
      else
        CHECK(refusal(restore, {"the solution \"u\""}) == "ok");
    }
  }
}

TEST_CASE("a solution that does not fit is refused by its name, and the old checkpoint stays") {
  const Folder folder;
  const std::string path = folder / "a.vtkhdf";
  const fp::AdaptiveMesh mesh = cut_cube(true);
  const fp::DofMap map = fp::dof_map(mesh, fp::lagrange_layout(2));
  const fp::DofMap other = fp::dof_map(cut_cube(false), fp::lagrange_layout(2));
  const std::vector<double> u = values_for(map);
  fp::write_checkpoint(path, mesh, {{"u", map, u}});
  const auto write = [&](const std::vector<fp::NamedSolution>& solutions) {
    return [=] { fp::write_checkpoint(path, mesh, solutions); };
  };
  CHECK(refusal(write({{"p", map, {1, 2}}}), {"\"p\" has 2 values"}) == "ok");
  CHECK(refusal(write({{"p", other, values_for(other)}}), {"\"p\"", "another mesh"}) == "ok");
  CHECK(refusal(write({{"p", map, u}, {"p", map, u}}), {"two solutions"}) == "ok");
  CHECK(folder.names().size() == 1);

  fp::Checkpoint saved = fp::read_checkpoint(path);
  const auto restore = [&](const char* name, const fp::DofMap& to) {
    return [=] { return fp::restore(saved, name, to); };
  };
  CHECK(restore("u", map)() == u);
  CHECK(refusal(restore("p", map), {"no solution \"p\"", "has \"u\""}) == "ok");
  CHECK(refusal(restore("u", other), {"another mesh"}) == "ok");
  CHECK(refusal(restore("u", fp::dof_map(mesh, fp::lagrange_layout(1))), {"unknowns"}) == "ok");
  CHECK(refusal(restore("u", fp::reduce_bandwidth(map)), {"numbering"}) == "ok");

  saved.mesh = fp::with_group(saved.mesh, 3, "later", {0});
  CHECK(fp::group_faces(fp::adaptive_mesh(saved), 3, "later").size() == 1);
  for (const fp::Mesh& stranger : {fp::Mesh(cut_cube(true, 3)), fp::Mesh(fp::renumber(mesh))}) {
    saved.mesh = stranger;
    CHECK(refusal<fp::MeshError>([&] { return fp::adaptive_mesh(saved); }, {"history"}) == "ok");
  }
  fp::write_checkpoint(path, fp::Mesh(mesh));
  CHECK(std::ranges::max(fp::cell_levels(fp::adaptive_mesh(fp::read_checkpoint(path)))) == 0);
}

TEST_CASE("a checkpoint that is cut short or has a wrong byte is refused") {
  const Folder folder;
  fp::write_checkpoint(folder / "a.vtkhdf", cut_cube(false));
  const std::string whole = contents(folder / "a.vtkhdf");
  const auto refused_as = [&](const std::string& bytes, const char* word) {
    return refusal<fp::FileError>([&] { return fp::read_checkpoint(folder.put("b", bytes)); },
                                  {"/b: ", word});
  };
  for (std::size_t at = 0; at + 30 < whole.size(); at += 257) {
    CAPTURE(at);
    std::string bytes = whole;
    bytes[at] = static_cast<char>(bytes[at] + 1);
    CHECK(refused_as(bytes, "damaged") == "ok");
    CHECK(refused_as(whole.substr(0, at), "cut short") == "ok");
  }
  fp::write_mesh(folder / "a.vtkhdf", cut_cube(false));
  CHECK(refused_as(contents(folder / "a.vtkhdf"), "no checkpoint") == "ok");
}

TEST_CASE("VTK opens a checkpoint, and one that HDF5 has copied is refused only if it changed") {
  const Folder folder;
  fp::write_checkpoint(folder / "ours.vtkhdf", cut_cube(false));
  ask("storage", "checkpoint", folder);
  CHECK(exact_text(fp::adaptive_mesh(fp::read_checkpoint(folder / "copy.vtkhdf"))) ==
        exact_text(cut_cube(false)));
  for (const auto& [name, word] : {std::pair("changed", "damaged"), std::pair("dropped", "damaged"),
                                   std::pair("later", "later faceplex")}) {
    const std::string path = folder / (name + std::string(".vtkhdf"));
    CHECK(refusal<fp::FileError>([&] { return fp::read_checkpoint(path); }, {word}) == "ok");
  }
}

TEST_CASE("the stored checkpoints still restart") {
  for (const bool simplexify : {false, true}) {
    const fp::Checkpoint saved =
        fp::read_checkpoint(SOURCE_DIR "/tests/io/stored/0.3-checkpoint-" +
                            std::string(simplexify ? "tetrahedra" : "hexahedra") + ".vtkhdf");
    const fp::AdaptiveMesh mesh = fp::adaptive_mesh(saved);
    const fp::DofMap map = fp::dof_map(mesh, fp::lagrange_layout(3));
    CHECK((fp::restore(saved, "u", map) == values_for(map) && saved.time == 2.5));
    CHECK(exact_text(fp::adapt(mesh, {.refine = {0}})) == exact_text(cut_cube(simplexify, 3)));
    CHECK(exact_text(coarsest(mesh)) == exact_text(cut_cube(simplexify, 0)));
  }
}
