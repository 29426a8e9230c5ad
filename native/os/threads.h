#pragma once

// How a job uses more than one core.
//
// The process has one pool, a thread short of the usable cores, because the thread that runs a job
// works too. A job queues tasks in an OrderedWork and takes their results in the same order. While the
// next result is not ready, the job runs queued tasks itself, so it makes progress even when other jobs
// hold the whole pool, and tasks may have an OrderedWork of their own. The job bounds its memory by
// not queuing more than it can hold. Nothing depends on which thread ran a task, so output is the same
// for any thread count.

#include <atomic>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <utility>

namespace zipwright::os {

// The threads that one job may use, its own included. Copies share the allowance.
class Threads {
 public:
  // Only the calling thread.
  Threads() = default;
  // At most `limit` and at most the usable cores; 0 means all of them.
  explicit Threads(unsigned limit);

  unsigned count() const { return count_; }

 private:
  friend class TaskQueue;
  unsigned count_ = 1;
  std::shared_ptr<std::atomic<int>> spareHelpers_;
};

// Runs tasks on the pool and on its owner's thread. Use it from one thread at a time.
class TaskQueue {
 public:
  explicit TaskQueue(Threads threads);
  // Drops the tasks that have not begun and waits for those that have.
  ~TaskQueue();
  TaskQueue(const TaskQueue&) = delete;
  TaskQueue& operator=(const TaskQueue&) = delete;

  // Null stands for a task that is already done.
  void push(std::function<void()> task);
  bool oldestIsDone() const;
  // Waits for the oldest task and removes it. Rethrows what it threw.
  void finishOldest();

 private:
  struct State;
  std::shared_ptr<State> state_;
};

// Computes values in parallel and hands them over in the order they were asked for. Declare it after
// everything its tasks refer to, so that it is destroyed first.
template <typename Result>
class OrderedWork {
 public:
  explicit OrderedWork(Threads threads) : queue_(std::move(threads)) {}

  // `task` returns a Result. It may be move-only, and is destroyed as soon as it has run.
  template <typename Task>
  void push(Task task) {
    auto shared = std::make_shared<Task>(std::move(task));
    queue_.push([shared, slot = &results_.emplace_back()] { slot->emplace((*shared)()); });
  }
  void pushReady(Result result) {
    results_.emplace_back(std::move(result));
    queue_.push(nullptr);
  }

  size_t size() const { return results_.size(); }
  bool empty() const { return results_.empty(); }
  bool nextIsReady() const { return queue_.oldestIsDone(); }

  // The oldest result. Rethrows what its task threw.
  Result take() {
    try {
      queue_.finishOldest();
    } catch (...) {
      results_.pop_front();
      throw;
    }
    Result result = std::move(*results_.front());
    results_.pop_front();
    return result;
  }

 private:
  std::deque<std::optional<Result>> results_;
  TaskQueue queue_;
};

// Calls `work(index)` for each index below `count`. After a failure, tasks that have not begun are
// dropped, and the failure with the lowest index is thrown.
void parallelFor(const Threads& threads, size_t count, const std::function<void(size_t)>& work);

}  // namespace zipwright::os
