#pragma once

#include "codec/bit_io.h"
#include "codec/deflate/huffman_code.h"
#include "codec/deflate/symbol_counts.h"

namespace zipwright::codec {

// The two Huffman codes that a block is written in.
struct EncodingCodes {
  static const EncodingCodes& fixed();

  HuffmanCode literals;
  HuffmanCode distances;
};

// The literals and matches of a block, in the form in which a compressor keeps them.
class BlockContent {
 public:
  virtual ~BlockContent() = default;
  // `size` is at least the number of bits that this writes.
  virtual void put(BitWriter& writer, const EncodingCodes& codes, size_t size) const = 0;
};

class TokenContent final : public BlockContent {
 public:
  using Item = Token;

  explicit TokenContent(std::span<const Token> tokens) : tokens_(tokens) {}

  SymbolCounts countSymbols() const { return SymbolCounts(tokens_); }
  void put(BitWriter& writer, const EncodingCodes& codes, size_t size) const override;

 private:
  std::span<const Token> tokens_;
};

// Writes `content`, which stands for `plain`, as whichever type of block is shortest.
void putBlock(BitWriter& writer, const BlockContent& content, SymbolCounts counts, ByteView plain,
              bool isFinal);

}  // namespace zipwright::codec
