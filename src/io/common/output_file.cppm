/// The one place where files are written.
export module faceplex.io.output_file;

import faceplex.std;
import faceplex.io;
import faceplex.io.text;

extern "C++" {
export namespace faceplex::io {

/// What the errors of writing name.
class OutputName {
public:
  explicit OutputName(const std::filesystem::path& path);

  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    throw FileError(message(name_, ": cannot be written: ", parts...));
  }

  /// The same for what has that name.
  template <class... Parts>
  [[noreturn]] void refuse(std::string_view name, const Parts&... parts) const {
    throw detail::ArrayRefused(message(name_, ": cannot be written: ", parts...),
                               std::string(name));
  }

private:
  std::string name_;
};

/// A file that is written beside its target, and takes the target's place when it is committed.
class OutputFile : public OutputName {
public:
  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  /// Removes what was written, unless it was committed.
  ~OutputFile();

  /// Writes text as it is, and numbers as text.
  template <class... Parts>
  inline void print(const Parts&... parts) {
    append(buffer_, parts...);
    if (buffer_.size() >= buffer_size) flush();
  }

  /// Writes a large block without a copy of it.
  void write_block(std::string_view bytes);

  template <class T>
  inline void write_bytes_of(const T& value) {
    print(std::string_view(reinterpret_cast<const char*>(&value), sizeof(T)));
  }

  /// Puts all that was written on the disk. After this, little can keep `commit` from succeeding.
  void finish();
  void commit();

  /// Where it lies until then, for a library that must write it by name.
  [[nodiscard]] inline const std::filesystem::path& partial_path() const noexcept {
    return partial_;
  }

private:
  static constexpr std::size_t buffer_size = std::size_t{1} << 16U;

  void flush();
  void write_all(std::string_view bytes) const;
  [[noreturn]] void fail_with_errno() const;

  std::filesystem::path target_;
  std::filesystem::path partial_;
  int descriptor_ = -1;
  std::string buffer_;
};

} // namespace faceplex::io
}
