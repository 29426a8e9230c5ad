#pragma once

#include <napi.h>

#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>
#include <thread>

namespace zipwright::binding {

// Cancels a worker's jobs on libuv's pool when the worker is terminated. Node waits for those jobs before
// it runs any cleanup hook, and gives no notice. It does keep the event loop turning meanwhile, so while
// there are jobs a thread prods the loop, and the loop looks whether JavaScript can still run.
class TeardownWatch {
 public:
  // It lives at least until the JavaScript thread ends, and does not keep that thread alive.
  static std::shared_ptr<TeardownWatch> start(Napi::Env env);

  // Both are for the JavaScript thread.
  void add(const void* job, std::function<void()> cancel);
  void remove(const void* job) { jobs_.erase(job); }

 private:
  enum class State : uint8_t { Idle, Watching, Ended };

  static void look(Napi::Env env, Napi::Function unused, TeardownWatch* watch, void* nothing);
  void prod();
  void enter(State state);

  Napi::TypedThreadSafeFunction<TeardownWatch, void, look> loop_;
  std::map<const void*, std::function<void()>> jobs_;
  std::thread thread_;
  std::mutex mutex_;
  std::condition_variable changed_;
  State state_ = State::Idle;  // only the JavaScript thread changes it
};

}  // namespace zipwright::binding
