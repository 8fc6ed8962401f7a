#include <zlib.h>

import faceplex.std;
import faceplex.io.hdf5_file;
import faceplex.io.reading;

namespace faceplex::io {
namespace {

constexpr std::string_view seal_start = "\nfaceplex crc32 ";
constexpr std::size_t seal_digits = 10;

} // namespace

std::string hdf5_seal(std::string_view bytes) {
  const std::string sum =
      std::to_string(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
  return std::string(seal_start) + std::string(seal_digits - sum.size(), '0') + sum;
}

void check_hdf5_seal(const Reading& reading) {
  const std::string_view all = reading.file.contents();
  const std::size_t end = all.size() - std::min(all.size(), seal_start.size() + seal_digits);
  if (all.substr(end).starts_with(seal_start) && all.substr(end) != hdf5_seal(all.substr(0, end)))
    reading.fail("the file is damaged: its bytes are not those that were written");
}

} // namespace faceplex::io
