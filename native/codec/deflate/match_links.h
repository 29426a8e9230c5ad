#pragma once

// Hash chains. A link leads from a position of the input to the last one whose next few bytes, its key, had
// the same hash. Links are made ahead of the parse, in loops with no branches. Keys of 3 and 4 bytes give one
// link each. Those of 6 bytes give a chain of links, as does a long key, which is for repetitive data.
//
// Links are positions modulo 65,536. A stale or colliding one is only a poor candidate: every match is
// found by comparing bytes. No link that can be reached is left over from an earlier input.

#include <array>
#include <utility>

#include "codec/bit_io.h"

namespace zipwright::codec {

// By position, the one before it with the same hash.
using Chain = std::array<uint16_t, 1U << 16>;

inline unsigned distanceTo(size_t at, uint16_t earlier) { return static_cast<uint16_t>(at - earlier); }

class MatchLinks {
 public:
  // Links of 3 and 4 bytes are kept for this many of the latest positions.
  static constexpr size_t kRecent = 16 * kKiB;
  // A longer key would miss matches of a single line, which are most of those in stack traces.
  static constexpr unsigned kLongestKey = 56;
  // Linker reads this far past its end.
  static constexpr size_t kOverread = kLongestKey + 64;

  void begin(const uint8_t* input, size_t size);
  // Positions before `start` that have no links yet will get none.
  void skipTo(size_t start);
  // Each links the positions from `start` to `end` that it has not linked already.
  void link6Bytes(size_t start, size_t end);
  void link4Bytes(size_t start, size_t end);
  void link3Bytes(size_t start, size_t end);
  void linkLong(unsigned keySize, size_t start, size_t end);

  // Cheaper than linking every position by a short key is to hash only those where a token starts.
  void beginTokenStarts();
  // Returns the distance to the last token start that had the same hash.
  unsigned noteTokenStart(size_t at) {
    const uint32_t hash = loadWord<uint32_t>(input_ + at) * 0x9E3779B1U >> (32 - kTokenStartHashBits);
    return distanceTo(at, std::exchange(latestTokenStart_[hash], static_cast<uint16_t>(at)));
  }

  // The percentage of these positions whose next 6 bytes have occurred many times shortly before.
  unsigned repetitivePercent(size_t start, size_t end) const;

  unsigned distanceOf3(size_t at) const { return distanceTo(at, earlier3_[at % kRecent]); }
  unsigned distanceOf4(size_t at) const { return distanceTo(at, earlier4_[at % kRecent]); }
  unsigned distanceOf6(size_t at) const { return distanceTo(at, earlier6_[at % earlier6_.size()]); }
  const Chain& chainOf6() const { return earlier6_; }
  const Chain& longChain() const { return earlierLong_; }

 private:
  static constexpr unsigned kHashBits = 16;
  static constexpr unsigned k3ByteHashBits = 13;
  static constexpr unsigned kTokenStartHashBits = 12;

  const uint8_t* input_ = nullptr;
  unsigned hashBits_ = 0;
  // How far each kind of link has been made.
  size_t end3_ = 0;
  size_t end4_ = 0;
  size_t end6_ = 0;
  size_t endLong_ = 0;
  unsigned longKeySize_ = 0;
  bool hasTokenStarts_ = false;

  // By hash, the last position that had it.
  std::array<uint16_t, 1U << k3ByteHashBits> latest3_;
  std::array<uint16_t, 1U << kHashBits> latest4_;
  std::array<uint16_t, 1U << kHashBits> latest6_;
  std::array<uint16_t, 1U << kHashBits> latestLong_;
  std::array<uint16_t, 1U << kTokenStartHashBits> latestTokenStart_;

  std::array<uint16_t, kRecent> earlier3_;
  std::array<uint16_t, kRecent> earlier4_;
  Chain earlier6_;
  Chain earlierLong_;
};

}  // namespace zipwright::codec
