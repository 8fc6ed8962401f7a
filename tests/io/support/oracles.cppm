/// Running the Python scripts in which other programs write and read files.
module;
#include <cstdlib>
#include <string>

#include <sys/wait.h>

#include <catch2/catch_test_macros.hpp>

export module test_oracles;

import test_files;

export namespace test {

/// Skips the test if the script lacks a library.
void ask(const std::string& oracle, const std::string& task, const Folder& folder) {
  const std::string line =
      "/usr/bin/python3 -B '" ORACLES "/" + oracle + "_oracle.py' " + task + " '" + folder / "'";
  const int status = std::system(line.c_str());
  if (WEXITSTATUS(status) == 77 || WEXITSTATUS(status) == 127)
    SKIP(oracle << " is not installed for Python");
  REQUIRE(status == 0);
}

} // namespace test
