#pragma once

// The numbers of the 7z format, from 7-Zip's 7zFormat.txt and Methods.txt.
//
// An archive is a start header, packed streams, and a header that describes them. The contents of several
// entries are joined into a block ("folder" in 7zFormat.txt), which a graph of coders turns into packed
// streams. The header itself may be stored as such a block.

#include <array>
#include <string>

#include "base/bytes.h"

namespace zipwright::sevenzip {

constexpr std::array<uint8_t, 6> kSignature = {'7', 'z', 0xBC, 0xAF, 0x27, 0x1C};
constexpr size_t kStartHeaderSize = 32;

// What the next part of a header holds.
namespace property {
constexpr uint8_t kEnd = 0x00;
constexpr uint8_t kHeader = 0x01;
constexpr uint8_t kArchiveProperties = 0x02;
constexpr uint8_t kAdditionalStreams = 0x03;
constexpr uint8_t kMainStreams = 0x04;
constexpr uint8_t kFiles = 0x05;
constexpr uint8_t kPackInfo = 0x06;
constexpr uint8_t kUnpackInfo = 0x07;
constexpr uint8_t kSubstreams = 0x08;
constexpr uint8_t kSize = 0x09;
constexpr uint8_t kCrc = 0x0A;
constexpr uint8_t kFolder = 0x0B;
constexpr uint8_t kUnpackSizes = 0x0C;
constexpr uint8_t kSubstreamCounts = 0x0D;
constexpr uint8_t kEmptyStream = 0x0E;
constexpr uint8_t kEmptyFile = 0x0F;
constexpr uint8_t kAnti = 0x10;
constexpr uint8_t kNames = 0x11;
constexpr uint8_t kModifiedTimes = 0x14;
constexpr uint8_t kAttributes = 0x15;
constexpr uint8_t kEncodedHeader = 0x17;
}  // namespace property

// The first byte of a coder's record.
namespace coder_flag {
constexpr uint8_t kIdSize = 0x0F;
constexpr uint8_t kHasStreamCounts = 0x10;
constexpr uint8_t kHasProperties = 0x20;
constexpr uint8_t kReserved = 0xC0;
}  // namespace coder_flag

// methods.cc lists the other methods.
namespace method {
constexpr uint64_t kCopy = 0x00;
constexpr uint64_t kLzma2 = 0x21;
constexpr uint64_t kX86 = 0x03030103;
constexpr uint64_t kAes = 0x06F10701;
}  // namespace method

// With this among the Windows attributes, their upper half is a Unix mode.
constexpr uint32_t kHasUnixMode = 0x8000;
namespace unix_type {
constexpr uint32_t kMask = 0170000;
constexpr uint32_t kDirectory = 0040000;
constexpr uint32_t kFile = 0100000;
constexpr uint32_t kSymlink = 0120000;
}  // namespace unix_type

// Times are counted in ticks of 100 ns from the year 1601.
constexpr int64_t kTicksPerMs = 10'000;
constexpr int64_t kMsFrom1601To1970 = 11'644'473'600'000;

}  // namespace zipwright::sevenzip
