#pragma once

#include "os/cancel_scope.h"
#include "os/threads.h"

namespace zipwright::codec {

// Tells a task on any thread that its result is no longer wanted.
struct StopSignal {
  // Throws ABORTED once the work is abandoned, or the job that waits for it is cancelled.
  static void check() { os::CancelScope::check(); }
};

// OrderedWork for tasks that may take seconds. Each is given a StopSignal, which it checks as it goes.
template <typename Result>
class LongWork : public os::OrderedWork<Result> {
 public:
  using os::OrderedWork<Result>::OrderedWork;
  ~LongWork() { this->cancel(); }

  template <typename Task>
  void push(Task task) {
    os::OrderedWork<Result>::push([task = std::move(task)]() mutable { return task(StopSignal()); });
  }

  // Like push(), but on this thread, which saves waking another for a task that is needed at once.
  template <typename Task>
  void runHere(Task task) {
    this->pushReady(task(StopSignal()));
  }
};

}  // namespace zipwright::codec
