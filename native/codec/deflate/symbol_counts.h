#pragma once

#include "codec/deflate/deflate_tokens.h"

namespace zipwright::codec {

// The length symbol for a match's Token::head(). Deflate64 agrees on every length that the match finder gives
// it.
constexpr unsigned lengthSymbolOf(unsigned head) {
  return head == Token::kHeads - 1 ? kLastLengthSymbol
                                   : kFirstLengthSymbol + rangeIndex(head - Token::kFirstMatchHead, 2);
}

// How often each symbol occurs in some tokens.
struct SymbolCounts {
  SymbolCounts() = default;
  explicit SymbolCounts(std::span<const Token> tokens);

  SymbolCounts operator+(const SymbolCounts& other) const;
  // The size of a dynamic block, without the extra bits, which are the same however blocks are cut.
  uint64_t estimatedBits() const;
  size_t extraBits() const;

  std::array<uint32_t, kLiteralSymbols> literals{};
  std::array<uint32_t, kDistanceSymbols> distances{};
};

}  // namespace zipwright::codec
