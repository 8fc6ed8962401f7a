/// What reading and writing need of the HDF5 library. It is defined only where that was found.
export module faceplex.io.hdf5_library;

import faceplex.std;

extern "C++" {
export namespace faceplex::io {

/// Any of HDF5's identifiers, which is negative after an error.
class Hdf5Handle {
public:
  inline Hdf5Handle(std::int64_t id) noexcept : id_(id) {}
  inline Hdf5Handle(Hdf5Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  inline Hdf5Handle& operator=(Hdf5Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Hdf5Handle();
  inline operator std::int64_t() const noexcept { return id_; }

private:
  std::int64_t id_;
};

/// The innermost cause of the last error.
std::string last_hdf5_error();

/// The properties with which to open a file. Many file systems of clusters have no locks.
Hdf5Handle access_without_locks();

} // namespace faceplex::io
}
