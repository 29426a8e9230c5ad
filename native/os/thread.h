#pragma once

#include <functional>
#include <memory>

namespace zipwright::os {

// A thread with room for a job. The system's usual stack may have none: it is 128 KiB with musl and 512 KiB
// on macOS. A thread that is never joined runs on by itself.
class Thread {
 public:
  // `work` must not throw.
  explicit Thread(std::function<void()> work);
  ~Thread();
  Thread(const Thread&) = delete;
  Thread& operator=(const Thread&) = delete;

  // At most once.
  void join();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace zipwright::os
