/// Small tools for lists and sets of ids.
export module faceplex.base.id_lists;

import faceplex.std;
import faceplex.base;

extern "C++" {
export namespace faceplex::detail {

/// A vector whose sizes and indices may be any integers, as ids are signed.
template <class T>
class ById : public std::vector<T> {
public:
  ById() = default;
  template <std::integral Size>
  explicit inline ById(Size size) : std::vector<T>(static_cast<std::size_t>(size)) {}
  template <std::integral Size>
  inline ById(Size size, const T& value) : std::vector<T>(static_cast<std::size_t>(size), value) {}
  explicit inline ById(Row<const T> values) : std::vector<T>(values.begin(), values.end()) {}

  inline T& operator[](Subscript i) noexcept { return this->data()[i.below(this->size())]; }
  inline const T& operator[](Subscript i) const noexcept {
    return this->data()[i.below(this->size())];
  }
  [[nodiscard]] inline Id count() const noexcept { return static_cast<Id>(this->size()); }
};

template <class T>
void sort_unique(std::vector<T>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

/// A set of ids, as a flag for each.
using Marks = ById<std::uint8_t>;

inline Marks marks_of(Row<const Id> ids, Id size) {
  Marks marks(size, 0);
  for (const Id i : ids) marks[i] = 1;
  return marks;
}

/// Whether each id is above the one before. It has no early end, so that the compiler vectorises
/// it.
inline bool ascend(Row<const Id> ids) noexcept {
  int descents = 0;
  for (std::size_t i = 1; i < ids.size(); ++i) descents |= ids[i] <= ids[i - 1] ? 1 : 0;
  return descents == 0;
}

/// The values as a row that keeps them alive. Unlike a vector, it needs no header in the importer.
template <class T>
Owning<Row<const T>> owning_row(std::vector<T> values) {
  const auto kept = make_shared<const std::vector<T>>(std::move(values));
  return {kept, *kept};
}

} // namespace faceplex::detail
}
