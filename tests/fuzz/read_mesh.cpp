/// A libFuzzer target for the parser of one format, whose files start with FIRST_CHARACTER.
///
/// Any input may be refused with a faceplex::Error. Anything else that goes wrong is a finding.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

import faceplex;
import faceplex.io;

namespace {

/// A folder of its own, so that a file can name nothing else.
struct Folder {
  std::string path = (std::filesystem::temp_directory_path() / "faceplex-fuzz-XXXXXX").string();

  Folder() {
    if (mkdtemp(path.data()) == nullptr) std::abort();
  }
  ~Folder() { std::filesystem::remove_all(path); }
};

/// Whether the input would reach this target's parser, in some encoding.
bool is_for_this_parser(std::string_view input) {
  using namespace std::string_view_literals;
  const std::size_t first = input.find_first_not_of("\0 \r\n\xEF\xBB\xBF\xFE\xFF"sv);
  const bool is_xdmf = input.find("<Xdmf") != std::string_view::npos;
  return first != std::string_view::npos && input[first] == FIRST_CHARACTER &&
         is_xdmf == (FORMAT == "xdmf"sv);
}

/// Saves the parts between runs of "====" as the files of an OpenFOAM case, or else as a file and
/// one that it may name. Returns the first.
std::string saved(std::string_view input, const std::string& folder) {
  constexpr std::string_view divider = "====";
  const std::vector<const char*> names =
      FORMAT == std::string_view("foam")
          ? std::vector{"points", "faces", "owner", "neighbour", "boundary", "faceZones"}
          : std::vector{"input", "other"};
  for (const char* name : names) {
    const std::string path = folder + "/" + name;
    const std::size_t end = std::min(input.find(divider), input.size());
    std::filesystem::remove(path);
    std::ofstream(path, std::ios::binary) << input.substr(0, end);
    input.remove_prefix(std::min(end + divider.size(), input.size()));
  }
  return folder + "/" + names[0];
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const Folder folder;
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  if (!is_for_this_parser(input)) return -1;
  const std::string path = saved(input, folder.path);

  faceplex::ReadOptions options{
      .max_expansion = 2, .confine_includes = true, .on_note = [](const faceplex::ReadNote& note) {
        if (note.text.empty()) std::abort();
      }};
  if (input.find("material") != std::string_view::npos && FIRST_CHARACTER != '*')
    options.group_arrays = {"material"};
  try {
    static_cast<void>(faceplex::read_mesh_with_arrays(path, options));
  } catch (const faceplex::Error&) {
    return 0;
  }
  return 0;
}
