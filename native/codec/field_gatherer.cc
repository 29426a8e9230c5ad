#include "codec/field_gatherer.h"

#include <algorithm>

#include "base/error.h"

namespace zipwright::codec {

bool FieldGatherer::fill(ByteView& input, size_t size) {
  if (bytes_.size() >= size) return true;
  MutableBytes room = bytes_.extend(std::min(size - bytes_.size(), input.size()));
  transfer(input, room);
  return bytes_.size() == size;
}

ByteView FieldGatherer::take() {
  const ByteView field = held();
  bytes_.clear();
  return field;
}

std::string hexBytes(ByteView bytes) {
  std::string text;
  for (const uint8_t byte : bytes) text.append(hex32(byte), 6).push_back(' ');
  return text.empty() ? "no data" : text.substr(0, text.size() - 1);
}

}  // namespace zipwright::codec
