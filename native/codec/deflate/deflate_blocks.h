#pragma once

#include "codec/bit_io.h"
#include "codec/deflate/deflate_census.h"

namespace zipwright::codec {

// Writes `tokens`, which stand for `plain`, as whichever type of block is shortest.
void putBlock(BitWriter& writer, std::span<const Token> tokens, Census census, ByteView plain, bool isFinal);

}  // namespace zipwright::codec
