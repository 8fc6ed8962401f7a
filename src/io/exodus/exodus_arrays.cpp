import faceplex.std;
import faceplex;
import faceplex.io.exodus_arrays;
import faceplex.io.exodus_types;
import faceplex.io.netcdf_file;
import faceplex.io.text;

namespace faceplex::io {
namespace {

/// How many of the names from `first` on are one stem with x, y and z.
std::size_t num_axes_from(const std::vector<std::string>& names, std::size_t first) {
  const std::string stem = upper(names[first]).substr(0, names[first].size() - 1);
  std::size_t count = 0;
  while (count < 3 && first + count < names.size() &&
         upper(names[first + count]) == stem + "XYZ"[count])
    ++count;
  return stem.empty() || stem == "_" ? 1 : std::max<std::size_t>(count, 1);
}

} // namespace

std::vector<ExodusArray> exodus_arrays(const NetcdfFile& file, const std::string& kind) {
  const std::size_t count = file.dimension(message("num_", kind, "_var"));
  const std::vector<std::string> names = file.names(message("name_", kind, "_var"), count);
  const std::string own = exodus::widths_variable + kind;
  const std::vector<Id> widths = file.has(own) ? file.ids(own, count) : std::vector<Id>();
  std::vector<ExodusArray> arrays;
  std::set<std::string> taken;
  for (std::size_t first = 0; first < count; first += arrays.back().width) {
    const std::size_t width =
        widths.empty()
            ? num_axes_from(names, first)
            : std::min(static_cast<std::size_t>(std::max(widths[first], 1)), count - first);
    std::string name = names[first];
    if (width > 1 && !name.empty()) name.pop_back();
    if (width > 1 && name.ends_with('_')) name.pop_back();
    if (name.empty() || taken.contains(name))
      name = message(name.empty() ? "variable" : name, "_", first + 1);
    taken.insert(name);
    arrays.push_back({name, first + 1, width});
  }
  return arrays;
}

std::size_t add_variable_names(NetcdfContents& contents, const std::string& kind,
                               const std::vector<ExodusArray>& arrays) {
  NetcdfContents::Names names;
  std::vector<Id> widths;
  for (const ExodusArray& array : arrays)
    for (std::size_t k = 0; k < array.width; ++k) {
      names.push_back(array.width == 1  ? array.name
                      : array.width > 3 ? message(array.name, "_", k + 1)
                                        : array.name + '_' + "xyz"[k]);
      widths.push_back(static_cast<Id>(array.width));
    }
  const std::size_t count = names.size();
  if (count == 0) return 0;
  const std::string axis = message("num_", kind, "_var");
  contents.dimensions.emplace_back(axis, count);
  contents.variables.push_back(
      {message("name_", kind, "_var"), {axis, "len_name"}, {}, {}, std::move(names)});
  contents.add(exodus::widths_variable + kind, {axis}, std::move(widths));
  return count;
}

} // namespace faceplex::io
