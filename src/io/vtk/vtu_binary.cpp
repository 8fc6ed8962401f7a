#include <cassert>

#include <lz4.h>
#include <lzma.h>
#include <zlib.h>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.scanner;
import faceplex.io.text;
import faceplex.io.vtu_binary;

namespace faceplex::io {
namespace {

constexpr std::string_view base64_digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

constexpr auto base64_values = [] {
  std::array<int, 256> values{};
  values.fill(-1);
  for (std::size_t i = 0; i < base64_digits.size(); ++i)
    values[static_cast<unsigned char>(base64_digits[i])] = static_cast<int>(i);
  return values;
}();

void append_base64(std::string& text, std::string_view bytes) {
  for (std::size_t i = 0; i < bytes.size(); i += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - i);
    unsigned bits = 0;
    for (std::size_t k = 0; k < 3; ++k)
      bits = (bits << 8U) | (k < count ? static_cast<unsigned char>(bytes[i + k]) : 0U);
    for (std::size_t k = 0; k < 4; ++k)
      text += k <= count ? base64_digits[(bits >> (18 - (6 * k))) & 63U] : '=';
  }
}

/// The compressor cannot shrink anything further than this.
constexpr std::size_t best_ratio(Compressor compressor) {
  return compressor == Compressor::lzma ? 7100 : 1040;
}

bool unpack_lzma(const std::string& packed, char* out, std::size_t size) {
  // Enough for the dictionary of the highest level.
  std::uint64_t most_memory = std::uint64_t{80} << 20U;
  std::size_t read = 0;
  std::size_t written = 0;
  return lzma_stream_buffer_decode(
             &most_memory, 0, nullptr, reinterpret_cast<const std::uint8_t*>(packed.data()), &read,
             packed.size(), reinterpret_cast<std::uint8_t*>(out), &written, size) == LZMA_OK &&
         written == size;
}

bool unpack_block(Compressor compressor, const std::string& packed, char* out, std::size_t size) {
  if (compressor == Compressor::lzma) return unpack_lzma(packed, out, size);
  if (compressor == Compressor::lz4)
    return size <= LZ4_MAX_INPUT_SIZE && packed.size() <= LZ4_MAX_INPUT_SIZE &&
           std::cmp_equal(LZ4_decompress_safe(packed.data(), out, static_cast<int>(packed.size()),
                                              static_cast<int>(size)),
                          size);
  uLongf unpacked = size;
  return uncompress(reinterpret_cast<Bytef*>(out), &unpacked,
                    reinterpret_cast<const Bytef*>(packed.data()), packed.size()) == Z_OK &&
         unpacked == size;
}

} // namespace

BinaryArray::BinaryArray(Scanner in, bool base64, const BinaryLayout& layout)
    : in_(std::move(in)), base64_(base64), layout_(layout) {
  const std::size_t first = header_value();
  if (layout.compressor == Compressor::none) {
    size_ = first;
    return;
  }
  block_size_ = header_value();
  const std::size_t last_size = header_value();
  std::size_t packed_total = 0;
  for (std::size_t block = 0; block < first; ++block) {
    const std::size_t packed = packed_sizes_.emplace_back(header_value());
    packed_total += packed;
    if (packed > in_.rest().size() || packed_total > in_.rest().size()) in_.fail_at_end();
    const std::size_t size = block + 1 == first && last_size > 0 ? last_size : block_size_;
    if (size > block_size_ || size > best_ratio(layout.compressor) * packed)
      in_.fail("a compressed block of ", packed, " bytes cannot hold the ", size, " it announces");
    size_ += size;
  }
}

/// Padding may come in the middle, since some writers encode the header on its own.
void BinaryArray::decode_quartet() {
  unsigned bits = 0;
  int digits = 0;
  for (int i = 0; i < 4; ++i) {
    if (!in_.more() && digits >= 2) break;
    const char c = *in_.bytes(1);
    if (c == '=' && digits >= 2) continue;
    const int value = base64_values[static_cast<unsigned char>(c)];
    if (value < 0 || digits < i) in_.fail(quote({&c, 1}), " stands where base64 data is due");
    bits |= static_cast<unsigned>(value) << (18 - (6 * digits++));
  }
  for (int i = 1; i < digits; ++i) decoded_ += static_cast<char>(bits >> (24 - (8 * i)));
}

std::string BinaryArray::take(std::size_t count) {
  if (!base64_) return {in_.bytes(count), count};
  while (decoded_.size() < count) decode_quartet();
  std::string taken = std::exchange(decoded_, decoded_.substr(count));
  taken.resize(count);
  return taken;
}

std::size_t BinaryArray::header_value() {
  const std::string bytes = take(layout_.header_size);
  assert(bytes.size() == 4 || bytes.size() == 8);
  return bytes.size() == 4 ? load<std::uint32_t>(bytes.data(), layout_.swapped)
                           : load<std::uint64_t>(bytes.data(), layout_.swapped);
}

std::string BinaryArray::unpack(std::size_t count) {
  if (layout_.compressor == Compressor::none) return take(count);
  std::string bytes;
  for (const std::size_t packed : packed_sizes_) {
    const std::size_t start = bytes.size();
    assert(start <= size_);
    const std::size_t size = std::min(block_size_, size_ - start);
    bytes.resize(start + size);
    if (!unpack_block(layout_.compressor, take(packed), bytes.data() + start, size))
      in_.fail("the compressed block that ends here is damaged: it does not give the ", size,
               " bytes that it announces");
  }
  return bytes;
}

std::string packed_as_base64(std::string_view bytes) {
  constexpr std::size_t block_size = std::size_t{1} << 16U;
  std::vector<std::uint64_t> header{(bytes.size() + block_size - 1) / block_size, block_size,
                                    bytes.size() % block_size};
  std::string packed;
  std::vector<Bytef> buffer(compressBound(block_size));
  for (std::size_t start = 0; start < bytes.size(); start += block_size) {
    const std::string_view block = bytes.substr(start, block_size);
    uLongf size = buffer.size();
    if (compress2(buffer.data(), &size, reinterpret_cast<const Bytef*>(block.data()), block.size(),
                  Z_BEST_SPEED) != Z_OK)
      throw std::bad_alloc();
    packed.append(reinterpret_cast<const char*>(buffer.data()), size);
    header.push_back(size);
  }
  std::string text;
  append_base64(text, {reinterpret_cast<const char*>(header.data()), 8 * header.size()});
  append_base64(text, packed);
  return text;
}

} // namespace faceplex::io
