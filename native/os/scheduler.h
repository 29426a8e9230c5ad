#pragma once

// The process's one scheduler. All background work runs on its threads, and it decides which of them may use
// a core. docs/architecture.md explains the rules.

#include <cstdint>
#include <functional>

namespace zipwright::os {

// What is known of a job before it starts. Each kind has its own limit on how many may be under way, so that
// many of one kind do not hold up another.
enum class JobKind : uint8_t {
  Short,    // a little work, for a call that has used little time
  Step,     // a little work, for a call that keeps a core busy
  Long,     // much work, or an unknown amount
  Awaited,  // JavaScript is blocked on it or answers its events, so there is no limit
};

unsigned coreCount();

// `job` must not throw. Throws when there is no thread to run it and the system refuses one.
void schedule(JobKind kind, std::function<void()> job);

// Calls `help`, which must not throw, whenever a core has no job to run, for as long as it returns true.
// False when the request is refused.
bool scheduleHelper(std::function<bool()> help);

// Starts `work`, which must not throw, at once, for a caller that will wait for it. False when there is no
// thread to be had, or the caller is not on one of the scheduler's.
bool runOnAnotherThread(std::function<void()> work) noexcept;

// Pauses this thread if its time slice is over, until its next one or until its work is cancelled.
void yieldCore();

// Lets other work use this thread's core while the thread is blocked.
class BlockedScope {
 public:
  // A job that waits for another program may never go on, so it does not count as under way.
  enum class On : uint8_t { OwnWork, AnotherProgram };

  // Call nothing that yields the core while it lives.
  explicit BlockedScope(On cause = On::OwnWork);
  ~BlockedScope();
  BlockedScope(const BlockedScope&) = delete;
  BlockedScope& operator=(const BlockedScope&) = delete;

 private:
  On cause_;
};

}  // namespace zipwright::os
