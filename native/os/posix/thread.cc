#include "os/thread.h"

#include <pthread.h>

#include <system_error>
#include <tuple>
#include <utility>

#include "base/bytes.h"

namespace zipwright::os {
namespace {

// What glibc usually gives. Only the pages that are touched take memory.
constexpr size_t kStackSize = 8 * kMiB;

using Work = std::function<void()>;

void* run(void* work) noexcept {
  const std::unique_ptr<Work> owned(static_cast<Work*>(work));
  (*owned)();
  return nullptr;
}

void check(int failure) {
  if (failure != 0) throw std::system_error(failure, std::generic_category());
}

}  // namespace

struct Thread::State {
  pthread_t id{};
};

Thread::Thread(Work work) : state_(std::make_unique<State>()) {
  auto owned = std::make_unique<Work>(std::move(work));
  pthread_attr_t attributes;
  check(pthread_attr_init(&attributes));
  const std::unique_ptr<pthread_attr_t, int (*)(pthread_attr_t*)> cleanup(&attributes, pthread_attr_destroy);
  check(pthread_attr_setstacksize(&attributes, kStackSize));
  check(pthread_create(&state_->id, &attributes, run, owned.get()));
  std::ignore = owned.release();  // the thread has it now
}

Thread::~Thread() {
  if (state_) pthread_detach(state_->id);
}

void Thread::join() {
  pthread_join(state_->id, nullptr);
  state_.reset();
}

}  // namespace zipwright::os
