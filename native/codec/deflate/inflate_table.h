#pragma once

// Look-up tables for deflate's Huffman codes. The next few bits of input index a root table. A code
// longer than that finds a link there, and the bits after those index the subtable it points to.
//
// The layout of the tables and their entries, and the way they are built, follow libdeflate's
// decompressor (Copyright 2016 Eric Biggers, MIT licence; see NOTICES.md).

#include <string>

#include "codec/bit_io.h"
#include "codec/deflate/deflate_format.h"

namespace zipwright::codec {

// All that a decoder needs to know about a code, in one word:
//   bits 0-7    the bits to consume: the code's own and its extra bits
//   bits 8-13   the code's own bits; in a link, the bits that index the subtable
//   bit 14      a link
//   bit 15      rare: a link, or a symbol that the fast loops leave to the careful one
//   bits 16-31  a base value, a subtable's position, or a literal with bit 31 set
class CodeEntry {
 public:
  CodeEntry() = default;

  static constexpr CodeEntry literal(unsigned byte) { return CodeEntry(kLiteral | byte << 16); }
  static constexpr CodeEntry range(SymbolRange range) {
    return CodeEntry(range.base << 16 | range.extraBits);
  }
  static constexpr CodeEntry rareRange(SymbolRange of) { return CodeEntry(range(of).word_ | kRare); }
  static constexpr CodeEntry endOfBlock() { return rareRange({kEndBase, 0}); }
  static constexpr CodeEntry invalid() { return rareRange({kInvalidBase, 0}); }
  static constexpr CodeEntry link(unsigned position, unsigned indexBits) {
    return CodeEntry(position << 16 | kRare | kLink | indexBits << 8);
  }
  constexpr CodeEntry withCodeBits(unsigned bits) const { return CodeEntry(word_ + (bits << 8 | bits)); }

  // Only for entries of the literal/length code: a distance's base may reach bit 31 too.
  bool isLiteral() const { return (word_ & kLiteral) != 0; }
  bool isRare() const { return (word_ & kRare) != 0; }
  bool isLink() const { return (word_ & kLink) != 0; }
  bool isEndOfBlock() const { return isRare() && base() == kEndBase; }
  bool isInvalid() const { return isRare() && base() == kInvalidBase; }

  unsigned totalBits() const { return word_ & 0xFF; }
  unsigned codeBits() const { return word_ >> 8 & 63; }
  unsigned base() const { return word_ >> 16; }
  uint8_t byte() const { return static_cast<uint8_t>(base()); }

  // Consumes the code and its extra bits, and returns the number they stand for.
  unsigned take(BitReader& reader) const { return base() + (reader.take(totalBits()) >> codeBits()); }

 private:
  static constexpr uint32_t kLink = 1U << 14;
  static constexpr uint32_t kRare = 1U << 15;
  static constexpr uint32_t kLiteral = 1U << 31;
  static constexpr unsigned kInvalidBase = 0;
  static constexpr unsigned kEndBase = 1;

  explicit constexpr CodeEntry(uint32_t word) : word_(word) {}

  uint32_t word_;  // left unset, so that tables cost nothing to construct
};

// Fills `table` from each symbol's code length and meaning. False when the lengths make no prefix code
// or leave part of one unused. As in zlib, no code at all, or a single one-bit code, is allowed.
bool buildCodeTable(ByteView lengths, const CodeEntry* meanings, unsigned rootBits, CodeEntry* table);

template <unsigned kRootBits, size_t kSize>
class CodeTable {
 public:
  bool build(ByteView lengths, const CodeEntry* meanings) {
    return buildCodeTable(lengths, meanings, kRootBits, entries_.data());
  }

  CodeEntry root(uint64_t bits) const { return entries_[lowBits(bits, kRootBits)]; }
  CodeEntry follow(CodeEntry entry, uint64_t bits) const {
    return entry.isLink() ? entries_[entry.base() + lowBits(bits >> kRootBits, entry.codeBits())] : entry;
  }
  CodeEntry find(uint64_t bits) const { return follow(root(bits), bits); }

 private:
  std::array<CodeEntry, kSize> entries_;
};

// The two codes of a block. The sizes are the worst cases for 288 and 32 symbols of up to 15 bits, as
// zlib's `enough` program counts them.
struct BlockCodes {
  CodeTable<11, 2342> literals;
  CodeTable<8, 402> distances;

  // Bad lengths are CORRUPT.
  void build(ByteView literalLengths, ByteView distanceLengths, DeflateVariant variant);
  static const BlockCodes& fixed(DeflateVariant variant);
};

[[noreturn]] void failDeflate(const std::string& fault);
[[noreturn]] void failInvalidCode(const char* kind);

}  // namespace zipwright::codec
