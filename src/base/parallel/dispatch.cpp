#include "base/parallel/dispatch.hpp"

import faceplex.std;
import faceplex.base;
import faceplex.base.message;

namespace faceplex::detail {
namespace {

int choose_vector_bits() {
  const char* setting = std::getenv("FACEPLEX_VECTOR_BITS");
  const std::string_view limit = setting != nullptr && *setting != '\0' ? setting : "512";
  if (limit != "128" && limit != "256" && limit != "512")
    throw ArgumentError(
        message("FACEPLEX_VECTOR_BITS is \"", limit, "\", expected 128, 256 or 512"));
#ifdef __x86_64__
  __builtin_cpu_init();
  if (limit != "128" && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
      __builtin_cpu_supports("fma"))
    return limit == "512" && __builtin_cpu_supports("avx512vl") ? 512 : 256;
#endif
  return 128;
}

} // namespace

int vector_bits() {
  static const int bits = choose_vector_bits();
  return bits;
}

} // namespace faceplex::detail
