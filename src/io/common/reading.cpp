#include <cassert>

#include <sys/stat.h>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.allowance;
import faceplex.io.input_file;
import faceplex.io.notes;
import faceplex.io.reading;
import faceplex.io.text;

namespace faceplex::io {

namespace fs = std::filesystem;

Reading::Reading(const InputFile& input, const ReadOptions& read_options, bool with_arrays)
    : file(input), options(read_options), wants_arrays(with_arrays),
      notes(input.name(), read_options), allowance(input, read_options) {}

std::size_t Reading::step_among(std::size_t count) const {
  const auto size = static_cast<std::int64_t>(std::max<std::size_t>(count, 1));
  if (options.step >= size || options.step < -size)
    fail("there is no step ", options.step, ": the file has steps 0 to ", size - 1);
  return static_cast<std::size_t>(options.step + (options.step < 0 ? size : 0));
}

fs::path Reading::named_file(const fs::path& holder, std::string_view name, bool is_read_whole) {
  std::string spelled(trimmed(name));
  std::error_code error;
  if (!fs::exists(holder.parent_path() / spelled, error)) std::ranges::replace(spelled, '\\', '/');
  fs::path path = holder.parent_path() / spelled;
  const auto resolved = [&](const fs::path& each) {
    return fs::weakly_canonical(fs::absolute(each, error), error);
  };
  if (options.confine_includes) {
    const fs::path own = file.name();
    const fs::path folder =
        resolved(fs::is_directory(own, error) ? own : fs::absolute(own, error).parent_path());
    const fs::path inside = resolved(path).lexically_relative(folder);
    if (inside.empty() || *inside.begin() == "..")
      fail("it names ", quote(name),
           ", which lies outside its folder, and confine_includes is set");
  }
  struct stat status{};
  if (spelled.find('\0') != std::string::npos || stat(path.c_str(), &status) != 0)
    fail("it names ", quote(name), ", and there is no such file");
  if (!S_ISREG(status.st_mode)) fail("it names ", quote(name), ", which is not an ordinary file");
  const auto size = static_cast<std::size_t>(status.st_size);
  if (named_.insert(resolved(path)).second) {
    allowance.add_input(size);
  } else {
    allowance.spend(1000 + (is_read_whole ? size : 0), 1, "files that it names again");
  }
  return path;
}

template <class Array>
Row<double> Reading::grown(std::vector<Array>& arrays, Array array, int dim, std::size_t count) {
  const auto [entry, is_new] = positions_.try_emplace({dim, array.name}, arrays.size());
  if (is_new) arrays.push_back(array);
  Array& known = arrays[entry->second];
  if (known.num_components != array.num_components)
    fail("the array ", quote(array.name), " has ", known.num_components,
         " components in one place and ", array.num_components, " in another");
  const auto width = static_cast<std::size_t>(array.num_components);
  assert(width > 0 && known.values.size() % width == 0);
  if (width * count > known.values.size()) {
    allowance.spend(count - (known.values.size() / width), static_cast<double>(width),
                    "its arrays");
    known.values.resize(width * count, std::numeric_limits<double>::quiet_NaN());
  }
  return known.values;
}

Row<double> Reading::node_values(const std::string& name, std::size_t width, std::size_t count) {
  return grown(node_arrays, {name, {}, static_cast<int>(width)}, -1, count);
}

Row<double> Reading::face_values(int dim, const std::string& name, std::size_t width,
                                 std::size_t count) {
  return grown(face_arrays, {dim, name, {}, static_cast<int>(width)}, dim, count);
}

} // namespace faceplex::io
