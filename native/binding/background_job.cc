#include "binding/background_job.h"

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>

#include "base/ascii.h"
#include "os/cancel_scope.h"

namespace zipwright::binding {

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

// The function to call when there is news, in the asynchronous context of whoever started the job.
struct BackgroundJob::Waker {
  Napi::FunctionReference function;
  Napi::AsyncContext context;
};

struct BackgroundJob::Shared final : Inbox::Sender {
  enum class State : uint8_t { Queued, Running, Finished };

  Shared(Work work, unsigned threads, std::shared_ptr<Inbox> inbox)
      : work(std::move(work)), control(os::Threads(threads)), inbox(std::move(inbox)) {}

  static void schedule(const std::shared_ptr<Shared>& job, os::JobKind kind) {
    try {
      os::schedule(kind, [job] { job->execute(); });
    } catch (const std::exception&) {
      if (job->begin()) job->finish(Error::current());
    }
  }

  // False when it was cancelled while it was queued.
  bool begin() {
    const std::lock_guard lock(mutex);
    if (state != State::Queued) return false;
    state = State::Running;
    return true;
  }

  void execute() {
    if (!begin()) return;
    const auto start = std::chrono::steady_clock::now();
    Outcome result = perform(work, control);
    elapsed = std::chrono::steady_clock::now() - start;
    finish(std::move(result));
  }

  void finish(Outcome result) {
    // Files close before anyone hears that the job has ended.
    work = nullptr;
    const std::lock_guard lock(mutex);
    outcome = std::move(result);
    state = State::Finished;
    inbox->announce(inboxPosition);
    changed.notify_all();
  }

  void deliver(os::Event raised) {
    const os::BlockedScope blocked;
    std::unique_lock lock(mutex);
    const auto answered = [this] { return !event || control.cancelled(); };
    // Several of the job's threads may have an event; they take turns.
    const uint64_t ticket = ticketsIssued++;
    changed.wait(lock, [&] { return ticket == ticketServed || control.cancelled(); });
    if (control.cancelled()) return;
    event = std::move(raised);
    inbox->announce(inboxPosition);
    changed.wait(lock, answered);
    ++ticketServed;
    changed.notify_all();
  }

  void cancel() override {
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

  void waitUntilFinished() override {
    std::unique_lock lock(mutex);
    changed.wait(lock, [this] { return state == State::Finished; });
  }

  void wakeJavaScript(Napi::Env env) override {
    // The function may take the outcome, which lets go of the waker.
    const std::shared_ptr<Waker> held = waker.lock();
    if (!held) return;
    napi_make_callback(env, held->context, env.Global(), held->function.Value(), 0, nullptr, nullptr);
    if (env.IsExceptionPending()) napi_fatal_exception(env, env.GetAndClearPendingException().Value());
  }

  Work work;
  os::Control control;
  std::shared_ptr<Inbox> inbox;
  Inbox::Position inboxPosition;
  std::weak_ptr<Waker> waker;  // for the JavaScript thread only
  std::chrono::duration<double, std::milli> elapsed{};

  std::mutex mutex;
  std::condition_variable changed;
  State state = State::Queued;
  std::optional<os::Event> event;
  uint64_t ticketsIssued = 0;
  uint64_t ticketServed = 0;
  Outcome outcome;
};

// Passes a job to the scheduler when its turn comes in libuv's pool, and so holds that thread for no time.
class BackgroundJob::LibuvRequest final : public Napi::AsyncWorker {
 public:
  LibuvRequest(Napi::Env env, std::shared_ptr<Shared> job, os::JobKind kind)
      : AsyncWorker(env, "zipwright"), job_(std::move(job)), kind_(kind) {}
  void Execute() override { Shared::schedule(job_, kind_); }

 private:
  std::shared_ptr<Shared> job_;
  os::JobKind kind_;
};

Napi::Function BackgroundJob::define(Napi::Env env) {
  return DefineClass(
      env, "NativeJob",
      {InstanceMethod<&BackgroundJob::state>("state"), InstanceMethod<&BackgroundJob::progress>("progress"),
       InstanceMethod<&BackgroundJob::elapsedMs>("elapsedMs"),
       InstanceMethod<&BackgroundJob::pendingEvent>("pendingEvent"),
       InstanceMethod<&BackgroundJob::takeOutcome>("takeOutcome"),
       InstanceMethod<&BackgroundJob::cancel>("cancel"), InstanceMethod<&BackgroundJob::resume>("resume")});
}

void BackgroundJob::start(Work work, const StartOptions& options, Napi::Value wake,
                          std::shared_ptr<Inbox> inbox) {
  // It is kept only once the job is under way, or a failure here would hold its files until collection.
  auto shared = std::make_shared<Shared>(std::move(work), options.threads, std::move(inbox));
  if (options.kind == os::JobKind::Awaited)
    shared->control.listen([shared = shared.get()](os::Event event) { shared->deliver(std::move(event)); },
                           options.events, options.progressSteps);
  std::shared_ptr<Waker> waker;
  if (wake.IsFunction()) {
    shared->waker = waker = std::make_shared<Waker>(
        Waker{Napi::Persistent(wake.As<Napi::Function>()), Napi::AsyncContext(Env(), "zipwright", Value())});
  }
  auto request =
      options.queuesInLibuv ? std::make_unique<LibuvRequest>(Env(), shared, options.kind) : nullptr;
  shared->inboxPosition = shared->inbox->add(Env(), shared);
  if (request) {
    request.release()->Queue();  // it deletes itself
  } else {
    Shared::schedule(shared, options.kind);
  }
  shared_ = std::move(shared);
  waker_ = std::move(waker);
}

Napi::Value BackgroundJob::state(const Napi::CallbackInfo& call) {
  constexpr const char* kNames[] = {"queued", "running", "finished"};
  const std::lock_guard lock(shared_->mutex);
  return Napi::String::New(call.Env(), kNames[static_cast<size_t>(shared_->state)]);
}

// Neither this nor `pendingEvent` needs memory, so a job can be seen to its end when memory has run out.
Napi::Value BackgroundJob::progress(const Napi::CallbackInfo& call) {
  const os::Control& control = shared_->control;
  Napi::Object result = Napi::Object::New(call.Env());
  result.Set("bytesDone", static_cast<double>(control.bytesDone()));
  result.Set("bytesTotal", static_cast<double>(control.bytesTotal()));
  result.Set("entriesDone", static_cast<double>(control.entriesDone()));
  try {
    const std::string name = control.entryName();
    if (!isAscii(name)) {
      result.Set("name", Napi::Buffer<char>::Copy(call.Env(), name.data(), name.size()));
    } else if (!name.empty()) {
      result.Set("name", name);
    }
  } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): the report goes without a name
  }
  return result;
}

Napi::Value BackgroundJob::elapsedMs(const Napi::CallbackInfo& call) {
  return Napi::Number::New(call.Env(), shared_->elapsed.count());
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
  shared_->inbox->remove(call.Env(), shared_->inboxPosition);
  waker_.reset();
  return toJs(call.Env(), std::move(outcome));
}

void BackgroundJob::cancel(const Napi::CallbackInfo& /*call*/) { shared_->cancel(); }

void BackgroundJob::resume(const Napi::CallbackInfo& /*call*/) {
  const std::lock_guard lock(shared_->mutex);
  shared_->event.reset();
  shared_->changed.notify_all();
}

}  // namespace zipwright::binding
