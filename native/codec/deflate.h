#pragma once

// Deflate on whole buffers, for callers that schedule the work themselves. Safe from any thread.

#include <array>

#include "base/bytes.h"

namespace zipwright::codec {

// Long input is cut into pieces of this size, which are compressed independently.
constexpr size_t kDeflatePieceSize = kMiB;

// Appends a complete stream.
void deflateWhole(ByteView input, int level, Buffer& out);

// Appends blocks that end on a byte boundary, none of them final. Pieces joined in order and followed
// by kDeflateEnd are one ordinary stream.
void deflatePiece(ByteView input, int level, Buffer& out);
constexpr std::array<uint8_t, 2> kDeflateEnd = {0x03, 0x00};

// True when `input` is a sound stream that fills `output` exactly. After false, a Decoder names the fault.
bool inflateExactly(ByteView input, MutableBytes output);

}  // namespace zipwright::codec
