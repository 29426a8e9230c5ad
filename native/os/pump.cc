#include "os/pump.h"

#include <algorithm>
#include <array>

#include "os/cancel_scope.h"

namespace zipwright::os {

uint64_t pump(Source& source, Sink& sink, const Control& control) {
  // Small enough for both chunks to stay in cache between the two threads.
  constexpr size_t kChunkSize = 512 * kKiB;
  std::array<Buffer, 2> chunks;
  TaskQueue writes(control.threads());
  uint64_t total = 0;
  for (size_t turn = 0;; ++turn) {
    control.checkCancelled();
    Buffer& chunk = chunks[turn % 2];
    chunk.resize(kChunkSize);
    chunk.resize(source.read(chunk.span()));
    total += chunk.size();
    if (turn > 0) writes.finishOldest();
    if (chunk.size() < kChunkSize) {
      sink.write(chunk.view());
      return total;
    }
    writes.push([&sink, &chunk] { sink.write(chunk.view()); });
  }
}

Buffer readAll(Source& source, uint64_t expected, uint64_t limit) {
  constexpr uint64_t kLargestStep = 4 * kMiB;
  Buffer bytes;
  for (;;) {
    CancelScope::check();
    // One byte more than expected, so that the source reaches its end in the same read.
    const uint64_t wanted = expected >= bytes.size() ? expected - bytes.size() : bytes.size() + 64 * kKiB;
    const auto step = static_cast<size_t>(std::min({wanted, kLargestStep, limit - bytes.size()})) + 1;
    const size_t count = source.read(bytes.extend(step));
    bytes.resize(bytes.size() - step + count);
    if (bytes.size() > limit) failOutputLimit(limit);
    if (count < step) return bytes;
  }
}

}  // namespace zipwright::os
