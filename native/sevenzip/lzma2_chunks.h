#pragma once

// LZMA2 is a series of chunks. The first byte of each says what it is, and its sizes follow, big-endian
// and less one.

#include "base/bytes.h"

namespace zipwright::sevenzip::lzma2 {

constexpr uint8_t kEnd = 0x00;
constexpr uint8_t kStoredAfterReset = 0x01;  // nothing from here on refers to anything before
constexpr uint8_t kStored = 0x02;
// From here up, the low five bits are the top of the decoded size.
constexpr uint8_t kCompressed = 0x80;
constexpr uint8_t kCompressedWithProperties = 0xC0;
constexpr uint8_t kCompressedAfterReset = 0xE0;

constexpr size_t kLongestStoredChunk = 64 * kKiB;

}  // namespace zipwright::sevenzip::lzma2
