/// The meshes that compare/topology/arrays.py saves.
module;
#include <filesystem>
#include <fstream>
#include <map>
#include <string>
#include <vector>

export module bench_support:arrays;

import faceplex;

namespace fp = faceplex;

export namespace bench {

template <class T>
std::vector<T> load(const std::string& path) {
  std::vector<T> values(std::filesystem::file_size(path) / sizeof(T));
  std::ifstream(path, std::ios::binary)
      .read(reinterpret_cast<char*>(values.data()),
            std::ssize(values) * std::streamsize{sizeof(T)});
  return values;
}

fp::ReferenceSpace space_with(int num_nodes) {
  using enum fp::Shape;
  const std::map<int, fp::Shape> shapes{{3, triangle}, {4, tetrahedron}, {5, pyramid},
                                        {6, wedge},    {8, hexahedron},  {10, tetrahedron}};
  return fp::reference_space(shapes.at(num_nodes), num_nodes);
}

fp::MeshParts load_arrays(const std::string& stem) {
  fp::MeshParts parts{.points = load<fp::Point>(stem + ".points")};
  fp::FaceBlock& cells = parts.faces.emplace_back();
  const auto sizes = load<fp::Id>(stem + ".sizes");
  if (sizes.size() == 1) {
    cells = {fp::JaggedArray<fp::Id>::from_uniform(load<fp::Id>(stem + ".cells"), sizes[0]),
             space_with(sizes[0])};
    return parts;
  }
  std::vector<fp::Id> offsets{0};
  std::map<int, fp::Id> reference_ids;
  for (const fp::Id size : sizes) {
    offsets.push_back(offsets.back() + size);
    const auto [entry, is_new] = reference_ids.emplace(size, std::ssize(cells.spaces));
    if (is_new) cells.spaces.push_back(space_with(size));
    cells.reference_ids.push_back(entry->second);
  }
  cells.nodes = fp::JaggedArray<fp::Id>::from_offsets(load<fp::Id>(stem + ".cells"), offsets);
  return parts;
}

} // namespace bench
