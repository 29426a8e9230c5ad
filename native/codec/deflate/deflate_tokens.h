#pragma once

#include <algorithm>
#include <bit>

#include "codec/deflate/deflate_format.h"

namespace zipwright::codec {

// Undoes lengthRange() and distanceRange(), whose ranges double in size every 2^groupBits symbols.
constexpr unsigned rangeIndex(unsigned offset, unsigned groupBits) {
  const unsigned extraBits = static_cast<unsigned>(std::bit_width(offset | 1U << groupBits)) - groupBits - 1;
  return (extraBits << groupBits) + (offset >> extraBits);
}

// A literal or a match, packed so that writing either takes the same two table look-ups and no branch.
class Token {
 public:
  // A head is a literal's byte, or 256 plus how far a match is over the shortest.
  static constexpr unsigned kHeads = 512;
  static constexpr unsigned kFirstMatchHead = 256;
  static constexpr unsigned kNoDistance = kDistanceSymbols;

  Token() = default;
  static Token literal(uint8_t byte) { return Token(byte | kNoDistance << 9); }
  static Token match(unsigned length, unsigned distance) {
    return Token((kFirstMatchHead + length - kMinMatch) | rangeIndex(distance - 1, 1) << 9 | distance << 16);
  }

  unsigned head() const { return bits_ % kHeads; }
  // 0 for a literal.
  unsigned length() const { return head() < kFirstMatchHead ? 0 : head() - kFirstMatchHead + kMinMatch; }
  unsigned distanceSymbol() const { return (bits_ >> 9) % 64; }
  unsigned distance() const { return bits_ >> 16; }
  bool operator==(const Token&) const = default;

 private:
  explicit Token(uint32_t bits) : bits_(bits) {}

  uint32_t bits_;
};

}  // namespace zipwright::codec
