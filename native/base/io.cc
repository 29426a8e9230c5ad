#include "base/io.h"

#include <string>

#include "base/error.h"

namespace zipwright {

void RandomAccess::checkRange(uint64_t offset, uint64_t count) const {
  if (offset <= size() && count <= size() - offset) return;
  fail(code::kCorrupt, "the data is truncated: expected " + std::to_string(count) + " bytes at offset " +
                           std::to_string(offset) + ", but it ends at " + std::to_string(size()));
}

Buffer RandomAccess::readRange(uint64_t offset, size_t count) const {
  checkRange(offset, count);
  Buffer bytes(count);
  readAt(offset, bytes.span());
  return bytes;
}

void MemoryAccess::readAt(uint64_t offset, MutableBytes out) const {
  checkRange(offset, out.size());
  ByteView from = bytes_.view.subspan(offset);
  transfer(from, out);
}

void MemorySink::write(ByteView bytes) {
  if (bytes.size() > limit_ - buffer_.size()) failOutputLimit(limit_);
  buffer_.append(bytes);
}

void MemorySink::overwrite(uint64_t offset, ByteView bytes) {
  MutableBytes to = buffer_.span().subspan(offset);
  transfer(bytes, to);
}

void failOutputLimit(uint64_t limit) {
  fail(code::kLimitExceeded, "the output is larger than the limit of " + std::to_string(limit) + " bytes");
}

}  // namespace zipwright
