// Independent tasks on several threads, which the calling thread can stop.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace feynbench {

// Calls task(thread, check) on each of `threads` threads, and waits for all. A task calls check()
// often: on thread 0 that is `checkpoint`, and on the others it throws once any task has thrown.
// The first exception is thrown again here.
template <class Task>
void on_threads(int threads, const std::function<void()>& checkpoint, Task task) {
  struct Stopped {};
  std::atomic<bool> stopping = false;
  std::mutex mutex;
  std::condition_variable finished;
  std::exception_ptr failure;
  int running = 0;
  const auto guarded = [&](auto work) {
    try {
      work();
    } catch (const Stopped&) {
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (!failure) failure = std::current_exception();
      stopping = true;
    }
  };
  const std::function<void()> check_others = [&] {
    if (stopping) throw Stopped{};
  };
  const std::function<void()> check_first = [&] {
    check_others();
    if (checkpoint) checkpoint();
  };
  std::vector<std::thread> others;
  guarded([&] {
    for (int thread = 1; thread < threads; ++thread) {
      const std::lock_guard lock(mutex);
      others.emplace_back([&, thread] {
        guarded([&] { task(thread, check_others); });
        const std::lock_guard at_end(mutex);
        --running;
        finished.notify_one();
      });
      ++running;
    }
    task(0, check_first);
    for (;; check_first()) {
      std::unique_lock lock(mutex);
      if (finished.wait_for(lock, std::chrono::milliseconds(20), [&] { return !running; })) break;
    }
  });
  for (std::thread& thread : others) thread.join();
  if (failure) std::rethrow_exception(failure);
}

// Calls task(n, check) for each n below `count`, on whichever thread is free.
template <class Task>
void for_each_in_parallel(int count, int threads, const std::function<void()>& checkpoint,
                          Task task) {
  std::atomic<int> next = 0;
  on_threads(std::min(count, threads), checkpoint, [&](int, const std::function<void()>& check) {
    for (int n; (n = next++) < count; check()) task(n, check);
  });
}

}  // namespace feynbench
