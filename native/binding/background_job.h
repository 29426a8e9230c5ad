#pragma once

#include <napi.h>

#include <memory>

#include "binding/convert.h"
#include "binding/inbox.h"
#include "binding/job_table.h"
#include "os/scheduler.h"

namespace zipwright::binding {

// A job with its parameters.
using Work = std::function<PackedResult(os::Control&)>;

struct StartOptions {
  unsigned threads;
  os::JobKind kind;
  bool queuesInLibuv;
  bool events;
  unsigned progressSteps;
};

Outcome perform(const Work& work, os::Control& control);

// A job on one of the scheduler's threads, as ts/binding.ts describes NativeJob. The job never
// calls JavaScript: it leaves an event or its outcome here, and JavaScript comes for it.
class BackgroundJob : public Napi::ObjectWrap<BackgroundJob> {
 public:
  static Napi::Function define(Napi::Env env);
  explicit BackgroundJob(const Napi::CallbackInfo& call) : ObjectWrap(call) {}

  // `wake` is a function, or undefined when the caller blocks until the job ends.
  void start(Work work, const StartOptions& options, Napi::Value wake, std::shared_ptr<Inbox> inbox);

 private:
  struct Shared;
  struct Waker;
  class LibuvRequest;

  Napi::Value state(const Napi::CallbackInfo& call);
  Napi::Value progress(const Napi::CallbackInfo& call);
  Napi::Value elapsedMs(const Napi::CallbackInfo& call);
  Napi::Value pendingEvent(const Napi::CallbackInfo& call);
  Napi::Value takeOutcome(const Napi::CallbackInfo& call);
  void cancel(const Napi::CallbackInfo& call);
  void resume(const Napi::CallbackInfo& call);

  std::shared_ptr<Shared> shared_;
  std::shared_ptr<Waker> waker_;
};

}  // namespace zipwright::binding
