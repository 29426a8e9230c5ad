#pragma once

#include <string>

#include "base/bytes.h"
#include "base/error.h"

namespace zipwright {

template <typename Integer>
Integer loadLittle(const uint8_t* bytes) {
  Integer value = 0;
  for (size_t i = 0; i < sizeof(Integer); ++i) value |= static_cast<Integer>(Integer{bytes[i]} << (8 * i));
  return value;
}

template <typename Integer>
void storeLittle(uint8_t* bytes, Integer value) {
  for (size_t i = 0; i < sizeof(Integer); ++i) bytes[i] = static_cast<uint8_t>(value >> (8 * i));
}

// Takes little-endian fields in order. Running out is CORRUPT, and `what` names the record.
class FieldReader {
 public:
  FieldReader(ByteView bytes, const char* what) : rest_(bytes), what_(what) {}

  ByteView rest() const { return rest_; }
  size_t remaining() const { return rest_.size(); }

  ByteView bytes(size_t count) {
    if (count > rest_.size()) fail(code::kCorrupt, std::string(what_) + " is truncated");
    const ByteView taken = rest_.first(count);
    rest_ = rest_.subspan(count);
    return taken;
  }
  void skip(size_t count) { bytes(count); }
  uint8_t u8() { return bytes(1)[0]; }
  uint16_t u16() { return loadLittle<uint16_t>(bytes(2).data()); }
  uint32_t u32() { return loadLittle<uint32_t>(bytes(4).data()); }
  uint64_t u64() { return loadLittle<uint64_t>(bytes(8).data()); }

 private:
  ByteView rest_;
  const char* what_;
};

// Appends little-endian fields, each cut to its width.
class FieldWriter {
 public:
  explicit FieldWriter(Buffer& out) : out_(out) {}

  FieldWriter& bytes(ByteView value) {
    out_.append(value);
    return *this;
  }
  FieldWriter& u8(uint64_t value) { return put<uint8_t>(value); }
  FieldWriter& u16(uint64_t value) { return put<uint16_t>(value); }
  FieldWriter& u32(uint64_t value) { return put<uint32_t>(value); }
  FieldWriter& u64(uint64_t value) { return put<uint64_t>(value); }

 private:
  template <typename Integer>
  FieldWriter& put(uint64_t value) {
    storeLittle(out_.extend(sizeof(Integer)).data(), static_cast<Integer>(value));
    return *this;
  }

  Buffer& out_;
};

}  // namespace zipwright
