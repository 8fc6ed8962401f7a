// An importer in C++23. In an older standard it has no main function, and fails to link.
#if __cplusplus > 202002L
#include <expected>
#include <string>

import faceplex;
namespace fp = faceplex;

std::expected<fp::Id, std::string> count_edges(fp::Id cells) {
  try {
    return fp::num_faces(fp::cartesian_mesh({0, 1, 0, 1}, {cells, 1}), 1);
  } catch (const fp::Error& error) {
    return std::unexpected(error.what());
  }
}

int main() { return count_edges(2) == 7 && count_edges(0).error().contains("0 cells") ? 0 : 1; }
#endif
