module;
#include <initializer_list>
#include <string>
#include <string_view>

export module test_support:errors;

import faceplex;

export namespace test {

/// "ok" if `call` throws an `Expected` whose message holds all the `words`; else what went wrong.
template <class Expected = faceplex::ArgumentError, class Call>
std::string refusal(const Call& call, std::initializer_list<std::string_view> words) {
  try {
    static_cast<void>(call());
  } catch (const faceplex::Error& error) {
    std::string text = error.what();
    if (dynamic_cast<const Expected*>(&error) == nullptr) return "another kind of error: " + text;
    for (const std::string_view word : words)
      if (text.find(word) == std::string::npos) return text.append(" lacks: ").append(word);
    return "ok";
  }
  return "nothing was thrown";
}

} // namespace test
