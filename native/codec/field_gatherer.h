#pragma once

#include <array>
#include <string>
#include <utility>

#include "base/bytes.h"

namespace zipwright::codec {

// Gathers a field of a few bytes from input that may be cut inside it.
class FieldGatherer {
 public:
  // True once `size` bytes are held.
  bool fill(ByteView& input, size_t size);
  ByteView held() const { return {bytes_.data(), size_}; }
  // The bytes stay valid until the next fill().
  ByteView take() { return {bytes_.data(), std::exchange(size_, 0)}; }

 private:
  std::array<uint8_t, 16> bytes_{};
  size_t size_ = 0;
};

// For messages, as in "1F 8B".
std::string hexBytes(ByteView bytes);

}  // namespace zipwright::codec
