/// The values in a MSH file's sections, which are text or binary.
module;
#include <cassert>

export module faceplex.io.msh_values;

import faceplex.std;
import faceplex;
import faceplex.io.input_file;
import faceplex.io.scanner;
import faceplex.io.text;

extern "C++" {
export namespace faceplex::io {

enum class MshVersion : std::uint8_t { v2, v40, v41 };

/// Reads the commonest forms of whole numbers quickly, and only notes it if it meets another.
struct PlainValues {
  const char* at;
  const char* end;
  bool failed = false;

  inline std::int64_t digits() noexcept {
    while (at != end && is_blank(*at)) ++at;
    return digits_in_line();
  }

  inline std::int64_t digits_in_line() noexcept {
    if (at != end && *at == ' ') ++at;
    const char* const first = at;
    std::uint64_t value = 0;
    for (; at != end && is_digit(*at); ++at)
      value = (10 * value) + static_cast<std::uint64_t>(*at - '0');
    failed |= at == first || at - first > 18;
    return static_cast<std::int64_t>(value);
  }

  inline bool at_line_end() noexcept {
    if (at != end && *at == ' ') ++at;
    return at != end && is_line_end(*at);
  }
};

class MshValues : public Scanner {
public:
  using Scanner::Scanner;

  MshVersion version = MshVersion::v2;
  bool binary = false;
  bool swapped = false;
  /// The width of a count in a binary file.
  std::size_t size_bytes = 8;

  /// What the format calls an `int`.
  inline std::int64_t small() { return binary ? raw<std::int32_t>() : integer(); }

  /// What the format calls a `size_t`.
  inline std::int64_t large() {
    if (!binary) return integer();
    return size_bytes == 8 ? raw<std::int64_t>() : raw<std::uint32_t>();
  }

  /// The number of a node or an element.
  inline std::int64_t tag() { return version == MshVersion::v41 ? large() : small(); }

  inline double number() { return binary ? raw<double>() : real(); }

  inline Point point() { return {number(), number(), number()}; }

  void skip_numbers(std::size_t count) {
    for (; count > 0; --count) number();
  }

  int dimension() {
    const std::int64_t dim = small();
    if (dim < 0 || dim > 3) fail("an entity has dimension ", dim, ", expected 0 to 3");
    return static_cast<int>(dim);
  }

  /// `count`, if the rest of the file has room for that many records of `values` values each.
  [[nodiscard]] std::size_t checked(std::int64_t count, std::size_t values,
                                    const char* what) const {
    assert(values > 0);
    if (count < 0) fail("the number of ", what, " is negative: ", count);
    const auto size = static_cast<std::size_t>(count);
    if (size > rest().size() / (values * (binary ? 4 : 2))) fail_on_count(size, what);
    return size;
  }

  /// Fails if the line of a record in a text file goes on.
  inline void end_record(const char* what, std::int64_t number) {
    if (!binary && more_in_line())
      fail("the line of ", what, " ", number, " has too few or too many numbers");
  }

  /// The same where a line may hold several records of `values` values each.
  inline void end_record(const char* what, std::int64_t number, std::size_t values) {
    if (binary || !more_in_line() || rest().data() < whole_records_until_) return;
    Scanner ahead = *this;
    std::size_t words = 0;
    for (; ahead.more_in_line(); ++words) ahead.word();
    if (words % values != 0) end_record(what, number);
    whole_records_until_ = ahead.rest().data();
  }

private:
  const char* whole_records_until_ = rest().data();

  template <class T>
  inline T raw() {
    return load<T>(bytes(sizeof(T)), swapped);
  }

  [[noreturn]] void fail_on_count(std::size_t count, const char* what) const {
    const std::string announced = message(count, " ", what, " are announced");
    if (rest().find("$End") == std::string_view::npos) fail_at_end(announced);
    if (binary) fail(announced, ", but only ", rest().size(), " bytes follow");
    std::size_t lines = 0;
    for (Scanner ahead = *this; ahead.more() && !ahead.line().starts_with('$');) ++lines;
    fail(announced, ", but only ", lines, " lines follow in the section");
  }
};

} // namespace faceplex::io
}
