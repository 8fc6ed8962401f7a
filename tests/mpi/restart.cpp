// One VTKHDF file, written on some ranks and read on others.
#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <catch2/catch_test_macros.hpp>
#include <mpi.h>
#include <unistd.h>

import faceplex;
import faceplex.io;
import faceplex.mpi;
import test_support;
import against_serial;
import mpi_fixtures;

namespace fp = faceplex;
namespace fs = std::filesystem;
using namespace test;

namespace {

/// A folder that all ranks see.
struct SharedFolder {
  fs::path path = fs::temp_directory_path() /
                  ("faceplex-mpi-" + std::to_string(over_ranks({getpid()}, MPI_MAX)[0]));

  SharedFolder() {
    if (own_rank() == 0) fs::create_directory(path);
    MPI_Barrier(MPI_COMM_WORLD);
  }
  SharedFolder(const SharedFolder&) = delete;
  SharedFolder& operator=(const SharedFolder&) = delete;
  ~SharedFolder() {
    MPI_Barrier(MPI_COMM_WORLD);
    if (own_rank() == 0) fs::remove_all(path);
  }
};

/// Values that follow from where a node or face is, with all their bits in use.
fp::WriteOptions arrays_on(const fp::Mesh& mesh) {
  fp::WriteOptions options{.node_arrays = {{"u/v", {}, 2}}};
  for (const fp::Point& x : fp::node_coordinates(mesh))
    options.node_arrays[0].values.insert(options.node_arrays[0].values.end(),
                                         {std::sin(x[0] + x[1]), -0.0});
  for (const int dim : std::set{1, fp::num_dims(mesh)}) {
    fp::FaceArray& array = options.face_arrays.emplace_back(fp::FaceArray{dim, "p", {}});
    for (const fp::Face face : fp::each_face(mesh, dim))
      array.values.push_back(std::sqrt(static_cast<double>(stamp(face))));
  }
  return options;
}

template <class Model>
bool has_its_arrays(const Model& model) {
  const fp::WriteOptions expected = arrays_on(model.mesh);
  const auto is_same = [](const auto& a, const auto& b) {
    return a.name == b.name && std::ranges::equal(a.values, b.values, [](double x, double y) {
             return std::bit_cast<std::uint64_t>(x) == std::bit_cast<std::uint64_t>(y);
           });
  };
  return std::ranges::equal(model.node_arrays, expected.node_arrays, is_same) &&
         std::ranges::equal(model.face_arrays, expected.face_arrays, is_same);
}

} // namespace

TEST_CASE("a restart gives back the mesh, its input ids and every bit of its values") {
  const SharedFolder folder;
  const fs::path path = folder.path / "state.vtkhdf";
  MPI_Comm fewer = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, own_rank() % 2, 0, &fewer);
  for (unsigned seed = 0; const auto& [name, given] : meshes()) {
    const auto [whole, part] = whole_and_part(given, ++seed);
    CAPTURE(name, own_rank());
    fp::write_mesh(path, part, arrays_on(part));
    const fp::MeshWithArrays serial = fp::read_mesh_with_arrays(path);
    CHECK((census(serial.mesh) == census(whole) && has_its_arrays(serial)));
    CHECK(std::ranges::equal(fp::node_file_numbers(serial.mesh), fp::node_coordinates(serial.mesh),
                             [&](fp::GlobalId id, const fp::Point& x) {
                               return fp::node_coordinates(whole)[id / sparse] == x;
                             }));

    const fp::DistributedMeshWithArrays half = fp::read_mesh_with_arrays(path, fewer);
    CHECK(has_its_arrays(half));
    MPI_Barrier(MPI_COMM_WORLD);
    if (own_rank() % 2 == 0)
      fp::write_mesh(path, half.mesh,
                     {.node_arrays = half.node_arrays, .face_arrays = half.face_arrays});
    MPI_Barrier(MPI_COMM_WORLD);
    const auto again =
        fp::read_mesh_with_arrays(path, MPI_COMM_WORLD, {}, {.ghosts = all_ghosts[seed % 3]});
    CHECK(has_its_arrays(again));
    CHECK(differences(again.mesh, whole).c_str() == std::string());
    CHECK(Comparison(again.mesh, given, sparse).faults(all_ghosts[seed % 3]).c_str() ==
          std::string());
  }
  MPI_Comm_free(&fewer);
}

TEST_CASE("the arrays of a serial file reach the ranks") {
  const SharedFolder folder;
  const fp::Mesh whole = fp::complexify(mesh_of(mixed_solid_cells(1), 2));
  for (const char* name : {"a.vtu", "a.vtkhdf"}) {
    if (own_rank() == 0) fp::write_mesh(folder.path / name, whole, arrays_on(whole));
    const auto model = fp::read_mesh_with_arrays(folder.path / name, MPI_COMM_WORLD, {},
                                                 {.ghosts = fp::Ghosts::through_facets});
    CHECK(has_its_arrays(model));
    CHECK(Comparison(model.mesh, whole).faults(fp::Ghosts::through_facets).c_str() ==
          std::string());
  }
}

TEST_CASE("a write that fails leaves the old file, and nothing else") {
  const SharedFolder folder;
  const fs::path path = folder.path / "a.vtkhdf";
  const auto mesh = fp::cartesian_mesh({0, 1}, {9}, MPI_COMM_WORLD);
  fp::write_mesh(path, mesh, arrays_on(mesh));
  fp::WriteOptions options = arrays_on(mesh);
  options.face_arrays[0].name = "\1";
  CHECK(refusal<fp::FileError>([&] { fp::write_mesh(path, mesh, options); },
                               {"cannot hold the name"}) == "ok");
  options = arrays_on(mesh);
  if (own_rank() == num_ranks() - 1) options.node_arrays[0].values.push_back(0);
  CHECK(refusal([&] { fp::write_mesh(path, mesh, options); }, {"u/v"}) == "ok");
  CHECK(std::distance(fs::directory_iterator(folder.path), {}) == 1);
  CHECK(has_its_arrays(fp::read_mesh_with_arrays(path, MPI_COMM_WORLD)));
  MPI_Barrier(MPI_COMM_WORLD);
  if (own_rank() == 0) fs::resize_file(path, 3000);
  CHECK(refusal<fp::FileError>([&] { return fp::read_mesh(path, MPI_COMM_WORLD); },
                               {"a.vtkhdf", "cut short"}) == "ok");
}

TEST_CASE("a file with hanging nodes is refused on every rank") {
  const SharedFolder folder;
  const auto mesh =
      fp::adapt(fp::adaptive_mesh(fp::cartesian_mesh({0, 2, 0, 1}, {2, 1})), {.refine = {0}});
  for (const char* name : {"a.vtkhdf", "a.msh"}) {
    if (own_rank() == 0) fp::write_mesh(folder.path / name, mesh);
    MPI_Barrier(MPI_COMM_WORLD);
    CHECK(refusal<fp::MeshError>([&] { return fp::read_mesh(folder.path / name, MPI_COMM_WORLD); },
                                 {name, "hanging nodes"}) == "ok");
  }
}

TEST_CASE("a rank's part keeps its input ids in MSH, 0 among them") {
  const SharedFolder folder;
  const auto mesh = fp::cartesian_mesh({0, 1, 0, 1}, {4, 4}, MPI_COMM_WORLD);
  const fs::path path = folder.path / (std::to_string(own_rank()) + ".msh");
  fp::write_mesh(path, fp::Mesh(mesh), arrays_on(mesh));
  const fp::MeshWithArrays found = fp::read_mesh_with_arrays(path);
  CHECK(std::ranges::equal(fp::node_file_numbers(found.mesh), fp::input_node_ids(mesh)));
  CHECK(std::ranges::equal(fp::face_file_numbers(found.mesh, 2), fp::input_cell_ids(mesh)));
  CHECK((fp::num_nodes(mesh) == 0 || has_its_arrays(found)));
}

TEST_CASE("a step of a series has the cells of all ranks") {
  const SharedFolder folder;
  const auto mesh = fp::cartesian_mesh({0, 1, 0, 1}, {6, 6}, MPI_COMM_WORLD, {},
                                       {.ghosts = fp::Ghosts::through_facets});
  for (const double time : {0.0, 0.5})
    fp::write_step(folder.path / "a.pvd", time, mesh, {.dimensions = {2}});
  const fp::MeshWithArrays last = fp::read_mesh_with_arrays(folder.path / "a.pvd", {.step = -1});
  CHECK((fp::num_faces(last.mesh, 2) == 36 && last.times == std::vector{0.0, 0.5}));
}
