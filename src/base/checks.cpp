/// Checks of arguments, and the failure paths of those that are inline in the interface.
#include <stdio.h>  // NOLINT(modernize-deprecated-headers)
#include <stdlib.h> // NOLINT(modernize-deprecated-headers)

import faceplex.std;
import faceplex.base;
import faceplex.base.message;

namespace faceplex::detail {

void throw_too_large(std::size_t count, const char* what) {
  throw ArgumentError(message("a table of ", count, " ", what, " is past the limit of ", max_id));
}

void throw_does_not_fit(const std::string& value, int bits) {
  throw ArgumentError(
      message("the value ", value, " does not fit the table's ", bits, "-bit type"));
}

void throw_bad_index(const std::string& index, std::size_t size) {
  throw ArgumentError(message("index ", index, " is out of range: the size is ", size));
}

void fail_subscript(std::ptrdiff_t index, std::size_t size, const char* file, int line) noexcept {
  ::fprintf(stderr, "%s:%d: Assertion failed: index %td is out of range: the size is %zu\n", file,
            line, index, size);
  ::abort();
}

void throw_bad_dimension(int dim, int highest, const char* of_what) {
  throw ArgumentError(
      message("dimension ", dim, " is out of range: this ", of_what, " has 0 to ", highest));
}

void check_tolerance(double tolerance) {
  if (!(tolerance >= 0) || !std::isfinite(tolerance))
    throw ArgumentError(message("the tolerance is ", tolerance, ", expected 0 or more"));
}

} // namespace faceplex::detail
