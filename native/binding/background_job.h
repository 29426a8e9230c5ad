#pragma once

#include <napi.h>

#include <condition_variable>
#include <memory>
#include <mutex>

#include "binding/convert.h"
#include "binding/job_table.h"
#include "binding/lanes.h"
#include "binding/teardown_watch.h"

namespace zipwright::binding {

// Lets a JavaScript thread that is blocked, and so hears nothing from its event loop, wait for its jobs.
class News {
 public:
  void announce();
  void wait(double milliseconds);

 private:
  std::mutex mutex_;
  std::condition_variable announced_;
  bool fresh_ = false;
};

// A job with its parameters.
using Work = std::function<PackedResult(os::Control&)>;

struct StartOptions {
  unsigned threads;
  Lane lane;
  bool events;
  unsigned progressSteps;
};

Outcome perform(const Work& work, os::Control& control);

// A job on libuv's pool or in one of our lanes, as ts/binding.ts describes NativeJob. The job never
// calls JavaScript: it leaves an event or its outcome here, and JavaScript comes for it.
class BackgroundJob : public Napi::ObjectWrap<BackgroundJob> {
 public:
  static Napi::Function define(Napi::Env env);
  explicit BackgroundJob(const Napi::CallbackInfo& call) : ObjectWrap(call) {}
  ~BackgroundJob() override;

  // `wake` is a function, or undefined when the caller blocks until the job ends.
  void start(Work work, const StartOptions& options, Napi::Value wake, std::shared_ptr<News> news,
             std::shared_ptr<TeardownWatch> watch);

 private:
  struct Shared;
  class PoolWorker;

  void startInLane(const std::shared_ptr<Shared>& shared, Lane lane, Napi::Value wake);

  Napi::Value state(const Napi::CallbackInfo& call);
  Napi::Value progress(const Napi::CallbackInfo& call);
  Napi::Value pendingEvent(const Napi::CallbackInfo& call);
  Napi::Value takeOutcome(const Napi::CallbackInfo& call);
  void cancel(const Napi::CallbackInfo& call);
  void resume(const Napi::CallbackInfo& call);

  std::shared_ptr<Shared> shared_;
};

}  // namespace zipwright::binding
