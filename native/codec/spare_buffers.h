#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "base/bytes.h"

namespace zipwright::codec {

// Long buffers to use again, since fresh pages cost a fault each. All encoders share them, so a stream that
// nobody reads keeps none of its own, and they are freed with the last encoder. Any thread may use it.
class SpareBuffers {
 public:
  static std::shared_ptr<SpareBuffers> shared();

  // An empty buffer: the last that was given back with this `usualSize`, or else one with no memory yet.
  Buffer take(size_t usualSize);
  void giveBack(size_t usualSize, Buffer buffer);

 private:
  struct Spare {
    size_t usualSize;
    Buffer buffer;
  };

  std::mutex mutex_;
  std::vector<Spare> spares_;
};

}  // namespace zipwright::codec
