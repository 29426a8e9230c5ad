#pragma once

// Deflate on whole buffers, for callers that schedule the work themselves. Safe from any thread.

#include <array>

#include "codec/deflate/deflate_format.h"

namespace zipwright::codec {

// Long input is cut into pieces of this size, which are compressed independently.
constexpr size_t kDeflatePieceSize = kMiB;

// Appends blocks that end on a byte boundary.
void putDeflateBlocks(ByteView input, DeflateVariant variant, int level, bool endsStream, Buffer& out);

// Appends a complete stream.
inline void deflateWhole(ByteView input, int level, Buffer& out) {
  putDeflateBlocks(input, DeflateVariant::Deflate, level, true, out);
}

// Pieces joined in order and followed by kDeflateEnd are one ordinary stream.
inline void deflatePiece(ByteView input, int level, Buffer& out) {
  putDeflateBlocks(input, DeflateVariant::Deflate, level, false, out);
}
constexpr std::array<uint8_t, 2> kDeflateEnd = {0x03, 0x00};

// True when `input` is a sound stream that fills `output` exactly. After false, a Decoder names the fault.
bool inflateExactly(ByteView input, MutableBytes output);

}  // namespace zipwright::codec
