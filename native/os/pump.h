#pragma once

#include "base/io.h"
#include "os/control.h"

namespace zipwright::os {

// Copies all of `source` and returns its size. With a second thread, each chunk is written while the
// next is read, so `sink` may be called from the pool (never twice at once). Stops when cancelled.
uint64_t pump(Source& source, Sink& sink, const Control& control);

// Counts what is read as the job's progress.
class ProgressSource final : public Source {
 public:
  ProgressSource(Source& source, Control& control) : source_(source), control_(control) {}

  size_t read(MutableBytes out) override {
    const size_t count = source_.read(out);
    control_.advance(count);
    return count;
  }

 private:
  Source& source_;
  Control& control_;
};

// All of `source`, up to `limit` bytes. `expected` is a claim, so room for it is made only gradually.
Buffer readAll(Source& source, uint64_t expected, uint64_t limit = kMaxMemoryOutput);

}  // namespace zipwright::os
