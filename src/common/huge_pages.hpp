// Asking the system for huge pages.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace faceplex::pages {

inline constexpr std::size_t huge_page = std::size_t{2} << 20U;

/// Asks for huge pages behind memory that has not been touched yet. A huge page takes one fault
/// where small ones take 512, and spares scattered accesses the TLB misses. A refusal is of no
/// concern.
inline void advise([[maybe_unused]] void* start, [[maybe_unused]] std::size_t size) noexcept {
#ifdef MADV_HUGEPAGE
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(start) % huge_page;
  if (size >= skipped + huge_page)
    ::madvise(static_cast<char*>(start) + skipped, size - skipped, MADV_HUGEPAGE);
#endif
}

/// Makes room for `size` values on huge pages, and at least doubles the room if it must grow.
template <class T>
void reserve(std::vector<T>& values, std::size_t size) {
  if (size <= values.capacity()) return;
  values.reserve(std::max(size, 2 * values.capacity()));
  advise(values.data(), values.capacity() * sizeof(T));
}

} // namespace faceplex::pages
