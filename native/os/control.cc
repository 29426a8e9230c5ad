#include "os/control.h"

#include <algorithm>

#include "os/cancel_scope.h"
#include "os/scheduler.h"

namespace zipwright::os {

void Control::listen(Listener listener, bool jobEvents, unsigned progressSteps) {
  listener_ = std::move(listener);
  jobEvents_ = jobEvents;
  progressSteps_ = progressSteps;
}

void Control::checkCancelled() const {
  if (!cancelled_) yieldCore();
  if (cancelled_) failAborted();
}

void Control::advance(uint64_t bytes) {
  const uint64_t done = bytesDone_ += bytes;
  const uint64_t total = bytesTotal_;
  if (progressSteps_ > 0 && total > 0) {
    // The last step is the caller's to report, once the result is safely in place.
    const double reached = static_cast<double>(done) / static_cast<double>(total) * progressSteps_;
    const auto step = static_cast<unsigned>(std::min(reached, progressSteps_ - 1.0));
    if (step > lastStep_ && step > lastStep_.exchange(step))
      listener_({"Progress", {static_cast<double>(step)}});
  }
  checkCancelled();
}

void Control::beginEntry(std::string_view name) {
  const std::lock_guard lock(entryNameMutex_);
  entryName_ = name;
}

std::string Control::entryName() const {
  const std::lock_guard lock(entryNameMutex_);
  return entryName_;
}

void Control::raise(std::string_view name, std::initializer_list<uint64_t> numbers) {
  if (jobEvents_) listener_({name, std::vector<double>(numbers.begin(), numbers.end())});
  checkCancelled();
}

}  // namespace zipwright::os
