#include "codec/deflate/inflate_table.h"

#include "base/error.h"
#include "codec/deflate/used_symbols.h"

namespace zipwright::codec {
namespace {

using LengthCounts = std::array<unsigned, kMaxCodeBits + 1>;

struct Meanings {
  std::array<CodeEntry, kLiteralSymbols> literals;
  std::array<CodeEntry, kDistanceSymbols> distances;
};

constexpr CodeEntry literalMeaning(unsigned symbol, DeflateVariant variant) {
  if (symbol < kEndOfBlock) return CodeEntry::literal(symbol);
  if (symbol == kEndOfBlock) return CodeEntry::endOfBlock();
  if (symbol > kLastLengthSymbol) return CodeEntry::invalid();
  // With its distance, Deflate64's longest length can take more bits than one refill brings.
  const SymbolRange range = lengthRange(symbol, variant);
  return range.extraBits == 16 ? CodeEntry::rareRange(range) : CodeEntry::range(range);
}

constexpr Meanings meaningsOf(DeflateVariant variant) {
  Meanings meanings{};
  for (unsigned symbol = 0; symbol < kLiteralSymbols; ++symbol) {
    meanings.literals[symbol] = literalMeaning(symbol, variant);
  }
  for (unsigned symbol = 0; symbol < kDistanceSymbols; ++symbol) {
    const bool usable = symbol < usableDistanceSymbols(variant);
    meanings.distances[symbol] = usable ? CodeEntry::range(distanceRange(symbol)) : CodeEntry::invalid();
  }
  return meanings;
}

constexpr std::array kMeanings = {meaningsOf(DeflateVariant::Deflate), meaningsOf(DeflateVariant::Deflate64)};

bool isAllowed(const LengthCounts& counts) {
  unsigned space = 0;
  for (unsigned bits = 1; bits <= kMaxCodeBits; ++bits) space += counts[bits] << (kMaxCodeBits - bits);
  constexpr unsigned kWhole = 1U << kMaxCodeBits;
  return space == kWhole || space == 0 || (space == kWhole / 2 && counts[1] == 1);
}

// The index width of a subtable whose first code has `bits` bits, given the codes not yet placed.
unsigned subtableBits(const LengthCounts& unplaced, unsigned bits, unsigned rootBits) {
  for (unsigned space = 1U << (bits - rootBits); unplaced[bits] < space; ++bits) {
    space = 2 * (space - unplaced[bits]);
  }
  return bits - rootBits;
}

BlockCodes buildFixed(DeflateVariant variant) {
  std::array<uint8_t, kDistanceSymbols> distances{};
  distances.fill(kFixedDistanceBits);
  BlockCodes codes{};
  codes.build(kFixedLiteralLengths, distances, variant);
  return codes;
}

}  // namespace

bool buildCodeTable(ByteView lengths, const CodeEntry* meanings, unsigned rootBits, CodeEntry* table) {
  const UsedSymbols used(lengths);
  LengthCounts counts{};
  for (const uint16_t symbol : used.list()) ++counts[lengths[symbol]];
  if (!isAllowed(counts)) return false;

  LengthCounts starts{};
  for (unsigned bits = 1; bits < kMaxCodeBits; ++bits) starts[bits + 1] = starts[bits] + counts[bits];
  std::array<uint16_t, kLiteralSymbols> inCodeOrder;
  for (const uint16_t symbol : used.list()) inCodeOrder[starts[lengths[symbol]]++] = symbol;

  // The root grows a bit at a time. Doubling it repeats the shorter codes, so each is written once.
  const uint16_t* symbol = inCodeOrder.data();
  unsigned code = 0;
  table[0] = CodeEntry::invalid().withCodeBits(1);
  for (unsigned bits = 1; bits <= rootBits; ++bits, code *= 2) {
    const size_t half = size_t{1} << (bits - 1);
    std::copy_n(table, half, table + half);
    for (unsigned left = counts[bits]; left > 0; --left) {
      table[reverseCode(code++, bits)] = meanings[*symbol++].withCodeBits(bits);
    }
  }

  unsigned start = 1U << rootBits;
  unsigned size = 0;
  for (unsigned bits = rootBits + 1; bits <= kMaxCodeBits; ++bits, code *= 2) {
    for (; counts[bits] > 0; --counts[bits]) {
      const unsigned reversed = reverseCode(code++, bits);
      const unsigned index = reversed >> rootBits;
      if (index == 0) {
        const unsigned indexBits = subtableBits(counts, bits, rootBits);
        start += size;
        size = 1U << indexBits;
        table[reversed] = CodeEntry::link(start, indexBits);
      }
      const CodeEntry entry = meanings[*symbol++].withCodeBits(bits);
      for (unsigned i = index; i < size; i += 1U << (bits - rootBits)) table[start + i] = entry;
    }
  }
  return true;
}

void BlockCodes::build(ByteView literalLengths, ByteView distanceLengths, DeflateVariant variant) {
  const Meanings& meanings = kMeanings[static_cast<size_t>(variant)];
  if (literalLengths[kEndOfBlock] == 0) failDeflate("a block has no code for its end");
  if (!literals.build(literalLengths, meanings.literals.data())) {
    failDeflate("a block's literal code lengths do not make a Huffman code");
  }
  if (!distances.build(distanceLengths, meanings.distances.data())) {
    failDeflate("a block's distance code lengths do not make a Huffman code");
  }
}

const BlockCodes& BlockCodes::fixed(DeflateVariant variant) {
  static const std::array kFixed = {buildFixed(DeflateVariant::Deflate),
                                    buildFixed(DeflateVariant::Deflate64)};
  return kFixed[static_cast<size_t>(variant)];
}

void failDeflate(const std::string& fault) { fail(code::kCorrupt, "the deflate data is damaged: " + fault); }

void failInvalidCode(const char* kind) { failDeflate(std::string("found an invalid ") + kind + " code"); }

}  // namespace zipwright::codec
