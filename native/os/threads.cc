#include "os/threads.h"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>

#include "os/cancel_scope.h"
#include "os/scheduler.h"

namespace zipwright::os {

Threads::Threads(unsigned limit) : count_(limit == 0 ? coreCount() : std::min(limit, coreCount())) {
  if (count_ > 1) spareHelpers_ = std::make_shared<std::atomic<int>>(static_cast<int>(count_) - 1);
}

struct TaskQueue::State {
  struct Slot {
    std::function<void()> task;
    std::exception_ptr failure;
    bool done = false;
  };

  bool hasTaskToBegin() {
    while (begun < slots.size() && slots[begun].done) ++begun;
    return begun < slots.size() && !closing;
  }

  // Runs the oldest task that nobody has begun. Returns false when there is none.
  bool runOne(std::unique_lock<std::mutex>& lock) {
    if (!hasTaskToBegin()) return false;
    Slot& slot = slots[begun++];
    ++running;
    lock.unlock();
    try {
      const std::function<void()> task = std::exchange(slot.task, nullptr);
      CancelScope::check();
      task();
    } catch (...) {
      slot.failure = std::current_exception();
    }
    lock.lock();
    slot.done = true;
    --running;
    finished.notify_one();
    return true;
  }

  bool help() {
    const CancelScope scope(cancelled);
    std::unique_lock lock(mutex);
    if (runOne(lock) && hasTaskToBegin()) return true;
    ++*spareHelpers;
    return false;
  }

  // Another thread runs a task in the owner's place, which leaves the owner free to end if it is cancelled.
  bool delegateOne(const std::shared_ptr<State>& self, std::unique_lock<std::mutex>& lock) {
    if (tasks != Tasks::SelfContained || !hasTaskToBegin()) return false;
    isDelegating = runOnAnotherThread([self] {
      const CancelScope scope(self->cancelled);
      std::unique_lock ownLock(self->mutex);
      self->runOne(ownLock);
      self->isDelegating = false;
      self->finished.notify_one();
    });
    if (!isDelegating) return false;
    waitUntil(lock, [this] { return !isDelegating; });
    return true;
  }

  // For the owner. It passes its own cancellation on to the tasks.
  template <typename Condition>
  void waitUntil(std::unique_lock<std::mutex>& lock, Condition isMet) {
    constexpr std::chrono::milliseconds kCancelCheckInterval(10);
    if (isMet()) return;
    const BlockedScope blocked;
    do {
      if (CancelScope::isCancelled()) cancelled = true;
    } while (!isAbandoned() && !finished.wait_for(lock, kCancelCheckInterval, isMet));
  }

  bool isAbandoned() const { return tasks == Tasks::SelfContained && cancelled; }

  bool claimHelper() const {
    if (!spareHelpers) return false;
    if (--*spareHelpers >= 0) return true;
    ++*spareHelpers;
    return false;
  }

  std::shared_ptr<std::atomic<int>> spareHelpers;
  Tasks tasks = Tasks::Borrowing;
  std::atomic<bool> cancelled = false;
  std::mutex mutex;
  std::condition_variable finished;
  std::deque<Slot> slots;
  size_t begun = 0;
  size_t running = 0;
  bool isDelegating = false;
  bool closing = false;
};

TaskQueue::TaskQueue(Threads threads, Tasks tasks) : state_(std::make_shared<State>()) {
  state_->tasks = tasks;
  state_->spareHelpers = std::move(threads.spareHelpers_);
}

TaskQueue::~TaskQueue() {
  std::unique_lock lock(state_->mutex);
  state_->closing = true;
  // Outside a job, a stream is being closed.
  if (state_->tasks == Tasks::SelfContained || CancelScope::flag() == nullptr) cancel();
  state_->waitUntil(lock, [this] { return state_->running == 0; });
  if (state_->running > 0) return;
  state_->slots.clear();
  state_->begun = 0;
}

void TaskQueue::cancel() { state_->cancelled = true; }

void TaskQueue::push(std::function<void()> task) {
  const bool done = !task;
  {
    const std::lock_guard lock(state_->mutex);
    state_->slots.push_back({std::move(task), nullptr, done});
  }
  if (done || !state_->claimHelper()) return;
  try {
    if (scheduleHelper([state = state_] { return state->help(); })) return;
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): the same as a refusal
  }
  // With no helper to be had, the owner runs the task when it asks for the result.
  ++*state_->spareHelpers;
}

bool TaskQueue::oldestIsDone() const {
  const std::lock_guard lock(state_->mutex);
  return !state_->slots.empty() && state_->slots.front().done;
}

void TaskQueue::finishOldest() {
  std::unique_lock lock(state_->mutex);
  const auto isDone = [this] { return state_->slots.front().done; };
  while (!isDone()) {
    if (state_->isAbandoned()) failAborted();
    if (!state_->delegateOne(state_, lock) && !state_->runOne(lock)) state_->waitUntil(lock, isDone);
  }
  if (state_->isAbandoned()) failAborted();
  const std::exception_ptr failure = state_->slots.front().failure;
  state_->slots.pop_front();
  if (state_->begun > 0) --state_->begun;
  if (failure) std::rethrow_exception(failure);
}

void parallelFor(const Threads& threads, size_t count, const std::function<void(size_t)>& work) {
  std::atomic<size_t> lowestFailed = count;
  TaskQueue queue(threads);
  for (size_t index = 0; index < count; ++index) {
    queue.push([&, index] {
      if (index > lowestFailed) return;
      try {
        work(index);
      } catch (...) {
        lowestFailed = std::min(index, lowestFailed.load());
        throw;
      }
    });
  }
  for (size_t index = 0; index < count; ++index) queue.finishOldest();
}

}  // namespace zipwright::os
