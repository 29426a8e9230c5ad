#pragma once

#include <atomic>
#include <utility>

#include "base/error.h"
#include "os/control.h"
#include "os/scheduler.h"

namespace zipwright::os {

[[noreturn]] inline void failAborted() { fail(code::kAborted, "the operation was aborted"); }

// Says what cancels this thread's work, for code that has no Control at hand. A file or a coder may outlive
// the job that made it, so it cannot hold the Control itself.
class CancelScope {
 public:
  explicit CancelScope(const std::atomic<bool>& cancelled) : outer_(std::exchange(current_, &cancelled)) {}
  explicit CancelScope(const Control& control) : CancelScope(control.cancelled_) {}
  ~CancelScope() { current_ = outer_; }
  CancelScope(const CancelScope&) = delete;
  CancelScope& operator=(const CancelScope&) = delete;

  // Null outside a job and its tasks.
  static const std::atomic<bool>* flag() { return current_; }
  static bool isCancelled() { return current_ != nullptr && *current_; }

  // Throws ABORTED once this thread's work is cancelled, and pauses while other jobs have their turn.
  static void check() {
    yieldCore();
    if (isCancelled()) failAborted();
  }

 private:
  static inline thread_local const std::atomic<bool>* current_ = nullptr;
  const std::atomic<bool>* outer_;
};

}  // namespace zipwright::os
