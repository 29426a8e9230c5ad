#include "binding/lanes.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <list>
#include <mutex>

#include "os/system.h"
#include "os/thread.h"
#include "os/threads.h"

namespace zipwright::binding {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

std::atomic<long> libuvPlacesTaken = 0;

long libuvPlaces() {
  constexpr long kDefaultPoolSize = 4;
  const char* given = std::getenv("UV_THREADPOOL_SIZE");
  return (given != nullptr ? std::strtol(given, nullptr, 10) : kDefaultPoolSize) / 2;
}

// Runs tasks in order, `width` at a time. One that outlasts `patience` stops counting, so that a slow or
// stuck task does not hold up the rest, until `most` are running.
class Runners {
 public:
  Runners(size_t width, Clock::duration patience, size_t most)
      : width_(width), patience_(patience), most_(most) {}

  void post(std::function<void()> work) {
    std::list<Task> task{{std::move(work)}};
    const std::lock_guard lock(mutex_);
    callThread();
    waiting_.splice(waiting_.end(), task);
  }

 private:
  struct Task {
    std::function<void()> work;
    Clock::time_point startedAt;
  };

  void callThread() {
    if (idle_ > 0) return posted_.notify_one();
    os::pinLibrary();
    os::startThread([this] { serve(); });
    ++idle_;
  }

  bool hasRoom() const {
    if (running_.size() < width_) return true;
    return running_.size() < most_ &&
           Clock::now() - std::prev(running_.end(), static_cast<ptrdiff_t>(width_))->startedAt >= patience_;
  }

  void serve() {
    constexpr auto kIdleLife = 2s;
    std::unique_lock lock(mutex_);
    while (posted_.wait_for(lock, kIdleLife, [this] { return !waiting_.empty(); })) {
      if (hasRoom()) {
        runNext(lock);
      } else {
        posted_.wait_for(lock, patience_ / 2);
      }
    }
    --idle_;
  }

  // A list node moves between queues without allocating, so this cannot throw.
  void runNext(std::unique_lock<std::mutex>& lock) {
    const auto task = waiting_.begin();
    running_.splice(running_.end(), waiting_, task);
    task->startedAt = Clock::now();
    --idle_;
    try {
      if (!waiting_.empty()) callThread();
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): this thread will come back for them
    }
    lock.unlock();
    std::exchange(task->work, nullptr)();
    lock.lock();
    running_.erase(task);
    ++idle_;
  }

  size_t width_;
  Clock::duration patience_;
  size_t most_;
  std::mutex mutex_;
  std::condition_variable posted_;
  std::list<Task> waiting_;
  std::list<Task> running_;
  size_t idle_ = 0;
};

}  // namespace

std::optional<LibuvPlace> LibuvPlace::take() {
  static const long places = libuvPlaces();
  LibuvPlace place;
  if (++libuvPlacesTaken > places) return std::nullopt;
  return place;
}

LibuvPlace::~LibuvPlace() {
  if (held_) --libuvPlacesTaken;
}

void runInLane(Lane lane, std::function<void()> task) {
  static const size_t cores = os::Threads(0).count();
  // Never destroyed: their threads may still be waiting on them while the process exits.
  static auto* const lanes = new std::array<Runners, 3>{Runners(cores, 10ms, cores + 32),
                                                        Runners(std::max<size_t>(cores, 2), 5s, cores + 8),
                                                        Runners(SIZE_MAX, 1s, SIZE_MAX)};
  lanes->at(static_cast<size_t>(lane)).post(std::move(task));
}

}  // namespace zipwright::binding
