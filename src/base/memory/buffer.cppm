/// Storage for large tables: not initialised, and on huge pages where the system has them.
module;
#include <cassert>

export module faceplex.base.buffer;

import faceplex.std;
import faceplex.base;

extern "C++" {
export namespace faceplex::detail {

/// Writable memory. Its owner has the type of every other owner, as GCC 15 loses the destructor of
/// a `shared_ptr<void>`.
struct Allocation {
  void* start = nullptr;
  std::shared_ptr<const void> owner;
};

Allocation allocate_bytes(std::size_t size);

/// Asks for huge pages behind memory that has not been touched yet. A huge page takes one fault
/// where small ones take 512, and spares scattered accesses the TLB misses. A refusal is of no
/// concern.
void advise_huge_pages(void* start, std::size_t size) noexcept;

/// Has the system supply the pages of memory that is about to be written, with one call in place
/// of a fault for each.
void fetch_pages(void* start, std::size_t size) noexcept;

/// Makes room for `size` values, which are about to be written, on huge pages. It at least doubles
/// the room if it must grow.
template <class T>
void reserve_huge(std::vector<T>& values, std::size_t size) {
  if (size <= values.capacity()) return;
  values.reserve(std::max(size, 2 * values.capacity()));
  advise_huge_pages(values.data(), values.capacity() * sizeof(T));
  fetch_pages(values.data() + values.size(), (size - values.size()) * sizeof(T));
}

/// An array whose copies share its values, which can be changed through any of them.
template <class T>
  requires std::is_trivially_copyable_v<T>
class Buffer {
public:
  Buffer() = default;
  explicit inline Buffer(std::size_t size)
      : bytes_(allocate_bytes(size * sizeof(T))), size_(size) {}

  [[nodiscard]] inline T* data() const noexcept { return static_cast<T*>(bytes_.start); }
  [[nodiscard]] inline std::size_t size() const noexcept { return size_; }
  [[nodiscard]] inline Id count() const noexcept { return static_cast<Id>(size_); }
  [[nodiscard]] inline bool empty() const noexcept { return size_ == 0; }
  [[nodiscard]] inline Row<T> row() const noexcept { return {data(), size_}; }
  [[nodiscard]] inline T& operator[](Subscript i) const noexcept { return data()[i.below(size_)]; }
  [[nodiscard]] inline T* begin() const noexcept { return data(); }
  [[nodiscard]] inline T* end() const noexcept { return data() + size_; }
  [[nodiscard]] inline const std::shared_ptr<const void>& storage() const noexcept {
    return bytes_.owner;
  }

private:
  Allocation bytes_;
  std::size_t size_ = 0;
};

/// A table that shares the ownership of its values and, separately, of its offsets, so that tables
/// with the same row lengths store them once.
template <class T>
struct Stored {
  JaggedView<const T> rows;
  std::shared_ptr<const void> values;
  std::shared_ptr<const void> offsets;
};

/// In these two, empty `values` give a *pattern*: a table of which only the row lengths may be
/// read.
template <class T>
Stored<T> store_uniform(const Buffer<T>& values, Id size, Id row_size) {
  assert(size >= 0 && row_size >= 0);
  assert(values.empty() || std::cmp_less_equal(std::int64_t{size} * row_size, values.size()));
  return {JaggedView<const T>::from_uniform(values.data(), size, row_size), values.storage(), {}};
}

template <class T>
Stored<T> store_jagged(const Buffer<T>& values, const Buffer<Id>& offsets) {
  assert(offsets[0] == 0 && std::ranges::is_sorted(offsets));
  assert(values.empty() || std::cmp_less_equal(offsets.row().back(), values.size()));
  const auto size = static_cast<Id>(offsets.size() - 1);
  return {JaggedView<const T>::from_offsets(values.data(), size, offsets.data()), values.storage(),
          offsets.storage()};
}

/// `values` cut into rows like those of `pattern`.
template <class T, class Other>
Stored<T> store_like(const Buffer<T>& values, const Stored<Other>& pattern) {
  assert(values.size() == pattern.rows.values().size());
  return {pattern.rows.template with_values<const T>(values.data()), values.storage(),
          pattern.offsets};
}

template <class T>
Stored<T> store(JaggedArray<T> array) {
  auto kept = make_shared<const JaggedArray<T>>(std::move(array));
  return {kept->view(), kept, kept};
}

inline void prefetch_to_read(const void* address) noexcept { __builtin_prefetch(address, 0); }
inline void prefetch_to_write(const void* address) noexcept { __builtin_prefetch(address, 1); }

/// Calls `step(i)` for each `i < size`, and meanwhile fetches `Bytes` for each from `ahead` on. The
/// processor does not fetch a stream by itself that is read only in short bursts.
template <std::size_t Bytes, class Step>
[[gnu::always_inline]] inline void for_each_while_fetching(std::size_t size, const void* ahead,
                                                           const Step& step) {
  constexpr std::size_t group = 4;
  static_assert(group * Bytes <= 64);
  std::size_t i = 0;
  for (; i + group <= size; i += group) {
    prefetch_to_read(static_cast<const char*>(ahead) + (i * Bytes));
#pragma GCC unroll 4
    for (std::size_t k = 0; k < group; ++k) step(i + k);
  }
#pragma GCC unroll 1
  for (; i < size; ++i) step(i);
}

} // namespace faceplex::detail
}
