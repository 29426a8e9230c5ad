#include "os/threads.h"

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <list>
#include <mutex>

#include "os/system.h"
#include "os/thread.h"

namespace zipwright::os {
namespace {

unsigned coreCount() {
  static const unsigned count = usableCores();
  return count;
}

class Pool {
 public:
  // Never destroyed: its threads may still be waiting on it while the process exits.
  static Pool& instance() {
    static Pool* const pool = new Pool();
    return *pool;
  }

  // `turn` is called again, behind the other jobs' turns, for as long as it returns true.
  void post(std::function<bool()> turn) {
    const std::lock_guard lock(mutex_);
    if (idle_ <= turns_.size() && started_ + 1 < coreCount()) {
      pinLibrary();
      startThread([this] { serve(); });
      ++started_;
    }
    turns_.push_back(std::move(turn));
    posted_.notify_one();
  }

 private:
  void serve() {
    std::unique_lock lock(mutex_);
    for (;;) {
      ++idle_;
      posted_.wait(lock, [this] { return !turns_.empty(); });
      --idle_;
      // A list node moves between queues without allocating, so this loop cannot throw.
      Turns mine;
      mine.splice(mine.end(), turns_, turns_.begin());
      lock.unlock();
      if (!mine.front()()) mine.clear();
      lock.lock();
      turns_.splice(turns_.end(), mine);
    }
  }

  using Turns = std::list<std::function<bool()>>;
  std::mutex mutex_;
  std::condition_variable posted_;
  Turns turns_;
  size_t idle_ = 0;
  unsigned started_ = 0;
};

}  // namespace

Threads::Threads(unsigned limit) : count_(limit == 0 ? coreCount() : std::min(limit, coreCount())) {
  if (count_ > 1) spareHelpers_ = std::make_shared<std::atomic<int>>(static_cast<int>(count_) - 1);
}

struct TaskQueue::State {
  struct Slot {
    std::function<void()> task;
    std::exception_ptr failure;
    bool done = false;
  };

  // Runs the oldest task that nobody has begun. Returns false when there is none.
  bool runOne(std::unique_lock<std::mutex>& lock) {
    while (begun < slots.size() && slots[begun].done) ++begun;
    if (begun == slots.size() || closing) return false;
    Slot& slot = slots[begun++];
    ++running;
    lock.unlock();
    try {
      std::exchange(slot.task, nullptr)();
    } catch (...) {
      slot.failure = std::current_exception();
    }
    lock.lock();
    slot.done = true;
    --running;
    finished.notify_one();
    return true;
  }

  bool takeTurn() {
    std::unique_lock lock(mutex);
    if (runOne(lock)) return true;
    ++*spareHelpers;
    return false;
  }

  bool claimHelper() const {
    if (!spareHelpers) return false;
    if (--*spareHelpers >= 0) return true;
    ++*spareHelpers;
    return false;
  }

  std::shared_ptr<std::atomic<int>> spareHelpers;
  std::mutex mutex;
  std::condition_variable finished;
  std::deque<Slot> slots;
  size_t begun = 0;
  size_t running = 0;
  bool closing = false;
};

TaskQueue::TaskQueue(Threads threads) : state_(std::make_shared<State>()) {
  state_->spareHelpers = std::move(threads.spareHelpers_);
}

TaskQueue::~TaskQueue() {
  std::unique_lock lock(state_->mutex);
  state_->closing = true;
  state_->finished.wait(lock, [this] { return state_->running == 0; });
  state_->slots.clear();
  state_->begun = 0;
}

void TaskQueue::push(std::function<void()> task) {
  const bool done = !task;
  {
    const std::lock_guard lock(state_->mutex);
    state_->slots.push_back({std::move(task), nullptr, done});
  }
  if (done || !state_->claimHelper()) return;
  try {
    Pool::instance().post([state = state_] { return state->takeTurn(); });
  } catch (const std::exception&) {
    // With no helper to be had, the owner runs the task when it asks for the result.
    ++*state_->spareHelpers;
  }
}

bool TaskQueue::oldestIsDone() const {
  const std::lock_guard lock(state_->mutex);
  return !state_->slots.empty() && state_->slots.front().done;
}

void TaskQueue::finishOldest() {
  std::unique_lock lock(state_->mutex);
  while (!state_->slots.front().done) {
    if (!state_->runOne(lock)) state_->finished.wait(lock);
  }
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
