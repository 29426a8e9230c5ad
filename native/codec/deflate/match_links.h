#pragma once

// For each position of the input, earlier ones that probably begin with the same bytes. They are linked
// ahead of the parse, in loops with no branches. There is one link for the next 3 bytes and one for 4, a
// chain for 6, and for repetitive data a chain for a longer key. Those of 3, 4 and 6 bytes are called
// triples, quads and sixes.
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
  // Single links are kept for this many of the latest positions.
  static constexpr size_t kRecent = 16 * kKiB;
  // A longer key misses the matches of a line each, of which stack traces are made.
  static constexpr unsigned kLongestKey = 56;
  // Linking reads this far past its end.
  static constexpr size_t kOverread = kLongestKey + 64;

  void begin(const uint8_t* input, size_t size);
  // Leaves what is before `start` unlinked, if it still is.
  void skipTo(size_t start);
  // These go back as far as `start` for what they have not yet linked.
  void linkSixes(size_t start, size_t end);
  void linkQuads(size_t start, size_t end);
  void linkTriples(size_t start, size_t end);
  void linkLong(unsigned keySize, size_t start, size_t end);

  // In place of short links, a parse may note only the positions that it stops at.
  void beginStops();
  // Returns the distance to the last stop that had the same hash.
  unsigned noteStop(size_t at) {
    const uint32_t hash = loadWord<uint32_t>(input_ + at) * 0x9E3779B1U >> (32 - kStopHashBits);
    return distanceTo(at, std::exchange(latestStop_[hash], static_cast<uint16_t>(at)));
  }

  // How many in a hundred of these positions begin 6 bytes that have just occurred many times.
  unsigned crowding(size_t start, size_t end) const;

  unsigned distanceOf3(size_t at) const { return distanceTo(at, earlier3_[at % kRecent]); }
  unsigned distanceOf4(size_t at) const { return distanceTo(at, earlier4_[at % kRecent]); }
  unsigned distanceOf6(size_t at) const { return distanceTo(at, earlier6_[at % earlier6_.size()]); }
  const Chain& chainOf6() const { return earlier6_; }
  const Chain& longChain() const { return earlierLong_; }

 private:
  static constexpr unsigned kHashBits = 16;
  static constexpr unsigned kTripleHashBits = 13;
  static constexpr unsigned kStopHashBits = 12;

  const uint8_t* input_ = nullptr;
  unsigned hashBits_ = 0;
  // How far each kind of link has been made.
  size_t triplesEnd_ = 0;
  size_t quadsEnd_ = 0;
  size_t sixesEnd_ = 0;
  size_t longEnd_ = 0;
  unsigned longKeySize_ = 0;
  bool hasStops_ = false;

  // By hash, the last position that had it.
  std::array<uint16_t, 1U << kTripleHashBits> latest3_;
  std::array<uint16_t, 1U << kHashBits> latest4_;
  std::array<uint16_t, 1U << kHashBits> latest6_;
  std::array<uint16_t, 1U << kHashBits> latestLong_;
  std::array<uint16_t, 1U << kStopHashBits> latestStop_;

  std::array<uint16_t, kRecent> earlier3_;
  std::array<uint16_t, kRecent> earlier4_;
  Chain earlier6_;
  Chain earlierLong_;
};

}  // namespace zipwright::codec
