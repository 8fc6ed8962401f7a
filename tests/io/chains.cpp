#include <array>
#include <string>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import faceplex.io;
import chains;
import test_files;

namespace fp = faceplex;

TEST_CASE("random chains of calls, writing and reading among them, keep a mesh whole", "[chains]") {
  const test::Folder folder;
  const auto round_trip = [&](const fp::Mesh& mesh, unsigned choice) {
    std::string path = folder / std::array{"a.msh", "a.vtu", "a.vtkhdf", "a.exo"}[choice % 4];
    try {
      fp::write_mesh(path, mesh, {.binary = choice % 8 < 4});
    } catch (const fp::FileError&) {
      // Only MSH has every space.
      fp::write_mesh(path = folder / "a.msh", mesh);
    }
    return fp::read_mesh(path);
  };
  CHECK(test::flaws_in_chains(16, 31, round_trip) == "");
}
