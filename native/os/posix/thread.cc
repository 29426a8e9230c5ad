#include "os/thread.h"

#include <pthread.h>

#include <memory>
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

void startThread(Work work) {
  auto owned = std::make_unique<Work>(std::move(work));
  pthread_attr_t attributes;
  check(pthread_attr_init(&attributes));
  const std::unique_ptr<pthread_attr_t, int (*)(pthread_attr_t*)> cleanup(&attributes, pthread_attr_destroy);
  check(pthread_attr_setstacksize(&attributes, kStackSize));
  pthread_t id{};
  check(pthread_create(&id, &attributes, run, owned.get()));
  std::ignore = owned.release();  // the thread has it now
  pthread_detach(id);
}

}  // namespace zipwright::os
