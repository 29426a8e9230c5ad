#include "codec/deflate/inflate_header.h"

namespace zipwright::codec {
namespace {

// An entry's base is the symbol itself.
constexpr auto kPrecodeMeanings = [] {
  std::array<CodeEntry, kPrecodeSymbols> meanings{};
  for (unsigned symbol = 0; symbol < kPrecodeSymbols; ++symbol) {
    meanings[symbol] =
        CodeEntry::range({symbol, symbol < kRepeatPrevious ? 0 : repeatRange(symbol).extraBits});
  }
  return meanings;
}();

void checkCount(unsigned count, unsigned most, const char* kind) {
  if (count <= most) return;
  failDeflate("expected at most " + std::to_string(most) + " " + kind + " codes, found " +
              std::to_string(count));
}

}  // namespace

bool BlockHeader::read(BitReader& reader) {
  while (step_ != Step::Done) {
    if (!advance(reader)) return false;
  }
  step_ = Step::Type;
  return true;
}

bool BlockHeader::advance(BitReader& reader) {
  switch (step_) {
    case Step::Type:
      return readType(reader);
    case Step::StoredSize:
      return readStoredSize(reader);
    case Step::Counts:
      return readCounts(reader);
    case Step::Precode:
      return readPrecode(reader);
    default:
      return readLengths(reader);
  }
}

bool BlockHeader::readType(BitReader& reader) {
  if (!reader.has(3)) return false;
  isFinal_ = reader.take(1) != 0;
  const unsigned type = reader.take(2);
  if (type == 3) failDeflate("expected a block of type 0, 1 or 2, found type 3");
  constexpr std::array kNextSteps = {Step::StoredSize, Step::Done, Step::Counts};
  type_ = static_cast<BlockType>(type);
  step_ = kNextSteps[type];
  return true;
}

bool BlockHeader::readStoredSize(BitReader& reader) {
  reader.alignToByte();
  if (!reader.has(32)) return false;
  storedSize_ = reader.take(16);
  const size_t check = reader.take(16) ^ 0xFFFF;
  if (check != storedSize_) {
    failDeflate("a stored block gives its size both as " + std::to_string(storedSize_) + " and as " +
                std::to_string(check));
  }
  step_ = Step::Done;
  return true;
}

bool BlockHeader::readCounts(BitReader& reader) {
  if (!reader.has(14)) return false;
  literalCount_ = kFirstLengthSymbol + reader.take(5);
  distanceCount_ = 1 + reader.take(5);
  precodeCount_ = kMinPrecodeLengths + reader.take(4);
  checkCount(literalCount_, kLastLengthSymbol + 1, "literal and length");
  checkCount(distanceCount_, usableDistanceSymbols(variant_), "distance");
  std::fill_n(lengths_.begin(), kPrecodeSymbols, uint8_t{0});
  lengthsRead_ = 0;
  step_ = Step::Precode;
  return true;
}

bool BlockHeader::readPrecode(BitReader& reader) {
  for (; lengthsRead_ < precodeCount_; ++lengthsRead_) {
    if (!reader.has(3)) return false;
    lengths_[kPrecodeOrder[lengthsRead_]] = static_cast<uint8_t>(reader.take(3));
  }
  // This code must be complete. One that is not, yet builds, has nothing that begins with a 1.
  if (!precode_.build({lengths_.data(), kPrecodeSymbols}, kPrecodeMeanings.data()) ||
      precode_.root(1).isRare()) {
    failDeflate("the code for a block's code lengths is not a Huffman code");
  }
  lengths_.fill(0);
  lengthsRead_ = 0;
  step_ = Step::Lengths;
  return true;
}

bool BlockHeader::readLengths(BitReader& shared) {
  BitReader reader = shared;
  const unsigned total = literalCount_ + distanceCount_;
  unsigned next = lengthsRead_;
  while (next < total) {
    if (reader.count() < 2 * kMaxPrecodeBits) reader.refill();
    const CodeEntry entry = precode_.root(reader.peek());
    if (entry.totalBits() > reader.count()) break;
    const unsigned symbol = entry.base();
    const unsigned extra = entry.take(reader) - symbol;
    if (symbol < kRepeatPrevious) {
      lengths_[next++] = static_cast<uint8_t>(symbol);
      continue;
    }
    const unsigned repeats = repeatRange(symbol).base + extra;
    if (repeats > total - next) failDeflate("a block has more code lengths than it declares");
    if (symbol == kRepeatPrevious) {
      if (next == 0) failDeflate("a block repeats a code length before giving one");
      std::fill_n(&lengths_[next], repeats, lengths_[next - 1]);
    }
    next += repeats;
  }
  shared = reader;
  lengthsRead_ = next;
  if (next < total) return false;
  dynamic_.build({lengths_.data(), literalCount_}, {&lengths_[literalCount_], distanceCount_}, variant_);
  step_ = Step::Done;
  return true;
}

}  // namespace zipwright::codec
