/// Loops on oneTBB's threads, within the caller's task arena and limits.
module;
#include <cassert>

export module faceplex.base.parallel;

import faceplex.std;
import faceplex.base;

extern "C++" {
export namespace faceplex::detail {

/// ThreadSanitizer cannot see how oneTBB hands work over. Under it, loops run on plain threads, and
/// even short ones are cut into parts, so that small meshes show the races of large ones.
#ifdef __SANITIZE_THREAD__
inline constexpr bool looks_for_races = true;
#elif defined(__has_feature)
inline constexpr bool looks_for_races = __has_feature(thread_sanitizer);
#else
inline constexpr bool looks_for_races = false;
#endif

/// How many threads a loop started here may use.
std::size_t num_threads();

void run_tasks(std::size_t count, void (*task)(const void*, std::size_t), const void* context);

/// Calls `task(i)` for each `i < count`. If tasks throw, the exception of the lowest `i` is
/// rethrown, so errors do not depend on the number of threads. It may be called under a lock.
template <class Task>
void parallel_tasks(std::size_t count, const Task& task) {
  run_tasks(
      count, [](const void* context, std::size_t i) { (*static_cast<const Task*>(context))(i); },
      &task);
}

/// The indices `first` to `last - 1`.
struct Span {
  std::size_t first = 0;
  std::size_t last = 0;
};

/// Part `i` of `size` indices cut into `parts` nearly equal spans.
constexpr Span part_of(std::size_t size, std::size_t parts, std::size_t i) noexcept {
  assert(i < parts);
  return {size * i / parts, size * (i + 1) / parts};
}

/// The values of some rows of a table, one row after the other.
template <class T>
constexpr Row<T> values_in(JaggedView<T> table, Span rows) noexcept {
  assert(rows.first <= rows.last);
  const Id first = table.offsets()[rows.first];
  return {table.values().data() + first,
          static_cast<std::size_t>(table.offsets()[rows.last] - first)};
}

/// Fewer cheap steps than this do not repay a task.
inline constexpr std::size_t default_grain = looks_for_races ? 64 : std::size_t{1} << 14U;

/// Into how many parts, one a thread, to cut `size` steps.
inline std::size_t num_parts(std::size_t size) {
  return size < 2 * default_grain ? 1 : std::min(size / default_grain, num_threads());
}

/// Calls `body(span)` for spans of about `grain` indices that cover those below `size`, in any
/// order. The grain is a matter of speed alone: a loop that needs an order is a plain `for`.
template <class Body>
void parallel_spans(std::size_t size, const Body& body, std::size_t grain = default_grain) {
  assert(grain > 0);
  if (looks_for_races) grain = std::min(grain, (size / 2) + 1);
  const std::size_t parts = (size + grain - 1) / grain;
  parallel_tasks(parts, [&](std::size_t i) { body(part_of(size, parts, i)); });
}

/// Calls `body(i)` for each `i < size`.
template <class Body>
void parallel_for(std::size_t size, const Body& body, std::size_t grain = default_grain) {
  parallel_spans(
      size,
      [&](Span span) {
        for (std::size_t i = span.first; i < span.last; ++i) body(i);
      },
      grain);
}

} // namespace faceplex::detail
}
