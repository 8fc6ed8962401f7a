#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <string>

#include <catch2/catch_test_macros.hpp>
#include <nlohmann/json.hpp>

using Json = nlohmann::json;

TEST_CASE("info --json gives the expected values of the shared meshes") {
  const std::filesystem::path meshes = SOURCE_DIR "/../shared/meshes";
  if (!exists(meshes)) SKIP("there are no shared meshes");
  for (const char* folder : {"public", "saved", "awkward"}) {
    Json files = Json::parse(std::ifstream(meshes / folder / "expected.json"));
    for (auto [file, expected] : files.items()) {
      if (!file.ends_with(".msh")) continue;
      CAPTURE(file);
      const std::string line = COMMAND " info --json " + (meshes / folder / file).string();
      std::FILE* output = popen(line.c_str(), "r");
      Json found = Json::parse(output, nullptr, false);
      REQUIRE(pclose(output) == 0);
      for (Json* groups : {&found["groups"], &expected["groups"]})
        std::sort(groups->begin(), groups->end());
      for (const char* key : {"dimension", "nodes", "faces", "boundary_facets", "groups"})
        CHECK(found[key].dump() == expected[key].dump());
    }
  }
}
