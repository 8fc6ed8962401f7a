// Small tools for vectors. Each module includes this in its own namespace.

/// A vector whose sizes and indices may be any integers, as ids are signed.
template <class T>
class ById : public std::vector<T> {
public:
  ById() = default;
  template <std::integral Size>
  explicit inline ById(Size size) : std::vector<T>(static_cast<std::size_t>(size)) {}
  template <std::integral Size>
  inline ById(Size size, const T& value) : std::vector<T>(static_cast<std::size_t>(size), value) {}

  template <std::integral Index>
  inline T& operator[](Index i) noexcept {
    return this->data()[i];
  }
  template <std::integral Index>
  inline const T& operator[](Index i) const noexcept {
    return this->data()[i];
  }
  [[nodiscard]] inline Id count() const noexcept { return static_cast<Id>(this->size()); }
};

template <class T>
void sort_unique(std::vector<T>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}
