/// Reading HDF5 files.
#include <cassert>

#ifdef FACEPLEX_HAS_HDF5
#include <hdf5.h>
#endif

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.base.buffer;
import faceplex.io.hdf5_file;
import faceplex.io.hdf5_library;
import faceplex.io.reading;
import faceplex.io.text;

#ifdef FACEPLEX_HAS_HDF5

namespace faceplex::io {
namespace {

class OpenFile final : public Hdf5File {
public:
  OpenFile(const std::filesystem::path& path, Reading& reading)
      : name_(path.string()), reading_(reading) {
    const Hdf5Handle access = access_without_locks();
    file_ = H5Fopen(name_.c_str(), H5F_ACC_RDONLY, access);
    if (file_ < 0) fail("it is cut short or damaged, or is no HDF5 file; ", last_hdf5_error());
    if (reading.options.confine_includes) refuse_other_files();
  }

  [[nodiscard]] bool has(const std::string& path) const override { return object(path) >= 0; }

  [[nodiscard]] std::vector<std::string> children(const std::string& path) const override {
    std::vector<std::string> names;
    const Hdf5Handle group = H5Gopen2(file_, path.c_str(), H5P_DEFAULT);
    const auto add = [](hid_t /*group*/, const char* name, const H5L_info_t* /*link*/,
                        void* out) -> herr_t {
      static_cast<std::vector<std::string>*>(out)->emplace_back(name);
      return 0;
    };
    if (group >= 0 && H5Literate(group, H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names) < 0)
      fail("the group ", quote(path), " is damaged; ", last_hdf5_error());
    return names;
  }

  [[nodiscard]] bool holds_numbers(const std::string& path) const override {
    const Hdf5Handle set = H5Dopen2(file_, path.c_str(), H5P_DEFAULT);
    const H5T_class_t kind = set < 0 ? H5T_NO_CLASS : H5Tget_class(Hdf5Handle(H5Dget_type(set)));
    return kind == H5T_INTEGER || kind == H5T_FLOAT;
  }

  [[nodiscard]] Extents extents(const std::string& path) const override {
    return extents_of(Hdf5Handle(H5Dget_space(dataset(path))));
  }

  [[nodiscard]] std::vector<double> numbers(const std::string& path,
                                            const Slab& slab) const override {
    return all_of<double>(path, slab, H5T_NATIVE_DOUBLE);
  }

  [[nodiscard]] std::vector<std::int64_t> integers(const std::string& path,
                                                   const Slab& slab) const override {
    return all_of<std::int64_t>(path, slab, H5T_NATIVE_INT64);
  }

  /// Wide numbers are narrowed a block of rows at a time, while those are in the cache.
  [[nodiscard]] std::vector<Id> ids(const std::string& path, const Slab& slab) const override {
    const Hdf5Handle set = dataset(path);
    const Selected whole = checked(set, path, slab);
    std::vector<Id> values;
    if (whole.size == 0) return values;
    detail::reserve_huge(values, whole.size);
    const bool is_contiguous =
        H5Pget_layout(Hdf5Handle(H5Dget_create_plist(set))) == H5D_CONTIGUOUS;
    const std::size_t rows = whole.count.empty() ? 1 : whole.count[0];
    const std::size_t width = whole.size / rows;
    const std::size_t step = is_contiguous ? 1 + ((std::size_t{1} << 15U) / width) : rows;
    std::vector<std::int64_t> block;
    for (std::size_t first = 0; first < rows; first += step) {
      Selected part = whole;
      if (!part.count.empty()) {
        part.start[0] += first * part.stride[0];
        part.count[0] = std::min(step, rows - first);
        part.size = width * part.count[0];
      }
      block.resize(part.size);
      read(set, path, part, H5T_NATIVE_INT64, block.data());
      std::uint64_t high_bits = 0;
      for (const std::int64_t value : block)
        high_bits |= static_cast<std::uint64_t>(value) + (std::uint64_t{1} << 31U);
      if (high_bits >> 32U != 0) fail("the dataset ", quote(path), " holds a number past ", max_id);
      values.insert(values.end(), block.begin(), block.end());
    }
    assert(values.size() == whole.size);
    return values;
  }

  [[nodiscard]] std::string bytes(const std::string& path) const override {
    const Hdf5Handle set = dataset(path);
    const Hdf5Handle type = H5Dget_type(set);
    if (H5Tis_variable_str(type) != 0 || H5Tdetect_class(type, H5T_VLEN) != 0)
      fail("the dataset ", quote(path), " does not hold characters");
    const Selected all = checked(set, path, {});
    reading_.allowance.spend(all.size, static_cast<double>(H5Tget_size(type)), "its names");
    std::string text(all.size * H5Tget_size(type), '\0');
    read(set, path, all, type, text.data());
    return text;
  }

  [[nodiscard]] std::string text_attribute(const std::string& path,
                                           const char* name) const override {
    const Hdf5Handle found = H5Aopen(object(path), name, H5P_DEFAULT);
    const Hdf5Handle type = H5Aget_type(found);
    if (found < 0 || H5Tget_class(type) != H5T_STRING || size_of(found) != 1) return {};
    if (H5Tis_variable_str(type) > 0) {
      char* text = nullptr;
      H5Aread(found, type, static_cast<void*>(&text));
      const std::unique_ptr<void, herr_t (*)(void*)> kept(text, H5free_memory);
      return text != nullptr ? text : "";
    }
    reading_.allowance.spend(H5Tget_size(type), 1, "its attributes");
    std::string text(H5Tget_size(type), '\0');
    H5Aread(found, type, text.data());
    return text.substr(0, text.find('\0'));
  }

  [[nodiscard]] std::vector<double> attribute(const std::string& path,
                                              const char* name) const override {
    const Hdf5Handle found = H5Aopen(object(path), name, H5P_DEFAULT);
    if (found < 0) return {};
    reading_.allowance.spend(size_of(found), 1, "its attributes");
    std::vector<double> values(size_of(found));
    if (H5Aread(found, H5T_NATIVE_DOUBLE, values.data()) < 0) values.clear();
    return values;
  }

private:
  /// A slab that lies within its dataset, with all its axes.
  struct Selected {
    std::vector<hsize_t> start;
    std::vector<hsize_t> count;
    std::vector<hsize_t> stride;
    std::size_t size = 1;
  };

  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    reading_.fail(name_ == reading_.file.name() ? "" : name_ + ": ", parts...);
  }

  [[nodiscard]] Hdf5Handle object(const std::string& path) const {
    reading_.allowance.spend(1, 20, "its datasets");
    return H5Oopen(file_, path.c_str(), H5P_DEFAULT);
  }

  [[nodiscard]] Hdf5Handle dataset(const std::string& path) const {
    Hdf5Handle set = object(path);
    if (H5Iget_type(set) != H5I_DATASET) fail("there is no dataset ", quote(path));
    return set;
  }

  static std::size_t size_of(hid_t attribute) {
    return static_cast<std::size_t>(
        std::max<hssize_t>(0, H5Sget_simple_extent_npoints(Hdf5Handle(H5Aget_space(attribute)))));
  }

  static Extents extents_of(hid_t space) {
    if (H5Sget_simple_extent_type(space) == H5S_NULL) return {0};
    std::array<hsize_t, H5S_MAX_RANK> sizes{};
    return {sizes.begin(),
            sizes.begin() + std::max(0, H5Sget_simple_extent_dims(space, sizes.data(), nullptr))};
  }

  [[nodiscard]] Selected checked(hid_t set, const std::string& path, const Slab& slab) const {
    const Extents all = extents_of(Hdf5Handle(H5Dget_space(set)));
    if (slab.count.size() > all.size())
      fail("the dataset ", quote(path), " has ", all.size(), " axes, expected ", slab.count.size());
    Selected part;
    double size = 1;
    for (std::size_t k = 0; k < all.size(); ++k) {
      const std::size_t start = part.start.emplace_back(k < slab.start.size() ? slab.start[k] : 0);
      const std::size_t count =
          part.count.emplace_back(k < slab.count.size() ? slab.count[k] : all[k]);
      const std::size_t stride =
          part.stride.emplace_back(k < slab.stride.size() ? slab.stride[k] : 1);
      if (count > 0 &&
          (stride == 0 || start >= all[k] || count - 1 > (all[k] - 1 - start) / stride))
        fail("the dataset ", quote(path), " has the size ", all, ", too small for ", count,
             " from ", start, " on");
      size *= static_cast<double>(count);
      part.size *= count;
    }
    reading_.allowance.spend(static_cast<std::size_t>(std::min(size, 1e18)), 1.0,
                             message("the dataset ", quote(path)));
    // A chunk is unpacked whole, however little of it is wanted.
    std::array<hsize_t, H5S_MAX_RANK> chunk{};
    const int rank = H5Pget_chunk(Hdf5Handle(H5Dget_create_plist(set)), H5S_MAX_RANK, chunk.data());
    double chunk_size = 1;
    for (const hsize_t side : Row(chunk.data(), static_cast<std::size_t>(std::max(rank, 0))))
      chunk_size *= static_cast<double>(side);
    reading_.allowance.spend(1, chunk_size / 16, message("the chunks of ", quote(path)));
    return part;
  }

  void read(hid_t set, const std::string& path, const Selected& part, hid_t type, void* out) const {
    assert(part.start.size() == part.count.size() && part.stride.size() == part.count.size());
    if (part.size == 0) return;
    const Hdf5Handle stored = H5Dget_space(set);
    const Hdf5Handle wanted =
        H5Screate_simple(static_cast<int>(part.count.size()), part.count.data(), nullptr);
    if (!part.count.empty())
      H5Sselect_hyperslab(stored, H5S_SELECT_SET, part.start.data(), part.stride.data(),
                          part.count.data(), nullptr);
    if (H5Dread(set, type, part.count.empty() ? H5S_ALL : hid_t{wanted}, stored, H5P_DEFAULT, out) <
        0)
      fail("the dataset ", quote(path), " cannot be read; ", last_hdf5_error());
  }

  template <class T>
  [[nodiscard]] std::vector<T> all_of(const std::string& path, const Slab& slab, hid_t type) const {
    const Hdf5Handle set = dataset(path);
    const Selected part = checked(set, path, slab);
    std::vector<T> values;
    detail::reserve_huge(values, part.size);
    values.resize(part.size);
    read(set, path, part, type, values.data());
    return values;
  }

  /// Links and datasets can lead to other files, which HDF5 would look for in several places.
  void refuse_other_files() const {
    const auto leads_out = [](hid_t group, const char* name, const H5L_info_t* link,
                              void* out) -> herr_t {
      bool found = link->type != H5L_TYPE_HARD && link->type != H5L_TYPE_SOFT;
      if (const Hdf5Handle set =
              link->type == H5L_TYPE_HARD ? H5Dopen2(group, name, H5P_DEFAULT) : -1;
          set >= 0) {
        const Hdf5Handle properties = H5Dget_create_plist(set);
        found = H5Pget_external_count(properties) > 0 || H5Pget_layout(properties) == H5D_VIRTUAL;
      }
      if (found) *static_cast<std::string*>(out) = name;
      return found ? 1 : 0;
    };
    std::string name;
    const herr_t result = H5Lvisit(file_, H5_INDEX_NAME, H5_ITER_NATIVE, leads_out, &name);
    if (result < 0) fail("it is damaged; ", last_hdf5_error());
    if (result > 0) fail(quote(name), " lies in another file, and confine_includes is set");
  }

  std::shared_ptr<const void> lock_ = lock_storage();
  std::string name_;
  Reading& reading_;
  Hdf5Handle file_ = -1;
};

} // namespace

std::unique_ptr<Hdf5File> open_hdf5(const std::filesystem::path& path, Reading& reading) {
  return std::make_unique<OpenFile>(path, reading);
}

} // namespace faceplex::io

#endif
