#pragma once

#include <napi.h>

#include <array>
#include <chrono>
#include <condition_variable>
#include <list>
#include <memory>
#include <mutex>

namespace zipwright::binding {

// How one JavaScript thread hears from its background jobs: through its event loop, or while it is blocked.
class Inbox {
 public:
  // A job. These are called on the JavaScript thread, the last two when that thread is ending.
  class Sender {
   public:
    virtual ~Sender() = default;
    virtual void wakeJavaScript(Napi::Env env) = 0;
    virtual void cancel() = 0;
    virtual void waitUntilFinished() = 0;
  };

  struct Entry {
    std::shared_ptr<Sender> sender;
    bool hasNews = false;
  };
  using Position = std::list<Entry>::iterator;

  // It lives at least until the JavaScript thread ends.
  static std::shared_ptr<Inbox> open(Napi::Env env);

  // For the JavaScript thread, which is kept alive while there is a sender.
  Position add(Napi::Env env, std::shared_ptr<Sender> sender);
  void remove(Napi::Env env, Position position);
  // Blocks until some job has had news since the last call, or the time is up.
  void wait(double milliseconds);

  // For any thread. It allocates nothing, so a job can end when memory has run out.
  void announce(Position position);

 private:
  static void deliverOne(Napi::Env env, Napi::Function unused, Inbox* inbox, void* nothing);
  void callEventLoop();
  void close();

  // Node serves up to a thousand calls of one thread-safe function before the event loop goes on. Changing
  // between two every few milliseconds lets timers and I/O have their turn.
  std::array<Napi::TypedThreadSafeFunction<Inbox, void, deliverOne>, 2> calls_;
  size_t currentCall_ = 0;
  std::chrono::steady_clock::time_point changedAt_;
  bool isCalling_ = false;
  bool isClosed_ = false;

  std::mutex mutex_;
  std::condition_variable announced_;
  bool hasUnseenNews_ = false;
  std::list<Entry> silent_;
  std::list<Entry> withNews_;
};

}  // namespace zipwright::binding
