#include "os/scheduler.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <list>
#include <mutex>

#include "os/cancel_scope.h"
#include "os/system.h"
#include "os/thread.h"

namespace zipwright::os {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds kTimeSlice(10);
// How long the long queue waits for a thread to pause before it starts the next one anyway. With much less,
// codecs that work a block at a time would all run at once, and crowd out the event loop.
constexpr std::chrono::milliseconds kPauseTimeout(150);
constexpr std::chrono::milliseconds kTimerTick(2);
constexpr std::chrono::seconds kIdleThreadLife(5);
// Beyond one for each core. A job that is under way holds a thread, its files and its buffers.
constexpr size_t kExtraJobsUnderWay = 32;
constexpr size_t kMostHelpersWaiting = 256;

struct Activity;
// An activity moves between lists by splicing, which cannot fail when memory has run out.
using Activities = std::list<Activity>;

struct PoolThread {
  std::condition_variable woken;
  Activity* activity = nullptr;
  PoolThread* nextIdle = nullptr;
};

// The activities of one kind.
struct Group {
  size_t limit = 0;
  size_t underWay = 0;
  Activities overLimit;
};

// As many of its activities run as there are cores, and the others wait in order.
struct RunQueue {
  Activities running;
  Activities waiting;
};

// A job, or a helper of one.
struct Activity {
  std::function<bool()> run;  // true to be run again
  Group* group = nullptr;
  RunQueue* queue = nullptr;
  Activities* list = nullptr;
  Activities::iterator position;
  PoolThread* thread = nullptr;
  std::atomic<bool> isInSlice = false;
  Clock::time_point runningSince;
  Clock::duration sliceUsed{};                   // before `runningSince`
  const std::atomic<bool>* cancelled = nullptr;  // while it is paused

  void moveTo(Activities& other) { other.splice(other.end(), *std::exchange(list, &other), position); }
};

thread_local Activity* currentActivity = nullptr;

class Scheduler {
 public:
  // Never destroyed: its threads may still be waiting on it while the process exits.
  static Scheduler& instance() {
    static auto* const scheduler = new Scheduler();
    return *scheduler;
  }

  void addJob(JobKind kind, std::function<bool()> run) {
    const std::lock_guard lock(mutex_);
    if (threadCount_ == 0) addIdleThread();
    add(std::move(run), groupOf(kind), kind == JobKind::Step ? long_ : short_);
    dispatch();
  }

  bool addHelper(std::function<bool()> run) {
    const std::lock_guard lock(mutex_);
    if (helpers_.overLimit.size() >= kMostHelpersWaiting) return false;
    add(std::move(run), helpers_, long_);
    dispatch();
    return true;
  }

  void startNow(std::function<bool()> run) {
    const std::lock_guard lock(mutex_);
    if (idle_ == nullptr) addIdleThread();
    Activity& activity = add(std::move(run), groupOf(JobKind::Awaited), long_);
    ++activity.group->underWay;
    start(activity);
  }

  void pause(Activity& activity) {
    std::unique_lock lock(mutex_);
    activity.cancelled = CancelScope::flag();
    activity.queue = &long_;
    activity.moveTo(long_.waiting);
    dispatch();
    // Not `isInSlice`: on a busy machine the whole slice may pass before the thread wakes.
    activity.thread->woken.wait(lock, [&] { return activity.list != &long_.waiting; });
    activity.cancelled = nullptr;
  }

  void block(Activity& activity, bool staysUnderWay) {
    const std::lock_guard lock(mutex_);
    if (activity.list == &activity.queue->running) takeCore(activity);
    if (!staysUnderWay) --activity.group->underWay;
    dispatch();
  }

  // It keeps the rest of its slice even if no core is free, or a job that blocks often would get no share.
  void unblock(Activity& activity, bool stayedUnderWay) {
    const std::lock_guard lock(mutex_);
    if (!stayedUnderWay) ++activity.group->underWay;
    if (activity.sliceUsed < kTimeSlice) giveCore(activity);
  }

 private:
  Scheduler() {
    for (Group& group : jobs_) group.limit = cores_ + kExtraJobsUnderWay;
    groupOf(JobKind::Awaited).limit = SIZE_MAX;
    helpers_.limit = cores_ - 1;
  }

  Group& groupOf(JobKind kind) { return jobs_.at(static_cast<size_t>(kind)); }

  static Activity& add(std::function<bool()> run, Group& group, RunQueue& queue) {
    Activity& activity = group.overLimit.emplace_back();
    activity.run = std::move(run);
    activity.group = &group;
    activity.queue = &queue;
    activity.list = &group.overLimit;
    activity.position = std::prev(group.overLimit.end());
    return activity;
  }

  static bool admitNext(Group& group) {
    if (group.overLimit.empty() || group.underWay >= group.limit) return false;
    ++group.underWay;
    Activity& activity = group.overLimit.front();
    activity.moveTo(activity.queue->waiting);
    return true;
  }

  // Hands out the free cores. Every change of state ends with it.
  void dispatch() {
    for (Group& group : jobs_) {
      while (admitNext(group)) {
      }
    }
    fill(short_);
    fill(long_);
    while (long_.running.size() < cores_ && long_.waiting.empty() && admitNext(helpers_)) fill(long_);
    if (isAnyWaiting() && !isTimerTicking_) startTimer();
  }

  void fill(RunQueue& queue) {
    for (auto next = queue.waiting.begin(); next != queue.waiting.end() && queue.running.size() < cores_;) {
      Activity& activity = *next++;
      try {
        if (activity.thread == nullptr && idle_ == nullptr) addIdleThread();
        start(activity);
      } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): it waits for a thread to come free
      }
    }
  }

  // Begins a new slice. An activity that has no thread yet takes an idle one, of which there must be one.
  void start(Activity& activity) {
    if (activity.thread == nullptr) {
      activity.thread = std::exchange(idle_, idle_->nextIdle);
      activity.thread->activity = &activity;
    }
    activity.sliceUsed = {};
    giveCore(activity);
    activity.thread->woken.notify_one();
  }

  static void giveCore(Activity& activity) {
    activity.moveTo(activity.queue->running);
    activity.runningSince = Clock::now();
    activity.isInSlice = true;
  }

  void takeCore(Activity& activity) {
    activity.moveTo(withoutCore_);
    activity.sliceUsed += Clock::now() - activity.runningSince;
    activity.isInSlice = false;
  }

  void addIdleThread() {
    const auto thread = std::make_shared<PoolThread>();
    pinLibrary();
    startThread([this, thread] { serve(*thread); });
    thread->nextIdle = std::exchange(idle_, thread.get());
    ++threadCount_;
  }

  void serve(PoolThread& thread) {
    std::unique_lock lock(mutex_);
    while (thread.woken.wait_for(lock, kIdleThreadLife, [&] { return thread.activity != nullptr; })) {
      Activity& activity = *thread.activity;
      lock.unlock();
      currentActivity = &activity;
      const bool runsAgain = activity.run();
      if (!runsAgain) activity.run = nullptr;
      currentActivity = nullptr;
      lock.lock();
      --activity.group->underWay;
      activity.thread = nullptr;
      if (runsAgain) {
        activity.moveTo(activity.group->overLimit);
      } else {
        activity.list->erase(activity.position);
      }
      // As the first idle thread, it takes the next activity itself.
      thread.activity = nullptr;
      thread.nextIdle = std::exchange(idle_, &thread);
      dispatch();
    }
    PoolThread** link = &idle_;
    while (*link != &thread) link = &(*link)->nextIdle;
    *link = thread.nextIdle;
    --threadCount_;
  }

  bool isAnyWaiting() const { return !short_.waiting.empty() || !long_.waiting.empty(); }

  void startTimer() {
    try {
      if (!hasTimer_) startThread([this] { keepTime(); });
    } catch (const std::exception&) {
      return;  // the next dispatch tries again
    }
    hasTimer_ = isTimerTicking_ = true;
    timerNeeded_.notify_one();
  }

  [[noreturn]] void keepTime() {
    std::unique_lock lock(mutex_);
    for (;;) {
      timerNeeded_.wait(lock, [this] { return isTimerTicking_; });
      timerNeeded_.wait_for(lock, kTimerTick);
      endSlices(short_, {});
      endSlices(long_, kPauseTimeout);
      resumeCancelled();
      dispatch();
      isTimerTicking_ = isAnyWaiting();
    }
  }

  // A library or a disk may keep a thread from pausing, so the next in line waits only for `pauseTimeout`.
  void endSlices(RunQueue& queue, Clock::duration pauseTimeout) {
    const Clock::time_point now = Clock::now();
    for (auto next = queue.running.begin();
         next != queue.running.end() && queue.running.size() + queue.waiting.size() > cores_;) {
      Activity& activity = *next++;
      const Clock::duration used = activity.sliceUsed + (now - activity.runningSince);
      if (used >= kTimeSlice) activity.isInSlice = false;
      if (used >= kTimeSlice + pauseTimeout) takeCore(activity);
    }
  }

  void resumeCancelled() {
    for (auto next = long_.waiting.begin(); next != long_.waiting.end();) {
      Activity& activity = *next++;
      if (activity.cancelled != nullptr && *activity.cancelled) start(activity);
    }
  }

  const size_t cores_ = coreCount();
  std::mutex mutex_;
  std::array<Group, 4> jobs_;  // by JobKind
  Group helpers_;
  RunQueue short_;          // the first slice of a job, which is all that most need
  RunQueue long_;           // everything else
  Activities withoutCore_;  // blocked, or about to pause
  PoolThread* idle_ = nullptr;
  size_t threadCount_ = 0;
  std::condition_variable timerNeeded_;
  bool hasTimer_ = false;
  bool isTimerTicking_ = false;
};

std::function<bool()> runOnce(std::function<void()> work) {
  return [work = std::move(work)] {
    work();
    return false;
  };
}

}  // namespace

unsigned coreCount() {
  static const unsigned count = usableCores();
  return count;
}

void schedule(JobKind kind, std::function<void()> job) {
  Scheduler::instance().addJob(kind, runOnce(std::move(job)));
}

bool scheduleHelper(std::function<bool()> help) { return Scheduler::instance().addHelper(std::move(help)); }

bool runOnAnotherThread(std::function<void()> work) noexcept {
  if (currentActivity == nullptr) return false;
  try {
    Scheduler::instance().startNow(runOnce(std::move(work)));
    return true;
  } catch (const std::exception&) {
    return false;
  }
}

void yieldCore() {
  Activity* activity = currentActivity;
  if (activity != nullptr && !activity->isInSlice && !CancelScope::isCancelled())
    Scheduler::instance().pause(*activity);
}

BlockedScope::BlockedScope(On cause) : cause_(cause) {
  if (currentActivity != nullptr) Scheduler::instance().block(*currentActivity, cause_ == On::OwnWork);
}

BlockedScope::~BlockedScope() {
  if (currentActivity != nullptr) Scheduler::instance().unblock(*currentActivity, cause_ == On::OwnWork);
}

}  // namespace zipwright::os
