/// Arrays of rows of differing lengths, stored as one flat array of values and the offsets at which
/// rows start: `a[i][j] == a.values()[a.offsets()[i] + j]`. Rows of equal length store no offsets.
module;
#include "../attributes.hpp"

export module faceplex.base:jagged_array;

import faceplex.std;
import :id;
import :views;

extern "C++" {
export namespace faceplex::detail {

/// Where row `i` starts: read from `stored` or, if that is null, computed.
struct RowStart {
  const Id* stored = nullptr;
  Id row_size = 0;

  constexpr Id operator()(std::ptrdiff_t i) const noexcept {
    return stored != nullptr ? stored[i] : static_cast<Id>(i) * row_size;
  }
};

template <class T>
struct RowAt {
  T* values = nullptr;
  RowStart start;

  constexpr Row<T> operator()(std::ptrdiff_t i) const noexcept {
    if (start.stored == nullptr)
      return {values + (i * start.row_size), static_cast<std::size_t>(start.row_size)};
    return {values + start.stored[i],
            static_cast<std::size_t>(start.stored[i + 1] - start.stored[i])};
  }
};

template <class Range, class T>
concept RowOf =
    std::ranges::input_range<Range> && ConvertibleValue<std::ranges::range_reference_t<Range>, T>;

template <class Range, class T>
concept RowsOf = std::ranges::input_range<Range> && RowOf<std::ranges::range_reference_t<Range>, T>;

/// The number of rows that `num_values` values make; throws unless they divide evenly.
Id count_uniform_rows(std::size_t num_values, std::ptrdiff_t row_size);

/// Throws unless `offsets` ascend from 0 to `num_values`. Tells whether all rows are equally long.
bool check_offsets(Row<const Id> offsets, std::size_t num_values);

} // namespace faceplex::detail

export namespace faceplex {

/// The offsets of a jagged array: one for each row, and then the number of values.
using Offsets = IndexView<detail::RowStart>;

/// A view of the rows of a jagged array that something else owns.
template <class T>
class JaggedView : public detail::ViewBase<JaggedView<T>> {
public:
  using value_type = Row<T>;
  using iterator = detail::IndexIterator<detail::RowAt<T>>;

  constexpr JaggedView() = default;

  /// `size` rows of `row_size` values each.
  [[nodiscard]] static constexpr JaggedView from_uniform(T* values, Id size, Id row_size) noexcept {
    return JaggedView({values, {nullptr, row_size}}, size);
  }

  /// `size` rows delimited by `size + 1` offsets, the first of them 0.
  [[nodiscard]] static constexpr JaggedView from_offsets(T* values, Id size,
                                                         const Id* offsets) noexcept {
    return JaggedView({values, {offsets, 0}}, size);
  }

  /// The same row lengths over other values.
  template <class Other>
  [[nodiscard]] constexpr JaggedView<Other> with_values(Other* values) const noexcept {
    return is_uniform() ? JaggedView<Other>::from_uniform(values, size_, row_.start.row_size)
                        : JaggedView<Other>::from_offsets(values, size_, row_.start.stored);
  }

  constexpr operator JaggedView<const T>() const noexcept
    requires(!std::is_const_v<T>)
  {
    return with_values<const T>(row_.values);
  }

  [[nodiscard]] constexpr iterator begin() const noexcept { return {row_, 0}; }
  [[nodiscard]] constexpr iterator end() const noexcept { return {row_, size_}; }
  [[nodiscard]] constexpr std::size_t size() const noexcept {
    return static_cast<std::size_t>(size_);
  }

  [[nodiscard]] FACEPLEX_NO_DANGLING constexpr Row<T>
  operator[](detail::Subscript i) const noexcept {
    return row_(i.below(size()));
  }

  /// All rows, one after the other.
  [[nodiscard]] FACEPLEX_NO_DANGLING constexpr Row<T> values() const noexcept {
    return {row_.values, static_cast<std::size_t>(row_.start(size_))};
  }

  /// Where each row starts in `values()`, whether that is stored or not.
  [[nodiscard]] constexpr Offsets offsets() const noexcept { return {row_.start, size() + 1}; }

  /// Whether no offsets are stored, which implies that all rows are equally long.
  [[nodiscard]] constexpr bool is_uniform() const noexcept { return row_.start.stored == nullptr; }

  /// The offsets as they lie in memory, for C interfaces; empty if `is_uniform()`.
  [[nodiscard]] FACEPLEX_NO_DANGLING constexpr Row<const Id> stored_offsets() const noexcept {
    return {row_.start.stored, is_uniform() ? 0 : size() + 1};
  }

private:
  constexpr JaggedView(detail::RowAt<T> row, Id size) noexcept : row_(row), size_(size) {}

  detail::RowAt<T> row_;
  Id size_ = 0;
};

/// A read-only table of node or face ids.
using Table = JaggedView<const Id>;

/// A read-only table of local face numbers or permutation ids.
using LocalTable = JaggedView<const LocalId>;

/// A jagged array that owns its values. Values can be changed and rows appended.
///
/// It holds at most `max_id` rows and `max_id` values; going past that throws `ArgumentError`.
/// `push_back` invalidates rows and views.
template <std::movable T>
class JaggedArray {
public:
  using value_type = Row<T>;

  JaggedArray() = default;
  JaggedArray(const JaggedArray&) = default;
  JaggedArray& operator=(const JaggedArray&) = default;
  inline JaggedArray(JaggedArray&& other) noexcept { swap(other); }
  inline JaggedArray& operator=(JaggedArray&& other) noexcept {
    JaggedArray(std::move(other)).swap(*this);
    return *this;
  }
  ~JaggedArray() = default;

  inline JaggedArray(std::initializer_list<std::initializer_list<T>> rows) {
    for (const auto& row : rows) push_back(row);
  }

  /// Copies any range of ranges; throws `ArgumentError` for an integer that `T` cannot hold.
  template <detail::RowsOf<T> Rows>
    requires(!std::same_as<std::remove_cvref_t<Rows>, JaggedArray>)
  inline JaggedArray(Rows&& rows) {
    if constexpr (requires { rows.values().size(); }) values_.reserve(rows.values().size());
    for (auto row = std::ranges::begin(rows); row != std::ranges::end(rows); ++row) push_back(*row);
  }

  /// Cuts `values` into rows of `row_size`, without copying if they are moved in.
  [[nodiscard]] static inline JaggedArray from_uniform(std::vector<T> values,
                                                       std::ptrdiff_t row_size) {
    JaggedArray result;
    result.size_ = detail::count_uniform_rows(values.size(), row_size);
    result.row_size_ = static_cast<Id>(row_size);
    result.values_ = std::move(values);
    return result;
  }

  /// Cuts `values` at `offsets`, which ascend from 0 to the number of values.
  [[nodiscard]] static inline JaggedArray from_offsets(std::vector<T> values, List<Id> offsets) {
    JaggedArray result;
    const bool uniform = detail::check_offsets(offsets, values.size());
    result.size_ = static_cast<Id>(offsets.size() - 1);
    result.row_size_ = result.size_ > 0 ? offsets[1] : 0;
    result.values_ = std::move(values);
    if (!uniform) result.offsets_ = std::move(offsets);
    return result;
  }

  /// The rows as a view, valid until the array changes size or ends.
  [[nodiscard]] inline JaggedView<T> view() & noexcept { return view_of(values_.data()); }
  [[nodiscard]] inline JaggedView<const T> view() const& noexcept {
    return view_of(values_.data());
  }
  void view() const&& = delete;
  inline operator JaggedView<const T>() const& noexcept FACEPLEX_LIFETIMEBOUND { return view(); }

  [[nodiscard]] inline std::size_t size() const noexcept { return static_cast<std::size_t>(size_); }
  [[nodiscard]] inline bool empty() const noexcept { return size_ == 0; }

  /// Whether all rows are equally long, so that no offsets are stored.
  [[nodiscard]] inline bool is_uniform() const noexcept { return offsets_.empty(); }

  [[nodiscard]] inline typename JaggedView<T>::iterator begin() { return view().begin(); }
  [[nodiscard]] inline typename JaggedView<T>::iterator end() { return view().end(); }
  [[nodiscard]] inline typename JaggedView<const T>::iterator begin() const {
    return view().begin();
  }
  [[nodiscard]] inline typename JaggedView<const T>::iterator end() const { return view().end(); }

  [[nodiscard]] inline Row<T> operator[](detail::Subscript i) noexcept FACEPLEX_LIFETIMEBOUND {
    return view()[i];
  }
  [[nodiscard]] inline Row<const T>
  operator[](detail::Subscript i) const noexcept FACEPLEX_LIFETIMEBOUND {
    return view()[i];
  }

  /// Row `i`; throws `ArgumentError` if there is none.
  template <std::integral Index>
  [[nodiscard]] inline Row<T> at(Index i) FACEPLEX_LIFETIMEBOUND {
    return view().at(i);
  }
  template <std::integral Index>
  [[nodiscard]] inline Row<const T> at(Index i) const FACEPLEX_LIFETIMEBOUND {
    return view().at(i);
  }

  /// All rows, one after the other.
  [[nodiscard]] inline Row<T> values() noexcept FACEPLEX_LIFETIMEBOUND { return values_; }
  [[nodiscard]] inline Row<const T> values() const noexcept FACEPLEX_LIFETIMEBOUND {
    return values_;
  }

  /// Where each row starts in `values()`, and then the number of values.
  [[nodiscard]] inline Offsets offsets() const noexcept FACEPLEX_LIFETIMEBOUND {
    return view().offsets();
  }

  /// Appends a copy of `row`, which may be one of this array's own. If it throws, nothing changes.
  template <detail::RowOf<T> Range = std::initializer_list<T>>
  inline void push_back(Range&& row) {
    if constexpr (std::ranges::sized_range<Range>) {
      const std::size_t needed = values_.size() + std::ranges::size(row);
      detail::checked_count(needed, "values");
      if (needed <= values_.capacity()) return append(row);
    }
    // Growing moves the values, and `row` may point into them.
    List<T> copy = row;
    detail::checked_count(values_.size() + copy.size(), "values");
    append(copy);
  }

  /// Exchanges the contents; rows and views follow their values.
  inline void swap(JaggedArray& other) noexcept {
    values_.swap(other.values_);
    offsets_.swap(other.offsets_);
    std::swap(size_, other.size_);
    std::swap(row_size_, other.row_size_);
  }

  friend inline bool operator==(const JaggedArray& a, const JaggedArray& b) {
    return a.view() == b.view();
  }

  /// Prints "{{0, 1}, {2}}".
  template <class Traits>
    requires requires(std::basic_ostream<char, Traits>& out, const T& value) { out << value; }
  friend std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out,
                                                      const JaggedArray& a) {
    return out << a.view();
  }

private:
  template <class Value>
  [[nodiscard]] inline JaggedView<Value> view_of(Value* values) const noexcept {
    return is_uniform() ? JaggedView<Value>::from_uniform(values, size_, row_size_)
                        : JaggedView<Value>::from_offsets(values, size_, offsets_.data());
  }

  template <class Range>
  inline void append(Range& row) {
    const std::size_t start = values_.size();
    try {
      for (auto it = std::ranges::begin(row); it != std::ranges::end(row); ++it)
        values_.push_back(detail::convert<T>(*it));
      close_row(static_cast<Id>(values_.size() - start));
    } catch (...) {
      while (values_.size() > start) values_.pop_back();
      throw;
    }
  }

  inline void close_row(Id length) {
    const Id new_size = detail::checked_count(size() + 1, "rows");
    if (empty()) row_size_ = length;
    if (is_uniform() && length != row_size_) offsets_ = List<Id>(offsets());
    if (!is_uniform()) offsets_.push_back(static_cast<Id>(values_.size()));
    size_ = new_size;
  }

  std::vector<T> values_;
  std::vector<Id> offsets_;
  Id size_ = 0;
  Id row_size_ = 0;
};

/// Row `j` of the result lists, ascending, each `i` such that `table[i]` holds `j`.
/// The result has `num_columns` rows; throws `ArgumentError` for a value outside them.
[[nodiscard]] JaggedArray<Id> transpose(Table table, Id num_columns);

/// The same, with as many rows as the largest value needs.
[[nodiscard]] JaggedArray<Id> transpose(Table table);

} // namespace faceplex
}

template <class T>
inline constexpr bool std::ranges::enable_borrowed_range<faceplex::JaggedView<T>> = true;
template <class T>
inline constexpr bool ranges::enable_borrowed_range<faceplex::JaggedView<T>> = true;
template <class T>
inline constexpr bool ranges::enable_view<faceplex::JaggedView<T>> = true;

// GCC cannot read a module that calls a member of a class which an earlier module has named but
// not instantiated. The declarations above name these.
// NOLINTBEGIN(bugprone-sizeof-expression)
static_assert(sizeof(faceplex::Table) > 0 && sizeof(faceplex::LocalTable) > 0 &&
              sizeof(faceplex::JaggedArray<faceplex::Id>) > 0 && sizeof(faceplex::Offsets) > 0 &&
              sizeof(faceplex::Row<const faceplex::Id>) > 0);
static_assert(sizeof(faceplex::Table().begin()) > 0 && sizeof(faceplex::LocalTable().begin()) > 0 &&
              sizeof(faceplex::JaggedView<faceplex::Id>().begin()) > 0 &&
              sizeof(faceplex::Offsets().begin()) > 0);
// NOLINTEND(bugprone-sizeof-expression)
// GCC 16 inlines these into loops over faces only if their bodies are instantiated here too.
static_assert(faceplex::Table().values().data() == nullptr);
