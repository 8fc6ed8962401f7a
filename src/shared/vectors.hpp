// Small tools for vectors.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace faceplex::shared {

/// A vector whose sizes and indices may be any integers, as ids are signed.
template <class T>
class ById : public std::vector<T> {
public:
  ById() = default;
  template <std::integral Size>
  explicit ById(Size size) : std::vector<T>(static_cast<std::size_t>(size)) {}
  template <std::integral Size>
  ById(Size size, const T& value) : std::vector<T>(static_cast<std::size_t>(size), value) {}

  template <std::integral Index>
  T& operator[](Index i) noexcept {
    return this->data()[i];
  }
  template <std::integral Index>
  const T& operator[](Index i) const noexcept {
    return this->data()[i];
  }
  [[nodiscard]] std::int32_t count() const noexcept {
    return static_cast<std::int32_t>(this->size());
  }
};

template <class T>
void sort_unique(std::vector<T>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

} // namespace faceplex::shared
