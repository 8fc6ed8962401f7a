#include <cerrno>
#include <cstdio>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.output_file;
import faceplex.io.text;

namespace faceplex::io {

OutputName::OutputName(const std::filesystem::path& path) : name_(path.string()) {}

OutputFile::OutputFile(const std::filesystem::path& path) : OutputName(path), target_(path) {
  // A symbolic link stays one: it is the file behind it that is replaced.
  std::error_code error;
  for (int links = 0; std::filesystem::is_symlink(target_, error); ++links) {
    if (links == 40) fail("its symbolic links go round in a circle");
    target_ = target_.parent_path() / std::filesystem::read_symlink(target_, error);
  }
  struct stat old{};
  const bool exists = stat(target_.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) fail("it is not an ordinary file");
  if (exists && access(target_.c_str(), W_OK) != 0) fail_with_errno();

  const mode_t mode = exists ? old.st_mode & 0777U : 0666U;
  for (int attempt = 0; descriptor_ < 0; ++attempt) {
    partial_ = target_.parent_path() / message(".faceplex-", getpid(), "-", attempt, ".partial");
    descriptor_ = open(partial_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (descriptor_ < 0 && errno != EEXIST) fail_with_errno();
  }
  if (exists) fchmod(descriptor_, mode);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!partial_.empty()) unlink(partial_.c_str());
}

void OutputFile::fail_with_errno() const { fail(std::generic_category().message(errno)); }

void OutputFile::write_all(std::string_view bytes) const {
  for (std::string_view rest = bytes; !rest.empty();) {
    const ssize_t written = write(descriptor_, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) fail_with_errno();
    if (written > 0) rest.remove_prefix(static_cast<std::size_t>(written));
  }
}

void OutputFile::flush() {
  write_all(buffer_);
  buffer_.clear();
}

void OutputFile::write_block(std::string_view bytes) {
  flush();
  write_all(bytes);
}

void OutputFile::finish() {
  if (descriptor_ < 0) return;
  flush();
  if (fsync(descriptor_) != 0 && errno != EINVAL) fail_with_errno();
  if (close(std::exchange(descriptor_, -1)) != 0) fail_with_errno();
}

void OutputFile::commit() {
  finish();
  if (std::rename(partial_.c_str(), target_.c_str()) != 0) fail_with_errno();
  partial_.clear();
}

} // namespace faceplex::io
