#include "binding/background_job.h"

#include <chrono>
#include <optional>

#include "os/cancel_scope.h"

namespace zipwright::binding {

void News::announce() {
  const std::lock_guard lock(mutex_);
  fresh_ = true;
  announced_.notify_one();
}

void News::wait(double milliseconds) {
  std::unique_lock lock(mutex_);
  announced_.wait_for(lock, std::chrono::duration<double, std::milli>(milliseconds),
                      [this] { return fresh_; });
  fresh_ = false;
}

Outcome perform(const Work& work, os::Control& control) {
  const os::CancelScope scope(control);
  try {
    return work(control);
  } catch (const std::exception&) {
    return Error::current();
  }
}

namespace {

PackedResult endIfCancelled(const os::Control& control) {
  control.checkCancelled();
  return {};
}

}  // namespace

struct BackgroundJob::Shared {
  enum class State : uint8_t { Queued, Running, Finished };

  Shared(Work work, unsigned threads, std::shared_ptr<News> news)
      : work(std::move(work)), control(os::Threads(threads)), news(std::move(news)) {}

  void execute() {
    {
      const std::lock_guard lock(mutex);
      if (state != State::Queued) return;
      state = State::Running;
    }
    finish(perform(work, control));
  }

  void finish(Outcome result) {
    // Files close before anyone hears that the job has ended.
    work = nullptr;
    const std::lock_guard lock(mutex);
    outcome = std::move(result);
    state = State::Finished;
    announce();
    if (waker) std::exchange(waker, std::nullopt)->Release();
    changed.notify_all();
  }

  // Under the lock. After napi_closing the waker is no longer ours, even to release.
  void announce() {
    news->announce();
    if (waker && waker->NonBlockingCall() == napi_closing) waker.reset();
  }

  void deliver(os::Event raised) {
    std::unique_lock lock(mutex);
    const auto answered = [this] { return !event || control.cancelled(); };
    // Several of the job's threads may have an event; they take turns.
    const uint64_t ticket = ticketsIssued++;
    changed.wait(lock, [&] { return ticket == ticketServed || control.cancelled(); });
    if (control.cancelled()) return;
    event = std::move(raised);
    announce();
    changed.wait(lock, answered);
    ++ticketServed;
    changed.notify_all();
  }

  void cancel() {
    std::unique_lock lock(mutex);
    control.cancel();
    event.reset();
    changed.notify_all();
    // A job that is waiting for a thread need not get its turn to end.
    if (state != State::Queued) return;
    state = State::Running;
    lock.unlock();
    finish(perform(endIfCancelled, control));
  }

  // Node itself waits for the jobs on libuv's pool.
  void stopIfInLane() {
    if (!inLane) return;
    cancel();
    std::unique_lock lock(mutex);
    changed.wait(lock, [this] { return state == State::Finished; });
  }

  Work work;
  os::Control control;
  std::shared_ptr<News> news;
  std::optional<Napi::ThreadSafeFunction> waker;
  bool inLane = false;  // touched by the JavaScript thread only

  std::mutex mutex;
  std::condition_variable changed;
  State state = State::Queued;
  std::optional<os::Event> event;
  uint64_t ticketsIssued = 0;
  uint64_t ticketServed = 0;
  Outcome outcome;
};

class BackgroundJob::PoolWorker final : public Napi::AsyncWorker {
 public:
  PoolWorker(const Napi::Function& wake, std::shared_ptr<Shared> shared, std::shared_ptr<TeardownWatch> watch,
             LibuvPlace place)
      : AsyncWorker(wake, "zipwright"),
        place_(std::move(place)),
        shared_(std::move(shared)),
        watch_(std::move(watch)) {
    if (watch_) watch_->add(this, [this] { shared_->cancel(); });
  }
  ~PoolWorker() override {
    if (watch_) watch_->remove(this);
  }
  void Execute() override {
    shared_->execute();
    place_.reset();
  }

 private:
  std::optional<LibuvPlace> place_;
  std::shared_ptr<Shared> shared_;
  std::shared_ptr<TeardownWatch> watch_;
};

Napi::Function BackgroundJob::define(Napi::Env env) {
  return DefineClass(
      env, "NativeJob",
      {InstanceMethod<&BackgroundJob::state>("state"), InstanceMethod<&BackgroundJob::progress>("progress"),
       InstanceMethod<&BackgroundJob::pendingEvent>("pendingEvent"),
       InstanceMethod<&BackgroundJob::takeOutcome>("takeOutcome"),
       InstanceMethod<&BackgroundJob::cancel>("cancel"), InstanceMethod<&BackgroundJob::resume>("resume")});
}

// Reached early only when the JavaScript thread is being torn down.
BackgroundJob::~BackgroundJob() {
  if (shared_) shared_->stopIfInLane();
}

void BackgroundJob::start(Work work, const StartOptions& options, Napi::Value wake,
                          std::shared_ptr<News> news, std::shared_ptr<TeardownWatch> watch) {
  // It is kept only once the job is under way, or a failure here would hold its files until collection.
  auto shared = std::make_shared<Shared>(std::move(work), options.threads, std::move(news));
  if (options.lane == Lane::AtOnce)
    shared->control.listen([shared = shared.get()](os::Event event) { shared->deliver(std::move(event)); },
                           options.events, options.progressSteps);
  if (auto place = options.lane == Lane::AtOnce ? std::nullopt : LibuvPlace::take()) {
    auto worker =
        std::make_unique<PoolWorker>(wake.As<Napi::Function>(), shared, std::move(watch), std::move(*place));
    worker->Queue();
    std::ignore = worker.release();  // it deletes itself after calling `wake`
  } else {
    startInLane(shared, options.lane, wake);
  }
  shared_ = std::move(shared);
}

void BackgroundJob::startInLane(const std::shared_ptr<Shared>& shared, Lane lane, Napi::Value wake) {
  if (wake.IsFunction()) {
    // The finalizer also runs at teardown, just before the function is freed under the job.
    shared->waker = Napi::ThreadSafeFunction::New(Env(), wake.As<Napi::Function>(), "zipwright", 0, 1,
                                                  [shared](Napi::Env) { shared->stopIfInLane(); });
  }
  shared->inLane = true;
  try {
    runInLane(lane, [shared] { shared->execute(); });
  } catch (const std::exception&) {
    shared->finish(Error::current());
  }
}

Napi::Value BackgroundJob::state(const Napi::CallbackInfo& call) {
  constexpr const char* kNames[] = {"queued", "running", "finished"};
  const std::lock_guard lock(shared_->mutex);
  return Napi::String::New(call.Env(), kNames[static_cast<size_t>(shared_->state)]);
}

// Neither this nor `pendingEvent` allocates, so a job can be seen to its end when memory has run out.
Napi::Value BackgroundJob::progress(const Napi::CallbackInfo& call) {
  const os::Control& control = shared_->control;
  Napi::Object result = Napi::Object::New(call.Env());
  result.Set("bytesDone", static_cast<double>(control.bytesDone()));
  result.Set("bytesTotal", static_cast<double>(control.bytesTotal()));
  result.Set("entriesDone", static_cast<double>(control.entriesDone()));
  return result;
}

Napi::Value BackgroundJob::pendingEvent(const Napi::CallbackInfo& call) {
  const std::lock_guard lock(shared_->mutex);
  const std::optional<os::Event>& event = shared_->event;
  if (!event) return call.Env().Undefined();
  Napi::Array numbers = Napi::Array::New(call.Env());
  for (const double number : event->numbers) numbers.Set(numbers.Length(), number);
  Napi::Object result = Napi::Object::New(call.Env());
  result.Set("name", Napi::String::New(call.Env(), event->name.data(), event->name.size()));
  result.Set("numbers", numbers);
  return result;
}

Napi::Value BackgroundJob::takeOutcome(const Napi::CallbackInfo& call) {
  std::unique_lock lock(shared_->mutex);
  Outcome outcome = std::exchange(shared_->outcome, {});
  lock.unlock();
  return toJs(call.Env(), std::move(outcome));
}

void BackgroundJob::cancel(const Napi::CallbackInfo& /*call*/) { shared_->cancel(); }

void BackgroundJob::resume(const Napi::CallbackInfo& /*call*/) {
  const std::lock_guard lock(shared_->mutex);
  shared_->event.reset();
  shared_->changed.notify_all();
}

}  // namespace zipwright::binding
