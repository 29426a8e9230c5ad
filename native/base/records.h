#pragma once

// Long lists cross the binding packed in one buffer, since a Node-API call for each field of 200,000
// entries would hold up the JavaScript thread. ts/engine/records.ts is the other side.

#include <bit>
#include <string>

#include "base/little_endian.h"

namespace zipwright {

class RecordWriter {
 public:
  // Seven bits a byte, lowest first.
  RecordWriter& count(uint64_t value) {
    for (; value >= 0x80; value >>= 7) FieldWriter(bytes_).u8(value | 0x80);
    FieldWriter(bytes_).u8(value);
    return *this;
  }
  RecordWriter& time(int64_t milliseconds) {
    FieldWriter(bytes_).u64(std::bit_cast<uint64_t>(static_cast<double>(milliseconds)));
    return *this;
  }
  RecordWriter& text(std::string_view value) {
    count(value.size());
    bytes_.append(asBytes(value));
    return *this;
  }
  // Moves what `inner` holds here, as one text.
  void nested(RecordWriter& inner) {
    text(asText(inner.bytes_.view()));
    inner.bytes_.clear();
  }
  Buffer take() { return std::move(bytes_); }

 private:
  Buffer bytes_;
};

class RecordReader {
 public:
  explicit RecordReader(ByteView bytes) : fields_(bytes, "a list passed to the addon") {}

  bool atEnd() const { return fields_.remaining() == 0; }
  uint64_t count() {
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 64; shift += 7) {
      const uint8_t byte = fields_.u8();
      value |= uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) break;
    }
    return value;
  }
  bool flag() { return count() != 0; }
  int64_t time() { return static_cast<int64_t>(std::bit_cast<double>(fields_.u64())); }
  ByteView bytes() { return fields_.bytes(count()); }
  std::string text() { return std::string(asText(bytes())); }

 private:
  FieldReader fields_;
};

}  // namespace zipwright
