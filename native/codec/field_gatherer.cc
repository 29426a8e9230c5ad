#include "codec/field_gatherer.h"

#include "base/error.h"

namespace zipwright::codec {

bool FieldGatherer::fill(ByteView& input, size_t size) {
  if (size_ >= size) return true;
  MutableBytes room = MutableBytes(bytes_).subspan(size_, size - size_);
  size_ += transfer(input, room);
  return room.empty();
}

std::string hexBytes(ByteView bytes) {
  std::string text;
  for (const uint8_t byte : bytes) text.append(hex32(byte), 6).push_back(' ');
  return text.empty() ? "no data" : text.substr(0, text.size() - 1);
}

}  // namespace zipwright::codec
