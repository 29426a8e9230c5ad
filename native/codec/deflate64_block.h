#pragma once

#include "codec/bit_io.h"

namespace zipwright::codec {

// A match, or a literal, which has no distance and its byte in place of a length.
struct Token {
  uint16_t length;
  uint16_t distance;
};

// Writes `tokens`, which stand for `plain`, as whichever type of Deflate64 block is shortest.
void putDeflate64Block(BitWriter& writer, std::span<const Token> tokens, ByteView plain, bool isFinal);

}  // namespace zipwright::codec
