#pragma once

// A bzip2 stream is "BZh", a digit, blocks, and an end. A block opens with a 48-bit marker and its CRC; the
// end is another marker and a CRC of those CRCs. Nothing after the digit is aligned to bytes, bits run from
// the top of each byte, and no length is recorded anywhere.

#include <bit>
#include <optional>

#include "base/bytes.h"
#include "os/threads.h"

namespace zipwright::codec::bzip2 {

constexpr std::string_view kSignature = "BZh";
constexpr size_t kHeaderSize = 4;
// The digit counts these: the most that a block holds once runs of a byte are shortened.
constexpr size_t kBlockSizeUnit = 100000;

constexpr uint64_t kBlockMarker = 0x314159265359;
constexpr uint64_t kEndMarker = 0x177245385090;
constexpr unsigned kMarkerBits = 48;
constexpr unsigned kCrcBits = 32;

inline uint32_t addToStreamCrc(uint32_t streamCrc, uint32_t blockCrc) {
  return std::rotl(streamCrc, 1) ^ blockCrc;
}

// The digit of the stream header that `bytes` begin with, if they do.
std::optional<int> blockSizeDigit(ByteView bytes);

// Up to 56 bits, which must lie within `bytes`.
uint64_t bitsAt(ByteView bytes, uint64_t position, unsigned count);

// The first position, at `from` or later, that holds either marker. Markers cannot overlap by more than a
// few bits, but compressed data may contain one.
std::optional<uint64_t> findMarker(ByteView bytes, uint64_t from);

// Fills `out` with the bits of `bytes` that follow the first `skipped`, 0 to 7. `bytes` is the longer.
void copyShifted(ByteView bytes, unsigned skipped, MutableBytes out);

// How many blocks to have in the pool: enough to keep it busy, yet under 256 MiB on any machine.
size_t maxQueuedBlocks(const os::Threads& threads);

}  // namespace zipwright::codec::bzip2
