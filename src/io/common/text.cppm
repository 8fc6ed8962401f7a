/// Small operations on text, none of which depends on the locale.
export module faceplex.io.text;

import faceplex.std;
import faceplex.base.message;

extern "C++" {
export namespace faceplex::io {

// NOLINTBEGIN(misc-unused-using-decls): the importers use them.
using detail::append;
using detail::message;
// NOLINTEND(misc-unused-using-decls)

/// Spaces, line ends and the other control characters, such as the end-of-file mark of DOS.
constexpr bool is_blank(char c) noexcept { return static_cast<unsigned char>(c) <= ' '; }

constexpr bool is_line_end(char c) noexcept { return c == '\n' || c == '\r'; }

constexpr bool is_digit(char c) noexcept { return c >= '0' && c <= '9'; }

constexpr std::string_view trimmed(std::string_view text) noexcept {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

/// The text between its double quotes, if it has them at both ends.
constexpr std::string_view unquoted(std::string_view text) noexcept {
  const bool has_quotes = text.size() >= 2 && text.front() == '"' && text.back() == '"';
  return has_quotes ? text.substr(1, text.size() - 2) : text;
}

/// The text with its ASCII letters in upper case.
std::string upper(std::string_view text);

/// The text itself if it is UTF-8, and otherwise decoded from Windows-1252.
std::string as_utf8(std::string_view text);

bool is_utf8(std::string_view text);

/// Converts from an encoding that iconv knows to UTF-8. Invalid units become U+FFFD.
std::string decode(std::string_view bytes, const char* encoding, std::size_t unit_size);

/// Text from a file, in quotes, shortened and made safe to print.
std::string quote(std::string_view text);

/// Whether XML can hold the text: it is UTF-8, without control characters but tabs and line ends.
bool fits_xml(std::string_view text);

/// The text as the content of an XML element or of an attribute in double quotes.
std::string xml_escaped(std::string_view text);

/// Reads the number in the form of C that the text from `first` to `last` starts with, and returns
/// its end, or null if there is none. A number beyond the range of `double` is 0 or infinite.
const char* scan_real(const char* first, const char* last, double& value) noexcept;

/// The value of a whole word; nothing if it is no integer, or does not fit.
std::optional<std::int64_t> parse_integer(std::string_view word);

/// The value of a whole word, in the forms of C or of Fortran ("1.5D0", "1.5-100").
std::optional<double> parse_real(std::string_view word);

} // namespace faceplex::io
}
