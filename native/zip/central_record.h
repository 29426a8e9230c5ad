#pragma once

// APPNOTE 4.3.12: fields of a record that the writer has already put in its central directory.

#include "base/little_endian.h"
#include "zip/format.h"

namespace zipwright::zip::central_record {

constexpr size_t kCrcOffset = 16;
constexpr size_t kNameLengthOffset = 28;
constexpr size_t kExtraLengthOffset = 30;
constexpr size_t kCommentLengthOffset = 32;
constexpr size_t kVolumeOffset = 34;

// Both take the directory from the start of a record.
inline std::string_view nameOf(ByteView record) {
  return asText(record.subspan(kCentralHeaderSize, loadLittle<uint16_t>(&record[kNameLengthOffset])));
}

inline size_t lengthOf(ByteView record) {
  size_t length = kCentralHeaderSize;
  for (const size_t field : {kNameLengthOffset, kExtraLengthOffset, kCommentLengthOffset})
    length += loadLittle<uint16_t>(&record[field]);
  return length;
}

}  // namespace zipwright::zip::central_record
