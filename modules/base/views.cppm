/// The view types behind every range that faceplex hands out.
///
/// They are the library's own because the free operators of third-party views are invisible to an
/// importer. Each is sized, random-access, allocates nothing, and is a view to both `std::ranges`
/// and range-v3.
export module faceplex.base:views;

import faceplex.std;
import :id;

extern "C++" {
export namespace faceplex::detail {

template <class T, class Class>
concept AnyReferenceTo = std::same_as<std::remove_cvref_t<T>, Class>;

/// What all views share: a checked `at`, equality with any sized range, and printing.
template <class Derived>
class ViewBase : public std::ranges::view_interface<Derived> {
public:
  /// Element `i`; throws `ArgumentError` if there is none.
  template <std::integral Index>
  [[nodiscard]] constexpr decltype(auto) at(Index i) const {
    const auto& self = static_cast<const Derived&>(*this);
    check_index(i, self.size());
    return self[i];
  }

  template <std::same_as<Derived> Self, std::ranges::sized_range Other>
  friend constexpr bool operator==(const Self& self, const Other& other) {
    if (std::cmp_not_equal(self.size(), std::ranges::size(other))) return false;
    auto theirs = std::ranges::begin(other);
    for (const auto& element : self) {
      if (!(element == *theirs)) return false;
      ++theirs;
    }
    return true;
  }

  /// Prints "{1, 2, 3}".
  template <class Traits, std::same_as<Derived> Self>
    requires requires(std::basic_ostream<char, Traits>& out, const Self& self) { out << self[0]; }
  friend std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out,
                                                      const Self& self) {
    out << '{';
    for (std::size_t i = 0; i < self.size(); ++i) out << (i > 0 ? ", " : "") << self[i];
    return out << '}';
  }

private:
  constexpr ViewBase() = default;
  friend Derived;
};

/// An iterator whose element `i` is `element(i)`.
template <class Element>
class IndexIterator {
public:
  using reference = std::invoke_result_t<const Element&, std::ptrdiff_t>;
  using value_type = std::remove_cvref_t<reference>;
  using difference_type = std::ptrdiff_t;
  using pointer = void;
  using iterator_category = std::random_access_iterator_tag;

  constexpr IndexIterator() = default;
  constexpr IndexIterator(Element element, std::ptrdiff_t i) : element_(element), i_(i) {}

  constexpr reference operator*() const { return element_(i_); }
  constexpr reference operator[](std::ptrdiff_t n) const { return element_(i_ + n); }

  constexpr IndexIterator& operator+=(std::ptrdiff_t n) {
    i_ += n;
    return *this;
  }
  constexpr IndexIterator& operator-=(std::ptrdiff_t n) { return *this += -n; }
  constexpr IndexIterator& operator++() { return *this += 1; }
  constexpr IndexIterator& operator--() { return *this -= 1; }
  constexpr IndexIterator operator++(int) { return {element_, i_++}; }
  constexpr IndexIterator operator--(int) { return {element_, i_--}; }

  friend constexpr IndexIterator operator+(IndexIterator it, std::ptrdiff_t n) { return it += n; }
  friend constexpr IndexIterator operator+(std::ptrdiff_t n, IndexIterator it) { return it += n; }
  friend constexpr IndexIterator operator-(IndexIterator it, std::ptrdiff_t n) { return it -= n; }
  friend constexpr std::ptrdiff_t operator-(const IndexIterator& a, const IndexIterator& b) {
    return a.i_ - b.i_;
  }
  friend constexpr bool operator==(const IndexIterator& a, const IndexIterator& b) {
    return a.i_ == b.i_;
  }
  friend constexpr bool operator<(const IndexIterator& a, const IndexIterator& b) {
    return a.i_ < b.i_;
  }
  friend constexpr bool operator>(const IndexIterator& a, const IndexIterator& b) { return b < a; }
  friend constexpr bool operator<=(const IndexIterator& a, const IndexIterator& b) {
    return a.i_ <= b.i_;
  }
  friend constexpr bool operator>=(const IndexIterator& a, const IndexIterator& b) {
    return b <= a;
  }

private:
  Element element_{};
  std::ptrdiff_t i_ = 0;
};

/// Shares the ownership of whatever a view points into.
using KeepAlive = std::shared_ptr<const void>;

/// True for faces and local faces, which point into a mesh or space that they do not keep alive.
template <class T>
inline constexpr bool is_handle = false;

} // namespace faceplex::detail

export namespace faceplex {

/// A contiguous run of values that something else owns. It converts to `std::span`.
template <class T>
class Row : public detail::ViewBase<Row<T>> {
public:
  using value_type = std::remove_const_t<T>;

  constexpr Row() = default;
  constexpr Row(T* data, std::size_t size) noexcept : data_(data), size_(size) {}

  /// Views a vector, array, span or other row.
  template <std::ranges::contiguous_range Range>
    requires(!std::same_as<std::remove_cvref_t<Range>, Row>) &&
                std::ranges::borrowed_range<Range> &&
                std::same_as<std::ranges::range_value_t<Range>, value_type> &&
                std::convertible_to<std::ranges::range_reference_t<Range>, T&>
  constexpr Row(Range&& range) noexcept
      : data_(std::ranges::data(range)), size_(std::ranges::size(range)) {}

  [[nodiscard]] constexpr T* begin() const noexcept { return data_; }
  [[nodiscard]] constexpr T* end() const noexcept { return data_ + size_; }
  [[nodiscard]] constexpr T* data() const noexcept { return data_; }
  [[nodiscard]] constexpr std::size_t size() const noexcept { return size_; }

  [[nodiscard]] constexpr T& operator[](detail::Subscript i) const noexcept {
    return data_[i.below(size_)];
  }

private:
  T* data_ = nullptr;
  std::size_t size_ = 0;
};

/// A range whose element `i` is computed, when it is read, as `element(i)`.
template <class Element>
class IndexView : public detail::ViewBase<IndexView<Element>> {
public:
  using iterator = detail::IndexIterator<Element>;
  using value_type = typename iterator::value_type;

  constexpr IndexView() = default;
  constexpr IndexView(Element element, std::size_t size) noexcept
      : element_(element), size_(size) {}

  [[nodiscard]] constexpr iterator begin() const noexcept { return {element_, 0}; }
  [[nodiscard]] constexpr iterator end() const noexcept {
    return {element_, static_cast<std::ptrdiff_t>(size_)};
  }
  [[nodiscard]] constexpr std::size_t size() const noexcept { return size_; }

  [[nodiscard]] constexpr typename iterator::reference operator[](detail::Subscript i) const {
    return element_(i.below(size_));
  }

private:
  Element element_{};
  std::size_t size_ = 0;
};

/// A view taken from a temporary: it behaves as `View` and keeps the temporary's data alive.
///
/// A row taken from a temporary `Owning` is `Owning` again. Taking a face from one does not
/// compile, because the face would outlive its mesh: name the mesh or the range first.
template <class View>
class Owning : public detail::ViewBase<Owning<View>> {
  /// What an element of a temporary comes out as.
  using Kept = std::conditional_t<std::ranges::view<typename View::value_type>,
                                  Owning<typename View::value_type>, typename View::value_type>;

public:
  using value_type = typename View::value_type;
  using reference = std::ranges::range_reference_t<View>;

  Owning() = default;
  inline Owning(detail::KeepAlive storage, View view) noexcept
      : storage_(std::move(storage)), view_(view) {}

  /// The plain view, valid while this object or a copy of it lives.
  [[nodiscard]] inline const View& view() const& noexcept { return view_; }
  inline operator const View&() const& noexcept { return view_; }
  void view() const&& = delete;
  operator const View&() const&& = delete;

  /// Nor may a temporary turn into a `std::span`, which would outlive the data.
  template <template <class, std::size_t> class Span, class T, std::size_t Extent>
  operator Span<T, Extent>() && = delete;

  [[nodiscard]] inline std::ranges::iterator_t<View> begin() const { return view_.begin(); }
  [[nodiscard]] inline std::ranges::iterator_t<View> end() const { return view_.end(); }
  [[nodiscard]] inline std::size_t size() const noexcept { return view_.size(); }

  [[nodiscard]] inline reference operator[](detail::Subscript i) const& { return view_[i]; }
  [[nodiscard]] inline Kept operator[](detail::Subscript i) const&& { return keep(view_[i]); }
  template <std::integral Index>
  [[nodiscard]] inline reference at(Index i) const& {
    return view_.at(i);
  }
  template <std::integral Index>
  [[nodiscard]] inline Kept at(Index i) const&& {
    return keep(view_.at(i));
  }
  [[nodiscard]] inline reference front() const& { return view_.front(); }
  [[nodiscard]] inline Kept front() const&& { return keep(view_.front()); }
  [[nodiscard]] inline reference back() const& { return view_.back(); }
  [[nodiscard]] inline Kept back() const&& { return keep(view_.back()); }

  /// A table's flat values and offsets, kept alive in the same way.
  template <class Jagged = View>
  [[nodiscard]] inline Owning<decltype(std::declval<Jagged>().values())> values() const {
    return {storage_, view_.values()};
  }
  template <class Jagged = View>
  [[nodiscard]] inline Owning<decltype(std::declval<Jagged>().offsets())> offsets() const {
    return {storage_, view_.offsets()};
  }

  template <class Jagged = View>
  [[nodiscard]] inline Owning<decltype(std::declval<Jagged>().stored_offsets())>
  stored_offsets() const {
    return {storage_, view_.stored_offsets()};
  }

private:
  [[nodiscard]] inline Kept keep(reference element) const {
    static_assert(!detail::is_handle<value_type>,
                  "this face would outlive its mesh: give the mesh or the range a name first");
    if constexpr (std::ranges::view<value_type>) {
      return {storage_, element};
    } else {
      return element;
    }
  }

  detail::KeepAlive storage_;
  View view_;
};

/// A parameter that takes a braced list, a vector or any other range of values.
template <class T>
class List : public std::vector<T> {
public:
  List() = default;
  inline List(std::initializer_list<T> values) : std::vector<T>(values) {}
  inline List(std::vector<T>&& values) noexcept : std::vector<T>(std::move(values)) {}

  /// Copies `values`; throws `ArgumentError` for an integer that `T` cannot hold.
  template <std::ranges::input_range Range>
    requires(!std::same_as<std::remove_cvref_t<Range>, List>) &&
            detail::ConvertibleValue<std::ranges::range_reference_t<Range>, T>
  inline List(Range&& values) {
    if constexpr (std::ranges::sized_range<Range>)
      this->reserve(static_cast<std::size_t>(std::ranges::size(values)));
    for (auto it = std::ranges::begin(values); it != std::ranges::end(values); ++it)
      this->push_back(detail::convert<T>(*it));
  }
};

} // namespace faceplex

export namespace faceplex::detail {

/// A parameter that takes what `List` does, but copies nothing from a vector, span or other array.
template <class T>
class ArrayArgument {
public:
  inline ArrayArgument(std::initializer_list<T> values) : copy_(values), row_(copy_) {}

  template <std::ranges::input_range Range>
    requires(!std::same_as<std::remove_cvref_t<Range>, ArrayArgument>) &&
            ConvertibleValue<std::ranges::range_reference_t<Range>, T>
  inline ArrayArgument(Range&& values) {
    if constexpr (std::ranges::contiguous_range<Range> && std::ranges::sized_range<Range> &&
                  std::same_as<std::ranges::range_value_t<Range>, T>) {
      row_ = {std::ranges::data(values), static_cast<std::size_t>(std::ranges::size(values))};
    } else {
      copy_ = List<T>(values);
      row_ = copy_;
    }
  }
  ArrayArgument(const ArrayArgument&) = delete;
  ArrayArgument& operator=(const ArrayArgument&) = delete;
  ~ArrayArgument() = default;

  [[nodiscard]] inline Row<const T> row() const noexcept { return row_; }

private:
  List<T> copy_;
  Row<const T> row_;
};

} // namespace faceplex::detail
}

template <class T>
inline constexpr bool std::ranges::enable_borrowed_range<faceplex::Row<T>> = true;
template <class Element>
inline constexpr bool std::ranges::enable_borrowed_range<faceplex::IndexView<Element>> = true;

template <class T>
inline constexpr bool ranges::enable_borrowed_range<faceplex::Row<T>> = true;
template <class Element>
inline constexpr bool ranges::enable_borrowed_range<faceplex::IndexView<Element>> = true;

template <class T>
inline constexpr bool ranges::enable_view<faceplex::Row<T>> = true;
template <class Element>
inline constexpr bool ranges::enable_view<faceplex::IndexView<Element>> = true;
template <class View>
inline constexpr bool ranges::enable_view<faceplex::Owning<View>> = true;
