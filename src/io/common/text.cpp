#include <cerrno>

#include <iconv.h>
#ifdef FACEPLEX_HAS_FAST_FLOAT
#include <fast_float/fast_float.h>
#endif

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.text;

namespace faceplex::io {
namespace {

std::string_view without_plus(std::string_view word) {
  return word.starts_with('+') && !word.starts_with("+-") ? word.substr(1) : word;
}

std::optional<double> parse_c_real(std::string_view word) {
  const std::string_view number = without_plus(word);
  const char* first = number.data();
  const char* last = first + number.size();
  double value = 0;
  if (number.empty() || scan_real(first, last, value) != last) return std::nullopt;
  return value;
}

/// The length of the UTF-8 character that `text` starts with, or 0 if it starts with none.
std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  if (byte(0) < 0x80) return 1;
  const std::size_t length = byte(0) >= 0xF0 ? 4 : byte(0) >= 0xE0 ? 3 : 2;
  if (byte(0) < 0xC2 || byte(0) > 0xF4 || text.size() < length) return 0;
  unsigned code = byte(0) & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xC0U) != 0x80) return 0;
    code = (code << 6U) | (byte(i) & 0x3FU);
  }
  constexpr std::array<unsigned, 5> least{0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code < 0xE000;
  return code >= least[length] && code <= 0x10FFFF && !surrogate ? length : 0;
}

} // namespace

std::string upper(std::string_view text) {
  std::string result(text);
  for (char& c : result)
    if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
  return result;
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

std::string as_utf8(std::string_view text) {
  return is_utf8(text) ? std::string(text) : decode(text, "WINDOWS-1252", 1);
}

std::string decode(std::string_view bytes, const char* encoding, std::size_t unit_size) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(opened) == -1)
    throw FileError(message("this system cannot decode text in ", encoding));
  const auto close = [](iconv_t* converter) { iconv_close(*converter); };
  const std::unique_ptr<iconv_t, decltype(close)> closer(&opened, close);

  std::string text;
  char* in = const_cast<char*>(bytes.data());
  std::size_t in_left = bytes.size();
  while (in_left >= unit_size) {
    std::array<char, 4096> buffer;
    char* out = buffer.data();
    std::size_t out_left = buffer.size();
    const bool stopped =
        iconv(opened, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1);
    const bool invalid = stopped && errno != E2BIG && in_left >= unit_size;
    text.append(buffer.data(), out);
    if (invalid) {
      text += "\uFFFD";
      in += unit_size;
      in_left -= unit_size;
    }
  }
  return text;
}

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 60;
  std::size_t length = std::min(text.size(), longest);
  while (length > longest - 4 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string shown = as_utf8(text.substr(0, length));
  std::ranges::replace_if(shown, [](char c) { return c != ' ' && is_blank(c); }, '?');
  return message('"', shown, length < text.size() ? "..." : "", '"');
}

bool fits_xml(std::string_view text) {
  const auto forbidden = [](char c) {
    return is_blank(c) && c != ' ' && c != '\t' && !is_line_end(c);
  };
  return is_utf8(text) && std::ranges::none_of(text, forbidden) &&
         text.find("\uFFFE") == std::string_view::npos &&
         text.find("\uFFFF") == std::string_view::npos;
}

std::string xml_escaped(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    switch (c) {
    case '&': escaped += "&amp;"; break;
    case '<': escaped += "&lt;"; break;
    case '>': escaped += "&gt;"; break;
    case '"': escaped += "&quot;"; break;
    case '\t':
    case '\n':
    case '\r': append(escaped, "&#", static_cast<int>(c), ';'); break;
    default: escaped += c;
    }
  }
  return escaped;
}

std::optional<std::int64_t> parse_integer(std::string_view word) {
  const std::string_view number = without_plus(word);
  const char* first = number.data();
  const char* last = first + number.size();
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(first, last, value);
  if (error != std::errc{} || end != last) return std::nullopt;
  return value;
}

const char* scan_real(const char* first, const char* last, double& value) noexcept {
#ifdef FACEPLEX_HAS_FAST_FLOAT
  // It stores 0 or infinity for a number that is out of range.
  const auto [end, error] = fast_float::from_chars(first, last, value);
  return error == std::errc::invalid_argument ? nullptr : end;
#else
  const auto [end, error] = std::from_chars(first, last, value);
  if (error == std::errc{}) return end;
  long double wide = 0;
  if (std::from_chars(first, last, wide).ec != std::errc{}) return nullptr;
  value = static_cast<double>(wide);
  return end;
#endif
}

std::optional<double> parse_real(std::string_view word) {
  if (const auto value = parse_c_real(word)) return value;
  std::string spelled = upper(word);
  std::ranges::replace(spelled, 'D', 'E');
  if (const std::size_t sign = spelled.find_last_of("+-");
      sign != std::string::npos && sign > 0 && is_digit(spelled[sign - 1]) &&
      spelled.find('.') < sign && spelled.size() == sign + 4)
    spelled.insert(sign, "E");
  return parse_c_real(spelled);
}

} // namespace faceplex::io
