#pragma once

// The constants of APPNOTE 6.3.10, and the fields that a local and a central header have in common.

#include <optional>
#include <string>

#include "codec/codec.h"

namespace zipwright::zip {

namespace signature {
constexpr uint32_t kLocalHeader = 0x04034B50;
constexpr uint32_t kDescriptor = 0x08074B50;
constexpr uint32_t kCentralHeader = 0x02014B50;
constexpr uint32_t kDigitalSignature = 0x05054B50;
constexpr uint32_t kEnd = 0x06054B50;
constexpr uint32_t kEnd64 = 0x06064B50;
constexpr uint32_t kEnd64Locator = 0x07064B50;
}  // namespace signature

// Sizes without the variable parts.
constexpr size_t kLocalHeaderSize = 30;
constexpr size_t kCentralHeaderSize = 46;
constexpr size_t kEndSize = 22;
constexpr size_t kEnd64Size = 56;
constexpr size_t kEnd64LocatorSize = 20;

// A field that is all ones has its value in a ZIP64 record.
constexpr uint16_t kMax16 = 0xFFFF;
constexpr uint32_t kMax32 = 0xFFFFFFFF;

// 4.4.4
namespace flag {
constexpr uint16_t kEncrypted = 1U << 0;
constexpr uint16_t kMethodBit1 = 1U << 1;  // deflate: maximum; LZMA: has an end marker
constexpr uint16_t kMethodBit2 = 1U << 2;  // deflate: fast
constexpr uint16_t kDescriptor = 1U << 3;
constexpr uint16_t kStrongEncryption = 1U << 6;
constexpr uint16_t kUtf8 = 1U << 11;
}  // namespace flag

// WinZip puts this in the method field, and the real method in an extra field.
constexpr uint16_t kAesMethod = 99;

// The type bits of a Unix mode, as the upper half of the external attributes holds them.
namespace unix_type {
constexpr uint32_t kMask = 0170000;
constexpr uint32_t kFile = 0100000;
constexpr uint32_t kDirectory = 0040000;
constexpr uint32_t kSymlink = 0120000;
}  // namespace unix_type

// 4.3.12, with ZIP64 values already in place.
struct HeaderFields {
  uint16_t madeBy = 0;
  uint16_t versionNeeded = 0;
  uint16_t flags = 0;
  uint16_t method = 0;
  uint16_t internalAttributes = 0;
  uint32_t externalAttributes = 0;
  uint32_t dosTime = 0;  // the date is the upper half
  uint32_t crc = 0;
  uint64_t compressedSize = 0;
  uint64_t size = 0;
  uint64_t offset = 0;  // of the local header, from the start of the file

  bool has(uint16_t flagBit) const { return (flags & flagBit) != 0; }
};

// 4.4.5
struct Method {
  uint16_t id;
  codec::Format format;
  uint16_t versionNeeded;
};

// Both fail with UNSUPPORTED, naming the method.
Method methodNumbered(uint16_t id);
Method methodOf(codec::Format format);

}  // namespace zipwright::zip
