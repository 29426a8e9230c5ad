#pragma once

// Deflate on whole buffers, for callers that schedule the work themselves. Safe from any thread.

#include <algorithm>
#include <array>

#include "codec/deflate/deflate_format.h"

namespace zipwright::codec {

// Long input is cut into pieces of this size, which can be compressed at the same time.
constexpr size_t kDeflatePieceSize = kMiB;

// The end of `bytes`, as far back as a match can reach.
inline ByteView windowOf(ByteView bytes, DeflateVariant variant = DeflateVariant::Deflate) {
  return bytes.last(std::min(bytes.size(), windowSizeOf(variant)));
}

// Appends blocks that end on a byte boundary. Their matches may reach into `history`, which is the input
// that came just before in the same stream.
void putDeflateBlocks(ByteView history, ByteView input, DeflateVariant variant, int level, bool endsStream,
                      Buffer& out);

// Appends a complete stream.
inline void deflateWhole(ByteView input, int level, Buffer& out) {
  putDeflateBlocks({}, input, DeflateVariant::Deflate, level, true, out);
}

// Pieces joined in order and followed by kDeflateEnd are one ordinary stream.
inline void deflatePiece(ByteView input, int level, Buffer& out, ByteView history = {}) {
  putDeflateBlocks(history, input, DeflateVariant::Deflate, level, false, out);
}
constexpr std::array<uint8_t, 2> kDeflateEnd = {0x03, 0x00};

// True when `input` is a sound stream that fills `output` exactly. After false, a Decoder names the fault.
bool inflateExactly(ByteView input, MutableBytes output);

}  // namespace zipwright::codec
