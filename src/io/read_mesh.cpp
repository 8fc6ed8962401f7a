/// Telling a file's format from its contents.
module;
#include <filesystem>
#include <string>
#include <string_view>

module faceplex.io:read_mesh;

import faceplex;
import :files;
import :text;
import :input_file;
import :formats;

namespace faceplex {

Mesh read_mesh(const std::filesystem::path& path) {
  const io::InputFile file(path);
  const std::string_view text = io::trimmed(file.contents());
  if (text.empty()) throw FileError(io::concat(file.name(), ": the file is empty"));
  if (text.starts_with('$')) return io::read_msh(file);
  throw FileError(io::concat(file.name(), ": line 1: this is not a mesh file"));
}

} // namespace faceplex
