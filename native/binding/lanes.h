#pragma once

// Where background jobs run. They may take half of libuv's pool, which leaves the rest for fs and DNS
// however long they last. The others run on threads of ours, short jobs in a lane apart from long ones.

#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

namespace zipwright::binding {

// A place in our share of libuv's pool, which all of a process's workers have in common.
class LibuvPlace {
 public:
  // Nothing when they are all taken.
  static std::optional<LibuvPlace> take();
  LibuvPlace(LibuvPlace&& other) noexcept : held_(std::exchange(other.held_, false)) {}
  ~LibuvPlace();

 private:
  LibuvPlace() = default;
  bool held_ = true;
};

// AtOnce is for a job that waits on JavaScript, or that JavaScript is blocked on: it never queues.
enum class Lane : uint8_t { Short, Long, AtOnce };

// `task` must not throw. Throws when it needs a thread and the system refuses one.
void runInLane(Lane lane, std::function<void()> task);

}  // namespace zipwright::binding
