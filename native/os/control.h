#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <string>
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
  // Throws ABORTED once cancelled, and pauses while other jobs have their turn. So do `advance` and `raise`.
  // Long work calls one of them, or CancelScope::check, every few milliseconds.
  void checkCancelled() const;

  void setTotal(uint64_t bytes) { bytesTotal_ = bytes; }
  void advance(uint64_t bytes);
  void countEntry() { ++entriesDone_; }
  // Names the entry that is being worked on, for progress reports.
  void beginEntry(std::string_view name);
  std::string entryName() const;
  uint64_t bytesDone() const { return bytesDone_; }
  uint64_t bytesTotal() const { return bytesTotal_; }
  uint64_t entriesDone() const { return entriesDone_; }

  void raise(std::string_view name, std::initializer_list<uint64_t> numbers);

 private:
  friend class CancelScope;
  Threads threads_;
  Listener listener_;
  bool jobEvents_ = false;
  unsigned progressSteps_ = 0;
  std::atomic<bool> cancelled_ = false;
  std::atomic<uint64_t> bytesDone_ = 0;
  std::atomic<uint64_t> bytesTotal_ = 0;
  std::atomic<uint64_t> entriesDone_ = 0;
  std::atomic<unsigned> lastStep_ = 0;
  mutable std::mutex entryNameMutex_;
  std::string entryName_;
};

}  // namespace zipwright::os
