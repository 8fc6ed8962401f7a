#include <cerrno>
#include <cstdio>

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.input_file;
import faceplex.io.text;

namespace faceplex::io {
namespace {

/// Files from this size up are mapped, which spares copying them.
constexpr std::size_t least_mapped_size = std::size_t{1} << 20U;

/// Asks `mmap` to read all pages at once, where the system can.
#ifdef MAP_POPULATE
constexpr int populate = MAP_POPULATE;
#else
constexpr int populate = 0;
#endif

struct WideEncoding {
  const char* name;
  std::string_view mark;
  /// Which bytes are 0 in the first ASCII characters of a file that has no mark.
  std::string_view zeros;
};

constexpr std::array wide_encodings{WideEncoding{"UTF-32LE", {"\xFF\xFE\0\0", 4}, "x000"},
                                    WideEncoding{"UTF-32BE", {"\0\0\xFE\xFF", 4}, "000x"},
                                    WideEncoding{"UTF-16LE", "\xFF\xFE", "x0x0"},
                                    WideEncoding{"UTF-16BE", "\xFE\xFF", "0x0x"}};

const WideEncoding* wide_encoding_of(std::string_view bytes) {
  std::string zeros;
  for (const char c : bytes.substr(0, 4)) zeros += c == 0 ? '0' : 'x';
  for (const WideEncoding& encoding : wide_encodings)
    if (bytes.starts_with(encoding.mark) || zeros == encoding.zeros) return &encoding;
  return nullptr;
}

} // namespace

InputFile::InputFile(const std::filesystem::path& path, Folder folder) : name_(path.string()) {
  if (std::error_code error;
      folder == Folder::is_refused || !std::filesystem::is_directory(path, error))
    load();
  undo_encoding();
}

InputFile::InputFile(std::string name, std::string bytes) : name_(std::move(name)) {
  keep(std::move(bytes));
  undo_encoding();
}

void InputFile::undo_encoding() {
  if (const WideEncoding* encoding = wide_encoding_of(contents_))
    keep(decode(contents_, encoding->name, encoding->mark.size()));
  while (contents_.starts_with("\uFEFF")) contents_.remove_prefix(3);
}

void InputFile::keep(std::string bytes) {
  descriptor_ = -1;
  const auto kept = make_shared<const std::string>(std::move(bytes));
  contents_ = *kept;
  storage_ = kept;
}

const char* InputFile::fetch(std::string_view part, std::string& room) const {
  if (descriptor_ < 0) return part.data();
  room.resize(part.size());
  const off_t offset = part.data() - static_cast<const char*>(storage_.get());
  return pread(descriptor_, room.data(), part.size(), offset) == std::ssize(part) ? room.data()
                                                                                  : part.data();
}

void InputFile::load() {
  const auto failure = [&](std::string_view cause) {
    return FileError(message(name_, ": cannot be read: ", cause));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(name_.c_str(), "rbe"),
                                                             std::fclose);
  struct stat status{};
  if (!file || fstat(fileno(file.get()), &status) != 0)
    throw failure(std::generic_category().message(errno));
  if (S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode)) throw failure("it is a device");

  if (const auto size = static_cast<std::size_t>(status.st_size); size >= least_mapped_size) {
    // HDF5 and netCDF read what they need of a file themselves, and binary MSH is mostly fetched.
    std::array<char, 17> magic{};
    const std::string_view start(
        magic.data(), pread(fileno(file.get()), magic.data(), magic.size(), 0) == std::ssize(magic)
                          ? magic.size()
                          : 0);
    const int flags = MAP_PRIVATE | (start.starts_with("\x89HDF") || start.starts_with("CDF") ||
                                             start == "$MeshFormat\n4.1 1"
                                         ? 0
                                         : populate);
    void* mapped = mmap(nullptr, size, PROT_READ, flags, fileno(file.get()), 0);
    if (mapped != MAP_FAILED) {
      descriptor_ = fcntl(fileno(file.get()), F_DUPFD_CLOEXEC, 0);
      storage_ = std::shared_ptr<const void>(mapped, [size, descriptor = descriptor_](void* first) {
        munmap(first, size);
        close(descriptor);
      });
      contents_ = {static_cast<const char*>(mapped), size};
      return;
    }
  }
  std::string bytes;
  std::array<char, 1U << 14U> buffer;
  while (const std::size_t size = std::fread(buffer.data(), 1, buffer.size(), file.get()))
    bytes.append(buffer.data(), size);
  if (std::ferror(file.get()) != 0) throw failure(std::generic_category().message(errno));
  keep(std::move(bytes));
}

} // namespace faceplex::io
