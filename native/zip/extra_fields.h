#pragma once

// APPNOTE 4.5: a list of (id, length, data). Real archives pad the list or cut it short, so whatever
// follows the last whole field is ignored.

#include <initializer_list>
#include <optional>

#include "base/bytes.h"

namespace zipwright::zip::extra {

constexpr uint16_t kZip64 = 0x0001;
constexpr uint16_t kNtfs = 0x000A;
constexpr uint16_t kPkwareUnix = 0x000D;
constexpr uint16_t kTimestamp = 0x5455;
constexpr uint16_t kOldUnix = 0x5855;
constexpr uint16_t kUnicodeComment = 0x6375;
constexpr uint16_t kUnicodePath = 0x7075;
constexpr uint16_t kUnixOwner = 0x7855;
constexpr uint16_t kNewUnixOwner = 0x7875;
constexpr uint16_t kAes = 0x9901;

std::optional<ByteView> find(ByteView fields, uint16_t id);
Buffer without(ByteView fields, std::initializer_list<uint16_t> ids);
void append(Buffer& fields, uint16_t id, ByteView data);

}  // namespace zipwright::zip::extra
