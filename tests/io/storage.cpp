/// Exodus, VTKHDF and MED, from files that a script types out.
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import faceplex.io;
import test_support;
import test_files;
import test_oracles;

namespace fp = faceplex;
using namespace test;

namespace {

const Folder& samples() {
  static const Folder folder;
  if (folder.names().empty()) ask("storage", "samples", folder);
  return folder;
}

fp::MeshWithArrays sample(const std::string& name, const fp::ReadOptions& options = {}) {
  return read_valid_with_arrays(samples() / name, options);
}

} // namespace

TEST_CASE("Exodus gives blocks, the sides of shells, node sets, numbers and each step") {
  for (const char* name : {"NETCDF3_CLASSIC.exo", "NETCDF3_64BIT_DATA.exo", "NETCDF4.exo"}) {
    CAPTURE(name);
    const fp::Mesh mesh = sample(name).mesh;
    CHECK(faces_text(mesh, 2) == "quadrilateral 0 1 2 3; triangle 1 4 2");
    CHECK(faces_text(mesh, 1) == "segment 0 1; segment 4 2");
    CHECK(groups_text(mesh) == "1:sideset_7 0 1; 2:block_10 0; 2:flap 1; 2:sideset_8 0");
    CHECK(node_groups_text(mesh) == "nodeset_3 0 4");
    CHECK((fp::face_file_numbers(mesh, 2) == std::vector<std::int64_t>{70, 60} &&
           fp::node_file_numbers(mesh)[4] == 15));
    CHECK(arrays_text(sample(name)) ==
          "DISPL/2 0 5 1 6 2 7 3 8 4 9; t/1 10 11 12 13 14; 2:p/1 nan 1.5; times 0 0.5");
    CHECK(arrays_text(sample(name, {.step = -1}))
              .ends_with("t/1 25 26 27 28 29; 2:p/1 nan 2.5; times 0 0.5"));
    CHECK(refusal<fp::FileError>([&] { return sample(name, {.step = 2}); },
                                 {"no step 2", "0 to 1"}) == "ok");
  }
}

TEST_CASE("VTKHDF gives each step with its own partitions, and images and blocks") {
  CHECK(faces_text(sample("steps.vtkhdf").mesh, 1) == "segment 0 1; segment 3 2");
  CHECK(arrays_text(sample("steps.vtkhdf")) == "u/1 0 1 2 3; 1:c/1 5 6; times 1 2");
  const fp::MeshWithArrays last = sample("steps.vtkhdf", {.step = 1});
  CHECK(faces_text(last.mesh, 1) == "segment 0 1; segment 1 2");
  CHECK(fp::node_coordinates(last.mesh)[0][0] == 4);
  CHECK(arrays_text(last) == "u/1 4 5 6; 1:c/1 8 9; times 1 2");
  const fp::MeshWithArrays image = sample("image.vtkhdf");
  CHECK((fp::node_coordinates(image.mesh)[5] == fp::Point{6, 3, 0} &&
         arrays_text(image) == "2:c/1 4 5"));
  CHECK(groups_text(sample("blocks.vtkhdf").mesh) == "1:a 0; 1:b 1");
}

TEST_CASE("MED gives polygons, polyhedra, and groups through families") {
  const fp::Mesh mesh = sample("polytopes.med").mesh;
  CHECK(std::abs(fp::measure(mesh) - 1) < 1e-14);
  CHECK((fp::invalid_cells(mesh).inverted.empty() && faces_text(mesh, 2) == "polygon 0 1 2 8 3"));
  CHECK(groups_text(mesh) == "2:all of it 0; 3:all of it 0; 3:solid 0");
  CHECK(node_groups_text(mesh) == "ends 0 6");
}

TEST_CASE("XDMF takes slabs of HDF5 datasets") {
  const auto with = [](const std::string& item) {
    return samples().put("slab.xdmf",
                         "<Xdmf><Domain><Grid><Topology Type='Triangle'/><Geometry Type='XY'>" +
                             item + "</Geometry></Grid></Domain></Xdmf>");
  };
  for (const char* item :
       {"<DataItem Format='HDF' Dimensions='3 2'>data.h5:/x|1 0 0:1 1 1:1 3 2:2 3 2</DataItem>",
        "<DataItem ItemType='HyperSlab'><DataItem>1 0 0 1 1 1 1 3 2</DataItem><DataItem "
        "Format='HDF'> data.h5:x </DataItem></DataItem>"})
    CHECK(fp::node_coordinates(read_valid(with(item)))[2] == fp::Point{100, 121, 0});
  const auto read = [&] {
    return read_valid(with("<DataItem Format='HDF'>data.h5:/y</DataItem>"));
  };
  CHECK(refusal<fp::FileError>(read, {"slab.xdmf: ", "data.h5: ", "no dataset \"/y\""}) == "ok");
}

TEST_CASE("inconsistent files are refused with the file and the cause") {
  const std::map<std::string, std::string> causes{
      {"bad-side.exo", "names side 7 of element 70"},
      {"bad-element.exo", "names element 3, and there are 2"},
      {"bad-node.exo", "names node 0, and there are 5"},
      {"bad-type.exo", "\"HEX64\" with 64 nodes"},
      {"bad-count.exo", "num_elem is 3"},
      {"bad-size.exo", "raise max_expansion"},
      {"bad-count.vtkhdf", "too small for 2000000000"},
      {"bad-point.vtkhdf", "names point 9"},
      {"bad-kind.vtkhdf", "OverlappingAMR"},
      {"bad-offsets.med", "do not ascend"},
      {"bad-families.med", "has 1 values, expected 9"},
      {"bad-node.med", "names node 9"},
      {"bad-type.med", "\"O12\""},
      {"data.h5", "if an XDMF file names it"}};
  for (const auto& entry : causes)
    CHECK(refusal<fp::FileError>([&] { return sample(entry.first); },
                                 {entry.first + ": ", entry.second}) == "ok");
}

TEST_CASE("a file that is cut anywhere is refused") {
  for (const char* name : {"NETCDF3_CLASSIC.exo", "NETCDF3_64BIT_DATA.exo", "NETCDF4.exo",
                           "steps.vtkhdf", "polytopes.med"}) {
    const std::string whole = contents(samples() / name);
    for (std::size_t size = 4; size + 4 < whole.size(); size += 1 + (whole.size() / 60)) {
      CAPTURE(name, size);
      const std::string part = whole.substr(0, size);
      CHECK((refused(part, {"cut short"}) == "ok" ||
             refused(part, {"ends inside its header"}) == "ok"));
    }
  }
}

TEST_CASE("confine_includes refuses links from one HDF5 file to another") {
  CHECK(fp::num_nodes(sample("linked.vtkhdf").mesh) == 4);
  CHECK(refusal<fp::FileError>([] { return sample("linked.vtkhdf", {.confine_includes = true}); },
                               {"Points", "another file"}) == "ok");
}
