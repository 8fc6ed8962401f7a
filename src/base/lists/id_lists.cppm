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

/// A set of ids, as a flag for each.
using Marks = ById<std::uint8_t>;

/// The ids below `size` for which `keep` holds.
template <class Keep>
ById<Id> ids_where(Id size, const Keep& keep) {
  ById<Id> ids;
  for (Id i = 0; i < size; ++i)
    if (keep(i)) ids.push_back(i);
  return ids;
}

inline ById<Id> ids_below(Id size) {
  ById<Id> ids(size, 0);
  std::iota(ids.begin(), ids.end(), 0);
  return ids;
}

inline Marks marks_of(Row<const Id> ids, Id size) {
  Marks marks(size, 0);
  for (const Id i : ids) marks[i] = 1;
  return marks;
}

inline ById<Id> marked_ids(const Marks& marks) {
  return ids_where(marks.count(), [&](Id i) { return marks[i] != 0; });
}

/// For each id below `size`, its position in `ids` or -1. Negative entries are passed over.
inline ById<Id> positions_in(Row<const Id> ids, Id size) {
  ById<Id> positions(size, -1);
  for (Id i = 0; std::cmp_less(i, ids.size()); ++i)
    if (ids[i] >= 0) positions[ids[i]] = i;
  return positions;
}

/// The values as a row that keeps them alive. Unlike a vector, it needs no header in the importer.
template <class T>
Owning<Row<const T>> owning_row(std::vector<T> values) {
  const auto kept = make_shared<const std::vector<T>>(std::move(values));
  return {kept, *kept};
}

} // namespace faceplex::detail
}
