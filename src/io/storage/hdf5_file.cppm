/// HDF5 files, by the paths of their objects. Without the library, opening one throws.
///
/// The library may not be safe for threads, so each file holds `lock_storage` while it is open.
export module faceplex.io.hdf5_file;

import faceplex.std;
import faceplex;
import faceplex.io.number_array;
import faceplex.io.output_file;
import faceplex.io.reading;

extern "C++" {
export namespace faceplex::io {

/// Held while HDF5 or netCDF is in use, which prints no errors meanwhile. A thread may hold
/// several.
std::shared_ptr<const void> lock_storage();

bool has_hdf5() noexcept;

using Extents = std::vector<std::size_t>;

/// A part of an array. Along the axes that it has no entries for, it takes all.
struct Slab {
  Extents start{};
  Extents count{};
  Extents stride{};
};

/// Errors name the file, and what is read is taken from the allowance first.
class Hdf5File {
public:
  Hdf5File() = default;
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  virtual ~Hdf5File() = default;

  [[nodiscard]] virtual bool has(const std::string& path) const = 0;
  /// The names in a group, ascending; none if there is no such group.
  [[nodiscard]] virtual std::vector<std::string> children(const std::string& path) const = 0;
  [[nodiscard]] virtual bool holds_numbers(const std::string& path) const = 0;
  [[nodiscard]] virtual Extents extents(const std::string& path) const = 0;

  [[nodiscard]] virtual std::vector<double> numbers(const std::string& path,
                                                    const Slab& slab = {}) const = 0;
  [[nodiscard]] virtual std::vector<std::int64_t> integers(const std::string& path,
                                                           const Slab& slab = {}) const = 0;
  /// Throws for a value that an `Id` cannot hold.
  [[nodiscard]] virtual std::vector<Id> ids(const std::string& path,
                                            const Slab& slab = {}) const = 0;
  /// The bytes of a dataset of characters, or of arrays or strings of them.
  [[nodiscard]] virtual std::string bytes(const std::string& path) const = 0;

  /// Both are empty if the object has no such attribute.
  [[nodiscard]] virtual std::string text_attribute(const std::string& path,
                                                   const char* name) const = 0;
  [[nodiscard]] virtual std::vector<double> attribute(const std::string& path,
                                                      const char* name) const = 0;
};

std::unique_ptr<Hdf5File> open_hdf5(const std::filesystem::path& path, Reading& reading);

/// A new file.
class Hdf5Writer {
public:
  Hdf5Writer() = default;
  Hdf5Writer(const Hdf5Writer&) = delete;
  Hdf5Writer& operator=(const Hdf5Writer&) = delete;
  virtual ~Hdf5Writer() = default;

  virtual void add_group(const std::string& path) = 0;
  /// It has one axis if `width` is 1, and else two.
  virtual void add_dataset(const std::string& path, const NumberArray& values,
                           std::size_t width = 1) = 0;
  virtual void add_attribute(const std::string& path, const char* name,
                             const NumberArray& values) = 0;
  virtual void add_text_attribute(const std::string& path, const char* name,
                                  const std::string& text) = 0;
  /// Passes it to the output file.
  virtual void finish() = 0;
};

/// It is built in memory.
std::unique_ptr<Hdf5Writer> create_hdf5(OutputFile& file, bool compresses);

/// The same without compression, and with `hdf5_seal` after its last byte.
std::unique_ptr<Hdf5Writer> create_sealed_hdf5(OutputFile& file);

/// A line with the CRC-32 of a file's bytes. HDF5 passes over what follows a file.
std::string hdf5_seal(std::string_view bytes);

/// Throws if the file ends in a seal that does not fit it, so that HDF5 never meets the damage.
void check_hdf5_seal(const Reading& reading);

/// A new file on the disk, whose values others may write.
class Hdf5Layout : public Hdf5Writer {
public:
  /// Makes room for `size` values, and returns the byte at which they start.
  virtual std::int64_t reserve_dataset(const std::string& path, NumberKind kind, std::size_t size,
                                       std::size_t width) = 0;
};

std::unique_ptr<Hdf5Layout> lay_out_hdf5(OutputFile& file);

} // namespace faceplex::io
}
