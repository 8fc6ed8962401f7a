/// The names that faceplex takes from the standard library and from range-v3's traits.
///
/// A module file that holds a standard header is large, and slow to write and to merge with others.
/// So the headers are read here alone, and the other units import this one. To use another name,
/// add it below. No public module passes these names on.
///
/// The header that is generated from this file leaves out what is under `FACEPLEX_AS_HEADER`.
module;
#if __cplusplus < 202002L
#error "faceplex needs C++20: compile with -std=c++20 or later"
#endif
#ifndef FACEPLEX_AS_HEADER
#if defined(__SANITIZE_THREAD__) && !defined(__clang__) && __GNUC__ < 16
// GCC 15 refuses a module with the annotations of atomic<shared_ptr>, which faceplex does not use.
// Those of shared_ptr itself stay.
#include <bits/shared_ptr.h>
#undef _GLIBCXX_TSAN
#endif
#endif
#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <charconv>
#include <cmath>
#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <deque>
#include <exception>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <iosfwd>
#include <iterator>
#include <limits>
#include <map>
#include <memory>
#include <mutex>
#include <new>
#include <numbers>
#include <numeric>
#include <optional>
#include <ranges>
#include <set>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>
#include <tuple>
#include <type_traits>
#include <typeinfo>
#include <unordered_map>
#include <utility>
#include <vector>

#include <range/v3/range/concepts.hpp>

export module faceplex.std;

// NOLINTBEGIN(misc-unused-using-decls, bugprone-std-namespace-modification)
// clang-format off
#ifndef FACEPLEX_AS_HEADER
export namespace std {
// Language support and types
using std::size_t, std::ptrdiff_t, std::byte, std::int8_t, std::int16_t, std::int32_t, std::int64_t,
      std::uint8_t, std::uint16_t, std::uint32_t, std::uint64_t, std::intptr_t, std::uintptr_t,
      std::initializer_list, std::numeric_limits, std::align_val_t, std::type_info, std::bad_alloc,
      std::exception, std::exception_ptr, std::current_exception, std::rethrow_exception,
      std::runtime_error, std::strong_ordering, std::compare_three_way, std::is_eq, std::is_neq;
// Concepts and traits
using std::convertible_to, std::derived_from, std::floating_point, std::integral, std::invocable,
      std::movable, std::predicate, std::same_as, std::conditional_t, std::declval,
      std::integral_constant, std::invoke_result_t, std::is_arithmetic_v, std::is_const_v,
      std::is_same_v, std::is_trivially_copyable_v, std::remove_const_t, std::remove_cvref_t,
      std::type_identity, std::iter_difference_t, std::random_access_iterator_tag;
// Utilities
using std::as_const, std::exchange, std::forward, std::move, std::swap, std::get, std::pair,
      std::tuple, std::tuple_element, std::tuple_size, std::optional, std::nullopt, std::function,
      std::hash, std::plus, std::not_equal_to, std::cmp_equal, std::cmp_not_equal, std::cmp_less,
      std::cmp_less_equal, std::cmp_greater, std::cmp_greater_equal, std::bit_cast, std::bit_width,
      std::countl_zero, std::countr_zero, std::popcount, std::endian, std::bit_ceil, std::tie;
// Memory and threads
using std::make_unique, std::shared_ptr, std::unique_ptr, std::weak_ptr,
      std::enable_shared_from_this, std::memcpy, std::atomic, std::atomic_ref,
      std::memory_order_relaxed, std::memory_order_acq_rel,
    std::memory_order_acquire, std::memory_order_release, std::mutex,
      std::scoped_lock, std::once_flag, std::call_once;
// Containers
using std::array, std::deque, std::map, std::set, std::span, std::unordered_map,
      std::unordered_multimap, std::vector, std::back_inserter, std::erase, std::erase_if,
      std::ssize;
// Algorithms
using std::accumulate, std::all_of, std::clamp, std::copy_n, std::exclusive_scan, std::fill_n,
      std::find, std::find_if, std::iota, std::lower_bound, std::max, std::min, std::min_element,
      std::merge, std::nth_element, std::pop_heap, std::push_heap, std::partial_sum, std::reduce, std::reverse,
      std::sort, std::transform, std::unique;
// Mathematics
using std::abs, std::atan2, std::cbrt, std::ceil, std::cos, std::exp2, std::floor, std::isnan,
      std::log2, std::nextafter, std::hypot, std::isfinite, std::isinf, std::gcd, std::lerp, std::lround,
      std::round, std::sin, std::sqrt, std::pow, std::ldexp, std::ilogb, std::llround, std::copysign;
// Text
using std::string, std::string_view, std::to_string, std::chars_format, std::from_chars,
      std::to_chars, std::errc, std::error_code, std::generic_category, std::basic_ostream,
      std::getenv;
// Operators
using std::operator==, std::operator<=>, std::operator+, std::operator-, std::operator<<;
} // namespace std

export namespace std::ranges {
using ranges::begin, ranges::end, ranges::data, ranges::size, ranges::range, ranges::borrowed_range,
      ranges::contiguous_range, ranges::input_range, ranges::output_range,
      ranges::random_access_range, ranges::sized_range, ranges::view, ranges::view_interface,
      ranges::enable_borrowed_range, ranges::iterator_t, ranges::range_reference_t,
      ranges::range_value_t, ranges::adjacent_find, ranges::all_of, ranges::any_of,
      ranges::binary_search, ranges::copy, ranges::count, ranges::count_if, ranges::equal,
      ranges::equal_range, ranges::fill, ranges::find, ranges::find_if, ranges::find_if_not,
      ranges::for_each, ranges::is_permutation, ranges::is_sorted, ranges::lexicographical_compare,
      ranges::lower_bound, ranges::max, ranges::max_element, ranges::min, ranges::min_element,
      ranges::next_permutation, ranges::none_of, ranges::replace, ranges::replace_if,
      ranges::reverse, ranges::rotate, ranges::set_difference, ranges::sort, ranges::stable_sort,
      ranges::transform, ranges::unique, ranges::includes, ranges::minmax, ranges::set_intersection,
      ranges::partition, ranges::upper_bound;
} // namespace std::ranges

export namespace std::numbers {
using numbers::pi;
} // namespace std::numbers

export namespace std::filesystem {
using filesystem::path, filesystem::absolute, filesystem::exists, filesystem::is_directory,
    filesystem::is_regular_file,
      filesystem::is_symlink, filesystem::read_symlink, filesystem::remove, filesystem::rename,
      filesystem::weakly_canonical;
} // namespace std::filesystem

export namespace ranges {
using ranges::enable_borrowed_range, ranges::enable_view;
} // namespace ranges

#if defined(_GLIBCXX_RELEASE) && _GLIBCXX_RELEASE < 16
// The operators of a vector's iterators, which later releases make friends of the class.
export namespace __gnu_cxx {
using __gnu_cxx::operator==, __gnu_cxx::operator<=>, __gnu_cxx::operator+, __gnu_cxx::operator-;
} // namespace __gnu_cxx
#endif

// shared_ptr makes this function its friend. Clang 19 cannot if the function is named in namespace
// std and a unit includes <memory> too, and GCC 15 cannot unless it is named there.
#ifndef __clang__
export namespace std {
using std::make_shared;
} // namespace std
#endif

export using ::operator new, ::operator delete;
#endif

export namespace faceplex {
using std::make_shared;
} // namespace faceplex
// clang-format on
// NOLINTEND(misc-unused-using-decls, bugprone-std-namespace-modification)
