#define ZLIB_CONST
#include <cassert>

#include <zlib.h>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.base.buffer;
import faceplex.io.foam_file;
import faceplex.io.input_file;
import faceplex.io.reading;
import faceplex.io.scanner;
import faceplex.io.text;

namespace faceplex::io {
namespace {

namespace fs = std::filesystem;

/// The size of a list that does not state one.
constexpr std::size_t unstated = std::numeric_limits<std::size_t>::max();

constexpr bool is_mark(char c) noexcept {
  return c == '(' || c == ')' || c == '{' || c == '}' || c == ';';
}

std::string unpacked(const InputFile& file, Reading& reading) {
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) reading.fail("zlib cannot be started");
  const std::unique_ptr<z_stream, int (*)(z_streamp)> kept(&stream, inflateEnd);
  constexpr std::size_t block = std::size_t{1} << 18U;
  std::string_view rest = file.contents();
  std::string bytes;
  for (int status = Z_OK; status != Z_STREAM_END;) {
    const std::size_t before = bytes.size();
    bytes.resize(before + block);
    const std::size_t offered = std::min(rest.size(), block);
    stream.next_in = reinterpret_cast<const Bytef*>(rest.data());
    stream.avail_in = static_cast<uInt>(offered);
    stream.next_out = reinterpret_cast<Bytef*>(&bytes[before]);
    stream.avail_out = block;
    status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
      throw FileError(file.name() + ": the gzip data is cut short or damaged");
    rest.remove_prefix(offered - stream.avail_in);
    bytes.resize(before + block - stream.avail_out);
    reading.allowance.spend(bytes.size() - before, 0.25, "the bytes that it unpacks to");
  }
  return bytes;
}

InputFile opened(const fs::path& folder, const std::string& name, Reading& reading) {
  std::error_code error;
  const bool is_packed =
      !fs::exists(folder / name, error) && fs::exists(folder / (name + ".gz"), error);
  const InputFile file(reading.named_file(folder / name, is_packed ? name + ".gz" : name));
  return file.contents().starts_with("\x1F\x8B") ? InputFile(file.name(), unpacked(file, reading))
                                                 : file;
}

} // namespace

FoamFile::FoamFile(const fs::path& folder, const std::string& name, Reading& reading)
    : reading_(reading), file_(opened(folder, name, reading)), at_(file_.contents().data()),
      end_(at_ + file_.contents().size()) {
  read_header();
}

bool FoamFile::exists(const fs::path& folder, const std::string& name) {
  std::error_code error;
  return fs::exists(folder / name, error) || fs::exists(folder / (name + ".gz"), error);
}

void FoamFile::fail_with(const std::string& cause) const {
  Scanner in(file_);
  if (is_binary_) in.set_binary();
  in.fail_at(at_, at_ == end_ ? "the file ends too soon: " + cause : cause);
}

void FoamFile::read_header() {
  if (const std::string_view first = word(); first != "FoamFile")
    fail("it starts with ", quote(first), ", expected FoamFile");
  FoamEntry header;
  read_settings(header);
  class_ = header.words["class"];
  const std::string& arch = header.words["arch"];
  const auto has = [&](const char* text) { return arch.find(text) != std::string::npos; };
  label_size_ = has("label=64") ? 8 : 4;
  scalar_size_ = has("scalar=32") ? 4 : 8;
  is_swapped_ = has("MSB") != (std::endian::native == std::endian::big);
  is_binary_ = header.words["format"] == "binary";
  if (is_binary_ && ((has("label=") && !has("label=32") && !has("label=64")) ||
                     (has("scalar=") && !has("scalar=32") && !has("scalar=64"))))
    fail("its arch is ", quote(arch), ", expected labels and scalars of 32 or 64 bits");
  if (class_ == "decomposedBlockData")
    fail("it holds the parts of a parallel run; join them with reconstructParMesh");
}

char FoamFile::peek() {
  assert(at_ <= end_);
  if (at_ != end_ && is_blank(*at_)) ++at_;
  return at_ != end_ && !is_blank(*at_) && *at_ != '/' ? *at_ : skip_blanks_and_comments();
}

char FoamFile::skip_blanks_and_comments() {
  while (true) {
    while (at_ != end_ && is_blank(*at_)) ++at_;
    if (at_ == end_) return 0;
    if (*at_ != '/' || at_ + 1 == end_ || (at_[1] != '/' && at_[1] != '*')) return *at_;
    const std::string_view rest(at_ + 2, end_);
    const std::size_t stop = at_[1] == '/' ? rest.find_first_of("\r\n") : rest.find("*/");
    at_ = stop == std::string_view::npos ? end_ : rest.data() + stop + (at_[1] == '/' ? 0 : 2);
  }
}

bool FoamFile::accept(char c) {
  if (peek() != c) return false;
  ++at_;
  return true;
}

void FoamFile::expect(char c) {
  if (!accept(c))
    fail("expected ", quote({&c, 1}), at_ == end_ ? "" : ", found " + quote({at_, 1}));
}

std::string_view FoamFile::word() {
  const char first = peek();
  if (first == 0) fail("expected a word");
  const char* const start = at_++;
  if (first == '"') {
    at_ = std::find(at_, end_, '"');
    if (at_ == end_) fail("expected a closing quote");
    return {start + 1, at_++};
  }
  while (!is_mark(first) && at_ != end_ && !is_blank(*at_) && !is_mark(*at_) &&
         !std::string_view(at_, end_).starts_with("//"))
    ++at_;
  return {start, at_};
}

Id FoamFile::label() {
  peek();
  Id value = 0;
  const char* digit = at_;
  for (const char* last = at_ + std::min<std::ptrdiff_t>(end_ - at_, 9);
       digit != last && is_digit(*digit); ++digit)
    value = (10 * value) + (*digit - '0');
  if (digit != at_ && digit != end_ && (is_blank(*digit) || is_mark(*digit))) {
    at_ = digit;
    return value;
  }
  const auto [stop, error] = std::from_chars(at_, end_, value);
  if (error != std::errc{} || stop == end_ || (!is_blank(*stop) && !is_mark(*stop) && *stop != '/'))
    fail("expected a whole number up to ", max_id, at_ == end_ ? "" : ", found " + quote(word()));
  at_ = stop;
  return value;
}

double FoamFile::scalar() {
  peek();
  double value = 0;
  if (const char* stop = scan_real(at_, end_, value);
      stop != nullptr && stop != end_ && (is_blank(*stop) || is_mark(*stop))) {
    at_ = stop;
    return value;
  }
  const std::string_view text = word();
  const auto parsed = parse_real(text);
  if (!parsed) fail("expected a number, found ", quote(text));
  return *parsed;
}

std::size_t FoamFile::list_size() {
  if (peek() == '(' && !is_binary_) return unstated;
  const Id count = label();
  if (count < 0 || (peek() != '{' && count > end_ - at_))
    fail("a list announces ", count, " items, and ", end_ - at_, " bytes follow");
  return static_cast<std::size_t>(count);
}

std::string_view FoamFile::binary_list(std::size_t count, std::size_t size) {
  if (count == 0 && peek() != '(') return {};
  expect('(');
  if (std::cmp_greater(count * size, end_ - at_))
    fail("a list announces ", count, " items of ", size, " bytes, and only ", end_ - at_,
         " bytes follow");
  const std::string_view bytes(std::exchange(at_, at_ + (count * size)), count * size);
  expect(')');
  return bytes;
}

void FoamFile::add_labels(std::vector<Id>& values) {
  const std::size_t count = list_size();
  const std::size_t before = values.size();
  if (accept('{')) {
    reading_.allowance.spend(count, 1, "its lists");
    values.resize(before + count, label());
    return expect('}');
  }
  if (is_binary_) {
    assert(count != unstated && (label_size_ == 4 || label_size_ == 8));
    const char* const bytes = binary_list(count, label_size_).data();
    detail::reserve_huge(values, before + count);
    values.resize(before + count);
    for (std::size_t i = 0; i < count; ++i) {
      const std::int64_t value = label_size_ == 4
                                     ? load<Id>(bytes + (4 * i), is_swapped_)
                                     : load<std::int64_t>(bytes + (8 * i), is_swapped_);
      values[before + i] = static_cast<Id>(value);
      if (value != values[before + i]) fail("a list holds ", value, ", past the limit of ", max_id);
    }
    return;
  }
  if (count == 0 && peek() != '(') return;
  expect('(');
  if (count != unstated) detail::reserve_huge(values, before + count);
  while (!accept(')')) values.push_back(label());
  if (count != unstated && values.size() - before != count)
    fail("a list has ", values.size() - before, " items, but announces ", count);
}

std::vector<Id> FoamFile::labels() {
  std::vector<Id> values;
  add_labels(values);
  return values;
}

std::vector<Point> FoamFile::points() {
  const std::size_t count = list_size();
  std::vector<Point> points;
  if (is_binary_) {
    const char* bytes = binary_list(count, 3 * scalar_size_).data();
    points.resize(count);
    for (Point& point : points)
      for (double& x : point) {
        x = scalar_size_ == 8 ? load<double>(bytes, is_swapped_) : load<float>(bytes, is_swapped_);
        bytes += scalar_size_;
      }
    return points;
  }
  expect('(');
  while (!accept(')')) {
    expect('(');
    for (double& x : points.emplace_back()) x = scalar();
    expect(')');
  }
  if (count != unstated && points.size() != count)
    fail("the list has ", points.size(), " points, but announces ", count);
  return points;
}

JaggedArray<Id> FoamFile::faces() {
  std::vector<Id> offsets;
  std::vector<Id> nodes;
  if (class_ == "faceCompactList") {
    add_labels(offsets);
    add_labels(nodes);
    if (offsets.empty()) offsets.push_back(0);
    if (offsets[0] != 0 || !std::ranges::is_sorted(offsets) ||
        std::cmp_not_equal(offsets.back(), nodes.size()))
      fail("the offsets of the faces do not ascend from 0 to ", nodes.size());
  } else {
    const std::size_t count = list_size();
    expect('(');
    if (count != unstated) {
      detail::reserve_huge(offsets, count + 1);
      detail::reserve_huge(nodes, 4 * count);
    }
    for (offsets.push_back(0); !accept(')');
         offsets.push_back(detail::checked_count(nodes.size(), "corners of faces")))
      add_labels(nodes);
    if (count != unstated && offsets.size() != count + 1)
      fail("the list has ", offsets.size() - 1, " faces, but announces ", count);
  }
  return JaggedArray<Id>::from_offsets(std::move(nodes), std::move(offsets));
}

/// Goes past a value of any kind, up to its semicolon or to the end of a dictionary.
void FoamFile::read_setting(const std::string& key, FoamEntry& entry) {
  const bool is_dictionary = peek() == '{';
  for (int depth = 0; depth > 0 || !accept(';');) {
    const bool lists_labels = depth == 0 && key.ends_with("Labels") && !entry.lists.contains(key);
    const std::string_view text =
        lists_labels && (is_digit(peek()) || peek() == '(') ? "List<label>" : word();
    if (text == "List<label>") {
      entry.lists[key] = labels();
    } else if (is_binary_ && (text == "List<bool>" || text == "List<scalar>")) {
      const std::size_t count = list_size();
      if (peek() != '{') binary_list(count, text == "List<bool>" ? 1 : scalar_size_);
    } else {
      depth += text == "(" || text == "{" ? 1 : text == ")" || text == "}" ? -1 : 0;
      if (depth < 0) fail("expected a semicolon after ", quote(key));
      if (depth == 0 && is_dictionary) return;
      entry.words.try_emplace(key, text);
    }
  }
}

void FoamFile::read_settings(FoamEntry& entry) {
  expect('{');
  while (!accept('}'))
    if (!accept(';')) read_setting(std::string(word()), entry);
}

std::vector<FoamEntry> FoamFile::entries() {
  const std::size_t count = is_digit(peek()) ? list_size() : unstated;
  const bool is_list = accept('(');
  std::vector<FoamEntry> found;
  while (is_list ? !accept(')') : peek() != 0)
    read_settings(found.emplace_back(FoamEntry{as_utf8(word())}));
  if (count != unstated && found.size() != count)
    fail("the list has ", found.size(), " entries, but announces ", count);
  return found;
}

} // namespace faceplex::io
