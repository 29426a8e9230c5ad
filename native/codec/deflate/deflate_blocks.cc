#include "codec/deflate/deflate_blocks.h"

#include "codec/deflate/deflate_stored.h"
#include "codec/deflate/huffman_code.h"
#include "codec/deflate/run_fastest.h"

namespace zipwright::codec {
namespace {

// The bits to write for each head of a token, and for each distance, in the codes of one block.
class TokenCodes {
 public:
  TokenCodes(const HuffmanCode& literals, const HuffmanCode& distances) {
    for (unsigned byte = 0; byte < Token::kFirstMatchHead; ++byte)
      heads_[byte] = {literals.bitsOf(byte), literals.lengthOf(byte)};
    const auto lastSymbol = std::min(static_cast<unsigned>(literals.lengths().size()) - 1, kLastLengthSymbol);
    for (unsigned symbol = kFirstLengthSymbol; symbol <= lastSymbol; ++symbol) {
      const SymbolRange range = lengthRange(symbol, DeflateVariant::Deflate);
      const unsigned length = literals.lengthOf(symbol);
      Head* const heads = &heads_[Token::kFirstMatchHead + range.base - kMinMatch];
      for (unsigned extra = 0; extra < 1U << range.extraBits; ++extra) {
        heads[extra] = {extra << length | literals.bitsOf(symbol), length + range.extraBits};
      }
    }
    for (unsigned symbol = 0; symbol < kDistanceSymbols; ++symbol) {
      const SymbolRange range = distanceRange(symbol);
      const unsigned length = distances.lengthOf(symbol);
      tails_[symbol] = {distances.bitsOf(symbol) - (range.base << length), 1U << length,
                        length + range.extraBits};
    }
  }

  // `size` is that of the tokens in this code, in bits.
  void put(BitWriter& writer, std::span<const Token> tokens, size_t size) const {
    const auto encode = [this](Token token) {
      const Head head = heads_[token.head()];
      const Tail& tail = tails_[token.distanceSymbol()];
      const uint64_t distanceBits = tail.offset + token.distance() * tail.scale;
      return BitWriter::Bits{distanceBits << head.count | head.bits, head.count + tail.count};
    };
    runFastest([&] { writer.putEach(tokens, size, encode); });
  }

 private:
  struct Head {
    uint32_t bits;
    uint32_t count;
  };
  // offset + distance * scale is the code with the extra bits above it. All zero for a literal.
  struct Tail {
    uint32_t offset;
    uint32_t scale;
    uint32_t count;
  };

  std::array<Head, Token::kHeads> heads_;
  std::array<Tail, Token::kNoDistance + 1> tails_{};
};

// RFC 1951, 3.2.7: the lengths of a block's two codes, run-length coded in a third.
class DynamicHeader {
 public:
  DynamicHeader(const HuffmanCode& literals, const HuffmanCode& distances)
      : literalCount_(static_cast<uint32_t>(literals.lengths().size())),
        distanceCount_(static_cast<uint32_t>(distances.lengths().size())),
        precode_(findRuns(literals, distances)) {
    while (sent_ > kMinPrecodeLengths && precode_.lengthOf(kPrecodeOrder[sent_ - 1]) == 0) --sent_;
  }

  size_t size() const { return 5 + 5 + 4 + 3 * sent_ + precode_.sizeFor(counts_) + extraBits_; }

  void put(BitWriter& writer) const {
    writer.put(literalCount_ - kFirstLengthSymbol, 5);
    writer.put(distanceCount_ - 1, 5);
    writer.put(sent_ - kMinPrecodeLengths, 4);
    for (unsigned i = 0; i < sent_; ++i) writer.put(precode_.lengthOf(kPrecodeOrder[i]), 3);
    writer.putEach(std::span(runs_).first(runCount_), size(), [this](Run run) {
      const unsigned length = precode_.lengthOf(run.symbol);
      return BitWriter::Bits{uint32_t{run.extra} << length | precode_.bitsOf(run.symbol),
                             length + run.extraBits};
    });
  }

 private:
  struct Run {
    uint8_t symbol;
    uint8_t extra;
    uint8_t extraBits;
  };

  // Adds as many of this repeat symbol as fit in `count` lengths. Returns how many lengths are left.
  unsigned addRepeats(unsigned symbol, unsigned count) {
    const SymbolRange range = repeatRange(symbol);
    while (count >= range.base) {
      const unsigned extra = std::min(count - range.base, (1U << range.extraBits) - 1);
      runs_[runCount_++] = {static_cast<uint8_t>(symbol), static_cast<uint8_t>(extra),
                            static_cast<uint8_t>(range.extraBits)};
      ++counts_[symbol];
      extraBits_ += range.extraBits;
      count -= range.base + extra;
    }
    return count;
  }

  // `count` is at most 2.
  void addPlain(uint8_t length, unsigned count) {
    runs_[runCount_] = runs_[runCount_ + 1] = {length, 0, 0};
    runCount_ += count;
    counts_[length] += count;
  }

  void addRuns(ByteView lengths) {
    std::array<uint16_t, kLiteralSymbols> ends;
    size_t endCount = 0;
    for (size_t at = 1; at < lengths.size(); ++at) {
      ends[endCount] = static_cast<uint16_t>(at);
      endCount += lengths[at] != lengths[at - 1] ? 1 : 0;
    }
    ends[endCount++] = static_cast<uint16_t>(lengths.size());
    unsigned start = 0;
    for (const unsigned end : std::span(ends).first(endCount)) {
      const uint8_t length = lengths[start];
      unsigned count = end - start;
      if (count > 2 && length == 0) {
        count = addRepeats(kRepeatZero, addRepeats(kRepeatZeroLong, count));
      } else if (count > 2) {
        addPlain(length, 1);
        count = addRepeats(kRepeatPrevious, count - 1);
      }
      addPlain(length, count);
      start = end;
    }
  }

  HuffmanCode findRuns(const HuffmanCode& literals, const HuffmanCode& distances) {
    addRuns(literals.lengths());
    addRuns(distances.lengths());
    return HuffmanCode::fitting(counts_, kMaxPrecodeBits);
  }

  // `findRuns` fills these four while `precode_` is being initialized.
  std::array<Run, kLiteralSymbols + kDistanceSymbols + 2> runs_;
  size_t runCount_ = 0;
  std::array<uint32_t, kPrecodeSymbols> counts_{};
  size_t extraBits_ = 0;

  uint32_t literalCount_;
  uint32_t distanceCount_;
  HuffmanCode precode_;
  unsigned sent_ = kPrecodeSymbols;
};

}  // namespace

const EncodingCodes& EncodingCodes::fixed() {
  static const EncodingCodes codes = [] {
    std::array<uint8_t, kDistanceSymbols> distanceLengths{};
    distanceLengths.fill(kFixedDistanceBits);
    return EncodingCodes{HuffmanCode(kFixedLiteralLengths), HuffmanCode(distanceLengths)};
  }();
  return codes;
}

void putBlock(BitWriter& writer, const BlockContent& content, SymbolCounts counts, ByteView plain,
              bool isFinal) {
  counts.literals[kEndOfBlock] = 1;
  const EncodingCodes dynamic{HuffmanCode::fitting(counts.literals, kMaxCodeBits),
                              HuffmanCode::fitting(counts.distances, kMaxCodeBits)};
  const DynamicHeader header(dynamic.literals, dynamic.distances);
  const size_t extraBits = counts.extraBits();
  const auto sizeIn = [&](const EncodingCodes& codes) {
    return codes.literals.sizeFor(counts.literals) + codes.distances.sizeFor(counts.distances) + extraBits;
  };
  const size_t fixedSize = sizeIn(EncodingCodes::fixed());
  const size_t dynamicSize = header.size() + sizeIn(dynamic);
  const size_t storedSize = 8 * (plain.size() + sizeof(uint32_t));
  if (storedSize < std::min(fixedSize, dynamicSize)) return putStoredBlocks(writer, plain, isFinal);
  const bool isFixed = fixedSize <= dynamicSize;
  putBlockType(writer, isFixed ? BlockType::Fixed : BlockType::Dynamic, isFinal);
  if (!isFixed) header.put(writer);
  const EncodingCodes& codes = isFixed ? EncodingCodes::fixed() : dynamic;
  content.put(writer, codes, std::min(fixedSize, dynamicSize));
  writer.put(codes.literals.bitsOf(kEndOfBlock), codes.literals.lengthOf(kEndOfBlock));
}

void TokenContent::put(BitWriter& writer, const EncodingCodes& codes, size_t size) const {
  static const TokenCodes fixed(EncodingCodes::fixed().literals, EncodingCodes::fixed().distances);
  if (&codes == &EncodingCodes::fixed()) return fixed.put(writer, tokens_, size);
  TokenCodes(codes.literals, codes.distances).put(writer, tokens_, size);
}

}  // namespace zipwright::codec
