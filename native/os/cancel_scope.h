#pragma once

#include <utility>

#include "os/control.h"

namespace zipwright::os {

// While it lives, this thread's waits on a pipe or a device end when `control` is cancelled. A file may
// outlive the job that opened it, so it cannot hold the Control itself.
class CancelScope {
 public:
  explicit CancelScope(const Control& control) : outer_(std::exchange(current_, &control)) {}
  ~CancelScope() { current_ = outer_; }
  CancelScope(const CancelScope&) = delete;
  CancelScope& operator=(const CancelScope&) = delete;

  // Null outside a job.
  static const Control* current() { return current_; }

  // Throws ABORTED once this thread's job is cancelled.
  static void check() {
    if (current_ != nullptr) current_->checkCancelled();
  }

 private:
  static inline thread_local const Control* current_ = nullptr;
  const Control* outer_;
};

}  // namespace zipwright::os
