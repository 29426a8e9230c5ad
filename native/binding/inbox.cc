#include "binding/inbox.h"

#include <utility>

namespace zipwright::binding {

std::shared_ptr<Inbox> Inbox::open(Napi::Env env) {
  auto inbox = std::make_shared<Inbox>();
  for (auto& call : inbox->calls_) {
    // The finalizer runs when the JavaScript thread ends, as when a worker is terminated.
    call = std::remove_reference_t<decltype(call)>::New(env, "zipwright", 0, 1, inbox.get(),
                                                        [inbox](Napi::Env, void*, auto*) { inbox->close(); });
    call.Unref(env);
  }
  return inbox;
}

Inbox::Position Inbox::add(Napi::Env env, std::shared_ptr<Sender> sender) {
  const std::lock_guard lock(mutex_);
  const auto position = silent_.insert(silent_.end(), {std::move(sender)});
  if (!isClosed_) calls_[0].Ref(env);
  return position;
}

void Inbox::remove(Napi::Env env, Position position) {
  const std::lock_guard lock(mutex_);
  (position->hasNews ? withNews_ : silent_).erase(position);
  if (!isClosed_ && silent_.empty() && withNews_.empty()) calls_[0].Unref(env);
}

void Inbox::wait(double milliseconds) {
  std::unique_lock lock(mutex_);
  announced_.wait_for(lock, std::chrono::duration<double, std::milli>(milliseconds),
                      [this] { return hasUnseenNews_; });
  hasUnseenNews_ = false;
}

void Inbox::announce(Position position) {
  const std::lock_guard lock(mutex_);
  if (isClosed_) return;
  hasUnseenNews_ = true;
  announced_.notify_one();
  if (!std::exchange(position->hasNews, true)) withNews_.splice(withNews_.end(), silent_, position);
  if (!isCalling_) callEventLoop();
}

// Under the lock. After a refusal the thread is ending, and `isCalling_` stays true for good.
void Inbox::callEventLoop() {
  constexpr std::chrono::milliseconds kLongestRun(1);
  if (const auto now = std::chrono::steady_clock::now(); now - changedAt_ > kLongestRun) {
    currentCall_ = 1 - currentCall_;
    changedAt_ = now;
  }
  isCalling_ = true;
  calls_.at(currentCall_).NonBlockingCall();
}

// One at a time, so that the promises of each job settle before the time is next looked at.
// Without `env`, Node is only emptying its queue, and `inbox` may be gone.
void Inbox::deliverOne(Napi::Env env, Napi::Function /*unused*/, Inbox* inbox, void* /*nothing*/) {
  if (env == nullptr) return;
  std::unique_lock lock(inbox->mutex_);
  std::list<Entry>& withNews = inbox->withNews_;
  inbox->isCalling_ = false;
  if (withNews.empty() || inbox->isClosed_) return;
  withNews.front().hasNews = false;
  const std::shared_ptr<Sender> sender = withNews.front().sender;
  inbox->silent_.splice(inbox->silent_.end(), withNews, withNews.begin());
  if (!withNews.empty()) inbox->callEventLoop();
  lock.unlock();
  sender->wakeJavaScript(env);
}

// Once it is closed, no other thread touches the lists.
void Inbox::close() {
  {
    const std::lock_guard lock(mutex_);
    if (std::exchange(isClosed_, true)) return;
  }
  silent_.splice(silent_.end(), withNews_);
  for (const Entry& entry : silent_) entry.sender->cancel();
  for (const Entry& entry : silent_) entry.sender->waitUntilFinished();
  silent_.clear();
}

}  // namespace zipwright::binding
