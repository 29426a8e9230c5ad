#pragma once

#include "codec/deflate/deflate_format.h"

namespace zipwright::codec {

// A canonical Huffman code, for writing.
class HuffmanCode {
 public:
  explicit HuffmanCode(ByteView lengths);
  // A short code for symbols that occur this often, with at least two symbols, which some decoders need.
  static HuffmanCode fitting(std::span<const uint32_t> counts, unsigned maxBits);

  // Without the unused symbols at the end.
  ByteView lengths() const { return {lengths_.data(), used_}; }
  unsigned lengthOf(unsigned symbol) const { return lengths_[symbol]; }
  // Reversed, ready to be written.
  uint32_t bitsOf(unsigned symbol) const { return codes_[symbol]; }
  size_t sizeFor(std::span<const uint32_t> counts) const;

 private:
  std::array<uint8_t, kLiteralSymbols> lengths_{};
  std::array<uint16_t, kLiteralSymbols> codes_{};
  size_t used_ = 0;
};

}  // namespace zipwright::codec
