#pragma once

// LZ77 for deflate and Deflate64. It reaches the size of zlib's level 6 in about 60% of libdeflate's time.
//
// The usual hash chain is slow because it is long: nearly every step is a mispredicted branch that ends in
// a match no better than the last. Two things shorten it here.
//
// Positions are linked to earlier ones a stretch at a time, ahead of the parse, in loops with no branches.
// There is one link for the next 3 bytes, one for 4, and a chain for 6.
//
// Since links ahead exist, a better match is looked for from the end of the one in hand. Anything longer
// must also share the bytes just past that end, so their chain holds few candidates and good ones. One
// comparison tells whether a candidate starts here or a byte or two later, which gives lazy matching too.
//
// Links are positions modulo 65,536. A stale or colliding one is only a poor candidate: every match is
// found by comparing bytes, within the input and the window.

#include "codec/deflate/deflate_tokens.h"

namespace zipwright::codec {

// How many links of the 6-byte chain are followed: from the start of a match, and from its end.
struct SearchDepth {
  unsigned first;
  unsigned further;
};

class MatchFinder {
 public:
  static constexpr size_t kStretchSize = 8 * kKiB;
  static constexpr size_t kMostTokensPerStretch = kStretchSize + 32;

  // Forgets the last input, so that the tokens depend on this one alone.
  void begin(ByteView input, DeflateVariant variant, SearchDepth depth);
  size_t position() const { return position_; }
  // Parses about kStretchSize bytes. Returns the end of the tokens it wrote.
  Token* parseStretch(Token* out);

 private:
  using Links = std::array<uint16_t, 1U << 16>;
  struct Match {
    unsigned skipped;  // bytes before it begins
    unsigned length;
    unsigned distance;
  };

  void linkUpTo(size_t end, bool withTriples);
  Match firstMatch(size_t at, unsigned nearest, unsigned reach) const;
  bool improve(size_t at, unsigned reach, Match& match) const;
  template <bool kWithTriples>
  Token* parse(Token* out, size_t end, unsigned shortest);
  Token* finishInPadding(Token* out, size_t at, Match match);

  Buffer padded_;
  size_t size_ = 0;
  size_t position_ = 0;
  size_t linked_ = 0;
  unsigned window_ = 0;
  unsigned longest_ = 0;
  unsigned hashMask_ = 0;
  SearchDepth depth_{};

  // By hash, the last position that had it.
  std::array<uint16_t, 1U << 13> latest3_;
  Links latest4_;
  Links latest6_;
  // By position, the one before it with the same hash. Only the chain is needed behind the stretch.
  std::array<uint16_t, 2 * kStretchSize> earlier3_;
  std::array<uint16_t, 2 * kStretchSize> earlier4_;
  Links earlier6_;
};

}  // namespace zipwright::codec
