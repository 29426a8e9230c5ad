#pragma once

#include <atomic>
#include <functional>
#include <string_view>
#include <vector>

#include "os/threads.h"

namespace zipwright::os {

struct Event {
  std::string_view name;  // a literal
  std::vector<double> numbers;
};

// What a running job shares with whoever started it: its threads, its progress, its events and the
// request to stop. Any of the job's threads may call it.
class Control {
 public:
  // Returns once the event has been handled. It may cancel the job.
  using Listener = std::function<void(Event)>;

  explicit Control(Threads threads = {}) : threads_(std::move(threads)) {}

  // Before the job starts. "Progress" is raised as the job passes each of `progressSteps` equal parts.
  void listen(Listener listener, bool jobEvents, unsigned progressSteps);

  const Threads& threads() const { return threads_; }

  void cancel() { cancelled_ = true; }
  bool cancelled() const { return cancelled_; }
  // Throws ABORTED once cancelled. So do `advance` and `raise`.
  void checkCancelled() const;

  void setTotal(uint64_t bytes) { bytesTotal_ = bytes; }
  void advance(uint64_t bytes);
  void countEntry() { ++entriesDone_; }
  uint64_t bytesDone() const { return bytesDone_; }
  uint64_t bytesTotal() const { return bytesTotal_; }
  uint64_t entriesDone() const { return entriesDone_; }

  void raise(std::string_view name, std::initializer_list<uint64_t> numbers);

 private:
  Threads threads_;
  Listener listener_;
  bool jobEvents_ = false;
  unsigned progressSteps_ = 0;
  std::atomic<bool> cancelled_ = false;
  std::atomic<uint64_t> bytesDone_ = 0;
  std::atomic<uint64_t> bytesTotal_ = 0;
  std::atomic<uint64_t> entriesDone_ = 0;
  std::atomic<unsigned> lastStep_ = 0;
};

}  // namespace zipwright::os
