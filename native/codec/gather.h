#pragma once

#include <algorithm>

#include "base/bytes.h"

namespace zipwright::codec {

// Collects a record that may arrive in pieces. True once `record` holds at least `size` bytes.
inline bool gather(Buffer& record, size_t size, ByteView& input) {
  if (record.size() >= size) return true;
  MutableBytes room = record.extend(std::min(size - record.size(), input.size()));
  transfer(input, room);
  return record.size() == size;
}

}  // namespace zipwright::codec
