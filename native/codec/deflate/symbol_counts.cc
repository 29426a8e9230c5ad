#include "codec/deflate/symbol_counts.h"

namespace zipwright::codec {
namespace {

// Logarithms are fixed-point integers, so that blocks are cut at the same places on every machine.
constexpr unsigned kFractionBits = 12;

// The base-2 logarithm of 1 + i/256, by repeated squaring.
constexpr auto kLogFractions = [] {
  std::array<uint16_t, 256> table{};
  for (uint64_t i = 0; i < table.size(); ++i) {
    uint64_t value = (256 + i) << 22;
    for (unsigned bit = 0; bit < kFractionBits; ++bit) {
      value = value * value >> 30;
      const auto carry = static_cast<unsigned>(value >> 31);
      table[i] = static_cast<uint16_t>(table[i] << 1 | carry);
      value >>= carry;
    }
  }
  return table;
}();

uint64_t timesItsLog(uint64_t count) {
  const auto whole = static_cast<unsigned>(std::bit_width(count | 1)) - 1;
  return count * ((whole << kFractionBits) + kLogFractions[(count << 8 >> whole) % 256]);
}

uint64_t entropyAndHeader(std::span<const uint32_t> counts) {
  constexpr uint64_t kHeaderBitsPerSymbol = 4;
  uint64_t total = 0;
  uint64_t sum = 0;
  uint64_t used = 0;
  for (const uint32_t count : counts) {
    total += count;
    sum += timesItsLog(count);
    used += count > 0 ? 1 : 0;
  }
  return ((timesItsLog(total) - sum) >> kFractionBits) + kHeaderBitsPerSymbol * used;
}

constexpr auto kLengthSymbols = [] {
  std::array<uint16_t, Token::kHeads> symbols{};
  for (unsigned head = 0; head < symbols.size(); ++head) {
    symbols[head] = static_cast<uint16_t>(head < Token::kFirstMatchHead ? head : lengthSymbolOf(head));
  }
  return symbols;
}();

}  // namespace

SymbolCounts::SymbolCounts(std::span<const Token> tokens) {
  // Every literal adds to the count of Token::kNoDistance. Adding to one counter again and again is slow, so
  // four sets of counters take turns.
  std::array<uint32_t, 4 * 64> spread{};
  for (size_t i = 0; i < tokens.size(); ++i) {
    ++literals[kLengthSymbols[tokens[i].head()]];
    ++spread[i % 4 * 64 + tokens[i].distanceSymbol()];
  }
  for (size_t slot = 0; slot < spread.size(); slot += 64) {
    for (size_t symbol = 0; symbol < distances.size(); ++symbol) distances[symbol] += spread[slot + symbol];
  }
}

SymbolCounts SymbolCounts::operator+(const SymbolCounts& other) const {
  SymbolCounts sum = *this;
  for (size_t symbol = 0; symbol < literals.size(); ++symbol) sum.literals[symbol] += other.literals[symbol];
  for (size_t symbol = 0; symbol < distances.size(); ++symbol)
    sum.distances[symbol] += other.distances[symbol];
  return sum;
}

uint64_t SymbolCounts::estimatedBits() const {
  // More than a header's fixed part: a new block also costs time, to write and to read.
  constexpr uint64_t kBlockCost = 200;
  return entropyAndHeader(literals) + entropyAndHeader(distances) + kBlockCost;
}

size_t SymbolCounts::extraBits() const {
  size_t bits = 0;
  for (unsigned symbol = kFirstLengthSymbol; symbol <= kLastLengthSymbol; ++symbol) {
    bits += size_t{literals[symbol]} * lengthRange(symbol, DeflateVariant::Deflate).extraBits;
  }
  for (unsigned symbol = 0; symbol < distances.size(); ++symbol)
    bits += size_t{distances[symbol]} * distanceRange(symbol).extraBits;
  return bits;
}

}  // namespace zipwright::codec
