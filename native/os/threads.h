#pragma once

// How a job uses more than one core.
//
// A job queues tasks in an OrderedWork and takes their results in the same order. The scheduler lends it
// helper threads while cores are free. While the next result is not ready, the job runs queued tasks itself,
// so it makes progress without helpers, and tasks may have an OrderedWork of their own. The job bounds its
// memory by not queuing more than it can hold. Nothing depends on which thread ran a task, so output is the
// same for any thread count.
//
// In a task, CancelScope::check throws once the job that waits for the task is cancelled.

#include <atomic>
#include <cstdint>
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

enum class Tasks : uint8_t {
  // They may refer to their owner, which therefore always waits for those that have begun.
  Borrowing,
  // They own all that they use, so a cancelled job ends without them. For library calls that cannot be
  // stopped.
  SelfContained,
};

// Runs tasks on helper threads and on its owner's. Use it from one thread at a time.
class TaskQueue {
 public:
  explicit TaskQueue(Threads threads, Tasks tasks = Tasks::Borrowing);
  // Drops the tasks that have not begun.
  ~TaskQueue();
  TaskQueue(const TaskQueue&) = delete;
  TaskQueue& operator=(const TaskQueue&) = delete;

  // Null stands for a task that is already done.
  void push(std::function<void()> task);
  bool oldestIsDone() const;
  // Waits for the oldest task and removes it. Rethrows what it threw.
  void finishOldest();
  // Makes CancelScope::check throw in every task.
  void cancel();

 private:
  struct State;
  std::shared_ptr<State> state_;
};

// Computes values in parallel and hands them over in the order they were asked for. Declare it after
// everything its tasks refer to, so that it is destroyed first.
template <typename Result>
class OrderedWork {
 public:
  explicit OrderedWork(Threads threads, Tasks tasks = Tasks::Borrowing) : queue_(std::move(threads), tasks) {}

  // `task` returns a Result. It may be move-only, and is destroyed as soon as it has run.
  template <typename Task>
  void push(Task task) {
    auto shared = std::make_shared<Task>(std::move(task));
    queue_.push(
        [shared, slot = results_.emplace_back(std::make_shared<Slot>())] { slot->emplace((*shared)()); });
  }
  void pushReady(Result result) {
    results_.push_back(std::make_shared<Slot>(std::move(result)));
    queue_.push(nullptr);
  }

  size_t size() const { return results_.size(); }
  bool empty() const { return results_.empty(); }
  bool nextIsReady() const { return queue_.oldestIsDone(); }
  void cancel() { queue_.cancel(); }

  // The oldest result. Rethrows what its task threw.
  Result take() {
    const std::shared_ptr<Slot> slot = std::move(results_.front());
    results_.pop_front();
    queue_.finishOldest();
    return std::move(**slot);
  }

 private:
  using Slot = std::optional<Result>;
  std::deque<std::shared_ptr<Slot>> results_;
  TaskQueue queue_;
};

// Calls `work(index)` for each index below `count`. After a failure, tasks that have not begun are
// dropped, and the failure with the lowest index is thrown.
void parallelFor(const Threads& threads, size_t count, const std::function<void(size_t)>& work);

}  // namespace zipwright::os
