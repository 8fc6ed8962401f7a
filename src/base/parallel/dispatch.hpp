/// Kernels that are compiled for several instruction sets, of which the processor picks the widest.
///
/// This is a header because GCC keeps no `target` attribute in a module file.
#pragma once

#include <cstddef>

namespace faceplex::detail {

/// 128, 256 or 512: the widest vectors that the processor has and FACEPLEX_VECTOR_BITS allows.
int vector_bits();

/// The width of the vectors that a kernel is being compiled for.
template <std::size_t Bits>
struct VectorBits {};

#ifdef __x86_64__
template <class Kernel>
[[gnu::target("avx512f,avx512vl,avx2,bmi2,fma")]]
#ifdef __clang__
[[clang::min_vector_width(512)]]
#endif
void run_with_avx512(const Kernel& kernel) {
  kernel(VectorBits<512>());
}

template <class Kernel>
[[gnu::target("avx2,bmi2,fma")]] void run_with_avx2(const Kernel& kernel) {
  kernel(VectorBits<256>());
}
#endif

/// Calls `kernel(VectorBits<bits>())`. It and what it calls must be `always_inline`, to be compiled
/// for each instruction set. It throws if FACEPLEX_VECTOR_BITS is wrong, so no caller may be
/// `noexcept`.
template <class Kernel>
void run_vectorised(const Kernel& kernel) {
#ifdef __x86_64__
  if (vector_bits() == 512) return run_with_avx512(kernel);
  if (vector_bits() == 256) return run_with_avx2(kernel);
#endif
  kernel(VectorBits<128>());
}

} // namespace faceplex::detail
