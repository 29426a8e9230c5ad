#include "codec/bzip2/bzip2_format.h"

#include <algorithm>
#include <array>

namespace zipwright::codec::bzip2 {
namespace {

// For each value of the byte `index` places after the one where a marker starts, the starting bits that
// could give it.
constexpr std::array<uint8_t, 256> possibleStarts(unsigned index) {
  std::array<uint8_t, 256> starts{};
  for (const uint64_t marker : {kBlockMarker, kEndMarker}) {
    for (unsigned bit = 0; bit < 8; ++bit) {
      starts[(marker >> (kMarkerBits - 8 - 8 * index + bit)) & 0xFF] |= static_cast<uint8_t>(1 << bit);
    }
  }
  return starts;
}

constexpr auto kStartsBySecondByte = possibleStarts(1);
constexpr auto kStartsByThirdByte = possibleStarts(2);

}  // namespace

std::optional<int> blockSizeDigit(ByteView bytes) {
  if (bytes.size() < kHeaderSize || !asText(bytes).starts_with(kSignature)) return std::nullopt;
  const int digit = bytes[kSignature.size()] - '0';
  if (digit < 1 || digit > 9) return std::nullopt;
  return digit;
}

uint64_t bitsAt(ByteView bytes, uint64_t position, unsigned count) {
  const uint64_t end = position + count;
  uint64_t bits = 0;
  for (uint64_t i = position / 8; i * 8 < end; ++i) bits = bits << 8 | bytes[i];
  return (bits >> ((8 - end % 8) % 8)) & ((uint64_t{1} << count) - 1);
}

std::optional<uint64_t> findMarker(ByteView bytes, uint64_t from) {
  for (uint64_t i = from / 8; i + kMarkerBits / 8 <= bytes.size(); ++i) {
    unsigned starts = kStartsBySecondByte[bytes[i + 1]] & kStartsByThirdByte[bytes[i + 2]];
    for (; starts != 0; starts &= starts - 1) {
      const uint64_t position = i * 8 + std::countr_zero(starts);
      if (position < from || position + kMarkerBits > uint64_t{bytes.size()} * 8) continue;
      const uint64_t bits = bitsAt(bytes, position, kMarkerBits);
      if (bits == kBlockMarker || bits == kEndMarker) return position;
    }
  }
  return std::nullopt;
}

void copyShifted(ByteView bytes, unsigned skipped, MutableBytes out) {
  for (size_t i = 0; i < out.size(); ++i) {
    out[i] = static_cast<uint8_t>((bytes[i] << 8 | bytes[i + 1]) >> (8 - skipped));
  }
}

size_t maxQueuedBlocks(const os::Threads& threads) {
  return threads.count() == 1 ? 0 : std::min<size_t>(2 * threads.count() + 2, 20);
}

}  // namespace zipwright::codec::bzip2
