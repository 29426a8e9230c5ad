#include "os/thread.h"

#include <thread>
#include <utility>

namespace zipwright::os {

// Windows gives each thread the stack of the program's first, a megabyte or more.
struct Thread::State {
  std::thread thread;
};

Thread::Thread(std::function<void()> work) : state_(std::make_unique<State>()) {
  state_->thread = std::thread(std::move(work));
}

Thread::~Thread() {
  if (state_->thread.joinable()) state_->thread.detach();
}

void Thread::join() { state_->thread.join(); }

}  // namespace zipwright::os
