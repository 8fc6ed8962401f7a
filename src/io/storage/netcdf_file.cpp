#include <cassert>

#ifdef FACEPLEX_HAS_NETCDF
#include <cstdlib>

#include <netcdf.h>
#include <netcdf_mem.h>
#endif

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.base.buffer;
import faceplex.io.hdf5_file;
import faceplex.io.netcdf_file;
import faceplex.io.number_array;
import faceplex.io.output_file;
import faceplex.io.reading;
import faceplex.io.text;

namespace faceplex::io {

#ifndef FACEPLEX_HAS_NETCDF

constexpr const char* lack =
    "Exodus files need the netCDF library, which faceplex was built without";

std::unique_ptr<NetcdfFile> open_netcdf(Reading& reading) { reading.fail(lack); }

void write_netcdf(OutputFile& file, const NetcdfContents& /*contents*/) { file.fail(lack); }

#else

namespace {

class OpenNetcdf final : public NetcdfFile {
public:
  explicit OpenNetcdf(Reading& reading) : reading_(reading) {
    if (reading.file.contents().starts_with("CDF")) {
      check_classic_netcdf(reading);
    } else if (reading.options.confine_includes) {
      open_hdf5(reading.file.name(), reading);
    }
    // netCDF takes some names for addresses on the web, but not a whole path.
    std::error_code error;
    const std::filesystem::path path = std::filesystem::weakly_canonical(
        std::filesystem::absolute(reading.file.name(), error), error);
    if (!std::filesystem::is_regular_file(path, error))
      reading.fail("netCDF reads only ordinary files");
    constexpr std::size_t usual_block = std::size_t{1} << 17U;
    std::size_t block = usual_block;
    check(nc__open(path.c_str(), NC_NOWRITE, &block, &id_), "it is cut short or damaged");
  }
  OpenNetcdf(const OpenNetcdf&) = delete;
  OpenNetcdf& operator=(const OpenNetcdf&) = delete;
  ~OpenNetcdf() override { nc_close(id_); }

  [[nodiscard]] std::size_t dimension(const std::string& name) const override {
    int axis = 0;
    std::size_t length = 0;
    if (nc_inq_dimid(id_, name.c_str(), &axis) == NC_NOERR) nc_inq_dimlen(id_, axis, &length);
    if (std::cmp_greater(length, max_id))
      reading_.fail(name, " is ", length, ", past the limit of ", max_id);
    return length;
  }

  [[nodiscard]] bool has(const std::string& variable) const override {
    reading_.allowance.spend(1, 4, "its variables");
    int found = 0;
    return nc_inq_varid(id_, variable.c_str(), &found) == NC_NOERR;
  }

  [[nodiscard]] Extents extents(const std::string& variable) const override {
    int rank = 0;
    check(nc_inq_varndims(id_, find(variable), &rank), variable);
    std::vector<int> axes(static_cast<std::size_t>(rank));
    check(nc_inq_vardimid(id_, find(variable), axes.data()), variable);
    Extents lengths;
    for (const int axis : axes) check(nc_inq_dimlen(id_, axis, &lengths.emplace_back()), variable);
    return lengths;
  }

  [[nodiscard]] std::vector<double> numbers(const std::string& variable, std::size_t count,
                                            const Extents& at) const override {
    return read<double>(variable, count, at, nc_get_vara_double);
  }

  [[nodiscard]] std::vector<std::int64_t> integers(const std::string& variable,
                                                   std::size_t count) const override {
    const auto values = read<long long>(variable, count, {}, nc_get_vara_longlong);
    return {values.begin(), values.end()};
  }

  [[nodiscard]] std::vector<Id> ids(const std::string& variable, std::size_t count) const override {
    return read<Id>(variable, count, {}, nc_get_vara_int);
  }

  [[nodiscard]] std::vector<std::string> names(const std::string& variable,
                                               std::size_t count) const override {
    reading_.allowance.spend(count, 8, "its names");
    std::vector<std::string> found(count);
    if (count == 0 || !has(variable) || extents(variable).size() != 2) return found;
    const std::size_t width = std::min<std::size_t>(extents(variable)[1], max_id);
    const std::vector<char> text = read<char>(variable, count * width, {}, nc_get_vara_text);
    for (std::size_t i = 0; i < count; ++i) {
      const std::string_view row(text.data() + (i * width), width);
      found[i] = as_utf8(trimmed(row.substr(0, row.find('\0'))));
    }
    return found;
  }

  [[nodiscard]] std::string attribute(const std::string& variable,
                                      const char* name) const override {
    nc_type type = 0;
    std::size_t size = 0;
    if (nc_inq_att(id_, find(variable), name, &type, &size) != NC_NOERR) return {};
    std::string text;
    if (char* only = nullptr; type == NC_STRING && size == 1 &&
                              nc_get_att_string(id_, find(variable), name, &only) == NC_NOERR) {
      text = only != nullptr ? only : "";
      nc_free_string(1, &only);
    } else if (type == NC_CHAR) {
      text.resize(size);
      check(nc_get_att_text(id_, find(variable), name, text.data()), variable);
    }
    return text.substr(0, text.find('\0'));
  }

private:
  void check(int status, const std::string& subject) const {
    if (status != NC_NOERR) reading_.fail(subject, ": ", nc_strerror(status));
  }

  [[nodiscard]] int find(const std::string& variable) const {
    int found = 0;
    if (nc_inq_varid(id_, variable.c_str(), &found) != NC_NOERR)
      reading_.fail("the variable ", variable, " is missing");
    return found;
  }

  template <class T, class Get>
  [[nodiscard]] std::vector<T> read(const std::string& variable, std::size_t count, Extents start,
                                    Get get) const {
    if (count == 0) return {};
    Extents sizes = extents(variable);
    double size = sizes.size() < start.size() ? 0 : 1;
    for (std::size_t k = 0; k < sizes.size(); ++k)
      size *= static_cast<double>(k < start.size() ? sizes[k] = 1 : sizes[k]);
    if (size != static_cast<double>(count))
      reading_.fail("the variable ", variable, " has ", size, " values, expected ", count);
    reading_.allowance.spend(count, 1, message("the variable ", variable));
    start.resize(sizes.size());
    std::vector<T> values;
    detail::reserve_huge(values, count);
    values.resize(count);
    check(get(id_, find(variable), start.data(), sizes.data(), values.data()), variable);
    return values;
  }

  std::shared_ptr<const void> lock_ = lock_storage();
  Reading& reading_;
  int id_ = -1;
};

class NewNetcdf {
public:
  explicit NewNetcdf(OutputFile& out) : out_(out) {
    check(nc_create_mem("faceplex", NC_64BIT_OFFSET, 0, &id_));
  }
  NewNetcdf(const NewNetcdf&) = delete;
  NewNetcdf& operator=(const NewNetcdf&) = delete;
  ~NewNetcdf() {
    if (id_ >= 0) nc_abort(id_);
  }

  void write(const NetcdfContents& contents) {
    for (const auto& [name, value] : contents.real_attributes)
      check(nc_put_att_float(id_, NC_GLOBAL, name.c_str(), NC_FLOAT, 1, &value));
    for (const auto& [name, value] : contents.integer_attributes)
      check(nc_put_att_int(id_, NC_GLOBAL, name.c_str(), NC_INT, 1, &value));
    attach(NC_GLOBAL, contents.text_attributes);
    for (const auto& [name, length] : contents.dimensions) {
      axes_[name].second = std::max<std::size_t>(length, 1);
      check(nc_def_dim(id_, name.c_str(), length, &axes_[name].first));
    }
    for (const NetcdfContents::Variable& variable : contents.variables) define(variable);
    check(nc_enddef(id_));
    for (int index = 0; const NetcdfContents::Variable& variable : contents.variables)
      put(index++, variable);

    NC_memio image{};
    check(nc_close_memio(std::exchange(id_, -1), &image));
    const std::unique_ptr<void, void (*)(void*)> kept(image.memory, std::free);
    out_.write_block({static_cast<const char*>(image.memory), image.size});
  }

private:
  void check(int status) const {
    if (status != NC_NOERR) out_.fail(nc_strerror(status));
  }

  void attach(int variable, const std::map<std::string, std::string>& attributes) {
    for (const auto& [name, text] : attributes)
      check(nc_put_att_text(id_, variable, name.c_str(), text.size(), text.data()));
  }

  void define(const NetcdfContents::Variable& variable) {
    std::vector<int> axes;
    axes.reserve(variable.dimensions.size());
    for (const std::string& name : variable.dimensions) axes.push_back(axes_.at(name).first);
    const nc_type type = !variable.numbers                               ? NC_CHAR
                         : variable.numbers->kind == NumberKind::float64 ? NC_DOUBLE
                                                                         : NC_INT;
    int index = 0;
    check(nc_def_var(id_, variable.name.c_str(), type, static_cast<int>(axes.size()), axes.data(),
                     &index));
    attach(index, variable.attributes);
  }

  void put(int index, const NetcdfContents::Variable& variable) {
    if (variable.numbers && variable.numbers->size == 0) return;
    Extents sizes;
    for (const std::string& name : variable.dimensions) sizes.push_back(axes_.at(name).second);
    const Extents start(sizes.size());
    std::string text;
    for (const std::string& name : variable.names) {
      assert(name.size() < sizes.back());
      text += name + std::string(sizes.back() - name.size(), '\0');
    }
    assert((variable.numbers ? variable.numbers->size : text.size()) ==
           std::accumulate(sizes.begin(), sizes.end(), std::size_t{1},
                           [](std::size_t a, std::size_t b) { return a * b; }));
    check(nc_put_vara(id_, index, start.data(), sizes.data(),
                      variable.numbers ? variable.numbers->data : text.data()));
  }

  std::shared_ptr<const void> lock_ = lock_storage();
  OutputFile& out_;
  int id_ = -1;
  /// The number and the length of each dimension.
  std::map<std::string, std::pair<int, std::size_t>> axes_;
};

} // namespace

std::unique_ptr<NetcdfFile> open_netcdf(Reading& reading) {
  return std::make_unique<OpenNetcdf>(reading);
}

void write_netcdf(OutputFile& file, const NetcdfContents& contents) {
  NewNetcdf(file).write(contents);
}

#endif

} // namespace faceplex::io
