/// Writing HDF5 files, in memory or as a layout on the disk.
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
import faceplex.io.number_array;
import faceplex.io.output_file;

#ifdef FACEPLEX_HAS_HDF5

namespace faceplex::io {
namespace {

enum class Storage : std::uint8_t { memory, compressed, sealed, disk };

class NewFile final : public Hdf5Layout {
public:
  NewFile(OutputFile& out, Storage storage) : out_(out), storage_(storage) {
    const Hdf5Handle access = access_without_locks();
    if (storage != Storage::disk) H5Pset_fapl_core(access, std::size_t{1} << 22U, false);
    // HDF5 first tries to open a file of that name, and none can lie below a device.
    file_ = checked(
        H5Fcreate(storage == Storage::disk ? out.partial_path().c_str() : "/dev/null/faceplex",
                  H5F_ACC_TRUNC, H5P_DEFAULT, access));
  }

  void add_group(const std::string& path) override {
    const Hdf5Handle group =
        checked(H5Gcreate2(file_, path.c_str(), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
  }

  void add_dataset(const std::string& path, const NumberArray& values, std::size_t width) override {
    const Hdf5Handle set = new_dataset(path, values.kind, values.size, width);
    if (values.size > 0)
      checked(H5Dwrite(set, type_of(values.kind), H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data));
  }

  std::int64_t reserve_dataset(const std::string& path, NumberKind kind, std::size_t size,
                               std::size_t width) override {
    assert(storage_ == Storage::disk);
    const Hdf5Handle set = new_dataset(path, kind, size, width);
    return size == 0 ? 0 : checked(static_cast<std::int64_t>(H5Dget_offset(set)));
  }

  void add_attribute(const std::string& path, const char* name,
                     const NumberArray& values) override {
    const hsize_t size = values.size;
    attach(path, name, type_of(values.kind), Hdf5Handle(H5Screate_simple(1, &size, nullptr)),
           values.data);
  }

  void add_text_attribute(const std::string& path, const char* name,
                          const std::string& text) override {
    const Hdf5Handle type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, std::max<std::size_t>(text.size(), 1));
    H5Tset_strpad(type, H5T_STR_NULLPAD);
    attach(path, name, type, Hdf5Handle(H5Screate(H5S_SCALAR)), text.c_str());
  }

  void finish() override {
    checked(H5Fflush(file_, H5F_SCOPE_LOCAL));
    if (storage_ == Storage::disk) {
      file_ = -1;
      return;
    }
    const detail::Buffer<char> image(
        static_cast<std::size_t>(checked(H5Fget_file_image(file_, nullptr, 0))));
    checked(H5Fget_file_image(file_, image.data(), image.size()));
    out_.write_block({image.data(), image.size()});
    if (storage_ == Storage::sealed) out_.print(hdf5_seal({image.data(), image.size()}));
  }

private:
  template <class Result>
  Result checked(Result result) const { // NOLINT(modernize-use-nodiscard)
    if (result < 0) out_.fail(last_hdf5_error());
    return result;
  }

  static hid_t type_of(NumberKind kind) {
    const std::array types{H5T_NATIVE_UINT8, H5T_NATIVE_INT32, H5T_NATIVE_INT64, H5T_NATIVE_DOUBLE};
    return types[static_cast<std::size_t>(kind)];
  }

  [[nodiscard]] Hdf5Handle new_dataset(const std::string& path, NumberKind kind, std::size_t size,
                                       std::size_t width) const {
    assert(width > 0 && size % width == 0);
    const std::array<hsize_t, 2> sizes{size / width, width};
    const int rank = width > 1 ? 2 : 1;
    const Hdf5Handle properties = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_obj_track_times(properties, false);
    if (storage_ == Storage::compressed && size > 64) {
      const std::array<hsize_t, 2> chunk{std::min<hsize_t>(sizes[0], 1 + (65'536 / width)), width};
      H5Pset_chunk(properties, rank, chunk.data());
      H5Pset_shuffle(properties);
      H5Pset_deflate(properties, 1);
    } else if (storage_ == Storage::disk) {
      H5Pset_alloc_time(properties, H5D_ALLOC_TIME_EARLY);
      H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER);
    }
    return checked(H5Dcreate2(file_, path.c_str(), type_of(kind),
                              Hdf5Handle(H5Screate_simple(rank, sizes.data(), nullptr)),
                              H5P_DEFAULT, properties, H5P_DEFAULT));
  }

  void attach(const std::string& path, const char* name, hid_t type, hid_t space,
              const void* data) {
    const Hdf5Handle added = checked(H5Acreate_by_name(file_, path.c_str(), name, type, space,
                                                       H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    checked(H5Awrite(added, type, data));
  }

  std::shared_ptr<const void> lock_ = lock_storage();
  OutputFile& out_;
  Storage storage_;
  Hdf5Handle file_ = -1;
};

} // namespace

std::unique_ptr<Hdf5Writer> create_hdf5(OutputFile& file, bool compresses) {
  return std::make_unique<NewFile>(file, compresses ? Storage::compressed : Storage::memory);
}

std::unique_ptr<Hdf5Writer> create_sealed_hdf5(OutputFile& file) {
  return std::make_unique<NewFile>(file, Storage::sealed);
}

std::unique_ptr<Hdf5Layout> lay_out_hdf5(OutputFile& file) {
  return std::make_unique<NewFile>(file, Storage::disk);
}

} // namespace faceplex::io

#endif
