#pragma once

#include "codec/deflate/inflate_table.h"

namespace zipwright::codec {

// Reads the headers of deflate blocks (RFC 1951, 3.2.3 to 3.2.7), from input that may stop anywhere.
class BlockHeader {
 public:
  explicit BlockHeader(DeflateVariant variant) : variant_(variant) {}

  // False when the input ran out: call again with more. After true, the next call reads another header.
  bool read(BitReader& reader);

  bool isFinal() const { return isFinal_; }
  bool isStored() const { return type_ == BlockType::Stored; }
  size_t storedSize() const { return storedSize_; }
  const BlockCodes& codes() const {
    return type_ == BlockType::Fixed ? BlockCodes::fixed(variant_) : dynamic_;
  }

 private:
  enum class Step : uint8_t { Type, StoredSize, Counts, Precode, Lengths, Done };

  // Each returns false when the input ran out, and otherwise sets the next step.
  bool advance(BitReader& reader);
  bool readType(BitReader& reader);
  bool readStoredSize(BitReader& reader);
  bool readCounts(BitReader& reader);
  bool readPrecode(BitReader& reader);
  bool readLengths(BitReader& reader);

  DeflateVariant variant_;
  Step step_ = Step::Type;
  BlockType type_ = BlockType::Stored;
  bool isFinal_ = false;
  size_t storedSize_ = 0;
  unsigned literalCount_ = 0;
  unsigned distanceCount_ = 0;
  unsigned precodeCount_ = 0;
  unsigned lengthsRead_ = 0;
  std::array<uint8_t, kLiteralSymbols + kDistanceSymbols> lengths_;
  CodeTable<kMaxPrecodeBits, size_t{1} << kMaxPrecodeBits> precode_;
  BlockCodes dynamic_;
};

}  // namespace zipwright::codec
