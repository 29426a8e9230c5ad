#pragma once

// The figures of RFC 1951, and of Deflate64, which differs in three: a 64 KiB window, two more distance
// symbols, and a last length symbol that takes 16 extra bits instead of meaning 258.

#include <array>

#include "base/bytes.h"

namespace zipwright::codec {

enum class DeflateVariant : uint8_t { Deflate, Deflate64 };
enum class BlockType : uint8_t { Stored, Fixed, Dynamic };

constexpr size_t windowSizeOf(DeflateVariant variant) {
  return variant == DeflateVariant::Deflate64 ? 64 * kKiB : 32 * kKiB;
}

constexpr unsigned kMaxCodeBits = 15;
constexpr unsigned kMinMatch = 3;
constexpr unsigned kMaxMatch = 258;
constexpr unsigned kEndOfBlock = 256;
constexpr unsigned kFirstLengthSymbol = 257;
constexpr unsigned kLastLengthSymbol = 285;

// The literal/length and distance alphabets, with the symbols that only fill out the fixed codes.
constexpr unsigned kLiteralSymbols = 288;
constexpr unsigned kDistanceSymbols = 32;

constexpr unsigned usableDistanceSymbols(DeflateVariant variant) {
  return variant == DeflateVariant::Deflate64 ? 32 : 30;
}

// A symbol stands for `base` plus the value of the bits after its code.
struct SymbolRange {
  unsigned base;
  unsigned extraBits;
};

// 3.2.5.
constexpr SymbolRange lengthRange(unsigned symbol, DeflateVariant variant) {
  if (symbol == kLastLengthSymbol) {
    return variant == DeflateVariant::Deflate64 ? SymbolRange{kMinMatch, 16} : SymbolRange{kMaxMatch, 0};
  }
  const unsigned index = symbol - kFirstLengthSymbol;
  if (index < 8) return {kMinMatch + index, 0};
  const unsigned extraBits = index / 4 - 1;
  return {kMinMatch + ((4 + index % 4) << extraBits), extraBits};
}

constexpr SymbolRange distanceRange(unsigned symbol) {
  if (symbol < 4) return {1 + symbol, 0};
  const unsigned extraBits = symbol / 2 - 1;
  return {1 + ((2 + symbol % 2) << extraBits), extraBits};
}

// 3.2.6.
constexpr uint8_t kFixedDistanceBits = 5;
inline constexpr auto kFixedLiteralLengths = [] {
  std::array<uint8_t, kLiteralSymbols> lengths{};
  lengths.fill(8);
  for (unsigned symbol = 144; symbol < 280; ++symbol) lengths[symbol] = symbol < kEndOfBlock ? 9 : 7;
  return lengths;
}();

// 3.2.7. A dynamic block sends its code lengths in a code of their own, here called the precode.
constexpr unsigned kPrecodeSymbols = 19;
constexpr unsigned kMinPrecodeLengths = 4;
constexpr unsigned kMaxPrecodeBits = 7;
constexpr unsigned kRepeatPrevious = 16;
constexpr unsigned kRepeatZero = 17;
constexpr unsigned kRepeatZeroLong = 18;
constexpr std::array<uint8_t, kPrecodeSymbols> kPrecodeOrder = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                                11, 4,  12, 3, 13, 2, 14, 1, 15};

constexpr SymbolRange repeatRange(unsigned symbol) {
  if (symbol == kRepeatZeroLong) return {11, 7};
  return {3, symbol == kRepeatZero ? 3U : 2U};
}

inline constexpr auto kReversedBytes = [] {
  std::array<uint8_t, 256> table{};
  for (unsigned i = 1; i < table.size(); ++i)
    table[i] = static_cast<uint8_t>(table[i / 2] >> 1 | (i & 1) << 7);
  return table;
}();

// Huffman codes are sent from their most significant bit, against the order of everything else.
constexpr unsigned reverseCode(unsigned code, unsigned bits) {
  return (unsigned{kReversedBytes[code & 0xFF]} << 8 | kReversedBytes[code >> 8]) >> (16 - bits);
}

}  // namespace zipwright::codec
