/// Building the text of error messages.
module;
#include <array>
#include <charconv>
#include <concepts>
#include <ranges>
#include <string>
#include <string_view>
#include <type_traits>

module faceplex:message;

namespace faceplex::detail {

/// Appends text as it is, a number in the C locale, and a range as "(1, 2, 3)".
template <class Part>
void append_part(std::string& text, const Part& part) {
  if constexpr (std::convertible_to<const Part&, std::string_view>) {
    text += std::string_view(part);
  } else if constexpr (std::is_arithmetic_v<Part>) {
    std::array<char, 32> digits{};
    text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), part).ptr);
  } else {
    text += '(';
    const char* separator = "";
    for (const auto& element : part) {
      text += separator;
      append_part(text, element);
      separator = ", ";
    }
    text += ')';
  }
}

template <class... Parts>
std::string message(const Parts&... parts) {
  std::string text;
  (append_part(text, parts), ...);
  return text;
}

} // namespace faceplex::detail
