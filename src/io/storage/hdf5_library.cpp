/// The lock on HDF5, its errors, and what stands in for it where it was not found.
#include <mutex>

#ifdef FACEPLEX_HAS_HDF5
#include <hdf5.h>
#endif

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.hdf5_file;
import faceplex.io.hdf5_library;
import faceplex.io.output_file;
import faceplex.io.reading;
import faceplex.io.text;

namespace faceplex::io {
namespace {

std::recursive_mutex& storage_mutex() {
  static std::recursive_mutex mutex;
  return mutex;
}

} // namespace

#ifndef FACEPLEX_HAS_HDF5

constexpr const char* lack = "this file needs the HDF5 library, which faceplex was built without";

std::shared_ptr<const void> lock_storage() {
  return make_shared<const std::scoped_lock<std::recursive_mutex>>(storage_mutex());
}

bool has_hdf5() noexcept { return false; }

std::unique_ptr<Hdf5File> open_hdf5(const std::filesystem::path& /*path*/, Reading& reading) {
  reading.fail(lack);
}

std::unique_ptr<Hdf5Writer> create_hdf5(OutputFile& file, bool /*compresses*/) { file.fail(lack); }

std::unique_ptr<Hdf5Writer> create_sealed_hdf5(OutputFile& file) { file.fail(lack); }

std::unique_ptr<Hdf5Layout> lay_out_hdf5(OutputFile& file) { file.fail(lack); }

#else

namespace {

/// The program's own way to print errors comes back afterwards.
class Silence {
public:
  Silence() {
    H5Eget_auto2(H5E_DEFAULT, &printer_, &data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;
  ~Silence() { H5Eset_auto2(H5E_DEFAULT, printer_, data_); }

private:
  std::scoped_lock<std::recursive_mutex> lock_{storage_mutex()};
  H5E_auto2_t printer_ = nullptr;
  void* data_ = nullptr;
};

} // namespace

Hdf5Handle::~Hdf5Handle() {
  if (id_ >= 0) H5Idec_ref(id_);
}

std::string last_hdf5_error() {
  std::string text;
  const auto first = [](unsigned /*depth*/, const H5E_error2_t* error, void* out) -> herr_t {
    auto& found = *static_cast<std::string*>(out);
    if (found.empty() && error->desc != nullptr) found = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, first, &text);
  text.resize(std::min({text.size(), text.find('\n'), std::size_t{120}}));
  return message("HDF5 says: ", as_utf8(text));
}

Hdf5Handle access_without_locks() {
  Hdf5Handle access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  H5Pset_file_locking(access, false, true);
#endif
  return access;
}

std::shared_ptr<const void> lock_storage() { return make_shared<const Silence>(); }

bool has_hdf5() noexcept { return true; }

#endif

} // namespace faceplex::io
