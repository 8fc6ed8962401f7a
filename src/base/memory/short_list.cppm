module;
#include <cassert>

export module faceplex.base.short_list;

import faceplex.std;
import faceplex.base;

extern "C++" {
export namespace faceplex::detail {

/// A list of at most `Capacity` values that never allocates. It stands in for Boost's
/// `static_vector` in module files, where GCC 15 refuses Boost.Container.
template <class T, std::size_t Capacity>
class ShortList {
public:
  inline ShortList() noexcept {} // NOLINT(modernize-use-equals-default): leaves the values unset
  inline ShortList(std::initializer_list<T> values) noexcept {
    for (const T& value : values) push_back(value);
  }

  inline ShortList(const ShortList& other) noexcept { *this = other; }
  inline ShortList& operator=(const ShortList& other) noexcept {
    if (this != &other) std::copy_n(other.begin(), size_ = other.size_, begin());
    return *this;
  }
  ~ShortList() = default;

  inline void push_back(const T& value) noexcept {
    assert(size_ < Capacity);
    values_[size_++] = value;
  }

  [[nodiscard]] inline std::size_t size() const noexcept { return size_; }
  [[nodiscard]] inline T* begin() noexcept { return values_.data(); }
  [[nodiscard]] inline T* end() noexcept { return begin() + size_; }
  [[nodiscard]] inline const T* begin() const noexcept { return values_.data(); }
  [[nodiscard]] inline const T* end() const noexcept { return begin() + size_; }
  [[nodiscard]] inline T& operator[](Subscript i) noexcept { return begin()[i.below(size_)]; }
  [[nodiscard]] inline const T& operator[](Subscript i) const noexcept {
    return begin()[i.below(size_)];
  }

private:
  std::array<T, Capacity> values_;
  std::size_t size_ = 0;
};

} // namespace faceplex::detail
}
