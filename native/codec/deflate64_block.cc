#include "codec/deflate64_block.h"

#include <vector>

#include "codec/deflate_stored.h"

namespace zipwright::codec {
namespace {

using Counts = std::vector<uint32_t>;
using Lengths = std::vector<uint8_t>;

// A symbol and the extra bits that follow its code.
struct Coded {
  unsigned symbol;
  unsigned extra = 0;
  unsigned extraBits = 0;
};

Coded inRange(unsigned symbol, SymbolRange range, unsigned value) {
  return {symbol, value - range.base, range.extraBits};
}

// Undoes lengthRange() and distanceRange(), whose ranges double in size every 2^groupBits symbols.
unsigned rangeIndex(unsigned offset, unsigned groupBits) {
  const unsigned extraBits = std::max<unsigned>(std::bit_width(offset), groupBits + 1) - groupBits - 1;
  return (extraBits << groupBits) + (offset >> extraBits);
}

Coded codeLength(unsigned length) {
  const unsigned symbol =
      length >= 258 ? kLastLengthSymbol : kFirstLengthSymbol + rangeIndex(length - kMinMatch, 2);
  return inRange(symbol, lengthRange(symbol, DeflateVariant::Deflate64), length);
}

Coded codeDistance(unsigned distance) {
  const unsigned symbol = rangeIndex(distance - 1, 1);
  return inRange(symbol, distanceRange(symbol), distance);
}

// Huffman's algorithm. Merged nodes come out in order of weight, so two queues do for a heap.
Lengths huffmanDepths(const Counts& counts) {
  std::vector<std::pair<uint32_t, unsigned>> nodes;  // weight and symbol
  for (unsigned symbol = 0; symbol < counts.size(); ++symbol) {
    if (counts[symbol] > 0) nodes.emplace_back(counts[symbol], symbol);
  }
  std::sort(nodes.begin(), nodes.end());
  const size_t leaves = nodes.size();
  std::vector<size_t> parents(2 * leaves - 1);
  for (size_t leaf = 0, merged = leaves; nodes.size() < parents.size();) {
    uint32_t weight = 0;
    for (int child = 0; child < 2; ++child) {
      const bool takeLeaf =
          leaf < leaves && (merged == nodes.size() || nodes[leaf].first <= nodes[merged].first);
      const size_t node = takeLeaf ? leaf++ : merged++;
      parents[node] = nodes.size();
      weight += nodes[node].first;
    }
    nodes.emplace_back(weight, 0);
  }
  Lengths depths(nodes.size());
  for (size_t node = nodes.size() - 1; node-- > 0;) depths[node] = depths[parents[node]] + 1;
  Lengths lengths(counts.size());
  for (size_t leaf = 0; leaf < leaves; ++leaf) lengths[nodes[leaf].second] = depths[leaf];
  return lengths;
}

Lengths chooseLengths(Counts counts, unsigned maxBits) {
  // Some decoders refuse a code with fewer than two symbols.
  for (size_t symbol = 0; std::count(counts.begin(), counts.end(), 0U) + 2 > std::ssize(counts); ++symbol) {
    counts[symbol] |= 1;
  }
  for (;;) {
    Lengths lengths = huffmanDepths(counts);
    if (*std::max_element(lengths.begin(), lengths.end()) <= maxBits) return lengths;
    // Flatter counts make a shallower tree.
    for (uint32_t& count : counts) count = (count + 1) / 2;
  }
}

class Code {
 public:
  explicit Code(Lengths lengths) : lengths_(std::move(lengths)), codes_(lengths_.size()) {
    for (unsigned bits = 1, code = 0; bits <= kMaxCodeBits; ++bits, code *= 2) {
      for (size_t symbol = 0; symbol < lengths_.size(); ++symbol) {
        if (lengths_[symbol] == bits) codes_[symbol] = reverseCode(code++, bits);
      }
    }
  }

  // Without the unused symbols at the end.
  ByteView lengths() const {
    size_t size = lengths_.size();
    while (lengths_[size - 1] == 0) --size;
    return {lengths_.data(), size};
  }
  unsigned lengthOf(unsigned symbol) const { return lengths_[symbol]; }

  size_t bitsFor(const Counts& counts) const {
    size_t bits = 0;
    for (size_t symbol = 0; symbol < counts.size(); ++symbol)
      bits += size_t{counts[symbol]} * lengths_[symbol];
    return bits;
  }

  void put(BitWriter& writer, Coded coded) const {
    const unsigned bits = lengths_[coded.symbol];
    writer.put(coded.extra << bits | codes_[coded.symbol], bits + coded.extraBits);
  }

 private:
  Lengths lengths_;
  std::vector<uint32_t> codes_;
};

// What a block holds, as counts of symbols and a sum of extra bits.
struct Census {
  explicit Census(std::span<const Token> tokens) {
    literals[kEndOfBlock] = 1;
    for (const Token token : tokens) {
      if (token.distance == 0) {
        ++literals[token.length];
        continue;
      }
      const Coded length = codeLength(token.length);
      const Coded distance = codeDistance(token.distance);
      ++literals[length.symbol];
      ++distances[distance.symbol];
      extraBits += length.extraBits + distance.extraBits;
    }
  }

  Counts literals = Counts(kLiteralSymbols);
  Counts distances = Counts(kDistanceSymbols);
  size_t extraBits = 0;
};

struct CodePair {
  Code literals;
  Code distances;

  static CodePair fixed() {
    return {Code(Lengths(kFixedLiteralLengths.begin(), kFixedLiteralLengths.end())),
            Code(Lengths(kDistanceSymbols, kFixedDistanceBits))};
  }

  size_t bitsFor(const Census& census) const {
    return literals.bitsFor(census.literals) + distances.bitsFor(census.distances) + census.extraBits;
  }

  void put(BitWriter& writer, std::span<const Token> tokens) const {
    for (const Token token : tokens) {
      if (token.distance == 0) {
        literals.put(writer, {token.length});
      } else {
        literals.put(writer, codeLength(token.length));
        distances.put(writer, codeDistance(token.distance));
      }
    }
    literals.put(writer, {kEndOfBlock});
  }
};

void appendRuns(ByteView lengths, std::vector<Coded>& runs) {
  for (size_t at = 0; at < lengths.size();) {
    const uint8_t length = lengths[at];
    unsigned run = 1;
    while (at + run < lengths.size() && lengths[at + run] == length) ++run;
    const unsigned zeroSymbol = run >= repeatRange(kRepeatZeroLong).base ? kRepeatZeroLong : kRepeatZero;
    const unsigned symbol = length == 0 ? zeroSymbol : kRepeatPrevious;
    const SymbolRange range = repeatRange(symbol);
    const bool repeats = run >= range.base && (length == 0 || (at > 0 && lengths[at - 1] == length));
    run = repeats ? std::min(run, range.base + (1U << range.extraBits) - 1) : 1;
    runs.push_back(repeats ? inRange(symbol, range, run) : Coded{length});
    at += run;
  }
}

void putDynamicHeader(BitWriter& writer, const CodePair& codes) {
  std::vector<Coded> runs;
  appendRuns(codes.literals.lengths(), runs);
  appendRuns(codes.distances.lengths(), runs);
  Counts counts(kPrecodeSymbols);
  for (const Coded& run : runs) ++counts[run.symbol];
  const Code precode(chooseLengths(counts, kMaxPrecodeBits));
  unsigned sent = kPrecodeSymbols;
  while (sent > kMinPrecodeLengths && precode.lengthOf(kPrecodeOrder[sent - 1]) == 0) --sent;

  writer.put(static_cast<uint32_t>(codes.literals.lengths().size()) - kFirstLengthSymbol, 5);
  writer.put(static_cast<uint32_t>(codes.distances.lengths().size()) - 1, 5);
  writer.put(sent - kMinPrecodeLengths, 4);
  for (unsigned i = 0; i < sent; ++i) writer.put(precode.lengthOf(kPrecodeOrder[i]), 3);
  for (const Coded& run : runs) precode.put(writer, run);
}

size_t dynamicHeaderBits(const CodePair& codes) {
  Buffer scratch;
  BitWriter writer(scratch);
  putDynamicHeader(writer, codes);
  writer.alignToByte();
  return 8 * scratch.size();
}

}  // namespace

void putDeflate64Block(BitWriter& writer, std::span<const Token> tokens, ByteView plain, bool isFinal) {
  const Census census(tokens);
  const CodePair fixed = CodePair::fixed();
  const CodePair dynamic = {Code(chooseLengths(census.literals, kMaxCodeBits)),
                            Code(chooseLengths(census.distances, kMaxCodeBits))};
  const size_t fixedBits = fixed.bitsFor(census);
  const size_t dynamicBits = dynamicHeaderBits(dynamic) + dynamic.bitsFor(census);
  const size_t storedBits = 8 * (plain.size() + sizeof(uint32_t));
  if (storedBits < std::min(fixedBits, dynamicBits)) {
    putStoredBlocks(writer, plain, isFinal);
  } else if (fixedBits <= dynamicBits) {
    putBlockType(writer, BlockType::Fixed, isFinal);
    fixed.put(writer, tokens);
  } else {
    putBlockType(writer, BlockType::Dynamic, isFinal);
    putDynamicHeader(writer, dynamic);
    dynamic.put(writer, tokens);
  }
}

}  // namespace zipwright::codec
