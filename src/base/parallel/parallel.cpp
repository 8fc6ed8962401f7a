#include <thread>

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

import faceplex.std;
import faceplex.base;
import faceplex.base.parallel;

namespace faceplex::detail {

std::size_t num_threads() {
  if (looks_for_races)
    return std::min<std::size_t>(
        2, tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
  return std::min(static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()),
                  tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
}

void run_tasks(std::size_t count, void (*task)(const void*, std::size_t), const void* context) {
  if (count <= 1 || num_threads() == 1) {
    for (std::size_t i = 0; i < count; ++i) task(context, i);
    return;
  }

  std::atomic<std::size_t> first_failed = count;
  std::exception_ptr failure;
  std::mutex failure_mutex;
  const auto guarded = [&](std::size_t i) {
    if (i > first_failed.load()) return;
    try {
      task(context, i);
    } catch (...) {
      const std::scoped_lock lock(failure_mutex);
      if (i > first_failed.load()) return;
      first_failed = i;
      failure = std::current_exception();
    }
  };

  if constexpr (looks_for_races) {
    std::thread other([&] {
      for (std::size_t i = 1; i < count; i += 2) guarded(i);
    });
    for (std::size_t i = 0; i < count; i += 2) guarded(i);
    other.join();
  } else {
    // Isolation keeps a thread that holds a table's lock from taking up a user's task that waits
    // for the same table. The loop's own context keeps a user's cancellation from leaving it half
    // done.
    tbb::this_task_arena::isolate([&] {
      tbb::task_group_context own(tbb::task_group_context::isolated);
      tbb::parallel_for(std::size_t{0}, count, guarded, own);
    });
  }
  if (failure) std::rethrow_exception(failure);
}

} // namespace faceplex::detail
