#pragma once

#include <mutex>

#include "base/error.h"
#include "os/cancel_scope.h"
#include "os/threads.h"

namespace zipwright::codec {

// Tells a task on any thread that its result is no longer wanted.
class StopSignal {
 public:
  // Throws ABORTED once the work is abandoned, or the job that waits for it is cancelled.
  void check() const {
    const std::lock_guard lock(mutex_);
    if (abandoned_) fail(code::kAborted, "the operation was aborted");
    if (waiter_ != nullptr) waiter_->checkCancelled();
  }

  void abandon() {
    const std::lock_guard lock(mutex_);
    abandoned_ = true;
  }

  // While it lives, the signal follows this thread's job. A stream's tasks outlive the job of each step.
  class Waiting {
   public:
    explicit Waiting(StopSignal& signal) : signal_(signal) { signal_.follow(os::CancelScope::current()); }
    ~Waiting() { signal_.follow(nullptr); }
    Waiting(const Waiting&) = delete;
    Waiting& operator=(const Waiting&) = delete;

   private:
    StopSignal& signal_;
  };

 private:
  void follow(const os::Control* waiter) {
    const std::lock_guard lock(mutex_);
    waiter_ = waiter;
  }

  mutable std::mutex mutex_;
  const os::Control* waiter_ = nullptr;
  bool abandoned_ = false;
};

// OrderedWork for tasks that may take seconds. Each is given a StopSignal, which it checks as it goes.
template <typename Result>
class LongWork {
 public:
  explicit LongWork(os::Threads threads) : work_(std::move(threads)) {}
  ~LongWork() { signal_.abandon(); }
  LongWork(const LongWork&) = delete;
  LongWork& operator=(const LongWork&) = delete;

  template <typename Task>
  void push(Task task) {
    work_.push([task = std::move(task), this]() mutable { return task(signal_); });
  }

  // Like push(), but on this thread, which saves waking another for a task that is needed at once.
  template <typename Task>
  void runHere(Task task) {
    const StopSignal::Waiting waiting(signal_);
    work_.pushReady(task(signal_));
  }

  Result take() {
    const StopSignal::Waiting waiting(signal_);
    return work_.take();
  }

  size_t size() const { return work_.size(); }
  bool empty() const { return work_.empty(); }
  bool nextIsReady() const { return work_.nextIsReady(); }

 private:
  StopSignal signal_;
  os::OrderedWork<Result> work_;
};

}  // namespace zipwright::codec
