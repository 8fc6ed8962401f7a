/// Reading words, numbers and bytes from a file, with errors that say where.
export module faceplex.io.scanner;

import faceplex.std;
import faceplex.io.input_file;
import faceplex.io.text;

extern "C++" {
export namespace faceplex::io {

/// The value stored at `bytes`, which need not be aligned.
template <class T>
inline T load(const char* bytes, bool swapped) noexcept {
  std::array<char, sizeof(T)> copy;
  std::memcpy(copy.data(), bytes, sizeof(T));
  if (swapped) std::ranges::reverse(copy);
  return std::bit_cast<T>(copy);
}

/// A position in a file, which must outlive it. Lines end in LF, CRLF or CR.
class Scanner {
public:
  explicit Scanner(const InputFile& file) : Scanner(file, file.contents()) {}
  /// Scans only `part` of the file's contents.
  Scanner(const InputFile& file, std::string_view part)
      : file_(&file), at_(part.begin()), end_(part.end()) {}

  /// Names what is being read, for when it is cut short.
  void enter(std::string part) { part_ = std::move(part); }
  /// Makes errors count bytes rather than lines.
  void set_binary() noexcept { binary_ = true; }

  [[nodiscard]] inline std::string_view rest() const noexcept { return {at_, end_}; }

  /// Skips blanks and line ends, and tells whether anything follows.
  inline bool more() noexcept {
    while (at_ != end_ && is_blank(*at_)) ++at_;
    return at_ != end_;
  }

  /// Skips blanks, and tells whether anything follows in this line.
  inline bool more_in_line() noexcept {
    while (at_ != end_ && is_blank(*at_) && !is_line_end(*at_)) ++at_;
    return at_ != end_ && !is_line_end(*at_);
  }

  /// The next run of characters that are not blank.
  std::string_view word();

  /// The rest of the line, trimmed. The scanner moves past the line's end.
  std::string_view line();

  inline std::int64_t integer() {
    more();
    std::uint64_t value = 0;
    const char* digit = at_;
    const char* const last = at_ + std::min<std::ptrdiff_t>(end_ - at_, 18);
    for (; digit != last && is_digit(*digit); ++digit)
      value = (10 * value) + static_cast<std::uint64_t>(*digit - '0');
    if (digit == last || !is_blank(*digit)) return unusual_integer();
    at_ = digit;
    return static_cast<std::int64_t>(value);
  }

  inline double real() {
    more();
    double value = 0;
    const char* stop = scan_real(at_, end_, value);
    if (stop == nullptr || stop == end_ || !is_blank(*stop)) return unusual_real();
    at_ = stop;
    return value;
  }

  inline const char* bytes(std::size_t count) {
    if (count > rest().size()) fail_at_end();
    return std::exchange(at_, at_ + count);
  }

  /// "plate.msh: line 14", or in binary data the byte.
  [[nodiscard]] std::string place(const char* position) const;
  [[nodiscard]] std::string place() const { return place(at_); }

  /// Throws a `FileError` about the current position.
  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    fail_at(at_, message(parts...));
  }
  [[noreturn]] void fail_at(const char* position, std::string_view cause) const;
  [[noreturn]] void fail_at_end(std::string_view detail = {}) const;

private:
  std::int64_t unusual_integer();
  double unusual_real();
  [[noreturn]] void fail_on_word(std::string_view word, const char* expected) const;

  const InputFile* file_;
  const char* at_;
  const char* end_;
  std::string part_ = "its header";
  bool binary_ = false;
};

} // namespace faceplex::io
}
