#pragma once

#include <string>

#include "base/bytes.h"

namespace zipwright::codec {

// Gathers a field or a record from input that may be cut inside it.
class FieldGatherer {
 public:
  // True once at least `size` bytes are held.
  bool fill(ByteView& input, size_t size);
  ByteView held() const { return bytes_.view(); }
  // Begins the next field. The bytes stay valid until the next fill().
  ByteView take();

 private:
  Buffer bytes_;
};

// For messages, as in "1F 8B".
std::string hexBytes(ByteView bytes);

}  // namespace zipwright::codec
