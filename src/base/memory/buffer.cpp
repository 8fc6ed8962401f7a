#include <sys/mman.h>

import faceplex.std;
import faceplex.base;
import faceplex.base.buffer;

namespace faceplex::detail {

constexpr std::size_t huge_page = std::size_t{2} << 20U;

void advise_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t size) noexcept {
#ifdef MADV_HUGEPAGE
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(start) % huge_page;
  if (size >= skipped + huge_page)
    ::madvise(static_cast<char*>(start) + skipped, size - skipped, MADV_HUGEPAGE);
#endif
}

void fetch_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t size) noexcept {
#ifdef MADV_POPULATE_WRITE
  // Huge pages are left to their faults, which clear them just before they are used.
  constexpr std::size_t page = std::size_t{1} << 16U;
  const auto fetch = [start](std::size_t first, std::size_t last) {
    first += -(reinterpret_cast<std::uintptr_t>(start) + first) % page;
    if (last >= first + page)
      ::madvise(static_cast<char*>(start) + first, last - first, MADV_POPULATE_WRITE);
  };
  const std::size_t head = std::min(size, -reinterpret_cast<std::uintptr_t>(start) % huge_page);
  fetch(0, head);
  fetch(size - ((size - head) % huge_page), size);
#endif
}

Allocation allocate_bytes(std::size_t size) {
  constexpr std::size_t cache_line = 64;
  const std::align_val_t alignment{size >= huge_page ? huge_page : cache_line};
  // A partly used last page would be made of small ones, so one that is well used is taken whole.
  if (size >= huge_page && size % huge_page > huge_page / 8) size += huge_page - (size % huge_page);
  void* bytes = ::operator new(size, alignment);
  advise_huge_pages(bytes, size);
  return {bytes, {bytes, [alignment](void* address) { ::operator delete(address, alignment); }}};
}

} // namespace faceplex::detail

// GCC 15 can lose the bodies of these members between modules, so the linker gets them here.
#ifndef __clang__
namespace faceplex {

template const Id* Row<const Id>::begin() const noexcept;
template const Id* Row<const Id>::end() const noexcept;

namespace detail {

/// Unoptimised, so that it calls the destructor.
[[gnu::optimize("O0")]] void end_lifetime(Allocation& bytes) noexcept { bytes.~Allocation(); }

} // namespace detail
} // namespace faceplex
#endif
