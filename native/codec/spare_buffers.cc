#include "codec/spare_buffers.h"

#include <algorithm>

#include "os/scheduler.h"

namespace zipwright::codec {

std::shared_ptr<SpareBuffers> SpareBuffers::shared() {
  // Never destroyed: threads may still be working while the process runs its static destructors.
  static auto* const mutex = new std::mutex();
  static auto* const current = new std::weak_ptr<SpareBuffers>();
  const std::lock_guard lock(*mutex);
  std::shared_ptr<SpareBuffers> spares = current->lock();
  if (!spares) *current = spares = std::make_shared<SpareBuffers>();
  return spares;
}

Buffer SpareBuffers::take(size_t usualSize) {
  const std::lock_guard lock(mutex_);
  const auto found = std::find_if(spares_.rbegin(), spares_.rend(),
                                  [&](const Spare& spare) { return spare.usualSize == usualSize; });
  if (found == spares_.rend()) return {};
  Buffer buffer = std::move(found->buffer);
  spares_.erase(std::next(found).base());
  return buffer;
}

void SpareBuffers::giveBack(size_t usualSize, Buffer buffer) {
  buffer.clear();
  const std::lock_guard lock(mutex_);
  if (spares_.size() >= os::coreCount() + size_t{2}) spares_.erase(spares_.begin());
  spares_.push_back({usualSize, std::move(buffer)});
}

}  // namespace zipwright::codec
