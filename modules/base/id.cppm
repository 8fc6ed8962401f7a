export module faceplex.base:id;

import faceplex.std;
import :error;

extern "C++" {
export namespace faceplex {

/// The number of a node or of a face within its dimension, counted from 0.
using Id = std::int32_t;

/// The number of a local face within its parent, or of a permutation, counted from 0.
using LocalId = std::int16_t;

/// The most rows, and the most values, that one table holds.
inline constexpr Id max_id = std::numeric_limits<Id>::max();

} // namespace faceplex

export namespace faceplex::detail {

[[noreturn]] void throw_too_large(std::size_t count, const char* what);
[[noreturn]] void throw_does_not_fit(const std::string& value, int bits);
[[noreturn]] void throw_bad_index(const std::string& index, std::size_t size);

/// `count` as an `Id`; throws if a table cannot hold that many of `what`.
inline Id checked_count(std::size_t count, const char* what) {
  if (std::cmp_greater(count, max_id)) throw_too_large(count, what);
  return static_cast<Id>(count);
}

template <std::integral Index>
constexpr bool is_below(Index index, std::size_t size) noexcept {
  return std::cmp_greater_equal(+index, 0) && std::cmp_less(+index, size);
}

template <std::integral Index>
constexpr void check_index(Index index, std::size_t size) {
  if (!is_below(index, size)) throw_bad_index(std::to_string(index), size);
}

/// Prints the place and the values, as a failed `assert` does, and aborts.
[[noreturn]] void fail_subscript(std::ptrdiff_t index, std::size_t size, const char* file,
                                 int line) noexcept;

/// The argument of an `operator[]`: any integer, with the place where it was written, so that a
/// failed check names the caller. With `NDEBUG` nothing is left of it but the integer.
class Subscript {
public:
  template <std::integral Index>
  [[gnu::always_inline]] constexpr Subscript(Index index, const char* file = __builtin_FILE(),
                                             int line = __builtin_LINE()) noexcept
      : index_(static_cast<std::ptrdiff_t>(index)), file_(file), line_(line) {}

  /// The index, which is asserted to be from 0 up to `size`.
  [[gnu::always_inline]] [[nodiscard]] constexpr std::ptrdiff_t
  below([[maybe_unused]] std::size_t size) const noexcept {
#ifndef NDEBUG
    if (static_cast<std::size_t>(index_) >= size) fail_subscript(index_, size, file_, line_);
#endif
    return index_;
  }

private:
  std::ptrdiff_t index_;
  [[maybe_unused]] const char* file_;
  [[maybe_unused]] int line_;
};

[[noreturn]] void throw_bad_dimension(int dim, int highest, const char* of_what);

/// Throws unless `0 <= dim <= highest`, the dimension `of_what`.
constexpr void check_dimension(int dim, int highest, const char* of_what) {
  if (dim < 0 || dim > highest) throw_bad_dimension(dim, highest, of_what);
}

/// Converts `value`, and throws where an integer would wrap round.
template <class To, class From>
constexpr To convert(From&& value) {
  if constexpr (std::integral<To> && std::integral<std::remove_cvref_t<From>>) {
    if (std::cmp_not_equal(+static_cast<To>(value), +value))
      throw_does_not_fit(std::to_string(value), static_cast<int>(8 * sizeof(To)));
  }
  return static_cast<To>(std::forward<From>(value));
}

/// Conversions that `convert` accepts: any implicit one, except from a fraction to an integer.
template <class From, class To>
concept ConvertibleValue = std::convertible_to<From, To> &&
                           !(std::integral<To> && std::floating_point<std::remove_cvref_t<From>>);

} // namespace faceplex::detail
}
