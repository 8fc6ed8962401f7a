#include <string>

#include <catch2/catch_test_macros.hpp>

import chains;

TEST_CASE("random chains of calls keep a mesh whole", "[chains]") {
  CHECK(test::flaws_in_chains(0, 15) == "");
}
