module;
#include <cstddef>
#include <memory>
#include <new>

#ifdef __linux__
#include <sys/mman.h>
#endif

module faceplex:buffer_impl;

import :buffer;

namespace faceplex::detail {

std::shared_ptr<void> allocate_bytes(std::size_t size) {
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  constexpr std::size_t cache_line = 64;
  const std::align_val_t alignment{size >= huge_page ? huge_page : cache_line};
  // A partly used last page would be made of small ones, so one that is well used is taken whole.
  if (size >= huge_page && size % huge_page > huge_page / 8) size += huge_page - (size % huge_page);
  void* bytes = ::operator new(size, alignment);
#ifdef MADV_HUGEPAGE
  // A huge page takes one fault where small ones take 512, and spares scattered accesses the TLB
  // misses. It is advice only, so a refusal is of no concern.
  if (size >= huge_page) ::madvise(bytes, size, MADV_HUGEPAGE);
#endif
  return {bytes, [alignment](void* address) { ::operator delete(address, alignment); }};
}

} // namespace faceplex::detail
