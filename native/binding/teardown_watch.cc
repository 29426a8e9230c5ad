#include "binding/teardown_watch.h"

#include <chrono>

namespace zipwright::binding {

std::shared_ptr<TeardownWatch> TeardownWatch::start(Napi::Env env) {
  auto watch = std::make_shared<TeardownWatch>();
  watch->loop_ = decltype(loop_)::New(env, "zipwright", 1, 1, watch.get(), [watch](Napi::Env, void*, auto*) {
    watch->enter(State::Ended);
    if (watch->thread_.joinable()) watch->thread_.join();
  });
  watch->loop_.Unref(env);
  return watch;
}

void TeardownWatch::add(const void* job, std::function<void()> cancel) {
  if (!thread_.joinable()) thread_ = std::thread([this] { prod(); });
  jobs_.emplace(job, std::move(cancel));
  if (state_ == State::Idle) enter(State::Watching);
}

void TeardownWatch::enter(State state) {
  const std::lock_guard lock(mutex_);
  state_ = state;
  changed_.notify_one();
}

void TeardownWatch::prod() {
  constexpr std::chrono::milliseconds kInterval(50);
  std::unique_lock lock(mutex_);
  for (;;) {
    changed_.wait(lock, [this] { return state_ != State::Idle; });
    if (changed_.wait_for(lock, kInterval, [this] { return state_ == State::Ended; })) return;
    if (loop_.NonBlockingCall() == napi_closing) return;
  }
}

// Without `env`, Node is only emptying its queue, and `watch` may be gone.
void TeardownWatch::look(Napi::Env env, Napi::Function /*unused*/, TeardownWatch* watch, void* /*nothing*/) {
  if (env == nullptr) return;
  if (watch->jobs_.empty()) return watch->enter(State::Idle);
  // Any call that could run JavaScript is refused once termination has begun.
  napi_value ignored = nullptr;
  if (napi_coerce_to_bool(env, env.Undefined(), &ignored) == napi_ok) return;
  for (const auto& [job, cancel] : watch->jobs_) cancel();
}

}  // namespace zipwright::binding
